//! What is asked about a point, and what is settled on the way to its estimate.

use serde::{Deserialize, Serialize};

use crate::code::Decoder;
use crate::link::physical::PhysicalLink;
use crate::outcome::{Estimate, Method, Rate, Stop};
use crate::receiver::{Receiver, Rule, Threshold};
use crate::wire::Wire;

pub(super) const CUT_SHORT: &str =
    "time ran out while the receiver was tuned, so it may not be the best; allow more time";

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Request {
    #[serde(with = "crate::names::text")]
    pub method: Method,
    pub precision: f64,
    pub words: Option<u64>,
    pub seed: u64,
}

impl Request {
    /// For a point that ends before a method is chosen.
    pub fn likely_method(&self) -> Method {
        if self.method == Method::Auto { Method::Sample } else { self.method }
    }
}

/// The choices of a point that took work to make.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Choices {
    #[serde(with = "crate::wire::optional_text")]
    pub threshold: Option<Threshold>,
    /// Whether time ran out while the receiver was tuned.
    pub cut_short: bool,
    /// The table of the best decoder.
    pub table: Option<Vec<u16>>,
    /// What sampling would cost: the rare-event method gives up if it needs more.
    pub sampling_work: f64,
    /// The short plain sample that the rare-event method is checked against.
    pub trial: Option<Trial>,
    /// The upper end of the interval that the rare-event method gave, where the trial refuted it
    /// and that method had been asked for.
    pub refuted: Option<f64>,
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Trial {
    pub sample: Wire,
    pub least_credible_ber: f64,
    /// Whether sampling may replace the rare-event method without a word.
    pub may_replace: bool,
}

impl Choices {
    pub fn new(threshold: Option<Threshold>, cut_short: bool, table: Option<Vec<u16>>) -> Self {
        let (sampling_work, trial, refuted) = (f64::INFINITY, None, None);
        Self { threshold, cut_short, table, sampling_work, trial, refuted }
    }

    /// The thresholds, if the receiver has any.
    pub fn levels(&self) -> &[f64] {
        self.threshold.as_ref().map_or(&[], Threshold::levels)
    }

    /// Whether the trial met errors that the rare-event method has missed.
    pub fn refutes(&self, weighed: &Estimate) -> bool {
        let is_too_low = |trial: &Trial| weighed.ber.high < trial.least_credible_ber;
        weighed.method == Method::Rare && self.trial.as_ref().is_some_and(is_too_low)
    }

    /// The trial says more than a run that it refutes, or one that was halted before it gave an
    /// interval.
    pub fn or_trial(&self, halted: Estimate) -> Estimate {
        let Some(Trial { sample: Wire(sample), may_replace, .. }) = self.trial.clone() else {
            return halted;
        };
        if self.refutes(&halted) {
            let mut estimate = Estimate { stop: halted.stop, ..sample };
            estimate.warn(&refutation(halted.ber.high));
            return estimate;
        }
        match halted.ber == Rate::UNKNOWN && (may_replace || self.refuted.is_some()) {
            true => Estimate { stop: halted.stop, warning: halted.warning, ..sample },
            false => halted,
        }
    }

    /// Adds what a method does not know. `None` if it was interrupted before it had a result.
    pub fn conclude(
        &self,
        link: &PhysicalLink,
        mut estimate: Estimate,
        seconds: f64,
    ) -> Option<Estimate> {
        if estimate.stop == Stop::Interrupted && estimate.ber == Rate::UNKNOWN {
            return None;
        }
        if let Some(ber_high) = self.refuted {
            estimate.warn(&refutation(ber_high));
        }
        if estimate.ber == Rate::UNKNOWN
            && estimate.stop == Stop::MaxSeconds
            && estimate.warning.is_none()
        {
            estimate.warn("time ran out before there was any result; allow more time");
        }
        if self.cut_short {
            estimate.warn(CUT_SHORT);
            if estimate.stop != Stop::Interrupted {
                estimate.stop = Stop::MaxSeconds;
            }
        }
        if link.actual.arrivals.largest_signal() < 1e-3 {
            estimate.warn(
                "almost no molecule arrives; check the units, as a bare number is in seconds and µm",
            );
        }
        if let Some(warning) = unused_threshold(link) {
            estimate.warn(warning);
        }
        let scheme = link.actual.code.scheme();
        let propagates = match link.receiver.kind.rule() {
            Rule::Iterative => true,
            Rule::Soft { .. } => false,
            Rule::Thresholds { .. } | Rule::Adaptive => {
                link.receiver.decoder == Decoder::Native && scheme.rare_obstacle().is_some()
            }
        };
        if propagates && scheme.checks().is_some_and(|(checks, _)| checks.is_dense()) {
            estimate.warn(
                "the code's parity checks are dense, so belief propagation may do far worse than the \
                 code can; give sparse ones as checks:",
            );
        }
        if link.receiver.kind == Receiver::Adaptive && link.actual.code.length() == 1 {
            estimate.warn(
                "a word of one slot has no range of counts, so the adaptive receiver always reads 1",
            );
        }
        Some(Estimate { seconds, threshold: self.threshold.clone(), ..estimate })
    }
}

/// A warning where thresholds were asked for, and the decoder has no use for them.
pub(super) fn unused_threshold(
    PhysicalLink { receiver, actual, .. }: &PhysicalLink,
) -> Option<&'static str> {
    let is_asked = receiver.kind != Receiver::Threshold || receiver.threshold != Threshold::Auto;
    (is_asked && receiver.takes_largest(&actual.code)).then_some(
        "this code's native decoder takes the largest counts, so no threshold was used; the nearest \
         decoder uses one",
    )
}

fn refutation(ber_high: f64) -> String {
    format!(
        "the rare method gave at most {ber_high:.1e}, and a plain sample met errors that it had \
         missed; these rates are sampled"
    )
}
