//! One copy of each code and of each list of taps, however many curves name them.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use mcvd::{Channel, Code};

use super::codes::read_code;
use crate::error::Result;
use crate::remarks::with_its_warnings;

#[derive(Default)]
pub(super) struct Shared {
    codes: HashMap<String, (Code, Option<Arc<str>>)>,
    /// Under the bits of the sum of their given taps.
    channels: HashMap<u64, Channel>,
}

impl Shared {
    /// The code, and the warnings on its file. `folder` is the same in every call.
    pub(super) fn code(&mut self, spec: &str, folder: &Path) -> Result<(Code, Option<Arc<str>>)> {
        if !self.codes.contains_key(spec) {
            let (code, warning) = with_its_warnings(|| read_code(spec, folder));
            self.codes.insert(spec.to_owned(), (code?, warning.map(Arc::from)));
        }
        Ok(self.codes[spec].clone())
    }

    /// An equal channel, which holds the taps of an earlier one if it can.
    pub(super) fn channel(&mut self, channel: Channel) -> Channel {
        let Some(taps) = channel.given_taps() else { return channel };
        let sum: f64 = taps.iter().sum();
        let earlier = self.channels.entry(sum.to_bits()).or_insert_with(|| channel.clone());
        let twin = earlier.clone().with_slot(channel.slot());
        let twin = channel.delay().into_iter().fold(twin, Channel::with_delay);
        let with_memory = match channel.memory_seconds() {
            Some(seconds) => twin.clone().with_memory_seconds(seconds),
            None => twin.clone().with_memory(channel.memory()),
        };
        let twins = [with_memory, twin];
        twins.into_iter().find(|twin| *twin == channel).unwrap_or(channel)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equal_taps_are_held_once_and_others_of_the_same_sum_stay_their_own() {
        let mut shared = Shared::default();
        let mut share = |taps: [f64; 2], memory| {
            let channel = Channel::from_taps(taps.to_vec()).unwrap().with_memory(memory);
            let kept = shared.channel(channel.clone());
            assert_eq!(kept, channel);
            kept
        };
        let kept = [share([0.5, 0.25], 2), share([0.5, 0.25], 1), share([0.25, 0.5], 2)];
        let [first, same, other] = kept.each_ref().map(|each| each.given_taps().unwrap().as_ptr());
        assert!(first == same && first != other);
    }
}
