//! One copy of each code and of each list of taps, however many curves name them.

use std::collections::HashMap;
use std::path::Path;

use mcvd::{Channel, Code};

use super::codes::read_code;
use crate::error::Result;

#[derive(Default)]
pub(super) struct Shared {
    codes: HashMap<String, Code>,
    /// Under the bits of the sum of their given taps.
    channels: HashMap<u64, Channel>,
}

impl Shared {
    /// `folder` is the same in every call.
    pub(super) fn code(&mut self, spec: &str, folder: &Path) -> Result<Code> {
        if !self.codes.contains_key(spec) {
            self.codes.insert(spec.to_owned(), read_code(spec, folder)?);
        }
        Ok(self.codes[spec].clone())
    }

    /// An equal channel, which holds the taps of an earlier one if it can.
    pub(super) fn channel(&mut self, channel: Channel) -> Channel {
        let Some(taps) = channel.given_taps() else { return channel };
        let sum: f64 = taps.iter().sum();
        let earlier = self.channels.entry(sum.to_bits()).or_insert_with(|| channel.clone());
        let twin = earlier.clone().with_slot(channel.slot()).with_memory(channel.memory());
        if twin == channel { twin } else { channel }
    }
}
