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
use crate::channel::Counts;
use crate::channel::arrivals::Arrivals;
use crate::lanes::Real;

/// Keeps the logarithm of an empty slot's mean finite. One molecule there then costs 82.
const LEAST_MEAN: f32 = 1e-36;
/// Of the variance of the fullest slot. It keeps an empty slot's Gaussian metric finite.
const LEAST_VARIANCE_SHARE: f64 = 1e-8;
/// From this noise variance on, neighbouring whole counts blur into one another.
const BLURRING_NOISE: f64 = 0.5;
/// The saddlepoint metric dips to about −1 / 8(y + σ²) beside its mean, and a test checks this bound.
const SADDLEPOINT_DIP: f32 = 0.15;
/// Keeps the binomial terms finite where a count cannot vary.
const LEAST_VARIANCE: f32 = 0.01;
/// Under more noise the binomial terms are nothing, and under a larger count a square overflows.
const DROWNING_NOISE: f32 = 1e12;
const LARGEST_COUNT: f64 = 1e13;
/// A spread of this share of the variance is too small to widen the likelihood for.
const NEGLIGIBLE_SPREAD: f32 = 0.02;
/// Up to this tap, a binomial count's variance is within a tenth of Poisson's.
const POISSON_TAP: f32 = 0.1;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Form {
    Gaussian,
    Whole,
    NearlyWhole,
    Blurred,
}

#[derive(Clone, Copy)]
pub(crate) struct Likelihood {
    pub form: Form,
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
    pub fn of_form(self, form: Form) -> Self {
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
    pub fn metrics<R: Real>(&self, observed: &Observed, mean: R, variance: R, is_wide: bool) -> R {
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

    /// The same where the variance includes the spread of bits that are not known, however small.
    #[inline(always)]
    pub fn soft_metrics<R: Real>(
        &self,
        observed: &Observed,
        mean: R,
        variance: R,
        is_wide: bool,
    ) -> R {
        self.metrics(
            observed,
            mean,
            if is_wide { variance } else { variance.lesser(mean) },
            is_wide,
        )
    }

    /// Whether a count of at least this mean is wide, if its variance exceeds Poisson's by so much.
    #[inline(always)]
    pub fn is_widened_by(&self, excess: f32, mean: f32) -> bool {
        self.form == Form::Gaussian || excess > NEGLIGIBLE_SPREAD * (mean + self.noise_variance)
    }

    /// Whether counts are whole, and so little of a release arrives in one that Poisson's law serves.
    pub fn is_nearly_poisson(&self) -> bool {
        self.form == Form::Whole && self.strongest_tap <= POISSON_TAP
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
    ///
    /// For Gaussian counts, V ≥ qμ + σ², with q one less the strongest tap. With c = qy + σ², the
    /// metric is then at least (c − V)² / 2q²V + ½ ln V below V = c, which is least where V² + q²V = c².
    pub(super) fn least_metric(&self, count: f64, least_variance: impl FnOnce() -> f64) -> f32 {
        let (noise, binomial) = (self.noise_variance, self.least_binomial_term());
        match self.form {
            Form::Gaussian => {
                let (q, noise) = (f64::from(1.0 - self.strongest_tap).max(1e-9), f64::from(noise));
                let c = (q * count + noise).max(0.0);
                let root = 2.0 * c * c / (q * q + (q * q * q * q + 4.0 * c * c).sqrt());
                let variance = root.max(least_variance() + noise);
                let miss = (c - variance).max(0.0) / q;
                0.5 * ((miss * miss / variance) as f32 + (variance as f32).ln_over(1.0))
            }
            Form::Whole | Form::NearlyWhole => binomial,
            Form::Blurred => binomial - SADDLEPOINT_DIP / (count.max(0.0) as f32 + noise),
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
mod tests;
