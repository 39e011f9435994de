//! One point with its estimate.

use std::fmt;

use mcvd::{Estimate, Threshold};

use crate::input::Point;
use crate::output::number::{rate, rate_above, rate_below};
use crate::output::{Cell, Record};

/// An error rate with its interval. It has no value where no error was seen.
#[derive(Clone, Copy, Debug)]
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
}

impl fmt::Display for Rate {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self.value {
            Some(value) => formatter.write_str(&rate(value)),
            None => write!(formatter, "< {}", rate_above(self.high)),
        }
    }
}

/// One point with its estimate.
#[derive(Clone)]
pub struct Row {
    pub(crate) point: Point,
    pub(crate) estimate: Estimate,
}

impl Row {
    /// The estimator's warning, after the point that it is about.
    pub fn warning(&self) -> Option<String> {
        let warning = self.estimate.warning()?;
        Some(format!("{}: {warning}", self.point))
    }

    pub(crate) fn ber(&self) -> Rate {
        Rate {
            value: self.estimate.ber(),
            low: self.estimate.ber_low(),
            high: self.estimate.ber_high(),
        }
    }

    /// Every result and every setting: enough to run the point again.
    pub(crate) fn record(&self) -> Record {
        let Self { point, estimate } = self;
        let (link, options) = (&point.link, &point.options);
        let channel = link.channel();
        let number = |value: Option<f64>| value.map_or(Cell::Empty, Cell::Number);
        let count = |value: Option<u64>| value.map_or(Cell::Empty, Cell::Count);
        let threshold = match estimate.threshold() {
            None => Cell::Empty,
            Some(Threshold::Fixed(value)) => Cell::Number(*value),
            Some(threshold) => Cell::text(threshold),
        };
        Record(vec![
            ("code", Cell::text(link.code())),
            ("label", Cell::text(&point.label)),
            ("molecules", Cell::Count(link.molecules())),
            ("noise_variance", Cell::Number(link.noise_variance())),
            ("slot", Cell::Number(channel.slot())),
            ("distance", Cell::Number(channel.distance())),
            ("ber", number(estimate.ber())),
            ("ber_low", Cell::Number(estimate.ber_low())),
            ("ber_high", Cell::Number(estimate.ber_high())),
            ("wer", number(estimate.wer())),
            ("wer_low", Cell::Number(estimate.wer_low())),
            ("wer_high", Cell::Number(estimate.wer_high())),
            ("method", Cell::text(estimate.method())),
            ("words", count(estimate.words())),
            ("bit_errors", count(estimate.bit_errors())),
            ("word_errors", count(estimate.word_errors())),
            ("stop", Cell::text(estimate.stop())),
            ("seconds", Cell::Number(estimate.seconds())),
            ("threshold", threshold),
            ("molecules_sent", Cell::Count(link.molecules_sent())),
            ("slot_used", Cell::Number(link.slot_used())),
            ("memory", Cell::size(channel.memory())),
            ("diffusion", Cell::Number(channel.diffusion())),
            ("radius", Cell::Number(channel.radius())),
            ("taps", point.taps_file.as_ref().map_or(Cell::Empty, Cell::text)),
            ("counts", Cell::text(link.counts())),
            ("refresh", Cell::Switch(link.refresh())),
            ("budget", Cell::text(link.budget())),
            ("receiver", Cell::text(link.receiver())),
            ("decoder", Cell::text(link.decoder())),
            ("assume_distance", number(link.assume_distance())),
            ("precision", Cell::Number(options.precision)),
            ("max_seconds", number(options.max_seconds)),
            ("seed", Cell::Count(options.seed)),
            ("threads", options.threads.map_or(Cell::Empty, Cell::size)),
            ("warning", estimate.warning().map_or(Cell::Empty, Cell::text)),
            ("version", Cell::text(mcvd::VERSION)),
        ])
    }
}
