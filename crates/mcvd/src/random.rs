//! Random streams: eight xoshiro256++ generators side by side, the same at any vector width.

use std::convert::Infallible;

use fearless_simd::{Level, dispatch, prelude::*, u8x64, u64x8};
use rand::{Rng, TryRng};
use rand_distr::{Distribution, Exp1, StandardNormal};

use crate::bits::Bits;
use crate::key::Key;

const LANES: usize = 8;
const BUFFERED: usize = 256;

pub(crate) struct Random {
    level: Level,
    state: [[u64; LANES]; 4],
    buffer: [u64; BUFFERED],
    used: usize,
}

impl Random {
    pub fn new(key: Key, level: Level) -> Self {
        let mut seeder = key.seeder();
        let state = [[(); LANES]; 4].map(|lanes| lanes.map(|()| seeder.next_u64()));
        Self { level, state, buffer: [0; BUFFERED], used: BUFFERED }
    }

    pub fn level(&self) -> Level {
        self.level
    }

    /// The generators in registers, for a kernel that draws as it goes. They must be put back.
    #[inline(always)]
    pub fn lanes<S: Simd>(&self, simd: S) -> Lanes<S> {
        Lanes::new(simd, &self.state)
    }

    #[inline(always)]
    pub fn put_back<S: Simd>(&mut self, lanes: Lanes<S>) {
        self.state = lanes.state();
    }

    pub fn fill(&mut self, bytes: &mut [u8]) {
        let (blocks, rest) = bytes.as_chunks_mut();
        dispatch!(self.level, simd => generate(simd, &mut self.state, blocks));
        rest.fill_with(|| self.word() as u8);
    }

    /// Makes the first `count` of `words` random.
    pub fn fill_words<T: bytemuck::Pod>(&mut self, words: &mut Vec<T>, count: usize) {
        let count = count.next_multiple_of(8 * LANES / size_of::<T>());
        words.resize(words.len().max(count), T::zeroed());
        self.fill(bytemuck::cast_slice_mut(&mut words[..count]));
    }

    /// Makes `bits` a stream of `len` fair bits.
    pub fn fill_bits(&mut self, bits: &mut Bits, len: usize) {
        bits.resize(len);
        self.fill(&mut bits.bytes_mut()[..len.div_ceil(8)]);
        bits.clear_overrun();
    }

    #[inline(always)]
    pub fn word(&mut self) -> u64 {
        if self.used >= BUFFERED {
            self.refill();
        }
        self.used += 1;
        self.buffer[(self.used - 1) % BUFFERED]
    }

    #[cold]
    fn refill(&mut self) {
        let (blocks, _) = bytemuck::cast_slice_mut::<u64, u8>(&mut self.buffer).as_chunks_mut();
        dispatch!(self.level, simd => generate(simd, &mut self.state, blocks));
        self.used = 0;
    }

    /// A whole number below `bound`, which is far below 2^64.
    #[inline]
    pub fn below(&mut self, bound: usize) -> usize {
        ((u128::from(self.word()) * bound as u128) >> 64) as usize
    }

    /// Uniform on (0, 1], in steps of 2^-63 near zero, where rare events are decided.
    #[inline(always)]
    pub fn uniform(&mut self) -> f64 {
        ((self.word() >> 1) as i64 as f64 + 1.0) * 0.5f64.powi(63)
    }

    /// A ziggurat draw from 64-bit words, whose tail is sampled exactly.
    #[inline(always)]
    pub fn normal(&mut self) -> f64 {
        StandardNormal.sample(self)
    }

    #[inline(always)]
    pub fn exponential(&mut self) -> f64 {
        Exp1.sample(self)
    }
}

/// Lets the distributions of `rand` draw from the stream.
impl TryRng for Random {
    type Error = Infallible;

    #[inline(always)]
    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        Ok((self.word() >> 32) as u32)
    }

    #[inline(always)]
    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        Ok(self.word())
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        bytes.fill_with(|| self.word() as u8);
        Ok(())
    }
}

pub(crate) struct Lanes<S: Simd>([u64x8<S>; 4]);

impl<S: Simd> Lanes<S> {
    #[inline(always)]
    fn new(simd: S, [a, b, c, d]: &[[u64; LANES]; 4]) -> Self {
        let load = u64x8::load_array_ref;
        Self([load(simd, a), load(simd, b), load(simd, c), load(simd, d)])
    }

    #[inline(always)]
    fn state(self) -> [[u64; LANES]; 4] {
        let [a, b, c, d] = self.0;
        [a.to_array(), b.to_array(), c.to_array(), d.to_array()]
    }

    #[inline(always)]
    pub fn simd(&self) -> S {
        self.0[0].simd
    }

    #[inline(always)]
    pub fn next(&mut self) -> u8x64<S> {
        let [a, b, c, d] = self.0;
        let (sum, mixed_c, mixed_d) = (a + d, c ^ a, d ^ b);
        self.0 = [a ^ mixed_d, b ^ mixed_c, mixed_c ^ b << 17, mixed_d << 45 | mixed_d >> 19];
        ((sum << 23 | sum >> 41) + a).to_bytes()
    }
}

#[inline(always)]
fn generate<S: Simd>(simd: S, state: &mut [[u64; LANES]; 4], blocks: &mut [[u8; 8 * LANES]]) {
    let mut lanes = Lanes::new(simd, state);
    for block in blocks {
        lanes.next().store_array(block);
    }
    *state = lanes.state();
}

#[cfg(test)]
impl Random {
    pub fn for_test(seed: u64) -> Self {
        Self::new(Key::new(seed), Level::new())
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;
    use rand_xoshiro::Xoshiro256PlusPlus;

    use super::*;

    #[test]
    fn every_lane_is_xoshiro_at_every_width() {
        for cap in ["portable", "avx2", "avx512"] {
            let mut random = Random::new(Key::new(1), crate::simd::capped(cap).unwrap());
            let mut lanes: [_; LANES] = std::array::from_fn(|lane| {
                Xoshiro256PlusPlus::from_seed(bytemuck::cast(random.state.map(|row| row[lane])))
            });
            for index in 0..3 * BUFFERED {
                assert_eq!(random.word(), lanes[index % LANES].next_u64());
            }
        }
    }

    #[test]
    fn a_normal_draw_reaches_past_six_sigma() {
        // The first word selects the ziggurat's tail; the next two place the draw within it.
        let mut random = Random::for_test(1);
        random.buffer[..3].copy_from_slice(&[!0xff, 1 << 30, 1 << 12]);
        random.used = 0;
        assert!(random.normal() > 9.0);
    }
}
