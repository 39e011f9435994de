//! What was truly sent. It is first looked at when the decisions are made.

use mcvd::{Code, Trace};

use crate::error::{Error, Result};

#[derive(Clone, Debug)]
pub(super) struct Truth {
    pub bits: Vec<u8>,
    /// With a code.
    pub messages: Option<Vec<u8>>,
}

impl Truth {
    /// `given` opens with the sent bits, or is all the messages.
    pub fn new(mut given: Vec<u8>, trace: &Trace, code: Option<&Code>) -> Result<Self> {
        let (slots, preamble) = (trace.bits().len(), trace.preamble().unwrap_or(0));
        if given.len() >= slots {
            given.truncate(slots);
            let messages = code.map(|code| code.decode(&given[preamble..])).transpose()?;
            return Ok(Self { bits: given, messages });
        }
        match code.zip(trace.messages()) {
            Some((code, messages)) if messages.len() == given.len() => {
                let bits = [&trace.bits()[..preamble], &code.encode(&given)?].concat();
                Ok(Self { bits, messages: Some(given) })
            }
            coded => {
                let other = coded.map(|(_, it)| format!(", or the {} message bits", it.len()));
                Err(Error::Input(format!(
                    "the truth has {} bits; it needs all {slots} sent bits, pilot included{}",
                    given.len(),
                    other.unwrap_or_default()
                )))
            }
        }
    }
}

/// How many of the bits from `first` on differ, and how many were compared.
pub(super) fn errors(found: &[u8], sent: &[u8], first: usize) -> (usize, usize) {
    let pairs = found.iter().zip(sent).skip(first);
    (pairs.clone().filter(|(found, sent)| found != sent).count(), pairs.count())
}
