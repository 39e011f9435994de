//! Keys of random streams, and the hashes that they come from.

use rand::{Rng, SeedableRng};
use rand_xoshiro::SplitMix64;

/// Names a random stream. Keys derived along different paths give independent streams.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Key(u64);

impl Key {
    pub fn new(seed: u64) -> Self {
        Self(SplitMix64::seed_from_u64(seed).next_u64())
    }

    pub fn seeder(self) -> SplitMix64 {
        SplitMix64::seed_from_u64(self.0)
    }

    pub fn with(self, value: u64) -> Self {
        Self::new(self.0.rotate_left(23) ^ Self::new(value).0)
    }
}

/// A 128-bit hash of values in sequence. It is the same on every machine and in every release.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Digest([Key; 2]);

impl Digest {
    pub fn new() -> Self {
        Self([Key::new(0), Key::new(1)])
    }

    pub fn with(self, value: u64) -> Self {
        Self([self.0[0].with(value), self.0[1].with(value ^ self.0[0].0)])
    }

    pub fn with_text(self, text: &str) -> Self {
        let word = |bytes: &[u8]| bytes.iter().fold(0, |word, &byte| word << 8 | u64::from(byte));
        text.as_bytes().chunks(8).map(word).fold(self.with(text.len() as u64), Self::with)
    }

    pub fn with_numbers(self, numbers: &[f64]) -> Self {
        numbers
            .iter()
            .map(|number| number.to_bits())
            .fold(self.with(numbers.len() as u64), Self::with)
    }

    pub fn with_digest(self, other: Self) -> Self {
        self.with(other.0[0].0).with(other.0[1].0)
    }

    pub fn key(self) -> Key {
        self.0[1]
    }
}

impl std::fmt::Display for Digest {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "{:016x}{:016x}", self.0[0].0, self.0[1].0)
    }
}
