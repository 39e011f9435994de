//! A code, a channel, a receiver and a budget.

mod budget;
mod builder;
pub(crate) mod physical;
mod spec;
pub(crate) mod system;
mod transmit;
mod transmitter;

pub use self::budget::Budget;
pub use self::builder::LinkBuilder;
use self::spec::LinkSpec;
pub use self::transmitter::StreamTransmitter;
use crate::channel::{Channel, Counts, Tail};
use crate::code::{Code, Decoder};
use crate::error::Result;
use crate::receiver::{Receiver, Threshold};

/// Everything that decides an error rate. [`Link::builder`] makes one, and checks it.
#[derive(Clone, Debug)]
pub struct Link {
    spec: LinkSpec,
    molecules_sent: u64,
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
        &self.spec.code
    }

    /// The channel as asked, before the budget.
    pub fn channel(&self) -> &Channel {
        &self.spec.channel
    }

    /// The molecules as asked, before the budget.
    pub fn molecules(&self) -> u64 {
        self.spec.counts.molecules
    }

    /// The molecules released for a 1, after the budget.
    pub fn molecules_sent(&self) -> u64 {
        self.molecules_sent
    }

    /// The length of a slot in seconds, after the budget.
    pub fn slot_used(&self) -> f64 {
        self.spec.slot_used()
    }

    /// The variance of the receiver's noise.
    pub fn noise_variance(&self) -> f64 {
        self.spec.counts.noise_variance
    }

    /// The count model.
    pub fn counts(&self) -> Counts {
        self.spec.counts.model
    }

    /// Whether the channel is emptied before every word.
    pub fn refresh(&self) -> bool {
        self.spec.counts.refresh
    }

    /// The mean stray molecules in a slot as asked, before the budget.
    pub fn background(&self) -> f64 {
        self.spec.counts.background
    }

    /// What becomes of the molecules that arrive after the last tap.
    pub fn tail(&self) -> Tail {
        self.spec.counts.tail
    }

    /// The mean stray molecules in a slot, after the budget.
    pub(crate) fn background_used(&self) -> f64 {
        match self.channel().is_observed() {
            true => self.background(),
            false => self.background() * (self.slot_used() / self.channel().slot()),
        }
    }

    /// The mean of the Poisson count that every slot gets: the background after the budget, and any
    /// steady tail.
    pub fn stray_molecules(&self) -> Result<f64> {
        self.stray_molecules_on(&self.channel_used())
    }

    pub(crate) fn stray_molecules_on(&self, channel: &Channel) -> Result<f64> {
        Ok(match self.has_tail() {
            true => {
                self.background_used()
                    + self.molecules_sent as f64
                        * self.code().mean_density()
                        * channel.tail_share()?
            }
            false => self.background_used(),
        })
    }

    /// Whether molecules that arrive after the last tap are counted.
    pub(crate) fn has_tail(&self) -> bool {
        self.tail() == Tail::Steady && !self.refresh()
    }

    /// The budget.
    pub fn budget(&self) -> Budget {
        self.spec.budget
    }

    /// The receiver.
    pub fn receiver(&self) -> Receiver {
        self.spec.receiver.kind
    }

    /// The threshold as asked.
    pub fn threshold(&self) -> &Threshold {
        &self.spec.receiver.threshold
    }

    /// The decoder.
    pub fn decoder(&self) -> Decoder {
        self.spec.receiver.decoder
    }

    /// The most rounds of the receiver, if it is the iterative one.
    pub fn iterations(&self) -> Option<usize> {
        self.spec.receiver.iterations()
    }

    /// The distance that the receiver believes in, if it is not the true one.
    pub fn assume_distance(&self) -> Option<f64> {
        self.spec.assume_distance
    }

    /// The channel with the slot that the budget leaves.
    pub fn channel_used(&self) -> Channel {
        let [actual, _] = self.channels_used();
        actual
    }

    /// That, and the same as the receiver believes it to be.
    pub(crate) fn channels_used(&self) -> [Channel; 2] {
        self.spec.channels_used()
    }
}
