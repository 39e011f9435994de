//! The tasks that workers get, and their replies. A task needs nothing from an earlier one but,
//! at most, a large codebook.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::series::{Briefing, Pieces};
use crate::channel::Counts;
use crate::channel::arrivals::Arrivals;
use crate::code::{Code, Decoder};
use crate::error::{Result, require};
use crate::estimate::checkpoint::Checkpoint;
use crate::estimate::relay::Handover;
use crate::estimate::revision::REVISION;
use crate::estimate::subject::{Choices, Request, Subject};
use crate::estimate::wire::{Wire, text};
use crate::link::Link;
use crate::link::system::System;
use crate::receiver::{Layout, Receiver, Threshold};

/// Opens every task, in a form that every version reads.
pub(super) fn build() -> String {
    format!("{} (revision {REVISION})", crate::VERSION)
}

#[derive(Serialize, Deserialize)]
pub(super) struct Task {
    pub order: Order,
    /// The code's recipe, unless it is large and the worker may have the code already.
    pub recipe: Option<Vec<u8>>,
    pub choices: Option<Choices>,
    pub step: Step,
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) enum Step {
    /// Work on the point until it ends, or until its pieces are worth sharing.
    Lead {
        checkpoint: Checkpoint,
        rare_state: Option<Vec<u8>>,
        max_seconds: f64,
        alone_for: f64,
    },
    Help {
        briefing: Briefing,
        numbers: Range<u64>,
    },
}

#[derive(Serialize, Deserialize)]
pub(super) enum Reply {
    Led {
        outcome: Box<Outcome>,
        checkpoint: Option<Checkpoint>,
        seconds: f64,
    },
    Helped {
        pieces: Pieces,
        setup_seconds: f64,
        seconds: f64,
    },
    /// The worker lacks the code, or it was told to drop the task.
    Undone,
}

#[derive(Serialize, Deserialize)]
pub(super) enum Outcome {
    Ended(Wire, Choices),
    HandedOver(Handover, Choices),
}

/// A [`Subject`] but for its code, and what is asked about it.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Order {
    pub request: Request,
    /// Of the code, and of the whole subject.
    pub code_digest: String,
    digest: String,
    systems: [Medium; 2],
    #[serde(with = "text")]
    receiver: Receiver,
    #[serde(with = "text")]
    threshold: Threshold,
    #[serde(with = "text")]
    decoder: Decoder,
}

/// A [`System`] but for its code.
#[derive(Clone, Serialize, Deserialize)]
struct Medium {
    #[serde(with = "text")]
    counts: Counts,
    molecules: u64,
    taps: Vec<f64>,
    noise_variance: f64,
    stride: usize,
}

impl Medium {
    fn of(system: &System) -> Self {
        let Arrivals { counts, molecules, taps, noise_variance } = system.arrivals.clone();
        Self { counts, molecules, taps, noise_variance, stride: system.layout.stride }
    }

    fn carrying(self, code: &Code) -> System {
        let Self { counts, molecules, taps, noise_variance, stride } = self;
        let arrivals = Arrivals { counts, molecules, taps, noise_variance };
        let (length, message_bits) = (code.length(), code.message_bits());
        let layout = Layout { length, message_bits, origin: arrivals.origin(), stride };
        System { code: code.clone(), arrivals, layout }
    }
}

impl Order {
    pub fn new(subject: &Subject, request: &Request) -> Self {
        let Subject { link, system, believed } = subject;
        Self {
            request: request.clone(),
            code_digest: link.code().digest().to_string(),
            digest: subject.digest(request.seed).to_string(),
            systems: [system, believed].map(Medium::of),
            receiver: link.receiver(),
            threshold: link.threshold().clone(),
            decoder: link.decoder(),
        }
    }

    /// Refuses a subject that is not the sender's.
    pub fn subject(self, code: &Code) -> Result<Subject> {
        let link = Link::builder(code.clone()).receiver(self.receiver).decoder(self.decoder);
        let [system, believed] = self.systems.map(|medium| medium.carrying(code));
        let subject = Subject { link: link.threshold(self.threshold).build()?, system, believed };
        require!(
            subject.digest(self.request.seed).to_string() == self.digest,
            "the link of {code} that it rebuilt differs from the one sent; install one build of \
             mcvd on all machines"
        );
        Ok(subject)
    }
}
