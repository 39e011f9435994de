//! From the shares that a user gave to the taps of a slot.

use super::Channel;
use crate::error::{Result, require};

/// A count of steps that is this near a whole number, relatively, is that number: 0.3 / 0.1 is
/// not 3 in floating point, and times may have passed through single precision.
const ROUNDING: f64 = 2e-7;

fn whole_if_near(steps: f64) -> f64 {
    if (steps - steps.round()).abs() <= ROUNDING * steps { steps.round() } else { steps }
}

impl Channel {
    /// How many of the given shares fall into a slot: 1 unless they have a time step.
    #[doc(hidden)]
    pub fn steps_in_slot(&self) -> f64 {
        self.time_step().map_or(1.0, |step| whole_if_near(self.slot() / step))
    }

    /// The slots that the given shares reach. They may fill only a part of the last.
    pub(super) fn given_slots(&self) -> usize {
        let steps = self.given_taps().map_or(0, <[f64]>::len);
        (whole_if_near(steps as f64 / self.steps_in_slot()).ceil() as usize).max(1)
    }

    pub(super) fn check_given(&self) -> Result<()> {
        let (slot, memory, given) = (self.slot(), self.memory(), self.given_slots());
        match self.time_step() {
            None => {
                require!(
                    self.given_taps().is_none() || memory <= given,
                    "memory is {memory}, but only {given} taps were given; it can only cut them short"
                );
            }
            Some(step) => {
                require!(
                    self.steps_in_slot() >= 1.0,
                    "the slot is {slot} s, and the given response has steps of {step} s, which cannot \
                     be divided; set a longer slot, or give finer steps"
                );
                require!(
                    memory <= given,
                    "memory is {memory}, but the given response ends after {given} slots of {slot} s; \
                     leave the memory out to use them all"
                );
            }
        }
        Ok(())
    }

    /// Tap i is F((i + 1)·slot) − F(i·slot), where F joins the running sums by straight lines.
    pub(super) fn summed_into_slots(&self, shares: &[f64]) -> Vec<f64> {
        let edge = |slots: usize| (slots as f64 * self.steps_in_slot()).min(shares.len() as f64);
        let tap = |index: usize| {
            let (start, end) = (edge(index), edge(index + 1));
            let part = |step: usize| end.min(step as f64 + 1.0) - start.max(step as f64);
            let steps = start as usize..end.ceil() as usize;
            steps.fold(0.0, |sum, step| sum + part(step) * shares[step]).min(1.0)
        };
        (0..self.memory()).map(tap).collect()
    }
}
