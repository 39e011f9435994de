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
        let unreached = arrivals.lead.saturating_sub(code.length() - 1);
        arrivals.taps.drain(..unreached);
        arrivals.lead -= unreached;
        arrivals.taps.truncate(arrivals.lead + code.length());
        let stride = code.length() + arrivals.taps.len() - 1;
        Self::new(code, arrivals, stride)
    }

    /// Earlier words whose molecules can reach a word.
    pub fn words_in_reach(&self) -> usize {
        (self.arrivals.taps.len() - self.arrivals.lead + self.layout.length - 2)
            / self.layout.stride
    }

    /// Later words that must be sent before the counts of a word are whole.
    pub fn words_ahead(&self) -> usize {
        self.arrivals.lead.div_ceil(self.layout.stride)
    }

    /// Words to send before the channel and the encoder are in their steady state.
    pub fn filling_words(&self) -> usize {
        self.words_in_reach() + if self.code.has_state() { SETTLING_WORDS } else { 0 }
    }

    /// Depends on what is sent and how it arrives, not on the point's place in a sweep.
    pub fn digest(&self, seed: u64) -> Digest {
        let Arrivals { counts, molecules, taps, lead, background, noise_variance } = &self.arrivals;
        let digest =
            Digest::new().with(seed).with_digest(self.code.digest()).with_text(counts.name());
        let digest = digest
            .with(*molecules)
            .with(self.layout.stride as u64)
            .with(noise_variance.to_bits())
            .with_numbers(taps);
        // A link without the later settings keeps the digest that results were stored under.
        match (*lead, *background) {
            (0, 0.0) => digest,
            _ => digest.with(*lead as u64).with(background.to_bits()),
        }
    }
}
