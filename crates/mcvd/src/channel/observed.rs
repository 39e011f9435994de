//! The curve of a receiver that counts what is present at one instant, and the sum of its tail.
//!
//! The tail has no end, so it is summed in blocks that are short beside the time in which the
//! response changes. A block of m taps about c sums to m/2 · [P(c − s) + P(c + s)], with
//! s² = (m² − 1) / 12 the variance of their times. That is exact for cubics.

use super::curve::Curve;
use super::geometry::Geometry;
use crate::error::{Result, refuse};

/// The rule's error is about 16⁻⁴ / 4320 of a block, times the fourth derivative in this scale.
const BLOCKS_IN_A_SCALE: f64 = 16.0;
const MOST_BLOCKS: usize = 1 << 20;
/// No response falls more slowly than t^−3/2 in the end, so at most 2 t P(t) is left.
const NEGLIGIBLE: f64 = 1e-10;
/// Every response falls from this many times its rough peak on.
const PAST_THE_PEAK: f64 = 4.0;

/// The functions take the geometry's time.
pub(super) struct Observed<P, S> {
    /// The share of a release in the receiver, but for decay.
    present: P,
    /// The time in which the flow changes that share.
    passage: S,
    slot: f64,
    decay: f64,
    peak: f64,
}

impl<P: Fn(f64) -> f64, S: Fn(f64) -> f64> Observed<P, S> {
    pub fn new(geometry: &Geometry, peak: f64, present: P, passage: S) -> Self {
        Self { present, passage, slot: geometry.slot, decay: geometry.decay, peak }
    }
}

impl<P: Fn(f64) -> f64, S: Fn(f64) -> f64> Curve for Observed<P, S> {
    fn tap(&self, start: f64) -> f64 {
        if start <= 0.0 {
            return 0.0;
        }
        let time = start * self.slot;
        ((self.present)(time) * libm::exp(-self.decay * time)).clamp(0.0, 1.0)
    }

    fn tail(&self, mut start: f64) -> Result<f64> {
        let mut sum = 0.0;
        for _ in 0..MOST_BLOCKS {
            let time = start * self.slot;
            let scale = time.min((self.passage)(time)).min(1.0 / self.decay) / self.slot;
            let taps = (scale / BLOCKS_IN_A_SCALE).floor().max(1.0);
            let (centre, spread) =
                (start + (taps - 1.0) / 2.0, ((taps * taps - 1.0) / 12.0).sqrt());
            let mean = (self.tap(centre - spread) + self.tap(centre + spread)) / 2.0;
            sum += taps * mean;
            start += taps;
            if time > PAST_THE_PEAK * self.peak && mean * start <= NEGLIGIBLE * sum {
                return Ok(sum);
            }
            if !(start * start).is_finite() {
                break;
            }
        }
        refuse!(
            "molecules stay in this receiver's reach for so long that the taps have no finite sum, \
             and so no steady tail; add a drift or a half-life, or cut the tail"
        )
    }

    fn peak(&self) -> f64 {
        self.peak / self.slot
    }
}
