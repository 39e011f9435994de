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
//! δ = y − μ. Its smaller variance adds ½ ln(1 − min(y, μ)/N). Unlike the binomial law this forbids
//! no count, as is right for a sum over many taps.

use super::logarithm::ln;
use crate::channel::Counts;
use crate::channel::arrivals::Arrivals;

/// Keeps the logarithm of an empty slot's mean finite. One molecule there then costs 667.
const LEAST_MEAN: f64 = 1e-290;
/// Of the variance of the fullest slot. It keeps an empty slot's Gaussian metric finite.
const LEAST_VARIANCE_SHARE: f64 = 1e-8;
/// From this noise variance on, neighbouring whole counts blur into one another.
const BLURRING_NOISE: f64 = 0.5;
/// Keeps the binomial terms finite where a count cannot vary.
const LEAST_VARIANCE: f64 = 0.01;

pub(crate) struct Likelihood {
    counts: Counts,
    /// For Gaussian counts, with the least variance added.
    noise_variance: f64,
    /// No slot has a smaller ratio of variance to mean.
    least_dispersion: f64,
}

/// A count, with the work done that all hypotheses share.
#[derive(Clone, Copy)]
pub(crate) struct Observed {
    count: f64,
    form: Form,
}

#[derive(Clone, Copy)]
enum Form {
    Gaussian,
    /// Holds y ln y − y.
    Whole(f64),
    /// For each whole count n that may lie behind y: n, and all of its metric but μ − n ln μ.
    NearlyWhole([[f64; 2]; 4]),
    Blurred,
}

impl Likelihood {
    pub fn new(arrivals: &Arrivals) -> Self {
        let (counts, mut noise_variance) = (arrivals.counts, arrivals.noise_variance);
        if counts == Counts::Gaussian {
            let fullest = arrivals.spread_near(arrivals.largest_mean());
            noise_variance += LEAST_VARIANCE_SHARE * fullest * fullest;
        }
        let strongest = arrivals.taps.iter().copied().fold(0.0, f64::max);
        let least_dispersion = if counts == Counts::Poisson { 1.0 } else { 1.0 - strongest };
        Self { counts, noise_variance, least_dispersion }
    }

    /// What the metric adds to the variance of the molecules.
    pub fn noise_variance(&self) -> f64 {
        self.noise_variance
    }

    /// The metric is not defined below this.
    pub fn least_count(&self) -> f64 {
        if self.noise_variance == 0.0 { 0.0 } else { f64::NEG_INFINITY }
    }

    /// Whether a count below 0 says no more than 0 does.
    pub fn sees_whole_counts(&self) -> bool {
        self.counts != Counts::Gaussian && self.noise_variance < BLURRING_NOISE
    }

    #[inline(always)]
    pub fn observe(&self, count: f64) -> Observed {
        let noise = self.noise_variance;
        let form = if self.counts == Counts::Gaussian {
            Form::Gaussian
        } else if noise == 0.0 {
            Form::Whole(leading_stirling(count))
        } else if noise < BLURRING_NOISE {
            Form::NearlyWhole(whole_counts_behind(count, noise))
        } else {
            Form::Blurred
        };
        Observed { count, form }
    }

    /// The metric under a hypothesis with these moments, which leave out the noise.
    #[inline(always)]
    pub fn metric(&self, observed: &Observed, [mean, variance]: [f64; 2]) -> f64 {
        let (count, noise) = (observed.count, self.noise_variance);
        let log_mean = || ln(mean + LEAST_MEAN);
        let poisson = match &observed.form {
            Form::Gaussian => {
                let (miss, variance) = (count - mean, variance + noise);
                return 0.5 * (miss * miss / variance + ln(variance));
            }
            Form::Whole(offset) => offset + mean - count * log_mean(),
            Form::NearlyWhole(lines) => {
                let log_mean = log_mean();
                let metrics = lines.map(|[whole, offset]| offset - whole * log_mean);
                mean + metrics[0].min(metrics[1]).min(metrics[2].min(metrics[3]))
            }
            Form::Blurred => saddlepoint(count, mean, noise),
        };
        if variance > mean {
            // Bits that are not yet known spread the count wider than Poisson's law does.
            let [narrow, wide] = [mean, variance].map(|moment| moment + noise + LEAST_VARIANCE);
            return poisson * narrow / wide + half_log_ratio(wide, narrow);
        }
        if self.counts == Counts::Poisson {
            return poisson;
        }
        let [wide, narrow] = [mean, variance].map(|moment| moment + noise + LEAST_VARIANCE);
        let (gap, miss) = (wide - narrow, (count - mean).abs());
        let lacking = (mean - count).clamp(0.0, wide);
        poisson
            + 1.5 * gap * miss * miss / (3.0 * wide * narrow + gap * miss)
            + half_log_ratio(narrow * wide + gap * lacking, wide * wide)
    }

    /// No hypothesis has a smaller metric, if each has at least the variance that is asked for.
    #[inline]
    pub fn least_metric(&self, observed: &Observed, least_variance: impl FnOnce() -> f64) -> f64 {
        let (noise, binomial) = (self.noise_variance, half_log_ratio(self.least_dispersion, 1.0));
        match observed.form {
            Form::Gaussian => 0.5 * ln(least_variance() + noise),
            Form::Whole(_) | Form::NearlyWhole(_) => binomial,
            Form::Blurred => binomial + half_log_ratio(noise, observed.count.max(0.0) + noise),
        }
    }
}

/// n ln n − n.
#[inline(always)]
fn leading_stirling(count: f64) -> f64 {
    count * (ln(count + LEAST_MEAN) - 1.0)
}

fn whole_counts_behind(count: f64, noise: f64) -> [[f64; 2]; 4] {
    let nearest = count.round().max(1.0);
    let wholes = [0.0, nearest - 1.0, nearest, nearest + 1.0];
    let prices = wholes.map(|whole| {
        0.5 * ((count - whole).powi(2) / noise + ln(std::f64::consts::TAU * whole + 1.0))
    });
    let least = prices.into_iter().fold(f64::INFINITY, f64::min);
    std::array::from_fn(|at| [wholes[at], leading_stirling(wholes[at]) + (prices[at] - least)])
}

#[inline(always)]
fn saddlepoint(count: f64, mean: f64, noise: f64) -> f64 {
    let (positive, total) = (count.max(0.0), mean + noise);
    // e^θ₀ − 1, in a form that keeps its digits under strong noise.
    let growth = (positive - mean) / total;
    let theta = if growth.abs() < 1e-4 {
        growth - 0.5 * growth * growth
    } else {
        ln((positive + noise) / total)
    };
    let arrived = mean + mean * growth;
    let (slope, curvature) = (count - arrived - noise * theta, arrived + noise);
    let skew = (slope * arrived / curvature).max(-arrived);
    let start = theta * (count - 0.5 * noise * theta) - mean * growth;
    let climb = slope * slope / (2.0 * curvature + skew * (2.0 / 3.0));
    (start + climb).max(0.0) + half_log_ratio(curvature + skew, positive + noise)
}

/// About ½ ln(a / b), as two terms of artanh((a − b) / (a + b)).
#[inline(always)]
fn half_log_ratio(a: f64, b: f64) -> f64 {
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
                        let least = likelihood.least_metric(&observed, || 0.0);
                        assert!(found.iter().all(|&metric| metric >= least - 1e-9));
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
