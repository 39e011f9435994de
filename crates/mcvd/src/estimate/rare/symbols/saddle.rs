//! The probability that at least w of some independent symbols are wrong, at its saddle point.
//!
//! A tilt z ≥ 1 multiplies each symbol's odds. With G(z) = Π (1 + (z − 1) pⱼ), the probability is
//! at most G(z) / z^w. The bound is least where the tilted mean is w, and then exceeds the truth
//! about 1 + (1 − 1/z) √(2πv) times, for the tilted variance v.

use fearless_simd::{Level, dispatch};

use crate::estimate::rare::tails::{rough_exp, rough_log};

/// Far from overflow.
const LARGEST_LOG_TILT: f64 = 680.0;
/// Separate sums do not wait for each other.
const LANES: usize = 8;

#[derive(Default)]
pub(super) struct Saddle {
    pub tilt: f64,
    pub log_probability: f64,
    /// Each symbol's probability under the tilt, and their sum.
    pub tilted: Vec<f64>,
    pub mean: f64,
}

impl Saddle {
    pub fn find(&mut self, probabilities: &[f64], wrong: usize, level: Level) {
        self.tilted.resize(probabilities.len(), 0.0);
        dispatch!(level, _simd => self.search(probabilities, wrong as f64));
    }

    #[inline(always)]
    fn search(&mut self, probabilities: &[f64], wrong: f64) {
        let mut variance = self.tilt_by(probabilities, 0.0);
        let (mut log_tilt, mut bracket) = (0.0, [0.0, LARGEST_LOG_TILT]);
        // Newton's method on the logarithms. Where a few likely symbols hide the rest, it overshoots.
        let mut longest = rough_log(wrong / self.mean) + 2.0;
        while (self.mean - wrong).powi(2) > 0.2 * variance + 0.02 {
            bracket[usize::from(self.mean > wrong)] = log_tilt;
            if bracket[1] - bracket[0] < 0.01 {
                break;
            }
            let step = rough_log(wrong / self.mean) * self.mean / variance.max(1e-9 * self.mean);
            let next = log_tilt + step.min(longest);
            let is_inside = bracket[0] + 0.001 < next && next < bracket[1] - 0.001;
            log_tilt = if is_inside { next } else { 0.5 * (bracket[0] + bracket[1]) };
            longest = 3.0 + 0.5 * log_tilt;
            variance = self.tilt_by(probabilities, log_tilt);
        }
        let (mut log, mut product, odds) = (0.0, 1.0, self.tilt - 1.0);
        for chunk in probabilities.chunks(if odds < 1e20 { LANES } else { 1 }) {
            product *= chunk.iter().map(|p| 1.0 + odds * p).product::<f64>();
            if product > 1e12 {
                log += libm::log(std::mem::replace(&mut product, 1.0));
            }
        }
        let excess = 1.0 + odds / self.tilt * (std::f64::consts::TAU * variance).sqrt();
        self.log_probability = log + libm::log(product / excess) - wrong * libm::log(self.tilt);
    }

    /// Returns the tilted variance.
    #[inline(always)]
    fn tilt_by(&mut self, probabilities: &[f64], log_tilt: f64) -> f64 {
        let tilt = 1.0 / rough_exp(-log_tilt);
        for (tilted, p) in self.tilted.iter_mut().zip(probabilities) {
            *tilted = tilt * p / (1.0 + (tilt - 1.0) * p);
        }
        let (mut sums, mut squares) = ([0.0; LANES], [0.0; LANES]);
        let (chunks, rest) = self.tilted.as_chunks::<LANES>();
        let last = std::array::from_fn(|lane| rest.get(lane).copied().unwrap_or(0.0));
        for chunk in chunks.iter().chain([&last]) {
            for lane in 0..LANES {
                sums[lane] += chunk[lane];
                squares[lane] += chunk[lane] * chunk[lane];
            }
        }
        (self.tilt, self.mean) = (tilt, sums.iter().sum());
        (self.mean - squares.iter().sum::<f64>()).max(0.0)
    }
}
