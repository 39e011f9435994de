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
        let [channel, _] = link.channels_used();
        Ok(Self::new(link, channel.taps()?))
    }

    /// The system that the receiver believes in.
    pub fn assumed(link: &Link) -> Result<Self> {
        let [_, channel] = link.channels_used();
        Ok(Self::new(link, channel.taps()?))
    }

    /// The actual and the assumed system, found at once: taps that have yet to be simulated are 0.
    pub fn outlines(link: &Link) -> Result<[Self; 2]> {
        let [actual, assumed] = link.channels_used().map(|channel| {
            let taps = channel.ready_taps()?;
            Ok(Self::new(link, taps.unwrap_or_else(|| vec![0.0; channel.memory()])))
        });
        Ok([actual?, assumed?])
    }

    /// Names the actual and the assumed system. Simulated taps go by their settings, so that a
    /// stored result is found without them.
    pub fn identities(link: &Link, seed: u64) -> Result<[Digest; 2]> {
        let [actual, assumed] = link.channels_used().map(|channel| match channel.release() {
            None => Ok(Self::new(link, channel.taps()?).digest(seed)),
            Some(release) => {
                let outline = Self::new(link, vec![0.0; channel.memory()]);
                Ok(outline.digest(seed).with_digest(release.digest()))
            }
        });
        Ok([actual?, assumed?])
    }

    /// Refresh is modelled as silence: words are set so far apart that none reaches the next.
    fn new(link: &Link, mut taps: Vec<f64>) -> Self {
        let length = link.code.length();
        if link.refresh {
            taps.truncate(length);
        }
        let reach = taps.len();
        let arrivals = Arrivals {
            counts: link.counts,
            molecules: link.molecules_sent,
            taps,
            noise_variance: link.noise_variance,
        };
        let layout = Layout {
            length,
            message_bits: link.code.message_bits(),
            origin: arrivals.origin(),
            stride: if link.refresh { length + reach - 1 } else { length },
        };
        Self { code: link.code.clone(), arrivals, layout }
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
