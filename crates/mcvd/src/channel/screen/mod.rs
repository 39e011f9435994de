//! Draws threshold decisions without drawing counts.
//!
//! Given the sent bits, slots are independent, and each falls on the far side of the threshold
//! from its mean with some chance q. That happens when a uniform number u is below q. The vector
//! kernel finds each slot's mean roughly, looks up a bound on q, and compares it with the first
//! byte of u. Only the few slots that pass get the rest of u and an exact verdict, so the
//! decisions have exactly the model's distribution.

mod kernel;
mod verdict;

use std::ops::Range;

use fearless_simd::dispatch;

use self::kernel::{BLOCK, Kernel, LEVELS, TILE, Tile};
use self::verdict::Verdict;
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
    verdict: Verdict,
    /// One for each slot of a frame, or one for all.
    thresholds: Vec<f64>,
    origin: usize,
    /// For means below and above the threshold, by level: a bound on q.
    bounds: [[f64; LEVELS]; 2],
}

impl Screen {
    /// Not for multinomial counts, whose slots depend on each other.
    pub fn new(arrivals: &Arrivals, thresholds: Vec<f64>) -> Self {
        let typical = thresholds.iter().map(|level| level / thresholds.len() as f64).sum();
        let verdict = Verdict::new(arrivals, typical);

        let width = LEVEL_WIDTH * arrivals.spread_near(typical);
        let largest = thresholds.iter().fold(1.0f64, |largest, level| largest.max(level.abs()));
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
                let bound = |&at: &f64| verdict.bound(at + from - below..at + to + above, at, high);
                thresholds.iter().map(bound).fold(0.0, f64::max)
            })
        });
        let caps = bounds.map(|side| side.map(|bound| (bound * 256.0) as u8));
        let kernel = Kernel::new(summed, &thresholds, scale, shift, caps);
        Self { kernel, verdict, thresholds, origin: arrivals.origin(), bounds }
    }

    /// Makes `received` as long as `sent`, with the decisions of the given slots and a few around.
    pub fn draw(&self, sent: &Bits, slots: Range<usize>, random: &mut Random, received: &mut Bits) {
        received.reset(sent.len());
        let mut tile = Tile::new();
        for start in (slots.start / BLOCK * BLOCK..slots.end).step_by(TILE) {
            let blocks = (slots.end - start).min(TILE).div_ceil(BLOCK);
            random.fill(tile.first_bytes[..blocks].as_flattened_mut());
            let phase = (start - self.origin) % self.thresholds.len();
            let likely = &mut received.bytes_mut()[start / 8..][..blocks * BLOCK / 8];
            dispatch!(random.level(), simd => {
                self.kernel.run(simd, sent.bytes(), start / 8, phase, &mut tile, likely);
            });
            for &offset in tile.passed() {
                let slot = start + usize::from(offset);
                let high = received.bit(slot);
                let (side, level) = (usize::from(high), tile.level(offset));
                // Having passed, u is uniform below the cap.
                let u = random.uniform() * (f64::from(self.kernel.caps[side][level]) + 1.0) / 256.0;
                if u <= self.bounds[side][level] {
                    let threshold = match self.thresholds.as_slice() {
                        [one] => *one,
                        each => each[(slot - self.origin) % each.len()],
                    };
                    let crossed = self.verdict.crosses(sent, slot, threshold, high, u, random);
                    received.flip_if(slot, crossed);
                }
            }
        }
        received.clear_overrun();
    }
}
