use std::path::Path;

use clap::Args;
use clap::builder::PossibleValuesParser;
use mcvd_study::read_code;

use crate::failure::Result;
use crate::{console, progress};

const EXAMPLES: &str = "\
Examples:
  mcvd logic ckm:3,4,plain                          the paper's parity equations
  mcvd logic ckm:4,5 --format verilog > encoder.v
  mcvd logic file:mine.csv --part decoder --format c > decoder.h

It takes a block code with up to 16 inputs: message bits for the encoder, slots for the decoder.";

/// Minimised gates for a code's encoder or decoder
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Logic {
    /// The code, such as ckm:4,5, file:words.csv, linear:G.m or checks:H.alist
    spec: String,
    /// Which part of the code
    #[arg(long, default_value = "encoder", value_parser = one_of(mcvd_study::Logic::PARTS))]
    part: String,
    /// With --part decoder: native, the code's own, or nearest, the word at the least Hamming
    /// distance [default: native]
    #[arg(long)]
    decoder: Option<String>,
    /// Equations, a Verilog module, a Berkeley PLA, or a C header
    #[arg(long, default_value = "text", value_parser = one_of(mcvd_study::Logic::FORMATS))]
    format: String,
    /// Show no progress
    #[arg(long, short)]
    quiet: bool,
}

impl Logic {
    pub fn run(self) -> Result {
        let code = read_code(&self.spec, Path::new(""))?;
        let logic = progress::follow(self.quiet, |monitor| {
            mcvd_study::Logic::new(&code, &self.part, self.decoder.as_deref(), monitor)
        })?;
        let text = logic.render(&self.format)?;
        console::print(|out| out.write_all(text.as_bytes()))
    }
}

fn one_of(names: &'static [&'static str]) -> PossibleValuesParser {
    PossibleValuesParser::new(names)
}
