//! Gaussian counts: a set of histories is a box of means and variances, with its centre and spread.
//!
//! A slot flips with the probability Q(z), where z = m / √v, m is the margin of its mean over the
//! threshold and v its variance. Over the set, m and v have the standard deviations σₘ and σᵥ, and
//! |m| ≤ M, v ≥ V. Let z₀ be z at their means, and
//!
//! ```text
//! a = σₘ / √V,    b = M σᵥ / (2 V^(3/2)),    ρ = σᵥ / V.
//! ```
//!
//! Since |∂z/∂m| ≤ 1/√V and |∂z/∂v| ≤ M / (2 V^(3/2)), the mean value theorem gives
//! √E(z − z₀)² ≤ a + b. The second derivatives are ∂²z/∂m² = 0, |∂²z/∂m∂v| ≤ 1 / (2 V^(3/2)) and
//! |∂²z/∂v²| ≤ 3M / (4 V^(5/2)), and the first-order terms have mean 0. So Taylor's theorem gives
//!
//! ```text
//! |E z − z₀| ≤ σₘ σᵥ / (2 V^(3/2)) + 3M σᵥ² / (8 V^(5/2)) = ρ (a/2 + 3b/4).
//! ```
//!
//! The same two steps for Q, whose derivatives are −φ(z) and z φ(z), give
//!
//! ```text
//! spread ≤ max φ · (a + b),    bias ≤ max φ · ρ (a/2 + 3b/4) + ½ max |z φ| · (a + b)².
//! ```

use super::law::Law;
use crate::channel::arrivals::normal_sides;
use crate::channel::tap_law::TapLaw;
use crate::estimate::diagram::Flip;

pub(super) struct Gaussian {
    pub noise_variance: f64,
}

/// One quantity over a set of histories.
#[derive(Clone, Copy, Default)]
pub(super) struct Extent {
    centre: f64,
    deviation: f64,
    least: f64,
    most: f64,
}

pub(super) struct Near {
    moments: [f64; 2],
    threshold: f64,
    sent: bool,
}

fn density(z: f64) -> f64 {
    libm::exp(-0.5 * z * z) / std::f64::consts::TAU.sqrt()
}

fn tail(z: f64) -> f64 {
    0.5 * libm::erfc(z * std::f64::consts::FRAC_1_SQRT_2)
}

impl Near {
    fn probability(&self, mean: f64, variance: f64) -> f64 {
        let [near_mean, near_variance] = self.moments;
        normal_sides(near_mean + mean, near_variance + variance, self.threshold)
            [usize::from(!self.sent)]
    }

    /// How far a mean lies on the right side of the threshold.
    fn margin(&self, mean: f64) -> f64 {
        let above = self.moments[0] + mean - self.threshold;
        if self.sent { above } else { -above }
    }
}

impl Law for Gaussian {
    type Part = [f64; 2];
    type Far = [Extent; 2];
    type Near = Near;

    fn part(&self, releases: impl Iterator<Item = TapLaw>) -> [f64; 2] {
        releases.fold([0.0; 2], |sum, law| self.join(&sum, &[law.mean(), law.variance()]))
    }

    fn join(&self, first: &[f64; 2], second: &[f64; 2]) -> [f64; 2] {
        [first[0] + second[0], first[1] + second[1]]
    }

    fn silence(&self) -> Self::Far {
        Default::default()
    }

    fn merge(&self, members: &[(f64, &Self::Far, &[f64; 2])]) -> Self::Far {
        [0, 1].map(|moment| {
            let members =
                || members.iter().map(|&(share, far, part)| (share, far[moment], part[moment]));
            let centre: f64 = members().map(|(share, far, part)| share * (far.centre + part)).sum();
            let square = |(share, far, part): (f64, Extent, f64)| {
                share * (far.deviation.powi(2) + (far.centre + part - centre).powi(2))
            };
            Extent {
                centre,
                deviation: members().map(square).sum::<f64>().sqrt(),
                least: members().map(|(_, far, part)| far.least + part).fold(centre, f64::min),
                most: members().map(|(_, far, part)| far.most + part).fold(centre, f64::max),
            }
        })
    }

    fn extent(&self, _: &Self::Far) -> u64 {
        0
    }

    fn near(&self, &[mean, variance]: &[f64; 2], threshold: f64, sent: bool, _: u64) -> Near {
        Near { moments: [mean, variance + self.noise_variance], threshold, sent }
    }

    fn probability(&self, near: &Near, [mean, variance]: &Self::Far) -> f64 {
        near.probability(mean.centre, variance.centre)
    }

    /// `by_mean`, `by_variance` and `relative` are a, b and ρ of the module's inequalities.
    fn flip(&self, near: &Near, far: &Self::Far) -> Flip {
        let (probability, [mean, variance]) = (self.probability(near, far), far);
        if mean.deviation == 0.0 && variance.deviation == 0.0 {
            return Flip { probability, least: probability, most: probability, ..Flip::default() };
        }
        let [narrow, wide] = [variance.least, variance.most].map(|far| near.moments[1] + far);
        let margins = [near.margin(mean.least), near.margin(mean.most)];
        if narrow <= 0.0 {
            // A count that may be exactly 0 has no z, but the corners still bound its probability.
            let corners = [mean.least, mean.most].map(|mean| {
                [near.probability(mean, variance.least), near.probability(mean, variance.most)]
            });
            let corners = || corners.as_flattened().iter().copied();
            let (least, most) =
                (corners().fold(probability, f64::min), corners().fold(probability, f64::max));
            let reach = (most - probability).max(probability - least);
            return Flip {
                probability,
                bias: reach,
                spread: reach,
                least,
                most,
                ..Flip::default()
            };
        }
        let (low, high) = (margins[0].min(margins[1]), margins[0].max(margins[1]));
        let (steep, gentle) = (1.0 / narrow.sqrt(), 1.0 / wide.sqrt());
        let (z_low, z_high) = ((low * steep).min(low * gentle), (high * steep).max(high * gentle));
        let (least, most) = (tail(z_high).min(probability), tail(z_low).max(probability));
        let reach = (most - probability).max(probability - least);

        let relative = variance.deviation / narrow;
        let (by_mean, by_variance) =
            (mean.deviation * steep, 0.5 * low.abs().max(high.abs()) * steep * relative);
        let z_spread = by_mean + by_variance;
        let z_bias = relative * (0.5 * by_mean + 0.75 * by_variance);
        let nearest = z_low.max(-z_high).max(0.0);
        let slope = density(nearest);
        // |z| φ(z) peaks at z = 1, and falls from there on.
        let bend = nearest.max(1.0) * slope;
        let bias = slope * z_bias + 0.5 * bend * z_spread * z_spread;
        let spread = (slope * z_spread).min(reach);

        // The guesses follow z along the line on which mean and variance rise together, to second
        // order: (1 + w)^(−1/2) = 1 − w/2 + 3w²/8.
        let middle = near.moments[1] + variance.centre;
        let (z, widening) = (near.margin(mean.centre) / middle.sqrt(), variance.deviation / middle);
        let shift = if near.sent { mean.deviation } else { -mean.deviation } / middle.sqrt();
        let (z_swing, z_drift) =
            (shift - 0.5 * z * widening, widening * (0.375 * z * widening - 0.5 * shift));
        let height = density(z);
        let (drift, swing) = (height * (0.5 * z * z_swing * z_swing - z_drift), -height * z_swing);
        Flip { probability, bias: bias.min(spread), spread, least, most, drift, swing }
    }

    fn width(&self, _: f64) -> usize {
        3
    }

    fn slack(&self) -> f64 {
        1e-290
    }
}
