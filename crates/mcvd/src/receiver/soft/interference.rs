//! What the bits of a path add to the means and variances of its next counts, sixteen at a time.
//!
//! Bits go four to a look-up. Far back, where the taps change slowly, a block of bits counts by its
//! number of ones, each with the block's mean tap. So the cost grows with the logarithm of the
//! memory. For bits of variance ¼ or less, that moves a mean by a variance of ¼ Σ (tap − mean tap)²,
//! and the blocks are chosen to keep this below [`TOLERANCE`] of the count's own.

use std::ops::Range;

use fearless_simd::{f32x16, prelude::*};

use super::expected::{Moments, RECENT, plus};
use crate::bits::Bits;
use crate::lanes::{LANES, Line};

/// Bits leave the recent ones for the past this many at a time.
pub(super) const UNIT: usize = RECENT / 2;
/// What a past adds is summed for these slots after its end.
pub(super) const WINDOW: Range<usize> = LANES..RECENT;
const WIDTH: usize = WINDOW.end - WINDOW.start;
/// An error exponent falls by this share at most.
const TOLERANCE: f64 = 3e-4;
/// Smaller numbers would be subnormal, and slow.
const NEGLIGIBLE: f64 = 1e-36;

/// The means, then the variances.
pub(super) type Far = [[f32; WIDTH]; 2];

enum Block {
    Exact,
    /// What one of its ones adds, on average over its places.
    Smooth(Box<Far>),
}

pub(super) struct Interference {
    /// By byte of the recent bits and by its nibble, the newest first, and by that one's value.
    near: Vec<[[[Line; 2]; 16]; 2]>,
    /// By value of a nibble and by moment: what it adds to each slot after it.
    waves: Vec<[Vec<f32>; 2]>,
    /// With the bits that each covers, counted back from the end of a past.
    blocks: Vec<(Range<usize>, Block)>,
    steady: Far,
}

pub(super) fn narrowed(moment: f64) -> f32 {
    if moment < NEGLIGIBLE { 0.0 } else { moment as f32 }
}

impl Interference {
    /// `taps` holds what a release adds at each lag, and `variance` is that of a quiet count.
    pub fn new(taps: &[Moments], steady: Moments, variance: f64) -> Self {
        let tap = |lag: usize| taps.get(lag).copied().unwrap_or_default();
        let blocks = if taps.len() > RECENT + 1 { blocks(taps, variance) } else { Vec::new() };
        let exact = blocks.iter().rfind(|(_, block)| matches!(block, Block::Exact));
        let reach = exact.map_or(0, |(bits, _)| bits.end) + RECENT + LANES;
        let wave = |nibble: usize, moment: usize| {
            let ages = (0..4).filter(|age| nibble >> (3 - age) & 1 == 1);
            let at =
                |slot: usize| narrowed(ages.clone().map(|age| tap(slot + 1 + age)[moment]).sum());
            (0..reach).map(at).collect::<Vec<_>>()
        };
        let waves: Vec<_> = (0..16).map(|nibble| [0, 1].map(|at| wave(nibble, at))).collect();
        let line = |wave: &Vec<f32>, age: usize| Line(std::array::from_fn(|slot| wave[age + slot]));
        let table =
            |age| std::array::from_fn(|nibble| waves[nibble].each_ref().map(|it| line(it, age)));
        let near = (0..(taps.len() - 1).min(RECENT))
            .step_by(8)
            .map(|age| [age, age + 4].map(table))
            .collect();
        Self { near, waves, blocks, steady: steady.map(|moment| [narrowed(moment); WIDTH]) }
    }

    /// If not, the recent bits are all that matters, also those that have left for the past.
    pub fn reaches_far(&self) -> bool {
        !self.blocks.is_empty()
    }

    /// Processor cycles for each slot.
    pub fn far_work(&self) -> f64 {
        self.blocks.iter().map(|(_, block)| if let Block::Exact = block { 1.5 } else { 0.5 }).sum()
    }

    /// Over the [`WINDOW`] after `past`, with what comes whatever was sent.
    #[inline(always)]
    pub fn far<S: Simd>(&self, simd: S, past: &Bits) -> Far {
        let load = |numbers: &[f32], part: usize| {
            f32x16::from_slice(simd, &numbers[part * LANES..][..LANES])
        };
        let mut sums = [[f32x16::splat(simd, 0.0); WIDTH / LANES]; 2];
        for (ages, block) in &self.blocks {
            let start = past.len() - ages.end;
            match block {
                Block::Smooth(each) => {
                    let ones = past.weight(start, ages.len()) as f32;
                    for (sums, each) in sums.iter_mut().zip(each.iter()) {
                        for (part, sum) in sums.iter_mut().enumerate() {
                            *sum += load(each, part) * ones;
                        }
                    }
                }
                Block::Exact => {
                    let bits = past.get(start, UNIT) as usize;
                    for age in (0..UNIT).step_by(4) {
                        let waves = &self.waves[bits >> (UNIT - 4 - age) & 15];
                        for (sums, wave) in sums.iter_mut().zip(waves) {
                            let wave = &wave[ages.start + age + WINDOW.start..][..WIDTH];
                            for (part, sum) in sums.iter_mut().enumerate() {
                                *sum += load(wave, part);
                            }
                        }
                    }
                }
            }
        }
        let mut far = self.steady;
        for (far, sums) in far.iter_mut().zip(sums) {
            for (part, sum) in sums.into_iter().enumerate() {
                (sum + load(far, part)).store_slice(&mut far[part * LANES..][..LANES]);
            }
        }
        far
    }

    /// For the slots after the `recent` bits, if no more were sent. `pending` of those bits come
    /// after the past that `far` is of.
    #[inline(always)]
    pub fn next<S: Simd>(
        &self,
        simd: S,
        mut recent: u64,
        far: &Far,
        pending: usize,
    ) -> [[f32; LANES]; 2] {
        let mut tables = &self.near[..];
        if self.reaches_far() {
            (recent, tables) = (recent & !(u64::MAX >> pending), &tables[..pending.div_ceil(8)]);
        }
        let slots = pending - WINDOW.start..pending - WINDOW.start + LANES;
        let mut mean = f32x16::from_slice(simd, &far[0][slots.clone()]);
        let mut variance = f32x16::from_slice(simd, &far[1][slots]);
        // Two at a time, so that the sums wait less for each other.
        for [newer, older] in tables {
            let (one, other) =
                (&newer[(recent >> 60) as usize], &older[(recent >> 56) as usize % 16]);
            mean += one[0].load(simd) + other[0].load(simd);
            variance += one[1].load(simd) + other[1].load(simd);
            recent <<= 8;
        }
        [mean.to_array(), variance.to_array()]
    }
}

/// Each is the longest that takes no more than a quarter of the tolerance that is left.
fn blocks(taps: &[Moments], variance: f64) -> Vec<(Range<usize>, Block)> {
    let tap = |lag: usize| taps.get(lag).copied().unwrap_or_default();
    let lags = |ages: &Range<usize>, slot: usize| slot + 1 + ages.start..slot + 1 + ages.end;
    let mean_tap = |lags: Range<usize>| {
        lags.clone().map(tap).fold([0.0; 2], plus).map(|sum| sum / lags.len() as f64)
    };
    let error = |ages: &Range<usize>| {
        let at = |slot: usize| {
            let [mean, _] = mean_tap(lags(ages, slot));
            lags(ages, slot).map(|lag| (tap(lag)[0] - mean).powi(2) / 4.0).sum::<f64>()
        };
        WINDOW.step_by(UNIT / 2 - 1).map(at).fold(0.0, f64::max)
    };
    let reach = (taps.len() - 1 - WINDOW.start).next_multiple_of(UNIT);
    let (mut blocks, mut start, mut left) = (Vec::new(), 0, TOLERANCE * variance);
    while start < reach {
        let sizes = (0..).map(|doublings| UNIT << doublings);
        let ages = sizes
            .take_while(|size| start + size / 2 < reach)
            .map(|size| start..reach.min(start + size));
        let block = match ages.take_while(|ages| 4.0 * error(ages) <= left).last() {
            None => (start..start + UNIT, Block::Exact),
            Some(ages) => {
                left -= error(&ages);
                let means: Vec<_> = WINDOW.map(|slot| mean_tap(lags(&ages, slot))).collect();
                let each = [0, 1].map(|at| std::array::from_fn(|slot| narrowed(means[slot][at])));
                (ages, Block::Smooth(Box::new(each)))
            }
        };
        start = block.0.end;
        blocks.push(block);
    }
    blocks
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::*;
    use crate::random::Random;
    use crate::receiver::soft::expected::recent_before;

    #[test]
    fn the_sums_are_the_plain_ones_within_the_tolerance() {
        let (mut random, mut sent) = (Random::for_test(4), Bits::default());
        for (memory, has_echo) in
            [(1, false), (40, false), (65, false), (66, true), (400, true), (4000, false)]
        {
            let mean = |lag: usize| {
                40.0 * (lag as f64 + 0.7).powf(-1.5) + f64::from(has_echo && lag == memory - 2)
            };
            let taps: Vec<_> = (0..memory).map(|lag| [mean(lag), 0.9 * mean(lag)]).collect();
            let (interference, mut squares) = (Interference::new(&taps, [2.0; 2], 20.0), 0.0);
            assert!(interference.blocks.len() < 16, "{memory}");
            for pending in (17..=48).cycle().take(128) {
                random.fill_bits(&mut sent, 4300);
                let (recent, mut past) = (recent_before(&sent, 4300), sent.clone());
                past.resize(4300 - pending);
                let [means, variances] = dispatch!(Level::new(), simd => {
                    interference.next(simd, recent, &interference.far(simd, &past), pending)
                });
                for slot in 0..LANES {
                    let released = (slot + 1..memory).filter(|lag| sent.bit(4300 + slot - lag));
                    let plain: f64 = released.map(mean).sum();
                    squares +=
                        (f64::from(means[slot]) - 2.0 - plain).powi(2) / (128 * LANES) as f64;
                    assert!((variances[slot] - 2.0 - 0.9 * (means[slot] - 2.0)).abs() < 1e-4);
                }
            }
            assert!(
                squares < if memory <= 65 { 1e-9 } else { 20.0 * TOLERANCE },
                "{memory}: {squares}"
            );
        }
    }
}
