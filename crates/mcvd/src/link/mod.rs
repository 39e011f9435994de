//! A code, a channel, a receiver and a budget.

mod budget;
mod builder;
pub(crate) mod system;
mod transmit;

pub use self::budget::Budget;
pub use self::builder::LinkBuilder;
use crate::channel::{Channel, Counts};
use crate::code::{Code, Decoder};
use crate::receiver::{Receiver, Threshold};

/// Everything that decides an error rate. [`Link::builder`] makes one, and checks it.
#[derive(Clone, Debug)]
pub struct Link {
    code: Code,
    channel: Channel,
    molecules: u64,
    molecules_sent: u64,
    noise_variance: f64,
    counts: Counts,
    refresh: bool,
    budget: Budget,
    receiver: Receiver,
    threshold: Threshold,
    decoder: Decoder,
    assume_distance: Option<f64>,
}

impl Link {
    /// The molecules for a 1 unless set: those of the paper's printed error rates.
    pub const DEFAULT_MOLECULES: u64 = 275;

    /// Starts from the paper's channel, without noise, and the default of every choice.
    pub fn builder(code: Code) -> LinkBuilder {
        LinkBuilder::new(code)
    }

    /// The code.
    pub fn code(&self) -> &Code {
        &self.code
    }

    /// The channel as asked, before the budget.
    pub fn channel(&self) -> &Channel {
        &self.channel
    }

    /// The molecules as asked, before the budget.
    pub fn molecules(&self) -> u64 {
        self.molecules
    }

    /// The molecules released for a 1, after the budget.
    pub fn molecules_sent(&self) -> u64 {
        self.molecules_sent
    }

    /// The length of a slot in seconds, after the budget.
    pub fn slot_used(&self) -> f64 {
        self.budget.slot(&self.code, self.channel.slot())
    }

    /// The variance of the receiver's noise.
    pub fn noise_variance(&self) -> f64 {
        self.noise_variance
    }

    /// The count model.
    pub fn counts(&self) -> Counts {
        self.counts
    }

    /// Whether the channel is emptied before every word.
    pub fn refresh(&self) -> bool {
        self.refresh
    }

    /// The budget.
    pub fn budget(&self) -> Budget {
        self.budget
    }

    /// The receiver.
    pub fn receiver(&self) -> Receiver {
        self.receiver
    }

    /// The threshold as asked.
    pub fn threshold(&self) -> &Threshold {
        &self.threshold
    }

    /// The decoder.
    pub fn decoder(&self) -> Decoder {
        self.decoder
    }

    /// The distance that the receiver believes in, if it is not the true one.
    pub fn assume_distance(&self) -> Option<f64> {
        self.assume_distance
    }

    /// The channel after the budget: as it is, and as the receiver believes it to be.
    pub(crate) fn channels_used(&self) -> [Channel; 2] {
        let actual = self.channel.clone().with_slot(self.slot_used());
        let assumed =
            actual.clone().with_distance(self.assume_distance.unwrap_or(actual.distance()));
        [actual, assumed]
    }
}
