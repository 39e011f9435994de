//! Errors by block, and the 95% interval that follows from them.
//!
//! Errors come in bursts, so bits are not independent trials. Blocks much longer than a burst
//! nearly are, and their spread gives the variance v of the sum s. The interval is the gamma
//! interval of Fay and Feuer (Statistics in Medicine 16, 1997), as the manual of R's `asht` gives
//! it. Its lower end is a quantile of the gamma law of mean s and variance v, and its upper end one
//! of that of mean s + w and variance v + w², which allows for one more burst of size w. With many
//! errors it becomes the usual normal interval.
//!
//! Fay and Feuer take for w the largest weight that an event can have. A burst has no largest size,
//! so for counted errors w is the mean size of the burst that a wrong bit lies in, v / s. That
//! makes it the exact Poisson interval with such a burst as the unit, and less cautious than
//! theirs.

use std::ops::AddAssign;

use serde::{Deserialize, Serialize};

use crate::outcome::Rate;

pub(crate) const Z: f64 = 1.959_963_984_540_054;

/// A probability, and its quantile of the standard normal law.
type Level = (f64, f64);
const LOWER_END: Level = (0.025, -Z);
const UPPER_END: Level = (0.975, Z);
const INCREDIBLE: Level = (1e-5, -4.264_890_793_922_825);

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Tally {
    pub blocks: u64,
    pub sum: f64,
    pub squares: f64,
}

impl AddAssign for Tally {
    fn add_assign(&mut self, other: Self) {
        self.blocks += other.blocks;
        self.sum += other.sum;
        self.squares += other.squares;
    }
}

impl Tally {
    /// Adds the errors of one block. The caller counts the blocks, as most have none.
    pub fn record(&mut self, errors: f64) {
        self.sum += errors;
        self.squares += errors * errors;
    }

    /// The variance of the sum, widened as Student's t widens an interval. For f degrees of
    /// freedom, t / z = 1 + (z² + 1) / 4f + (5z⁴ + 16z² + 3) / 96f² + …, here with a third term
    /// rounded up.
    pub fn variance(&self) -> f64 {
        if self.blocks < 2 {
            return self.squares;
        }
        let freedom = (self.blocks - 1) as f64;
        let student = 1.0 + (1.21 + (1.44 + 1.9 / freedom) / freedom) / freedom;
        let spread = (self.squares - self.sum * self.sum / self.blocks as f64).max(0.0);
        spread * self.blocks as f64 / freedom * student * student
    }

    /// Close to the relative half-width of the interval once errors are many, and much cheaper.
    pub fn rough_precision(&self) -> f64 {
        if self.sum > 0.0 { Z * self.variance().sqrt() / self.sum } else { f64::INFINITY }
    }

    /// The rate of counted errors. `burst` is the size of a burst to assume while few were seen.
    pub fn counted_rate(&self, trials: f64, burst: f64) -> Rate {
        let value = self.sum / trials;
        let rarer = self.sum.min(trials - self.sum);
        let variance = self.variance().max(self.sum * (1.0 - value));
        let burst = (variance + burst * burst) / (rarer + burst);
        let [low, high] = interval(rarer, variance, burst).map(|end| (end / trials).min(1.0));
        if rarer == self.sum {
            Rate { value, low, high }
        } else {
            Rate { value, low: 1.0 - high, high: 1.0 - low }
        }
    }

    pub fn least_credible_sum(&self) -> f64 {
        gamma_quantile(self.sum, self.variance().max(self.sum), INCREDIBLE)
    }

    /// The rate when each block is an estimate of it, in multiples of `unit`. Such estimates are
    /// skewed, so the upper end allows for one more like the `largest`.
    pub fn mean_rate(&self, largest: f64, unit: f64) -> Rate {
        let scaled = |sum: f64| (sum / self.blocks as f64 * unit).min(1.0);
        let [low, high] = interval(self.sum, self.variance(), largest).map(scaled);
        Rate { value: scaled(self.sum), low, high }
    }
}

fn interval(sum: f64, variance: f64, burst: f64) -> [f64; 2] {
    [
        gamma_quantile(sum, variance, LOWER_END),
        gamma_quantile(sum + burst, variance + burst * burst, UPPER_END),
    ]
}

/// A quantile of the gamma distribution with this mean and variance.
fn gamma_quantile(mean: f64, variance: f64, (share, z): Level) -> f64 {
    if mean == 0.0 || variance == 0.0 {
        return mean;
    }
    let shape = mean * mean / variance;
    if shape > 100.0 {
        // Wilson and Hilferty's cube root, good to 2e-5 here.
        return mean * (1.0 - 1.0 / (9.0 * shape) + z / (3.0 * shape.sqrt())).powi(3);
    }
    let (mut below, mut above) = (0.0, 2.0 * shape + 10.0);
    for _ in 0..50 {
        let middle = 0.5 * (below + above);
        *(if gamma_distribution(shape, middle) < share { &mut below } else { &mut above }) = middle;
    }
    below * variance / mean
}

/// P(a, x) = xᵃ e⁻ˣ / Γ(a + 1) · Σₙ xⁿ / ((a + 1) ⋯ (a + n)), from integrating by parts. It is here
/// because the libraries that have it take their logarithms from the system.
fn gamma_distribution(shape: f64, x: f64) -> f64 {
    let (mut term, mut sum, mut order) = (1.0, 1.0, shape);
    while term > f64::EPSILON * sum {
        order += 1.0;
        term *= x / order;
        sum += term;
    }
    sum * libm::exp(shape * libm::log(x) - x - libm::lgamma(shape + 1.0))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lone_errors(errors: f64) -> Rate {
        Tally { blocks: 1 << 40, sum: errors, squares: errors }.counted_rate(1e15, 1.0)
    }

    #[test]
    fn lone_errors_get_the_exact_poisson_interval() {
        let exact = [
            (0.0, 0.0, 3.68888),
            (1.0, 0.0253178, 5.57164),
            (17.0, 9.90313, 27.2186),
            (1000.0, 938.973, 1063.95),
        ];
        for (errors, low, high) in exact {
            let rate = lone_errors(errors);
            assert!((rate.low * 1e15 - low).abs() <= 1e-5 * low, "{rate:?}");
            assert!((rate.high * 1e15 - high).abs() <= 1e-5 * high, "{rate:?}");
        }
    }

    #[test]
    fn bursts_widen_the_interval() {
        let bursts =
            Tally { blocks: 1 << 40, sum: 4000.0, squares: 16_000.0 }.counted_rate(1e15, 4.0);
        assert!((bursts.precision() / lone_errors(1000.0).precision() - 1.0).abs() < 1e-6);
    }

    #[test]
    fn a_rate_of_one_still_has_an_interval() {
        let rate = Tally { blocks: 100, sum: 1000.0, squares: 10_000.0 }.counted_rate(1000.0, 1.0);
        assert_eq!((rate.value, rate.high), (1.0, 1.0));
        assert!((rate.low - 0.99631).abs() < 1e-5);
    }
}
