//! The statistics of the molecules that reach the receiver.

use serde::{Deserialize, Serialize};

use super::history::HistorySum;
use super::tap_law::TapLaw;
use crate::bits::PIECE;
use crate::names::named_enum;

named_enum! {
    /// How the count in a slot is distributed, given the sent bits.
    #[derive(Default)]
    Counts, "count model" {
        /// An independent binomial draw for each release in reach.
        #[default]
        Binomial = "binomial",
        /// Each release is split over the slots by one draw, so a molecule arrives once.
        Multinomial = "multinomial",
        /// One Poisson draw with the slot's mean.
        Poisson = "poisson",
        /// One normal draw with the binomial mean and variance, neither rounded nor clipped.
        Gaussian = "gaussian",
    }
}

/// A channel as the estimators see it, after the budget.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Arrivals {
    #[serde(with = "crate::names::text")]
    pub counts: Counts,
    pub molecules: u64,
    /// By lag, from the first slot that a release reaches.
    pub taps: Vec<f64>,
    /// The precursors among them. The receiver's clock runs this many slots behind, so its slot t
    /// holds what arrives in slot t + lead.
    pub lead: usize,
    /// The mean of the Poisson count that every slot gets besides.
    pub background: f64,
    pub noise_variance: f64,
}

impl Arrivals {
    /// Slots of silence before a stream, so that look-ups of the past never run off its start.
    pub fn origin(&self) -> usize {
        (self.taps.len() + 2 * PIECE).next_multiple_of(128)
    }

    /// The mean and variance that a release adds to the count at each lag.
    pub fn moments(&self) -> impl ExactSizeIterator<Item = [f64; 2]> {
        self.laws().map(|law| [law.mean(), law.variance()])
    }

    /// The count that a release adds at each lag, or for Gaussian counts what they stand for.
    pub fn laws(&self) -> impl ExactSizeIterator<Item = TapLaw> {
        self.taps.iter().map(|&share| match self.counts {
            Counts::Poisson => TapLaw::Poisson { mean: self.molecules as f64 * share },
            _ => TapLaw::Binomial { molecules: self.molecules, share },
        })
    }

    /// The mean and the variance of the molecules that arrive in a slot.
    pub fn moment_sums(&self) -> HistorySum<2> {
        HistorySum::new(self.moments()).plus([self.background; 2])
    }

    /// The mean that a long run of ones adds to a count.
    pub fn largest_signal(&self) -> f64 {
        self.molecules as f64 * self.taps.iter().sum::<f64>()
    }

    /// The mean count after a long run of ones.
    pub fn largest_mean(&self) -> f64 {
        self.largest_signal() + self.background
    }

    /// The count that lies this share of the way from the emptiest slot's mean to the fullest's.
    pub fn level_at(&self, share: f64) -> f64 {
        self.background + share * self.largest_signal()
    }

    /// Whether counts are whole numbers, so that only whole thresholds differ.
    pub fn is_whole(&self) -> bool {
        self.counts != Counts::Gaussian && self.noise_variance == 0.0
    }

    /// Roughly the standard deviation of counts that lie near `level`.
    pub fn spread_near(&self, level: f64) -> f64 {
        (level.max(1.0) + self.noise_variance).sqrt()
    }
}

/// The probability that a normal count lies below `threshold`, and the probability that it reaches
/// it. The smaller of the two keeps its relative accuracy.
#[inline]
pub(crate) fn normal_sides(mean: f64, variance: f64, threshold: f64) -> [f64; 2] {
    let smaller = match variance > 0.0 {
        true => 0.5 * libm::erfc((threshold - mean).abs() / (2.0 * variance).sqrt()),
        false => 0.0,
    };
    if mean >= threshold { [smaller, 1.0 - smaller] } else { [1.0 - smaller, smaller] }
}
