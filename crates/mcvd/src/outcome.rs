//! What an estimator returns.

use serde::{Deserialize, Serialize};

use crate::names::named_enum;
use crate::receiver::Threshold;

named_enum! {
    /// How an error rate is found.
    #[derive(Default)]
    Method, "method" {
        /// The cheapest method that is sound for the link.
        #[default]
        Auto = "auto",
        /// Sends random words and counts the errors.
        Sample = "sample",
        /// Sums over histories and received words, between hard bounds.
        Exact = "exact",
        /// Importance sampling of the sent bits and the counts.
        Rare = "rare",
    }
}

named_enum! {
    /// Why a run ended.
    Stop, "reason to stop" {
        /// The interval is as tight as asked.
        Precision = "precision",
        /// The words asked for were sent.
        Words = "words",
        /// The time ran out. This run need not repeat exactly.
        MaxSeconds = "max-seconds",
        /// The monitor asked to stop.
        Interrupted = "interrupted",
        /// The method can do no better: the bounds are as tight as it gets them, or the rate is
        /// too small for a floating-point number.
        Limit = "limit",
        /// A few trials carry all the weight, so there is no interval to trust.
        Degenerate = "degenerate",
        /// A search for a code took the steps asked for.
        Steps = "steps",
        /// Many independent runs of a search ended at the same error rate.
        Settled = "settled",
    }
}

/// Rates below this are reported as an upper bound alone.
pub(crate) const LEAST_RATE: f64 = 1e-250;

/// An error rate and its interval.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Rate {
    /// Zero when no error was seen.
    pub value: f64,
    pub low: f64,
    pub high: f64,
}

impl Rate {
    pub const UNKNOWN: Self = Self { value: 0.0, low: 0.0, high: 1.0 };
    pub const TOO_SMALL: Self = Self { value: 0.0, low: 0.0, high: LEAST_RATE };

    pub fn reportable(self) -> Self {
        if self.high < LEAST_RATE { Self::TOO_SMALL } else { self }
    }

    /// The value, or where no error was seen, less than one error would have given.
    pub fn cautious(self) -> f64 {
        if self.value > 0.0 { self.value } else { 0.01 * self.high }
    }

    /// Half the interval, relative to the value.
    pub fn precision(self) -> f64 {
        if self.value > 0.0 { 0.5 * (self.high - self.low) / self.value } else { f64::INFINITY }
    }
}

/// What sampling counted.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Counted {
    pub words: u64,
    pub bit_errors: u64,
    pub word_errors: u64,
}

/// The error rates of one link.
///
/// The intervals are 95% intervals for [`Method::Sample`] and [`Method::Rare`], and hard bounds for
/// [`Method::Exact`].
#[derive(Clone, Debug, PartialEq)]
pub struct Estimate {
    pub(crate) ber: Rate,
    pub(crate) wer: Rate,
    pub(crate) method: Method,
    pub(crate) stop: Stop,
    pub(crate) counted: Option<Counted>,
    pub(crate) seconds: f64,
    pub(crate) threshold: Option<Threshold>,
    pub(crate) warning: Option<String>,
}

impl Estimate {
    pub(crate) fn new(method: Method, [ber, wer]: [Rate; 2], stop: Stop) -> Self {
        Self { ber, wer, method, stop, counted: None, seconds: 0.0, threshold: None, warning: None }
    }

    pub(crate) fn unknown(method: Method, stop: Stop) -> Self {
        Self::new(method, [Rate::UNKNOWN; 2], stop)
    }

    pub(crate) fn warn(&mut self, warning: &str) {
        self.warning = Some(match self.warning.take() {
            Some(earlier) => format!("{earlier}; {warning}"),
            None => warning.to_owned(),
        });
    }

    /// The share of message bits that are wrong. `None` when only [`Self::ber_high`] is known.
    pub fn ber(&self) -> Option<f64> {
        Some(self.ber.value).filter(|&value| value > 0.0)
    }

    /// The lower end of the interval of the BER.
    pub fn ber_low(&self) -> f64 {
        self.ber.low
    }

    /// The upper end of the interval of the BER. It is never zero.
    pub fn ber_high(&self) -> f64 {
        self.ber.high
    }

    /// The share of messages with a wrong bit. `None` when only [`Self::wer_high`] is known.
    pub fn wer(&self) -> Option<f64> {
        Some(self.wer.value).filter(|&value| value > 0.0)
    }

    /// The lower end of the interval of the word error rate.
    pub fn wer_low(&self) -> f64 {
        self.wer.low
    }

    /// The upper end of the interval of the word error rate. It is never zero.
    pub fn wer_high(&self) -> f64 {
        self.wer.high
    }

    /// The method that was used: never [`Method::Auto`].
    pub fn method(&self) -> Method {
        self.method
    }

    /// The words that [`Method::Sample`] counted.
    pub fn words(&self) -> Option<u64> {
        self.counted.map(|counted| counted.words)
    }

    /// The wrong message bits that [`Method::Sample`] counted.
    pub fn bit_errors(&self) -> Option<u64> {
        self.counted.map(|counted| counted.bit_errors)
    }

    /// The wrong messages that [`Method::Sample`] counted.
    pub fn word_errors(&self) -> Option<u64> {
        self.counted.map(|counted| counted.word_errors)
    }

    /// Why the run ended.
    pub fn stop(&self) -> Stop {
        self.stop
    }

    /// The time that the point took, the search for a threshold included.
    pub fn seconds(&self) -> f64 {
        self.seconds
    }

    /// The threshold that was used, if the receiver has one: never [`Threshold::Auto`].
    pub fn threshold(&self) -> Option<&Threshold> {
        self.threshold.as_ref()
    }

    /// What a reader of this estimate should be told.
    pub fn warning(&self) -> Option<&str> {
        self.warning.as_deref()
    }
}
