//! All that is known of a point before it is estimated, and what is settled on the way.

use serde::{Deserialize, Serialize};

use super::applicable::tuning_system;
use super::outcome::{Estimate, Method, Rate, Stop};
use super::wire::Wire;
use crate::error::Result;
use crate::key::Digest;
use crate::link::Link;
use crate::link::system::System;
use crate::receiver::{Receiver, Threshold};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Request {
    #[serde(with = "super::wire::text")]
    pub method: Method,
    pub precision: f64,
    pub words: Option<u64>,
    pub seed: u64,
}

/// A link with its taps made and its budget applied.
pub(super) struct Subject {
    /// Gives the code, the receiver, the threshold and the decoder; the systems give the rest.
    pub link: Link,
    pub system: System,
    /// What the receiver is tuned on.
    pub believed: System,
}

/// The choices of a point that took work to make.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Choices {
    #[serde(with = "super::wire::optional_text")]
    pub threshold: Option<Threshold>,
    /// Whether time ran out while the receiver was tuned.
    pub cut_short: bool,
    /// The table of the best decoder.
    pub table: Option<Vec<u16>>,
    /// What sampling would cost: the rare-event method gives up if it needs more.
    pub sampling_work: f64,
    /// The sample that told the automatic choice so.
    pub trial: Option<Wire>,
}

impl Choices {
    /// The thresholds, if the receiver has any.
    pub fn levels(&self) -> &[f64] {
        self.threshold.as_ref().map_or(&[], Threshold::levels)
    }

    /// A bound from the trial says more than a run that was halted before it gave an interval.
    pub fn or_trial(&self, halted: Estimate) -> Estimate {
        match self.trial.clone().filter(|_| halted.ber == Rate::UNKNOWN) {
            Some(Wire(trial)) => Estimate { stop: halted.stop, warning: halted.warning, ..trial },
            None => halted,
        }
    }
}

impl Subject {
    pub fn of(link: &Link) -> Result<Self> {
        let (system, believed) = (System::actual(link)?, tuning_system(link)?);
        Ok(Self { link: link.clone(), system, believed })
    }

    /// Subjects of one digest give equal results.
    pub fn digest(&self, seed: u64) -> Digest {
        let Self { link, system, believed } = self;
        let systems = system.digest(seed).with_digest(believed.digest(seed));
        let receiver = systems.with_text(link.receiver().name()).with_text(link.decoder().name());
        receiver.with_numbers(link.threshold().levels())
    }

    /// Adds what a method does not know. `None` if it was interrupted before it had a result.
    pub fn conclude(
        &self,
        mut estimate: Estimate,
        choices: &Choices,
        seconds: f64,
    ) -> Option<Estimate> {
        if estimate.stop == Stop::Interrupted && estimate.ber == Rate::UNKNOWN {
            return None;
        }
        if choices.cut_short {
            estimate.warn(
                "time ran out while the receiver was tuned, so it may not be the best; allow more time",
            );
            if estimate.stop != Stop::Interrupted {
                estimate.stop = Stop::MaxSeconds;
            }
        }
        if self.system.arrivals.largest_mean() < 1e-3 {
            estimate.warn(
                "almost no molecule arrives; check the units, as a bare number is in seconds and µm",
            );
        }
        if self.link.receiver() == Receiver::Adaptive && self.link.code().length() == 1 {
            estimate.warn(
                "a word of one slot has no range of counts, so the adaptive receiver always reads 1",
            );
        }
        Some(Estimate { seconds, threshold: choices.threshold.clone(), ..estimate })
    }
}
