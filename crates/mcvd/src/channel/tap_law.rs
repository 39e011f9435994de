//! The whole number of molecules that one release leaves in one slot.

use rand_distr::{Binomial, Distribution, Poisson};

use super::pmf::Pmf;
use crate::random::Random;

#[derive(Clone, Copy, Debug)]
pub(crate) enum TapLaw {
    Binomial { molecules: u64, share: f64 },
    Poisson { mean: f64 },
}

impl TapLaw {
    pub fn mean(self) -> f64 {
        match self {
            Self::Binomial { molecules, share } => molecules as f64 * share,
            Self::Poisson { mean } => mean,
        }
    }

    pub fn variance(self) -> f64 {
        match self {
            Self::Binomial { share, .. } => self.mean() * (1.0 - share),
            Self::Poisson { mean } => mean,
        }
    }

    /// ln E[e^(θX)], where `growth` is e^θ − 1.
    pub fn cumulant(self, growth: f64) -> f64 {
        match self {
            Self::Binomial { molecules, share } => molecules as f64 * libm::log1p(share * growth),
            Self::Poisson { mean } => mean * growth,
        }
    }

    /// The law whose probabilities are these times e^(θx), where `growth` is e^θ − 1.
    pub fn tilted(self, growth: f64) -> Self {
        match self {
            Self::Binomial { molecules, share } => {
                let share = (share * (1.0 + growth) / (1.0 + share * growth)).min(1.0);
                Self::Binomial { molecules, share }
            }
            Self::Poisson { mean } => Self::Poisson { mean: mean * (1.0 + growth) },
        }
    }

    /// The probabilities, down to `cutoff` times the largest.
    pub fn pmf(self, cutoff: f64) -> Pmf {
        match self {
            Self::Binomial { molecules, share } => {
                let mode = (((molecules + 1) as f64 * share) as u64).min(molecules);
                let odds = share / (1.0 - share);
                Pmf::from_ratios(mode, cutoff, |count| match molecules - count {
                    0 => 0.0,
                    left => left as f64 / (count + 1) as f64 * odds,
                })
            }
            Self::Poisson { mean } => {
                Pmf::from_ratios(mean as u64, cutoff, |count| mean / (count + 1) as f64)
            }
        }
    }

    pub fn draw(self, random: &mut Random) -> u64 {
        match self {
            Self::Binomial { molecules, share } => {
                Binomial::new(molecules, share).expect("a share from 0 to 1").sample(random)
            }
            Self::Poisson { mean } => Poisson::new(mean).map_or(0, |law| law.sample(random) as u64),
        }
    }
}
