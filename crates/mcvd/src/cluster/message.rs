//! The tasks that workers get, and their replies. A task needs nothing from an earlier one but,
//! at most, a large codebook.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::pieces::{PiecePlan, Pieces};
use crate::code::Code;
use crate::error::{Result, require};
use crate::estimator::choices::{Choices, Request};
use crate::estimator::revision::REVISION;
use crate::execution::checkpoint::Checkpoint;
use crate::execution::relay::Handover;
use crate::link::physical::{PhysicalLink, PortableLink};
use crate::wire::Wire;

/// Opens every task, in a form that every version reads.
pub(super) fn build() -> String {
    format!("{} (revision {REVISION})", crate::VERSION)
}

#[derive(Serialize, Deserialize)]
pub(super) struct Task {
    pub question: Question,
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
        piece_plan: PiecePlan,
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

/// A link but for its code, and what is asked about it.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Question {
    pub request: Request,
    /// Of the code, and of the whole link.
    pub code_digest: String,
    digest: String,
    link: PortableLink,
}

impl Question {
    pub fn new(link: &PhysicalLink, request: &Request) -> Self {
        Self {
            request: request.clone(),
            code_digest: link.actual.code.soft_digest().to_string(),
            digest: link.digest(request.seed).to_string(),
            link: link.portable(),
        }
    }

    /// Refuses a link that is not the sender's.
    pub fn link(self, code: &Code) -> Result<PhysicalLink> {
        let link = self.link.carrying(code);
        require!(
            link.digest(self.request.seed).to_string() == self.digest,
            "the link of {code} that it rebuilt differs from the one sent; install one build of \
             mcvd on all machines"
        );
        Ok(link)
    }
}
