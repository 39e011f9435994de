//! Draws threshold decisions without drawing counts.
//!
//! Given the sent bits, slots are independent, and each falls on the far side of the threshold
//! from its mean with some probability q. That happens when a uniform number u is below q. The
//! vector kernel finds each slot's mean roughly, looks up a bound on q, and compares it with the
//! first byte of u. Only the few slots that pass get the rest of u and an exact test, so the
//! decisions have exactly the model's distribution. Where the decoder corrects any lone flip, a
//! slot with no other suspect in its word needs no test either.

mod crossing;
mod kernel;

use std::ops::Range;

use fearless_simd::dispatch;

use self::crossing::CrossingTest;
use self::kernel::{BLOCK, Kernel, LEVELS, TILE, Tile};
use super::arrivals::Arrivals;
use crate::bits::Bits;
use crate::random::Random;

/// Taps that the kernel sums. What later ones may add widens the bounds instead.
const SUMMED_TAPS: usize = 1024;
/// The width of a level, in standard deviations of a count near the threshold.
const LEVEL_WIDTH: f64 = 0.3;
/// Thresholds and levels each get half the range of a 16-bit lane.
const LANE_RANGE: f64 = 16_000.0;

pub(crate) struct Screen {
    kernel: Kernel,
    test: CrossingTest,
    /// One for each slot of a frame, or one for all.
    thresholds: Vec<f64>,
    origin: usize,
    /// A flip with no other this near does no harm.
    harmless_gap: usize,
    /// For means below and above the threshold, by level: −ln of the bound on q, and of the
    /// largest u whose first byte passes.
    bounds: [[(f64, f64); LEVELS]; 2],
}

impl Screen {
    /// Not for multinomial counts, whose slots depend on each other.
    ///
    /// A flip that has no other within `harmless_gap` slots may be left out.
    pub fn new(arrivals: &Arrivals, mut thresholds: Vec<f64>, harmless_gap: usize) -> Self {
        if arrivals.is_whole() {
            thresholds.iter_mut().for_each(|threshold| *threshold = threshold.ceil());
        }
        let typical = thresholds.iter().map(|level| level / thresholds.len() as f64).sum();
        let test = CrossingTest::new(arrivals, typical);

        let width = LEVEL_WIDTH * arrivals.spread_near(typical);
        // The kernel sums the releases alone.
        let rises: Vec<_> = thresholds.iter().map(|level| level - arrivals.background).collect();
        let largest = rises.iter().fold(1.0f64, |largest, level| largest.max(level.abs()));
        let finest = LANE_RANGE / largest.max(LEVELS as f64 * width);
        let shift = ((width * finest) as u32).max(1).ilog2();
        let scale = finest.min(f64::from(1 << shift) / width);
        let step = f64::from(1 << shift) / scale;

        let means: Vec<_> = arrivals.moments().map(|[mean, _]| mean).collect();
        let (summed, unsummed) = means.split_at(means.len().min(SUMMED_TAPS));
        // Each table that reaches a slot, and the threshold, is rounded by half a unit at most.
        let below = 0.5 * (summed.len().div_ceil(8) + 3) as f64 / scale;
        let above = below + unsummed.iter().sum::<f64>();
        let bounds = [false, true].map(|high| {
            std::array::from_fn(|level| {
                let near = level as f64 * step;
                let far = if level + 1 == LEVELS { f64::INFINITY } else { near + step };
                let (from, to) = if high { (near, far) } else { (-far, -near) };
                let bound = |&at: &f64| test.bound(at + from - below..at + to + above, at, high);
                thresholds.iter().map(bound).fold(0.0, f64::max)
            })
        });
        let cap = |bound: f64| (bound * 256.0) as u8;
        let kernel = Kernel::new(summed, &rises, scale, shift, bounds.map(|side| side.map(cap)));
        let depths =
            |bound: f64| (-libm::log(bound), -libm::log((f64::from(cap(bound)) + 1.0) / 256.0));
        let bounds = bounds.map(|side| side.map(depths));
        Self {
            kernel,
            test,
            thresholds,
            origin: arrivals.origin() + arrivals.lead,
            harmless_gap,
            bounds,
        }
    }

    /// Makes `received` a copy of `own` with the flips of the given slots, and of a few around.
    /// `own` is `sent` delayed by the precursors, so that each slot holds the bit that it decides.
    pub fn draw(
        &self,
        [sent, own]: [&Bits; 2],
        slots: Range<usize>,
        random: &mut Random,
        received: &mut Bits,
    ) {
        received.copy_from(own);
        let (mut tile, mut offsets) = (Tile::new(), [0; TILE + 8]);
        for start in (slots.start / BLOCK * BLOCK..slots.end).step_by(TILE) {
            let blocks = (slots.end - start).min(TILE).div_ceil(BLOCK);
            let bytes = start / 8..(start + blocks * BLOCK) / 8;
            let phase = self.position(start);
            let count = dispatch!(random.level(), simd => {
                let mut lanes = random.lanes(simd);
                self.kernel.run(&mut lanes, [sent.bytes(), own.bytes()], bytes, phase, &mut tile);
                random.put_back(lanes);
                crowded(&tile.suspects[..blocks], self.harmless_gap, &mut offsets)
            });
            for &offset in &offsets[..count] {
                let (offset, slot) = (usize::from(offset), start + usize::from(offset));
                let (high, level) = tile.place(offset);
                let crossed = tile.passed(offset) && self.crosses(sent, slot, high, level, random);
                received.flip_if(slot, high ^ crossed ^ own.bit(slot));
            }
        }
        received.clear_overrun();
    }

    /// Among the thresholds. A block may start before the first word does.
    #[inline(always)]
    fn position(&self, slot: usize) -> usize {
        (slot + BLOCK * self.thresholds.len() - self.origin) % self.thresholds.len()
    }

    #[inline(always)]
    fn crosses(
        &self,
        sent: &Bits,
        slot: usize,
        high: bool,
        level: usize,
        random: &mut Random,
    ) -> bool {
        // Having passed, u is uniform below the cap. Its depth is −ln u.
        let (needed, at_least) = self.bounds[usize::from(high)][level];
        let depth = at_least + random.exponential();
        depth >= needed && {
            let threshold = match self.thresholds.as_slice() {
                [one] => *one,
                each => each[self.position(slot)],
            };
            self.test.crosses(sent, slot, threshold, high, depth, random)
        }
    }
}

/// Lists the suspects that have another, or an end of the tile, within `gap` slots.
#[inline(always)]
fn crowded(suspects: &[u64], gap: usize, offsets: &mut [u16; TILE + 8]) -> usize {
    let mut count = 0;
    for (block, &mask) in suspects.iter().enumerate() {
        // Offsets are written in threes, whether or not they exist: a branch for each mispredicts.
        let (mut left, mut at) = (mask, count);
        count += mask.count_ones() as usize;
        loop {
            for offset in &mut offsets[at..at + 3] {
                *offset = (block * BLOCK) as u16 + left.trailing_zeros() as u16;
                left &= left.wrapping_sub(1);
            }
            at += 3;
            if left == 0 {
                break;
            }
        }
    }
    if gap == 0 {
        return count;
    }
    offsets[count] = (suspects.len() * BLOCK) as u16;
    let (mut kept, mut before) = (0, 0);
    for index in 0..count {
        let (offset, after) = (offsets[index], offsets[index + 1]);
        offsets[kept] = offset;
        kept += usize::from(usize::from((offset - before).min(after - offset)) <= gap);
        before = offset;
    }
    kept
}
