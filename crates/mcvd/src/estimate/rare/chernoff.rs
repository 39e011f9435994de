//! The exponent of a whole count's tail, from its cumulants at a grid of tilts.
//!
//! For any θ > 0, P(Y ≥ y) ≤ e^−(θy − K(θ)), and likewise below for θ < 0 (Chernoff's bound).
//!
//! A mean and a variance are not enough: behind a strong tap the two tails differ by many orders
//! of magnitude, and a kind of failure whose probability is taken too low is never drawn.

use crate::bits::Bits;
use crate::channel::arrivals::Arrivals;
use crate::channel::history::HistorySum;

const TILTS: usize = 15;
/// Later taps are light, and are taken as Poisson counts.
const EXACT_TAPS: usize = 80;

struct Side {
    thetas: [f64; TILTS],
    /// e^θ − 1.
    growths: [f64; TILTS],
    /// The cumulant at each tilt, and last the mean.
    sums: HistorySum<{ TILTS + 1 }>,
}

pub(super) struct Chernoff {
    /// For the lower tail, and the upper.
    sides: [Side; 2],
    noise_variance: f64,
}

impl Chernoff {
    pub fn new(arrivals: &Arrivals) -> Self {
        let least = (1.0 / arrivals.spread_near(arrivals.largest_mean())).min(0.25);
        let ratio = libm::pow((12.0 / least).min(150.0), 1.0 / (TILTS - 1) as f64);
        let side = |sign: f64| {
            let thetas: [f64; TILTS] =
                std::array::from_fn(|step| sign * least * libm::pow(ratio, step as f64));
            let growths = thetas.map(libm::expm1);
            let laws = arrivals.laws().take(EXACT_TAPS);
            let sums = laws.map(|law| {
                std::array::from_fn(|lane| {
                    growths.get(lane).map_or(law.mean(), |&growth| law.cumulant(growth))
                })
            });
            Side { thetas, growths, sums: HistorySum::new(sums) }
        };
        Self { sides: [side(-1.0), side(1.0)], noise_variance: arrivals.noise_variance }
    }

    /// −ln of the best bound on the probability that a slot with this mean reaches `count`.
    #[inline]
    pub fn exponent(&self, sent: &Bits, slot: usize, mean: f64, count: f64) -> f64 {
        let Side { thetas, growths, sums } = &self.sides[usize::from(count > mean)];
        let sums = sums.at(sent, slot);
        let later = (mean - sums[TILTS]).max(0.0);
        let exponent = |lane: usize| {
            thetas[lane] * (count - 0.5 * thetas[lane] * self.noise_variance)
                - sums[lane]
                - later * growths[lane]
        };
        // Far above a small mean the best tilt lies past the grid, and counts are nearly Poisson.
        let beyond = if count > 100.0 * mean {
            let theta = libm::log(count / mean).min(count / self.noise_variance);
            theta * (count - 0.5 * theta * self.noise_variance) - mean * libm::expm1(theta)
        } else {
            0.0
        };
        (0..TILTS)
            .map(exponent)
            .fold(beyond, |best, exponent| if exponent > best { exponent } else { best })
    }
}
