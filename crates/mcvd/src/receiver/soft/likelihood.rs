//! The branch metric: −ln p(y | μ, v) of a count y, where the molecules that a hypothesis expects
//! have the mean μ and the variance v, and the receiver's noise has the variance σ². Terms in y
//! alone are left out.
//!
//! **Gaussian counts** have the metric (y − μ)² / 2V + ½ ln V, with V = v + σ².
//!
//! **Whole counts** without noise start from Poisson's, D(y, μ) = y ln(y / μ) − y + μ.
//!
//! With a little noise the count of molecules is one of the whole numbers n next to y, or 0, and
//! the likeliest is taken: D(n, μ) + ½ ln(2πn + 1) + (y − n)² / 2σ². The middle term is what
//! Stirling's formula adds to n ln n − n, made right at n = 0.
//!
//! With more noise, the saddlepoint approximation is max [θy − K(θ)] + ½ ln K″(θ), for the cumulant
//! K(θ) = μ(e^θ − 1) + σ²θ²/2. At θ₀ = ln((y + σ²) / (μ + σ²)) the slope g = y − K′(θ₀) is left,
//! and climbing it gains about g² / (2K″ + ⅔ g K‴/K″). That is exact where μ or σ² is 0.
//!
//! A binomial count of N trials also pays D(N − y, N − μ) for the molecules that stay away. With
//! r = 1/V − 1/(μ + σ²), which is 1/(N − μ) without noise, that is about ½ r δ² / (1 + r|δ|/3) for
//! δ = y − μ. Its smaller variance adds ½ ln(1 − min(y, μ)/N), or about −½ r min(y + σ², V). Unlike the binomial law this forbids
//! no count, as is right for a sum over many taps.

use super::expected::Moments;
use super::lanes::Real;
use crate::channel::Counts;
use crate::channel::arrivals::Arrivals;

/// Keeps the logarithm of an empty slot's mean finite. One molecule there then costs 82.
const LEAST_MEAN: f32 = 1e-36;
/// Of the variance of the fullest slot. It keeps an empty slot's Gaussian metric finite.
const LEAST_VARIANCE_SHARE: f64 = 1e-8;
/// From this noise variance on, neighbouring whole counts blur into one another.
const BLURRING_NOISE: f64 = 0.5;
/// Keeps the binomial terms finite where a count cannot vary.
const LEAST_VARIANCE: f32 = 0.01;
/// Under more noise the binomial terms are nothing, and under a larger count a square overflows.
const DROWNING_NOISE: f32 = 1e12;
const LARGEST_COUNT: f64 = 1e13;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form {
    Gaussian,
    Whole,
    NearlyWhole,
    Blurred,
}

#[derive(Clone, Copy)]
pub(crate) struct Likelihood {
    pub(super) form: Form,
    is_poisson: bool,
    /// For Gaussian counts, with the least variance added.
    noise_variance: f32,
    /// What the binomial terms add to both moments.
    floor: f32,
    /// The largest ratio of mean less variance to mean.
    strongest_tap: f32,
}

/// A count, with the work done that all hypotheses share.
#[derive(Clone, Copy, Default)]
pub(crate) struct Observed {
    count: f32,
    /// Under a little noise, the whole count n₀ ≥ 1 nearest to it. Then the metric of 0, and of
    /// n = n₀ − 1, n₀ and n₀ + 1, less μ − n + n ln(n₀ / μ).
    nearest: f32,
    offsets: [f32; 4],
}

impl Likelihood {
    pub fn new(arrivals: &Arrivals) -> Self {
        let (counts, mut noise) = (arrivals.counts, arrivals.noise_variance);
        let form = if counts == Counts::Gaussian {
            let fullest = arrivals.spread_near(arrivals.largest_mean());
            noise += LEAST_VARIANCE_SHARE * fullest * fullest;
            Form::Gaussian
        } else if noise == 0.0 {
            Form::Whole
        } else if noise < BLURRING_NOISE {
            noise = noise.max(LEAST_MEAN.into());
            Form::NearlyWhole
        } else {
            Form::Blurred
        };
        let (is_poisson, noise_variance) = (counts == Counts::Poisson, noise as f32);
        let strongest = arrivals.taps.iter().copied().fold(0.0, f64::max);
        Self {
            form,
            is_poisson,
            noise_variance,
            floor: noise_variance.min(DROWNING_NOISE) + LEAST_VARIANCE,
            strongest_tap: if is_poisson { 0.0 } else { strongest as f32 },
        }
    }

    /// The same, with the form as a constant for the compiler.
    #[inline(always)]
    pub(super) fn of_form(self, form: Form) -> Self {
        Self { form, ..self }
    }

    /// What the metric adds to the variance of the molecules.
    pub fn noise_variance(&self) -> f64 {
        self.noise_variance.into()
    }

    /// Another program's counts may lie where no count of the link can, and no metric is defined.
    pub fn within_range(&self, count: f64) -> f64 {
        count.clamp(if self.form == Form::Whole { 0.0 } else { -LARGEST_COUNT }, LARGEST_COUNT)
    }

    /// Whether a count below 0 says no more than 0 does.
    pub fn sees_whole_counts(&self) -> bool {
        matches!(self.form, Form::Whole | Form::NearlyWhole)
    }

    #[inline(always)]
    pub fn observe(&self, count: f64) -> Observed {
        match self.form {
            Form::NearlyWhole => whole_counts_behind(count, self.noise_variance()),
            _ => Observed { count: count as f32, ..Observed::default() },
        }
    }

    /// The metric under a hypothesis with these moments, which leave out the noise.
    #[inline(always)]
    pub fn metric(&self, observed: &Observed, moments: Moments) -> f64 {
        let [mean, variance] = moments.map(|moment| moment as f32);
        self.metrics(observed, mean, variance, variance > mean).into()
    }

    /// The same for several. The count `is_wide` if bits that are not yet known add to it.
    #[inline(always)]
    pub(super) fn metrics<R: Real>(
        &self,
        observed: &Observed,
        mean: R,
        variance: R,
        is_wide: bool,
    ) -> R {
        let (count, noise) = (mean.like(observed.count), self.noise_variance);
        let poisson = match self.form {
            Form::Gaussian => {
                let (miss, variance) = (mean - count, variance + noise);
                return (miss * miss / variance + variance.ln_over(mean.like(1.0))) * 0.5;
            }
            Form::Whole => deviance(count, mean),
            Form::NearlyWhole => {
                let Observed { nearest, offsets: [none, fewer, same, more], .. } = *observed;
                let log = mean.like(nearest).ln_over(mean + LEAST_MEAN);
                let (middle, step) = (log * nearest + (mean - nearest), log - 1.0);
                let around = (middle - step + fewer).lesser(middle + step + more);
                around.lesser((middle + same).lesser(mean + none))
            }
            Form::Blurred => saddlepoint(observed.count, mean, noise),
        };
        if is_wide {
            let (narrow, wide) = (mean + self.floor, variance.greater(mean) + self.floor);
            return poisson * (narrow / wide) + half_log_ratio(wide, narrow);
        }
        self.with_binomial_terms(poisson, count, mean, variance)
    }

    /// The metrics of several counts, for [`Form::Whole`].
    #[inline(always)]
    pub(super) fn of_whole_counts<R: Real>(&self, counts: R, mean: R, variance: R) -> R {
        self.with_binomial_terms(deviance(counts, mean), counts, mean, variance)
    }

    #[inline(always)]
    fn with_binomial_terms<R: Real>(&self, poisson: R, count: R, mean: R, variance: R) -> R {
        if self.is_poisson {
            return poisson;
        }
        let (wide, narrow) = (mean + self.floor, variance + self.floor);
        let (gap, miss) = ((mean - variance) * 0.5, mean - count);
        let arrived = if self.form == Form::Whole { count } else { count.greater(mean.like(0.0)) };
        let spread = wide * narrow + gap * miss.size() * (2.0 / 3.0);
        poisson + gap * (miss * miss - narrow.lesser(arrived + self.floor)) / spread
    }

    #[inline(always)]
    pub(super) fn least_binomial_term(&self) -> f32 {
        -0.5 * self.strongest_tap
    }

    /// No hypothesis has a smaller metric, if each has at least the variance that is asked for.
    pub(super) fn least_metric(&self, count: f64, least_variance: impl FnOnce() -> f64) -> f32 {
        let (noise, binomial) = (self.noise_variance, self.least_binomial_term());
        match self.form {
            Form::Gaussian => 0.5 * (least_variance() as f32 + noise).ln_over(1.0),
            Form::Whole | Form::NearlyWhole => binomial,
            Form::Blurred => binomial + half_log_ratio(noise, count.max(0.0) as f32 + noise),
        }
    }
}

/// D(y, μ)
#[inline(always)]
fn deviance<R: Real>(count: R, mean: R) -> R {
    count * (count + LEAST_MEAN).ln_over(mean + LEAST_MEAN) + (mean - count)
}

fn whole_counts_behind(count: f64, noise: f64) -> Observed {
    let nearest = (count + 0.5).max(1.0) as i64 as f64;
    let wholes = [0.0, nearest - 1.0, nearest, nearest + 1.0];
    let prices = wholes.map(|whole| {
        let stirling = (std::f32::consts::TAU * whole as f32 + 1.0).ln_over(1.0);
        0.5 * (((count - whole).powi(2) / noise).min(1e20) as f32 + stirling)
    });
    let (least, nearest) = (prices.into_iter().fold(f32::INFINITY, f32::min), nearest as f32);
    let offsets = std::array::from_fn(|at| {
        let whole = wholes[at] as f32;
        whole * (whole + LEAST_MEAN).ln_over(nearest) + (prices[at] - least)
    });
    Observed { count: count as f32, nearest, offsets }
}

#[inline(always)]
fn saddlepoint<R: Real>(count: f32, mean: R, noise: f32) -> R {
    let (positive, total) = (mean.like(count.max(0.0)), mean + noise);
    // e^θ₀ − 1, in a form that keeps its digits under strong noise.
    let growth = (positive - mean) / total;
    let series = growth + growth * growth * ((growth * -0.25 + 1.0 / 3.0) * growth - 0.5);
    let theta = growth.size().if_below(0.02, series, (positive + noise).ln_over(total));
    let (shift, zero) = (mean * growth, mean.like(0.0));
    let arrived = (mean + shift).greater(zero);
    let (slope, curvature) = (mean.like(count) - mean - shift - theta * noise, arrived + noise);
    let skew = (slope * arrived / curvature).greater(zero - arrived);
    let start = theta * (theta * (-0.5 * noise) + count) - shift;
    let climb = slope * slope / (curvature * 2.0 + skew * (2.0 / 3.0));
    (start + climb).greater(zero) + half_log_ratio(curvature + skew, positive + noise)
}

/// About ½ ln(a / b), as two terms of artanh((a − b) / (a + b)).
#[inline(always)]
fn half_log_ratio<R: Real>(a: R, b: R) -> R {
    let ratio = (a - b) / (a + b);
    ratio + ratio * ratio * ratio * (1.0 / 3.0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::channel::pmf::Pmf;

    /// −ln of the density of a count, by convolution.
    fn true_metric(arrivals: &Arrivals, released: &[bool], count: f64) -> f64 {
        let laws = arrivals.laws().zip(released).filter(|(_, on)| **on);
        let sum = laws.fold(Pmf::zero(), |sum, (law, _)| sum.plus(&law.pmf(1e-60), 1e-60));
        let noise = arrivals.noise_variance.max(1e-9);
        let term = |(whole, probability): (u64, &f64)| {
            probability * (-0.5 * (count - whole as f64).powi(2) / noise).exp()
        };
        -(sum.start..).zip(&sum.probabilities).map(term).sum::<f64>().ln()
    }

    /// Where a 0 and a 1 are about equally likely, a metric that is off by Δ raises the errors by
    /// the factor cosh(Δ/2).
    #[test]
    fn the_metric_is_near_the_true_one_where_decisions_fall() {
        let mut compared = 0;
        for counts in [Counts::Binomial, Counts::Poisson] {
            for noise_variance in [0.0, 0.01, 0.2, 0.49, 0.5, 2.0, 60.0] {
                for (molecules, own, spill) in [
                    (8, 0.3, 0.1),
                    (40, 0.25, 0.0),
                    (60, 0.25, 0.01),
                    (20, 0.7, 0.1),
                    (300, 0.2, 0.2),
                ] {
                    let taps = vec![own, spill];
                    let arrivals = Arrivals {
                        counts,
                        molecules,
                        taps,
                        lead: 0,
                        background: 0.0,
                        noise_variance,
                    };
                    let (likelihood, taps) =
                        (Likelihood::new(&arrivals), arrivals.moments().collect::<Vec<_>>());
                    let both = [taps[0][0] + taps[1][0], taps[0][1] + taps[1][1]];
                    let step = if noise_variance > 0.05 { 0.25 } else { 1.0 };
                    for count in (0..600).map(|steps| f64::from(steps) * step) {
                        let [zero, one] =
                            [false, true].map(|bit| true_metric(&arrivals, &[bit, true], count));
                        let observed = likelihood.observe(count);
                        let found = [taps[1], both].map(|at| likelihood.metric(&observed, at));
                        let least = f64::from(likelihood.least_metric(count, || 0.0));
                        assert!(found.iter().all(|&metric| metric >= least - 1e-4));
                        if (zero - one).abs() < 3.0 && zero < 20.0 {
                            let miss = (found[0] - found[1]) - (zero - one);
                            assert!(miss.abs() < 1.2, "{arrivals:?} at {count}: {miss}");
                            compared += 1;
                        }
                    }
                }
            }
        }
        assert!(compared > 500);
    }
}
