//! What a user asks of a designed code.

use std::path::PathBuf;

use mcvd::{Code, Designer};

use crate::error::{Error, Result};
use crate::input::parse_count;

/// The flags of a design that are no settings of a link. Numbers are as a user would type them.
#[derive(Clone, Debug, Default)]
pub struct DesignRequest {
    /// Slots in a word.
    pub length: Option<String>,
    /// Bits in a message.
    pub message_bits: Option<String>,
    /// The least distance between two words.
    pub min_distance: Option<String>,
    /// The most ones in a word.
    pub max_weight: Option<String>,
    /// Whether each word opens with its message.
    pub systematic: bool,
    /// The code of which only the order of positions is searched.
    pub permute: Option<Code>,
    /// The most changes to try.
    pub steps: Option<String>,
    /// The file to write, after which the code is named.
    pub out: Option<PathBuf>,
}

impl DesignRequest {
    /// The length and the message bits.
    pub(super) fn size(&self) -> Result<(usize, usize)> {
        let asked = (size("length", &self.length)?, size("message-bits", &self.message_bits)?);
        let Some(code) = &self.permute else {
            return asked.0.zip(asked.1).ok_or_else(|| {
                Error::Input("a design needs --length and --message-bits, or --permute".to_owned())
            });
        };
        let own = (code.length(), code.message_bits());
        if (asked.0.unwrap_or(own.0), asked.1.unwrap_or(own.1)) != own {
            return Err(Error::Input(format!(
                "{code} has {} slots and {} message bits in any order; leave out --length and \
                 --message-bits",
                own.0, own.1
            )));
        }
        Ok(own)
    }

    pub(super) fn has_constraints(&self) -> bool {
        self.min_distance.is_some() || self.max_weight.is_some() || self.systematic
    }

    pub(super) fn designer(&self) -> Result<Designer> {
        let (length, message_bits) = self.size()?;
        let mut designer = match &self.permute {
            Some(code) => Designer::permuting(code.clone()).name(&format!("{code} permuted")),
            None => Designer::new(length, message_bits),
        };
        if let Some(out) = &self.out {
            designer = designer.name(&format!("file:{}", out.display()));
        }
        if let Some(distance) = size("min-distance", &self.min_distance)? {
            designer = designer.min_distance(distance);
        }
        if let Some(weight) = size("max-weight", &self.max_weight)? {
            designer = designer.max_weight(weight);
        }
        if let Some(steps) = count("steps", &self.steps)? {
            designer = designer.steps(steps);
        }
        designer = designer.systematic(self.systematic);
        designer.check()?;
        Ok(designer)
    }
}

fn count(flag: &str, text: &Option<String>) -> Result<Option<u64>> {
    let value = text.as_deref().map(parse_count).transpose();
    value.map_err(|why| Error::Input(format!("--{flag}: {why}")))
}

fn size(flag: &str, text: &Option<String>) -> Result<Option<usize>> {
    Ok(count(flag, text)?.map(|count| usize::try_from(count).unwrap_or(usize::MAX)))
}
