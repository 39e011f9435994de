//! The probability that a whole count reads 0 or 1, to about nine digits at any depth.
//!
//! With K(s) = ln E[e^(sY)] and s = θ + iω for any θ > 0,
//!
//! ```text
//! P(Y ≥ y) = 1/2π ∫ e^(K(s) − sy) / (1 − e^−s) dω    over |ω| < π, for whole Y and y,
//! P(Y ≥ y) = 1/2π ∫ e^(K(s) − sy) / s dω             over all ω, for continuous Y,
//! ```
//!
//! and the lower tail is that of −Y. The trapezoid rule with the step 2π/N gives
//! Σⱼ P(Y ≥ y + jN) e^(θjN) instead. The terms j < 0 are below e^(−θN), and the terms j > 0 are
//! far tails of the tilted law. At the θ that moves the mean to y, some twenty steps are enough.

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;

use crate::channel::arrivals::normal_sides;
use crate::channel::tap_law::TapLaw;
use crate::estimate::rare::tilt::theta_for;

/// −ln of the relative error that is allowed.
const DEPTH: f64 = 23.0;
/// Noise of this variance hides the steps of the count, to e^(−2π²v).
const SMOOTHING_VARIANCE: f64 = 1.2;

/// A sum of independent parts, and normal noise.
#[derive(Clone, Copy)]
pub(super) struct Count<'a> {
    pub parts: &'a [TapLaw],
    pub noise_variance: f64,
}

fn moments(parts: &[TapLaw]) -> [f64; 2] {
    parts
        .iter()
        .fold([0.0; 2], |[mean, variance], law| [mean + law.mean(), variance + law.variance()])
}

fn exp(log: Complex64) -> Complex64 {
    let (sine, cosine) = libm::sincos(log.im);
    Complex64::new(cosine, sine) * libm::exp(log.re)
}

/// ln E[e^(iωY)], up to a multiple of 2πi.
fn log_characteristic(parts: &[TapLaw], omega: f64) -> Complex64 {
    let (sine, cosine) = libm::sincos(0.5 * omega);
    let growth = Complex64::new(-sine, cosine) * (2.0 * sine);
    let size = |law: &TapLaw| match *law {
        TapLaw::Binomial { molecules, .. } => Some(molecules),
        TapLaw::Poisson { .. } => None,
    };
    // Releases of one size share a logarithm.
    let of_alike = |alike: &[TapLaw]| match size(&alike[0]) {
        None => growth * moments(alike)[0],
        Some(0) => Complex64::ZERO,
        Some(molecules) => {
            let factor = |law: &TapLaw| growth * (law.mean() / molecules as f64) + 1.0;
            let product: Complex64 = alike.iter().map(factor).product();
            let log = [0.5 * libm::log(product.norm_sqr()), libm::atan2(product.im, product.re)];
            Complex64::new(log[0] * molecules as f64, log[1] * molecules as f64)
        }
    };
    parts.chunk_by(|one, other| size(one) == size(other)).map(of_alike).sum()
}

impl Count<'_> {
    /// The value nearest to the level that reads 1, or that reads 0.
    pub fn edge(self, level: f64, one: bool) -> f64 {
        if self.noise_variance > 0.0 { level } else { level.ceil() - f64::from(u8::from(!one)) }
    }

    /// Whether its mean lies below the level, and the tilt that moves it there.
    pub fn tilt_to(self, level: f64) -> (bool, f64) {
        let ([mean, variance], noise) = (moments(self.parts), self.noise_variance);
        let rises = mean < level;
        let edge = self.edge(level, rises);
        (rises, theta_for(|| self.parts.iter().copied(), noise, [mean, variance + noise], edge))
    }

    /// The probability that it lies below the level, and that it reaches it.
    pub fn sides(self, level: f64) -> [f64; 2] {
        let ([mean, variance], noise) = (moments(self.parts), self.noise_variance);
        if variance == 0.0 {
            return normal_sides(mean, noise, level);
        }
        let (rises, theta) = self.tilt_to(level);
        // The pole at s = 0 is kept at a distance.
        let size = theta.abs().max(1.0 / (variance + noise).max(1.0).sqrt());
        let crosses = self.crossing(level, if rises { size } else { -size }).clamp(0.0, 1.0);
        if rises { [1.0 - crosses, crosses] } else { [crosses, 1.0 - crosses] }
    }

    /// Upwards if θ is positive.
    fn crossing(self, level: f64, theta: f64) -> f64 {
        let (growth, noise) = (libm::expm1(theta), self.noise_variance);
        let tilted: Vec<_> = self.parts.iter().map(|law| law.tilted(growth)).collect();
        let cumulant: f64 = self.parts.iter().map(|law| law.cumulant(growth)).sum();
        let ([mean, variance], is_whole) = (moments(&tilted), noise < SMOOTHING_VARIANCE);
        // Weak noise only moves the whole count that must be reached.
        let (edges, centre) =
            (if is_whole { self.edges(level, theta) } else { Vec::new() }, level - theta * noise);
        let log_unit = match is_whole {
            true => edges.iter().fold(f64::MIN, |most, &(_, log)| most.max(log)),
            false => theta * (0.5 * theta * noise - level),
        };
        if cumulant + log_unit < -750.0 {
            return 0.0;
        }
        let spread = (mean - centre).abs() + 10.0 * (variance + noise).sqrt() + 12.0;
        let period = spread.max((DEPTH - cumulant - log_unit) / theta.abs()) as u64 | 1;
        let mut sum = 0.0;
        for step in 0.. {
            let omega = TAU * f64::from(step) / period as f64;
            let mut log = log_characteristic(&tilted, omega);
            log.re -= if is_whole { 0.0 } else { 0.5 * noise * omega * omega };
            if log.re < -DEPTH || (is_whole && omega > PI) {
                break;
            }
            let outwards = Complex64::new(theta, omega) * theta.signum();
            let term = if is_whole {
                let at = |&(edge, own): &(f64, f64)| {
                    exp(log + Complex64::new(own - log_unit, -omega * edge))
                };
                edges.iter().map(at).sum::<Complex64>() / (1.0 - exp(-outwards))
            } else {
                exp(log - Complex64::new(0.0, omega * centre)) / outwards
            };
            sum += if step == 0 { term.re } else { 2.0 * term.re };
        }
        sum / period as f64 * libm::exp(cumulant + log_unit)
    }

    /// Each whole count y that the noise may make the nearest to have crossed, with
    /// ln(its probability) − θy.
    fn edges(self, level: f64, theta: f64) -> Vec<(f64, f64)> {
        let noise = self.noise_variance;
        let (centre, reach) = (level - theta * noise, 7.0 * noise.sqrt());
        let edge = |least: i64| {
            let least = least as f64;
            let [from, to] = [least, least - 1.0].map(|count| normal_sides(count, noise, level));
            let probability = if least < level { from[1] - to[1] } else { to[0] - from[0] };
            let edge = if theta > 0.0 { least } else { least - 1.0 };
            (edge, libm::log(probability) - theta * edge)
        };
        ((centre - reach).ceil() as i64..=(centre + reach).ceil() as i64).map(edge).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::channel::pmf::Pmf;

    #[test]
    fn both_sides_are_those_of_the_convolved_law() {
        let binomial = |molecules, share| TapLaw::Binomial { molecules, share };
        let cases = [
            vec![binomial(900, 0.23), binomial(900, 0.07), binomial(850, 0.002)],
            vec![binomial(6, 0.4), binomial(0, 0.1), TapLaw::Poisson { mean: 0.3 }],
            vec![binomial(40, 1.0), binomial(40, 0.5)],
            vec![TapLaw::Poisson { mean: 0.002 }],
        ];
        for (parts, noise_variance) in
            cases.iter().flat_map(|parts| [0.0, 1e-6, 0.3, 1.3, 50.0].map(|noise| (parts, noise)))
        {
            let pmf = parts.iter().fold(Pmf::zero(), |sum, law| sum.plus(&law.pmf(1e-150), 1e-150));
            let [mean, variance] = moments(parts);
            for deviations in [-9.0, -3.0, -0.2, 0.0, 0.6, 4.0, 11.0] {
                let level = (mean + deviations * (variance + noise_variance + 0.5).sqrt()).max(0.5);
                for (level, side) in
                    [level, level.ceil()].map(|level| [(level, 0), (level, 1)]).concat()
                {
                    let share = |(count, share): (u64, &f64)| {
                        share * normal_sides(count as f64, noise_variance, level)[side]
                    };
                    let due: f64 = (pmf.start..).zip(&pmf.probabilities).map(share).sum();
                    let found = Count { parts, noise_variance }.sides(level)[side];
                    assert!(
                        (found - due).abs() <= 1e-7 * due + 1e-25,
                        "{parts:?} {noise_variance} {level}: {found:e} for {due:e}"
                    );
                }
            }
        }
    }
}
