//! Random messages.

use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

use super::link::OneLink;
use super::words::Shape;
use crate::error::{Error, Result};
use crate::input::parse_count;

/// The words of a batch fill about as many slots.
const BATCH_SLOTS: usize = 1 << 16;

/// The bits of equally likely messages, a batch at a time.
pub struct RandomMessages {
    shape: Shape,
    words: u64,
    left: u64,
    random: Xoshiro256PlusPlus,
}

impl RandomMessages {
    /// `words` is their number, as a user would type it.
    pub fn new(link: &OneLink, words: &str) -> Result<Self> {
        let refuse = |why: &str| Error::Input(format!("--words: {why}"));
        let words = parse_count(words).map_err(|why| refuse(&why))?;
        if words == 0 {
            return Err(refuse("0 words give no counts; send at least 1"));
        }
        Ok(Self::of(link, words))
    }

    pub(super) fn of(link: &OneLink, words: u64) -> Self {
        let random = Xoshiro256PlusPlus::seed_from_u64(link.seed());
        Self { shape: link.shape(), words, left: words, random }
    }

    /// The slots of all their words.
    pub fn slots(&self) -> u64 {
        self.words.saturating_mul(self.shape.length as u64)
    }

    /// The share that has been given out.
    pub fn done(&self) -> f64 {
        1.0 - self.left as f64 / self.words as f64
    }
}

impl Iterator for RandomMessages {
    type Item = Vec<u8>;

    fn next(&mut self) -> Option<Vec<u8>> {
        let words = self.left.min(BATCH_SLOTS.div_ceil(self.shape.length) as u64);
        self.left -= words;
        let bits = words as usize * self.shape.message_bits;
        (words > 0).then(|| (0..bits).map(|_| (self.random.next_u64() >> 63) as u8).collect())
    }
}
