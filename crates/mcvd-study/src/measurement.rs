//! An estimate as plain data, which can be stored and read back.

use std::fmt;

use mcvd::{Estimate, Stop};
use serde::{Deserialize, Serialize};

use crate::output::number::{rate, rate_above, rate_below};

/// An error rate with its interval. It has no value where no error was seen.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Rate {
    pub(crate) value: Option<f64>,
    pub(crate) low: f64,
    pub(crate) high: f64,
}

impl Rate {
    /// The interval, rounded outwards. An upper bound alone has none.
    pub(crate) fn interval(&self) -> Option<String> {
        let (low, high) = (rate_below(self.low), rate_above(self.high));
        self.value.map(|_| format!("{low} to {high}"))
    }

    /// Whether the intervals show this rate to be the lower one. Overlapping ones show nothing.
    pub(crate) fn is_below(&self, other: &Self) -> bool {
        self.high < other.low
    }
}

impl fmt::Display for Rate {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self.value {
            Some(value) => formatter.write_str(&rate(value)),
            None => write!(formatter, "< {}", rate_above(self.high)),
        }
    }
}

/// The fields of an [`Estimate`]. Their names are part of the store's format.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Measurement {
    pub(crate) ber: Rate,
    pub(crate) wer: Rate,
    pub(crate) method: String,
    pub(crate) stop: String,
    pub(crate) words: Option<u64>,
    pub(crate) bit_errors: Option<u64>,
    pub(crate) word_errors: Option<u64>,
    pub(crate) seconds: f64,
    /// As `--threshold` takes it.
    pub(crate) threshold: Option<String>,
    pub(crate) warning: Option<String>,
    /// Of the mcvd that computed it. The first release did not store it.
    #[serde(default = "first_version")]
    pub(crate) version: String,
}

fn first_version() -> String {
    "0.1.0".to_owned()
}

impl Measurement {
    pub(crate) fn ended_by(&self, stop: Stop) -> bool {
        self.stop == stop.name()
    }

    /// Whether more time would have changed nothing. A degenerate run, too, ends by the clock.
    pub(crate) fn is_complete(&self) -> bool {
        [Stop::Precision, Stop::Words, Stop::Limit].into_iter().any(|stop| self.ended_by(stop))
    }

    pub(crate) fn threshold_levels(&self) -> impl Iterator<Item = f64> {
        self.threshold.iter().flat_map(|text| text.split(',')).flat_map(str::parse)
    }

    /// The BER, if a conclusion may rest on it: one that came with a warning may not.
    pub(crate) fn trusted_ber(&self) -> Option<Rate> {
        self.warning.is_none().then_some(self.ber)
    }
}

impl From<&Estimate> for Measurement {
    fn from(estimate: &Estimate) -> Self {
        Self {
            ber: Rate { value: estimate.ber(), low: estimate.ber_low(), high: estimate.ber_high() },
            wer: Rate { value: estimate.wer(), low: estimate.wer_low(), high: estimate.wer_high() },
            method: estimate.method().to_string(),
            stop: estimate.stop().to_string(),
            words: estimate.words(),
            bit_errors: estimate.bit_errors(),
            word_errors: estimate.word_errors(),
            seconds: estimate.seconds(),
            threshold: estimate.threshold().map(ToString::to_string),
            warning: estimate.warning().map(str::to_owned),
            version: mcvd::VERSION.to_owned(),
        }
    }
}
