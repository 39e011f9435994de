//! One error rate that a search has measured.

use crate::measurement::Rate;

/// The BER at one effort: the unknown, turned so that more of it usually means fewer errors.
#[derive(Clone, Copy, Debug)]
pub(super) struct Probe {
    pub(super) effort: f64,
    pub(super) ber: Rate,
    /// Its value then lies far closer to the truth than its bounds do.
    pub(super) is_exact: bool,
    /// Whether it came without a warning.
    pub(super) is_trusted: bool,
    /// Measured at less than the precision asked for.
    pub(super) is_rough: bool,
    /// The lowest threshold, if thresholds are tuned and whole.
    pub(super) whole_threshold: Option<f64>,
}

impl Probe {
    /// An interval from 0 to 1, or nearly, says nothing.
    pub(super) fn is_informative(&self) -> bool {
        self.ber.value.is_some() || self.ber.low > 0.0 || self.ber.high < 0.5
    }

    /// ln BER, or that of its upper bound.
    pub(super) fn log_ber(&self) -> f64 {
        self.ber.value.unwrap_or(self.ber.high).max(f64::MIN_POSITIVE).ln()
    }

    /// Half the interval, in ln BER.
    pub(super) fn half_width(&self) -> f64 {
        self.ber
            .value
            .filter(|&value| value > 0.0)
            .map_or(0.0, |value| (0.5 * (self.ber.high - self.ber.low) / value).ln_1p())
    }

    /// How far sampling may have moved [`Self::log_ber`].
    pub(super) fn noise(&self) -> f64 {
        if self.is_exact { 0.0 } else { self.half_width() }
    }

    /// Whether the search should look below it. That holds, too, where no error was seen, since
    /// more effort would only show fewer.
    pub(super) fn passes(&self, target: f64) -> bool {
        self.is_informative() && self.ber.value.unwrap_or(self.ber.low) <= target
    }

    /// Whether an answer may rest on it.
    pub(super) fn reaches(&self, target: f64) -> bool {
        self.is_trusted && self.ber.value.unwrap_or(self.ber.high) <= target
    }

    pub(super) fn surely_reaches(&self, target: f64) -> bool {
        self.is_trusted && self.ber.high <= target
    }

    pub(super) fn surely_misses(&self, target: f64) -> bool {
        self.is_trusted && self.ber.low > target
    }

    pub(super) fn straddles(&self, target: f64) -> bool {
        self.is_informative() && self.ber.low <= target && target < self.ber.high
    }
}
