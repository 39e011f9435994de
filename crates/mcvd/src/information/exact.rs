//! The true law p(y | x) of one count, over every tap.
//!
//! A sum of Binomial(M, pⱼ) counts and a Poisson(B) count has the characteristic function
//! φ(ω) = e^(Bz) ∏ (1 + pⱼz)^M, with z = e^(iω) − 1. The mean of φ(ω) e^(−iωn) over K evenly spaced
//! ω is P(n) + P(n ± K) + …, and K is made so large that only P(n) is left. Since
//! |φ(ω)| ≤ e^(−v(1 − cos ω)) for the variance v, few of those ω matter.

use std::f64::consts::TAU;

use num_complex::Complex64;

use crate::channel::Counts;
use crate::channel::arrivals::Arrivals;

/// A Gaussian count that cannot vary is given this variance, so that it has a density.
pub(super) const LEAST_VARIANCE: f64 = 1e-60;
/// Below this, a tap enters ln φ through the first [`POWERS`] terms of ln(1 + pz).
const SMALL_TAP: f64 = 0.01;
const POWERS: usize = 7;
/// Noise of this deviation leaves no trace of whole numbers: e^(−σ²π²/2) is 5e-20.
const SMOOTH_NOISE: f64 = 3.0;
/// −ln of the smallest |φ| that is summed.
const NEGLIGIBLE: f64 = 36.0;
/// Above the rounding of the sum, so that no count gets too small a probability.
const LEAST_PROBABILITY: f64 = 1e-13;

pub(super) fn normal_density(offset: f64, variance: f64) -> f64 {
    libm::exp(-0.5 * offset * offset / variance) / (TAU * variance).sqrt()
}

/// The whole counts that noise of this variance can have moved to `count`, with its density.
pub(super) fn wholes_near(count: f64, variance: f64) -> impl Iterator<Item = (f64, f64)> {
    let reach = 6.0 * variance.sqrt();
    let wholes = (count - reach).ceil() as i64..=(count + reach).floor() as i64;
    wholes.map(move |whole| match variance {
        0.0 => (count, 1.0),
        _ => (whole as f64, normal_density(count - whole as f64, variance.max(LEAST_VARIANCE))),
    })
}

/// ln p(count), where `taps` are those of the ones in reach.
pub(super) fn log_likelihood(
    arrivals: &Arrivals,
    taps: impl Iterator<Item = f64>,
    count: f64,
) -> f64 {
    let (molecules, noise) = (arrivals.molecules as f64, arrivals.noise_variance);
    let mut sum = Sum::of(arrivals, taps);
    if arrivals.counts == Counts::Gaussian {
        let (offset, variance) = (count - sum.mean, (sum.variance + noise).max(LEAST_VARIANCE));
        return -0.5 * (offset * offset / variance + libm::log(TAU * variance));
    }
    if arrivals.counts == Counts::Poisson {
        sum = Sum { poisson: sum.mean, variance: sum.mean, mean: sum.mean, ..Sum::default() };
    }
    let is_smooth = noise >= SMOOTH_NOISE * SMOOTH_NOISE;
    let wholes: Vec<_> = match is_smooth {
        true => vec![(count, 1.0)],
        false => wholes_near(count, noise).collect(),
    };
    let blur = if is_smooth { noise } else { 0.0 };
    let period = ((count - sum.mean).abs() + 9.0 * (sum.variance + noise).sqrt() + 20.0).ceil();
    // An odd period pairs every ω but 0 with −ω.
    let half = (period / 2.0) as u64;
    let period = (2 * half + 1) as f64;
    let weight: f64 = wholes.iter().map(|whole| whole.1).sum();
    let mut density = weight;
    for angle in (1..=half).map(|index| TAU * index as f64 / period) {
        let half_sine = libm::sin(angle / 2.0);
        let z = Complex64::new(-2.0 * half_sine * half_sine, libm::sin(angle));
        let damping = 0.5 * blur * angle * angle;
        if damping - sum.variance * z.re > NEGLIGIBLE {
            break;
        }
        let log = sum.log_characteristic(molecules, z);
        let waves = wholes.iter().map(|(whole, share)| share * libm::cos(log.im - angle * whole));
        density += 2.0 * libm::exp(log.re - damping) * waves.sum::<f64>();
    }
    libm::log((density / period).max(LEAST_PROBABILITY * weight).max(f64::MIN_POSITIVE))
}

/// The parts of a count.
#[derive(Default)]
struct Sum {
    large_taps: Vec<f64>,
    /// Σ pᵏ over the small taps, from k = 1.
    powers: [f64; POWERS],
    poisson: f64,
    mean: f64,
    variance: f64,
}

impl Sum {
    fn of(arrivals: &Arrivals, taps: impl Iterator<Item = f64>) -> Self {
        let (mut large_taps, mut powers, mut moments) = (Vec::new(), [0.0; POWERS], [0.0; 2]);
        for tap in taps {
            moments = [moments[0] + tap, moments[1] + tap * (1.0 - tap)];
            if tap >= SMALL_TAP {
                large_taps.push(tap);
                continue;
            }
            let mut power = 1.0;
            for sum in &mut powers {
                power *= tap;
                *sum += power;
            }
        }
        let poisson = arrivals.background;
        let [mean, variance] = moments.map(|sum| arrivals.molecules as f64 * sum + poisson);
        Self { large_taps, powers, poisson, mean, variance }
    }

    fn log_characteristic(&self, molecules: f64, z: Complex64) -> Complex64 {
        let terms = self.powers.iter().enumerate().rev();
        let small = terms
            .fold(Complex64::ZERO, |later, (index, sum)| z * (sum / (index + 1) as f64 - later));
        let large = self.large_taps.iter().map(|&tap| {
            let size = 0.5 * libm::log1p((2.0 * tap * (1.0 - tap) * z.re).max(-1.0));
            Complex64::new(size, libm::atan2(tap * z.im, 1.0 + tap * z.re))
        });
        (small + large.sum::<Complex64>()) * molecules + z * self.poisson
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::channel::tap_law::TapLaw;

    #[test]
    fn the_law_is_the_convolution_of_its_parts() {
        let taps = vec![1.0, 0.5, 0.2, 0.009, 0.004, 1e-5];
        for (counts, molecules, background, noise_variance) in [
            (Counts::Binomial, 1, 0.0, 0.0),
            (Counts::Binomial, 7, 0.3, 0.01),
            (Counts::Binomial, 5000, 2.0, 2.0),
            (Counts::Binomial, 20, 0.0, 30.0),
            (Counts::Poisson, 2, 0.5, 0.0),
            (Counts::Poisson, 40, 0.0, 9.0),
        ] {
            let taps = taps.clone();
            let link = Arrivals { counts, molecules, taps, lead: 0, background, noise_variance };
            let stray = TapLaw::Poisson { mean: background }.pmf(1e-20);
            let pmf = link.laws().fold(stray, |sum, law| sum.plus(&law.pmf(1e-20), 1e-20));
            let wholes = || (pmf.start..).map(|whole| whole as f64).zip(&pmf.probabilities);
            for (whole, &probability) in wholes().filter(|(_, probability)| **probability > 1e-6) {
                let count = whole + 0.7 * noise_variance.sqrt();
                let blurred = wholes().map(|(n, p)| p * normal_density(count - n, noise_variance));
                let truth = if noise_variance > 0.0 { blurred.sum() } else { probability };
                let found = log_likelihood(&link, link.taps.iter().copied(), count);
                assert!((found - truth.ln()).abs() < 1e-5, "{link:?} at {count}");
            }
        }
    }
}
