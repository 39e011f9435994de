//! A lower bound on Σ x(t − lag) · weight(lag) whose cost hardly grows with the taps.
//!
//! The weights are rounded down to a staircase s of whole units. With P(t) the ones sent up to slot
//! t, its sum is Σ (s(lag) − s(lag − 1)) · P(t − lag), which has one term for each step.

use std::ops::Range;

use fearless_simd::{Level, dispatch, prelude::*, u16x8, u16x32};

use crate::bits::Bits;

/// Later taps stay off the staircase.
const REACH: usize = 1 << 14;
/// Slots that are summed together.
const BLOCK: usize = 128;

/// For each byte, its ones up to each bit.
static RUNNING_ONES: [[u16; 8]; 256] = {
    let (mut table, mut index) = ([[0; 8]; 256], 0);
    while index < 256 * 8 {
        table[index / 8][index % 8] = ((index / 8) % (2 << (index % 8))).count_ones() as u16;
        index += 1;
    }
    table
};

/// P(t) for a stretch of slots, but for a constant, and modulo 2^16.
#[derive(Default)]
pub(super) struct RunningOnes {
    first: usize,
    ones: Vec<[u16; 8]>,
}

impl RunningOnes {
    /// Makes it serve the given slots, for staircases of so many taps.
    pub fn cover(&mut self, level: Level, sent: &Bits, slots: Range<usize>, taps: usize) {
        let first_byte = (slots.start - taps.min(REACH)) / 8;
        self.first = 8 * first_byte;
        self.ones.resize((slots.end + BLOCK).div_ceil(8) - first_byte, [0; 8]);
        dispatch!(level, simd => {
            let mut before = 0u16;
            for (ones, &byte) in self.ones.iter_mut().zip(&sent.bytes()[first_byte..]) {
                let own = &RUNNING_ONES[usize::from(byte)];
                (u16x8::load_array_ref(simd, own) + before).store_array(ones);
                before = before.wrapping_add(own[7]);
            }
        });
    }
}

pub(super) struct Staircase {
    /// The lag of each step, and the change of height there, modulo 2^16.
    steps: Vec<(u32, u16)>,
}

impl Staircase {
    /// The finest unit in which the sums fit 16 bits.
    pub fn finest_unit(weights: &[f64]) -> f64 {
        weights.iter().take(REACH).sum::<f64>().max(1e-9) / 65_535.0
    }

    /// Takes the staircase out of `weights`, and leaves the rest. A step runs on until it would
    /// leave more than `tolerance` above its lowest weight.
    pub fn take(weights: &mut [f64], unit: f64, tolerance: f64) -> Self {
        let (mut steps, mut lag, mut height) = (Vec::new(), 0, 0u16);
        let reach = weights.len().min(REACH);
        while lag < reach {
            let (first, mut sum, mut least) = (lag, 0.0, f64::INFINITY);
            while lag < reach {
                let lower = least.min(weights[lag]);
                if sum + weights[lag] - lower * (lag + 1 - first) as f64 > tolerance {
                    break;
                }
                (sum, least, lag) = (sum + weights[lag], lower, lag + 1);
            }
            let next = (least / unit) as u16;
            for weight in &mut weights[first..lag] {
                *weight = (*weight - f64::from(next) * unit).max(0.0);
            }
            steps.push((first as u32, next.wrapping_sub(height)));
            height = next;
        }
        steps.push((reach as u32, height.wrapping_neg()));
        steps.retain(|&(_, change)| change != 0);
        Self { steps }
    }

    pub fn steps_from(&self, lag: usize) -> usize {
        self.steps.iter().filter(|step| step.0 as usize >= lag).count()
    }

    /// The sum at one slot, in units.
    #[inline]
    pub fn at(&self, ones: &RunningOnes, slot: usize) -> u16 {
        let (at, ones) = (slot - ones.first, ones.ones.as_flattened());
        let term = |&(lag, change): &(u32, u16)| ones[at - lag as usize].wrapping_mul(change);
        self.steps.iter().map(term).fold(0, u16::wrapping_add)
    }

    /// Replaces `sums` with those of the given slots, and of a few more.
    pub fn fill(&self, level: Level, ones: &RunningOnes, slots: Range<usize>, sums: &mut Vec<u16>) {
        sums.resize(slots.len().next_multiple_of(BLOCK), 0);
        let (first, ones) = (slots.start - ones.first, ones.ones.as_flattened());
        dispatch!(level, simd => {
            for (at, sums) in (first..).step_by(BLOCK).zip(sums.as_chunks_mut::<BLOCK>().0) {
                let mut totals = [u16x32::splat(simd, 0); BLOCK / 32];
                for &(lag, change) in &self.steps {
                    let ones = ones[at - lag as usize..][..BLOCK].as_chunks().0;
                    for (total, ones) in totals.iter_mut().zip(ones) {
                        *total += u16x32::load_array_ref(simd, ones) * change;
                    }
                }
                for (total, sums) in totals.iter().zip(sums.as_chunks_mut().0) {
                    total.store_array(sums);
                }
            }
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    #[test]
    fn the_staircase_and_the_rest_add_up_to_the_plain_sum() {
        let (mut sent, mut random) = (Bits::default(), Random::for_test(1));
        random.fill_bits(&mut sent, 21_000);
        for taps in [1, 400, REACH + 100] {
            let weight = |lag: usize| (1.0 + (lag % 97 / 90) as f64) / (1.0 + lag as f64);
            let mut rest: Vec<_> = (0..taps).map(weight).collect();
            let unit = Staircase::finest_unit(&rest);
            let staircase = Staircase::take(&mut rest, unit, 0.02);
            let (mut ones, mut sums) = (RunningOnes::default(), Vec::new());
            ones.cover(random.level(), &sent, 20_803..21_000, taps);
            staircase.fill(random.level(), &ones, 20_803..21_000, &mut sums);
            for (slot, sum) in (20_803..21_000).zip(sums) {
                let on = (0..taps).filter(|lag| sent.bit(slot - lag));
                let plain: f64 = on.map(|lag| weight(lag) - rest[lag]).sum();
                assert!((f64::from(sum) * unit - plain).abs() < 1e-11);
                assert_eq!(staircase.at(&ones, slot), sum);
            }
        }
    }
}
