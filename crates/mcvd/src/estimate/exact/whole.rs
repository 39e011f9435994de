//! Binomial and Poisson counts: a set of histories is their mean distribution, and how far the
//! distribution function of one history can lie from it.
//!
//! Let g(x) be the probability of a flip when the far past adds x molecules, and F_h the
//! distribution function of x under the history h, with the mean F over the set. Then q(h) = Σ g(x)
//! P_h(x), whose mean q̄ is that under F, so the bias is 0. Summation by parts and Minkowski's
//! inequality give
//!
//! ```text
//! q(h) − q̄ = −Σ (g(x + 1) − g(x)) (F_h(x) − F(x)),
//! spread ≤ Σ |g(x + 1) − g(x)| · √E(F_h(x) − F(x))²,
//! ```
//!
//! and the same with the largest distance bounds every q(h). Where sets are merged, the squared
//! distances within and between them add.

use super::law::Law;
use crate::channel::arrivals::normal_sides;
use crate::channel::pmf::Pmf;
use crate::channel::tap_law::TapLaw;
use crate::estimate::diagram::Flip;

/// Bounds the number of cut tails that meet in one count, times their length.
const CUTS: f64 = 1e7;

pub(super) struct Whole {
    pub noise_variance: f64,
    /// Probabilities below this are cut, and added to the bounds.
    pub cutoff: f64,
}

/// Counts run from 0.
pub(super) struct Far {
    probabilities: Vec<f64>,
    /// For each count x, the root mean square and the largest distance of a history's P(count ≤ x)
    /// from the mean one. Empty for a single history.
    spreads: Vec<f64>,
    reaches: Vec<f64>,
}

pub(super) struct Near {
    /// The probability of a flip for each far count.
    flips: Vec<f64>,
    /// How much that probability changes from each far count to the next.
    steps: Vec<f64>,
    sent: bool,
}

/// Adds `factor` times the convolution of `values` and `part` to `sum`.
fn convolve(sum: &mut [f64], values: &[f64], part: &Pmf, factor: f64) {
    for (shift, probability) in (part.start as usize..).zip(&part.probabilities) {
        let factor = factor * probability;
        sum[shift..].iter_mut().zip(values).for_each(|(sum, value)| *sum += factor * value);
    }
}

/// Four running sums, so that the compiler may use vectors.
fn dot(left: &[f64], right: &[f64]) -> f64 {
    let length = left.len().min(right.len());
    let ((left, left_rest), (right, right_rest)) =
        (left[..length].as_chunks::<4>(), right[..length].as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (left, right) in left.iter().zip(right) {
        sums = std::array::from_fn(|lane| sums[lane] + left[lane] * right[lane]);
    }
    sums.iter().sum::<f64>()
        + left_rest.iter().zip(right_rest).map(|(left, right)| left * right).sum::<f64>()
}

/// The distance between two distribution functions, summed from the nearer end to keep its digits.
fn distances(probabilities: &[f64], mean: &[f64], median: usize, distances: &mut [f64]) {
    let mut sum = 0.0;
    for count in 0..median {
        sum += probabilities[count] - mean[count];
        distances[count] = sum.abs();
    }
    sum = 0.0;
    for count in (median..mean.len()).rev() {
        distances[count] = sum.abs();
        sum += probabilities[count] - mean[count];
    }
}

impl Law for Whole {
    type Part = Pmf;
    type Far = Far;
    type Near = Near;

    fn part(&self, releases: impl Iterator<Item = TapLaw>) -> Pmf {
        releases.fold(Pmf::zero(), |sum, law| sum.plus(&law.pmf(self.cutoff), self.cutoff))
    }

    fn join(&self, first: &Pmf, second: &Pmf) -> Pmf {
        first.plus(second, self.cutoff)
    }

    fn silence(&self) -> Far {
        Far { probabilities: vec![1.0], spreads: Vec::new(), reaches: Vec::new() }
    }

    fn merge(&self, members: &[(f64, &Far, &Pmf)]) -> Far {
        let size = |&(_, far, part): &(f64, &Far, &Pmf)| {
            far.probabilities.len() + part.start as usize + part.probabilities.len()
        };
        let size = members.iter().map(size).max().unwrap_or(1);
        let mut probabilities = vec![0.0; size];
        members.iter().for_each(|&(share, far, part)| {
            convolve(&mut probabilities, &far.probabilities, part, share)
        });
        let (mut spreads, mut reaches) = (Vec::new(), Vec::new());
        if members.len() > 1 || !members[0].1.reaches.is_empty() {
            let mut below = 0.0;
            let past_half = |probability: &f64| {
                below += probability;
                below >= 0.5
            };
            let median = probabilities.iter().position(past_half).unwrap_or(0);
            (spreads, reaches) = (vec![0.0; size], vec![0.0f64; size]);
            let mut work = [(); 4].map(|()| vec![0.0; size]);
            for &(share, far, part) in members {
                work.iter_mut().for_each(|values| values.fill(0.0));
                let [own, apart, spread, reach] = &mut work;
                convolve(own, &far.probabilities, part, 1.0);
                distances(own, &probabilities, median, apart);
                // Minkowski's inequality carries both distances through the convolution.
                if !far.reaches.is_empty() {
                    convolve(spread, &far.spreads, part, 1.0);
                    convolve(reach, &far.reaches, part, 1.0);
                }
                for count in 0..size {
                    // Squares are taken in a smaller unit, or the deepest tails would underflow.
                    let squares = (spread[count] * 1e145).powi(2) + (apart[count] * 1e145).powi(2);
                    spreads[count] += share * squares;
                    reaches[count] = reaches[count].max(reach[count] + apart[count]);
                }
            }
            spreads.iter_mut().for_each(|square| *square = square.sqrt() * 1e-145);
        }
        let kept = |values: &[f64]| {
            values.iter().rposition(|&value| value >= self.cutoff).map_or(0, |last| last + 1)
        };
        let size = kept(&probabilities).max(kept(&reaches));
        for values in [&mut probabilities, &mut spreads, &mut reaches] {
            values.truncate(size);
            values.shrink_to_fit();
        }
        Far { probabilities, spreads, reaches }
    }

    fn extent(&self, far: &Far) -> u64 {
        far.probabilities.len() as u64
    }

    fn near(&self, part: &Pmf, threshold: f64, sent: bool, extent: u64) -> Near {
        let (extent, size) = (extent as usize + 1, part.probabilities.len());
        let flips: Vec<f64> = if self.noise_variance > 0.0 {
            let flip = |count| {
                normal_sides(count as f64, self.noise_variance, threshold)[usize::from(!sent)]
            };
            let by_count: Vec<_> = (part.start..).take(size + extent).map(flip).collect();
            (0..extent).map(|far| dot(&part.probabilities, &by_count[far..])).collect()
        } else {
            // By index into the part: the probability of the counts below it, or from it on.
            let mut sums = vec![0.0; size + 1];
            if sent {
                (0..size)
                    .for_each(|index| sums[index + 1] = sums[index] + part.probabilities[index]);
            } else {
                (0..size)
                    .rev()
                    .for_each(|index| sums[index] = sums[index + 1] + part.probabilities[index]);
            }
            let first_one = threshold.ceil() as i64 - part.start as i64;
            (0..extent as i64)
                .map(|far| sums[(first_one - far).clamp(0, size as i64) as usize])
                .collect()
        };
        let steps = flips.windows(2).map(|pair| (pair[1] - pair[0]).abs()).collect();
        Near { flips, steps, sent }
    }

    fn probability(&self, near: &Near, far: &Far) -> f64 {
        dot(&near.flips, &far.probabilities).min(1.0)
    }

    /// Summation by parts turns distances of distribution functions into distances of
    /// probabilities.
    fn flip(&self, near: &Near, far: &Far) -> Flip {
        let (probability, reach) = (self.probability(near, far), dot(&near.steps, &far.reaches));
        let (least, most) = ((probability - reach).max(0.0), (probability + reach).min(1.0));
        let spread = dot(&near.steps, &far.spreads);
        Flip {
            probability,
            bias: 0.0,
            spread,
            least,
            most,
            drift: 0.0,
            swing: if near.sent { -spread } else { spread },
        }
    }

    fn width(&self, mean: f64) -> usize {
        let depth = -libm::log(self.cutoff);
        (0.3 * depth + 2.0 * (2.0 * depth * mean).sqrt()) as usize
    }

    fn slack(&self) -> f64 {
        CUTS * self.cutoff
    }
}
