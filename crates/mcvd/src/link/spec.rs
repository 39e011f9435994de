//! The one description of a link: what a user asked for, as plain data.

use super::Budget;
use crate::channel::{Channel, Counts, Tail};
use crate::code::Code;
use crate::receiver::ReceiverSpec;

#[derive(Clone, Debug)]
pub(super) struct LinkSpec {
    pub code: Code,
    /// The impulse response that the uncoded link has.
    pub channel: Channel,
    pub counts: CountSpec,
    pub budget: Budget,
    pub receiver: ReceiverSpec,
    /// The distance that the receiver believes in, if not the true one.
    pub assume_distance: Option<f64>,
}

/// How the response turns into counts.
#[derive(Clone, Debug)]
pub(super) struct CountSpec {
    pub model: Counts,
    /// For a 1 of the uncoded link.
    pub molecules: u64,
    pub noise_variance: f64,
    pub refresh: bool,
    /// Stray molecules in a slot of the uncoded link.
    pub background: f64,
    pub tail: Tail,
}

impl LinkSpec {
    pub fn slot_used(&self) -> f64 {
        self.budget.slot(&self.code, self.channel.slot())
    }

    /// The channel after the budget: as it is, and as the receiver believes it to be.
    pub fn channels_used(&self) -> [Channel; 2] {
        let actual = self.channel.clone().with_slot(self.slot_used());
        let believed = self.assume_distance.unwrap_or(actual.distance());
        // The receiver sets its clock by what it believes.
        [actual.clone().timed_for(believed), actual.with_distance(believed)]
    }
}
