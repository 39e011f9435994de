//! A code's encoder or decoder as equations, Verilog, a PLA or a C header.

mod c_header;
mod equations;
mod names;
mod pla;
mod sheet;
mod verilog;

use mcvd::{Circuit, Code, Monitor};

use self::sheet::{Part, Sheet};
use crate::error::{Error, Result};

/// The minimised logic of one part of a code, ready to be written.
///
/// ```
/// let logic = mcvd_study::Logic::new(&"ckm:3,4,plain".parse()?, "encoder", None, &())?;
/// assert!(logic.render("text")?.contains("c4 = (~u1 & ~u2) | (u2 & ~u3)"));
/// # Ok::<(), mcvd_study::Error>(())
/// ```
#[derive(Debug)]
pub struct Logic(Sheet);

impl Logic {
    /// The names that [`Self::new`] takes for a part.
    pub const PARTS: &[&str] = &["encoder", "decoder"];
    /// The names that [`Self::render`] takes.
    pub const FORMATS: &[&str] = &["text", "verilog", "pla", "c"];

    /// Minimises a part of a code. `decoder` is `native`, as when it is absent, or `nearest`.
    pub fn new(
        code: &Code,
        part: &str,
        decoder: Option<&str>,
        monitor: &dyn Monitor,
    ) -> Result<Self> {
        let part = match (part.trim().to_ascii_lowercase().as_str(), decoder) {
            ("encoder", None) => Part::Encoder,
            ("encoder", Some(decoder)) => {
                return Err(Error::Input(format!(
                    "the decoder {decoder:?} has no bearing on an encoder's logic; leave it out, \
                     or set the part to decoder"
                )));
            }
            ("decoder", _) => {
                Part::Decoder(decoder.map(str::parse).transpose()?.unwrap_or_default())
            }
            _ => return Err(unknown(part, "part", Self::PARTS)),
        };
        let circuit = match part {
            Part::Encoder => Circuit::encoder(code, monitor)?,
            Part::Decoder(decoder) => Circuit::decoder(code, decoder, monitor)?,
        };
        Ok(Self(Sheet { code: code.clone(), part, circuit }))
    }

    /// The products, and the counts of gates, literals and depth.
    pub fn circuit(&self) -> &Circuit {
        &self.0.circuit
    }

    /// The whole text of a file in one of the [`Self::FORMATS`].
    pub fn render(&self, format: &str) -> Result<String> {
        let lines = match format.trim().to_ascii_lowercase().as_str() {
            "text" => equations::lines(&self.0),
            "verilog" => verilog::lines(&self.0),
            "pla" => pla::lines(&self.0),
            "c" => c_header::lines(&self.0),
            _ => return Err(unknown(format, "format of logic", Self::FORMATS)),
        };
        Ok(lines.join("\n") + "\n")
    }
}

fn unknown(text: &str, what: &str, names: &[&str]) -> Error {
    Error::Input(format!("{text:?} is no {what}; choose one of {}", names.join(", ")))
}
