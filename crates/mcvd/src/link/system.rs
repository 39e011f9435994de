//! A code on a channel: what is sent in which slot, and how it arrives.

use crate::channel::arrivals::Arrivals;
use crate::code::Code;
use crate::key::Digest;
use crate::receiver::Layout;

/// Words after which the state of an encoder has forgotten its start.
const SETTLING_WORDS: usize = 40;

#[derive(Clone)]
pub(crate) struct System {
    pub code: Code,
    pub arrivals: Arrivals,
    pub layout: Layout,
}

impl System {
    /// A word is sent every `stride` slots.
    pub(super) fn new(code: &Code, arrivals: Arrivals, stride: usize) -> Self {
        let (length, message_bits) = (code.length(), code.message_bits());
        let layout = Layout { length, message_bits, origin: arrivals.origin(), stride };
        Self { code: code.clone(), arrivals, layout }
    }

    /// Refresh is modelled as silence: words are set so far apart that none reaches the next.
    pub(super) fn refreshed(code: &Code, mut arrivals: Arrivals) -> Self {
        arrivals.taps.truncate(code.length());
        let stride = code.length() + arrivals.taps.len() - 1;
        Self::new(code, arrivals, stride)
    }

    /// Earlier words whose molecules can reach a word.
    pub fn words_in_reach(&self) -> usize {
        (self.arrivals.taps.len() + self.layout.length - 2) / self.layout.stride
    }

    /// Words to send before the channel and the encoder are in their steady state.
    pub fn filling_words(&self) -> usize {
        self.words_in_reach() + if self.code.has_state() { SETTLING_WORDS } else { 0 }
    }

    /// Depends on what is sent and how it arrives, not on the point's place in a sweep.
    pub fn digest(&self, seed: u64) -> Digest {
        let Arrivals { counts, molecules, taps, noise_variance } = &self.arrivals;
        let digest =
            Digest::new().with(seed).with_digest(self.code.digest()).with_text(counts.name());
        digest
            .with(*molecules)
            .with(self.layout.stride as u64)
            .with(noise_variance.to_bits())
            .with_numbers(taps)
    }
}
