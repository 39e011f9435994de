//! What a search returns.

use crate::code::Code;
use crate::link::Link;
use crate::outcome::{Estimate, Stop};
use crate::receiver::Threshold;

/// A designed code with its receiver, and how it compares.
#[derive(Clone, Debug)]
pub struct Design {
    pub(super) link: Link,
    pub(super) estimate: Estimate,
    pub(super) rivals: Vec<(Link, Estimate)>,
    pub(super) order: Option<Vec<usize>>,
    pub(super) steps: u64,
    pub(super) stop: Stop,
}

impl Design {
    /// The code. Its native decoder is the designed one, or the nearest where the receiver
    /// needs none.
    pub fn code(&self) -> &Code {
        self.link.code()
    }

    /// The threshold that the decoder was made for.
    pub fn threshold(&self) -> &Threshold {
        self.link.threshold()
    }

    /// The link on which the code does worst, with the code and its threshold.
    pub fn link(&self) -> &Link {
        &self.link
    }

    /// The error rates on that link, by the exact method wherever it applies.
    pub fn estimate(&self) -> &Estimate {
        &self.estimate
    }

    /// The paper's code and the best other built-in one of this size, each with its native and the
    /// best decoder, on the link where it does worst. Over several links each has one threshold
    /// and one decoder, as the design has. For `feedback` and `sequence` each has one entry, and
    /// so has the best code with state of this rate.
    pub fn rivals(&self) -> impl Iterator<Item = (&Link, &Estimate)> {
        self.rivals.iter().map(|(link, estimate)| (link, estimate))
    }

    /// For a permuted code: the old position of each new one, from 0.
    pub fn order(&self) -> Option<&[usize]> {
        self.order.as_deref()
    }

    /// The changes that the search tried.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// Why the search ended.
    pub fn stop(&self) -> Stop {
        self.stop
    }
}
