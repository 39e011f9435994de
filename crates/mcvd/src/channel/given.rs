//! From the shares that a user gave to the taps of a slot.

use super::Channel;
use super::response::Response;
use crate::error::{Result, require};
use crate::limits::TAPS;

/// A count of steps that is this near a whole number, relatively, is that number: 0.3 / 0.1 is
/// not 3 in floating point, and times may have passed through single precision.
const ROUNDING: f64 = 2e-7;

pub(super) fn whole_if_near(steps: f64) -> f64 {
    if (steps - steps.round()).abs() <= ROUNDING * steps.abs() { steps.round() } else { steps }
}

impl Channel {
    /// How many of the given shares fall into a slot: 1 unless they have a time step.
    #[doc(hidden)]
    pub fn steps_in_slot(&self) -> f64 {
        self.time_step().map_or(1.0, |step| whole_if_near(self.slot() / step))
    }

    /// The slots that the given shares reach. They may fill only a part of the last.
    fn given_slots(&self) -> usize {
        let steps = self.given_taps().map_or(0, <[f64]>::len);
        (whole_if_near(steps as f64 / self.steps_in_slot()).ceil() as usize).max(1)
    }

    /// Those of them from tap 1 on.
    pub(super) fn given_slots_left(&self) -> usize {
        (self.given_slots() as f64 - self.given_shift()) as usize
    }

    /// The delay in slots. An automatic one goes to the first of the largest taps.
    fn given_shift(&self) -> f64 {
        self.set_shift().unwrap_or_else(|| {
            // A slot that is shorter than a step is refused, and must not be searched first.
            let slots = if self.steps_in_slot() >= 1.0 { self.given_slots() } else { 0 };
            let taps = (0..slots).rev().map(|index| (index as f64, self.given_tap(index as f64)));
            taps.max_by(|one, other| one.1.total_cmp(&other.1)).map_or(0.0, |(start, _)| start)
        })
    }

    pub(super) fn check_given(&self) -> Result<()> {
        if self.given.is_none() {
            return Ok(());
        }
        let (slot, memory, given) = (self.slot(), self.memory(), self.given_slots_left());
        let shift = self.given_shift();
        require!(
            shift.fract() == 0.0,
            "delay is {shift:.4} slots of {slot} s; given taps can only move by whole slots"
        );
        require!(
            given >= 1 && shift <= TAPS as f64,
            "delay is {shift} slots, which is past the given taps or the limit of {TAPS}; set a \
             shorter one, or auto"
        );
        let delayed = if shift == 0.0 { "" } else { ", counted from the delay" };
        match self.time_step() {
            None => {
                require!(
                    memory <= given,
                    "memory is {memory}, but only {given} taps were given{delayed}; it can only cut them short"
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
                    "memory is {memory}, but the given response ends after {given} slots of {slot} s\
                     {delayed}; leave the memory out to use them all"
                );
            }
        }
        Ok(())
    }

    pub(super) fn given_response(&self) -> Response {
        let shift = self.given_shift();
        let end = self.memory() as i64 + shift as i64;
        let tap = |start: i64| self.given_tap(start as f64);
        let tail = (end..self.given_slots() as i64).map(tap).fold(0.0, |sum, tap| sum + tap);
        Response {
            shift,
            by_slot: ((shift as i64).min(0)..end).map(tap).collect(),
            tail: Some(tail),
        }
    }

    /// F(start + 1) − F(start) in slots, where F joins the running sums by straight lines.
    fn given_tap(&self, start: f64) -> f64 {
        let shares = self.given_taps().unwrap_or_default();
        let edge = |slots: f64| (slots * self.steps_in_slot()).clamp(0.0, shares.len() as f64);
        let (start, end) = (edge(start), edge(start + 1.0));
        let part = |step: usize| end.min(step as f64 + 1.0) - start.max(step as f64);
        let steps = start as usize..end.ceil() as usize;
        steps.fold(0.0, |sum, step| sum + part(step) * shares[step]).min(1.0)
    }
}
