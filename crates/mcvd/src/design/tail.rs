//! A quick approximation of the probability that a count reaches a threshold.
//!
//! The count is taken for the shifted and scaled Poisson law that has its first three cumulants,
//! and the tail of that law for the saddlepoint's. One formula so serves every count model.

use std::sync::LazyLock;

use crate::channel::arrivals::normal_sides;

/// Table entries for each unit of a normal deviate, and the last deviate.
const NORMAL_STEPS: f64 = 64.0;
const DEEPEST: f64 = 26.0;
/// The same for the relative excess of the Poisson count over its mean, which starts at −1.
const SKEW_STEPS: f64 = 64.0;
const LARGEST_EXCESS: f64 = 31.0;

/// The mean, the variance and the third cumulant of a count.
pub(super) type Cumulants = [f64; 3];

pub(super) struct Tails {
    normal: Vec<f64>,
    skew: Vec<[f64; 2]>,
}

pub(super) static TAILS: LazyLock<Tails> = LazyLock::new(|| {
    let points =
        |span: f64, steps: f64| (0..(span * steps) as u32 + 2).map(move |at| f64::from(at) / steps);
    Tails {
        normal: points(DEEPEST, NORMAL_STEPS).map(|z| normal_sides(0.0, 1.0, z)[1]).collect(),
        skew: points(LARGEST_EXCESS + 1.0, SKEW_STEPS).map(|ratio| bend(ratio - 1.0)).collect(),
    }
});

/// The saddlepoint's deviate is the plain one times the first, plus the skewness times the second.
fn bend(excess: f64) -> [f64; 2] {
    if excess == 0.0 {
        return [1.0, 1.0 / 6.0];
    }
    let entropy = if excess > -1.0 { (1.0 + excess) * libm::log1p(excess) } else { 0.0 };
    let factor = (2.0 * (entropy - excess)).sqrt() / excess.abs();
    [factor, -libm::log(factor) / (excess * factor)]
}

impl Tails {
    /// The normal deviate that is as hard to reach as `level`.
    #[inline]
    pub fn deviate(&self, [mean, variance, third]: Cumulants, level: f64) -> f64 {
        let scale = 1.0 / (variance + 1e-12).sqrt();
        let plain = (level - mean) * scale;
        if third == 0.0 {
            return plain;
        }
        let skewness = third * scale * scale * scale;
        let excess = (plain * skewness).max(-1.0);
        let [factor, shift] = if excess < LARGEST_EXCESS {
            let (at, part) = split((excess + 1.0) * SKEW_STEPS);
            let (low, high) = (self.skew[at], self.skew[at + 1]);
            [0, 1].map(|column| low[column] + part * (high[column] - low[column]))
        } else {
            bend(excess)
        };
        plain * factor + skewness * shift
    }

    /// The probability of staying below a deviate, and that of reaching it.
    #[inline]
    pub fn sides(&self, deviate: f64) -> [f64; 2] {
        let (at, part) = split(deviate.abs().min(DEEPEST) * NORMAL_STEPS);
        let smaller = self.normal[at] + part * (self.normal[at + 1] - self.normal[at]);
        if deviate > 0.0 { [1.0 - smaller, smaller] } else { [smaller, 1.0 - smaller] }
    }
}

#[inline]
fn split(place: f64) -> (usize, f64) {
    let whole = place as i32;
    (whole as usize, place - f64::from(whole))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::channel::tap_law::TapLaw;

    #[test]
    fn follows_whole_counts_far_into_both_tails() {
        let binomial = TapLaw::Binomial { molecules: 275, share: 0.23 };
        for (law, third, levels) in [
            (TapLaw::Poisson { mean: 12.0 }, 12.0, [2, 8, 30, 45]),
            (binomial, binomial.variance() * 0.54, [35, 50, 70, 95]),
        ] {
            let pmf = law.pmf(1e-40);
            for level in levels {
                let (below, above) = pmf.probabilities.split_at(level - pmf.start as usize);
                let deviate =
                    TAILS.deviate([law.mean(), law.variance(), third], level as f64 - 0.5);
                for (quick, side) in TAILS.sides(deviate).into_iter().zip([below, above]) {
                    let ratio = quick / side.iter().sum::<f64>();
                    assert!((0.85..1.2).contains(&ratio), "{law:?} at {level}: {ratio}");
                }
            }
        }
    }
}
