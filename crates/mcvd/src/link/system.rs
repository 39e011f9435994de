//! A link as the estimators see it.

use super::Link;
use crate::channel::arrivals::Arrivals;
use crate::code::Code;
use crate::error::Result;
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
    pub fn actual(link: &Link) -> Result<Self> {
        Self::at_distance(link, link.channel.distance())
    }

    /// The system that the receiver believes in.
    pub fn assumed(link: &Link) -> Result<Self> {
        Self::at_distance(link, link.assume_distance.unwrap_or(link.channel.distance()))
    }

    /// Refresh is modelled as silence: words are set so far apart that none reaches the next.
    fn at_distance(link: &Link, distance: f64) -> Result<Self> {
        let (length, memory) = (link.code.length(), link.channel.memory());
        let reach = if link.refresh { memory.min(length) } else { memory };
        let channel = link.channel.clone().with_slot(link.slot_used());
        let arrivals = Arrivals {
            counts: link.counts,
            molecules: link.molecules_sent,
            taps: channel.with_distance(distance).with_memory(reach).taps()?,
            noise_variance: link.noise_variance,
        };
        let layout = Layout {
            length,
            message_bits: link.code.message_bits(),
            origin: arrivals.origin(),
            stride: if link.refresh { length + reach - 1 } else { length },
        };
        Ok(Self { code: link.code.clone(), arrivals, layout })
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
