//! From the shares that a user gave to the taps of a slot.

use super::response::{Given, Response};
use super::timing::{Memory, precursor_count};
use super::{Channel, ChannelKind};
use crate::error::{Result, require};
use crate::limits::TAPS;

/// A count of steps that is this near a whole number, relatively, is that number: 0.3 / 0.1 is
/// not 3 in floating point, and times may have passed through single precision.
const ROUNDING: f64 = 2e-7;

pub(super) fn whole_if_near(steps: f64) -> f64 {
    if (steps - steps.round()).abs() <= ROUNDING * steps.abs() { steps.round() } else { steps }
}

impl Channel {
    /// A channel with a measured or simulated response: the share of a release that arrives in
    /// each slot. Its geometry is not used, and its slot is only a label.
    ///
    /// ```
    /// let channel = mcvd::Channel::from_taps(vec![0.3, 0.1, 0.05])?;
    /// assert_eq!(channel.with_memory(2).taps()?, [0.3, 0.1]);
    /// # Ok::<(), mcvd::Error>(())
    /// ```
    pub fn from_taps(taps: Vec<f64>) -> Result<Self> {
        Self::from_shares(ChannelKind::Absorbing, None, taps)
    }

    /// A channel whose response was recorded in steps of `time_step` seconds: `shares[i]` of a
    /// release arrives in step i. The steps are summed into slots of any length from one step up,
    /// and a step that two slots share is split between them in proportion.
    ///
    /// Unless they are set, the slot is one step and the memory is the whole response.
    ///
    /// ```
    /// let channel = mcvd::Channel::from_response(0.1, vec![0.25, 0.125, 0.0625])?;
    /// assert_eq!(channel.with_slot(0.15).taps()?, [0.3125, 0.125]);
    /// # Ok::<(), mcvd::Error>(())
    /// ```
    pub fn from_response(time_step: f64, shares: Vec<f64>) -> Result<Self> {
        Self::from_shares(ChannelKind::Absorbing, Some(time_step), shares)
    }

    /// [`Self::from_taps`], or with a step [`Self::from_response`], for any kind of channel.
    ///
    /// An observer may see a molecule again, so its shares may sum past 1. With a step, `shares[i]`
    /// is what it sees at the end of step i, and its taps are read off the line through those.
    ///
    /// ```
    /// use mcvd::{Channel, ChannelKind};
    ///
    /// let seen = Channel::from_shares(ChannelKind::Passive, Some(0.1), vec![0.3, 0.8, 0.6, 0.4])?;
    /// assert_eq!(seen.with_slot(0.2).taps()?, [0.8, 0.4]);
    /// # Ok::<(), mcvd::Error>(())
    /// ```
    pub fn from_shares(
        kind: ChannelKind,
        time_step: Option<f64>,
        shares: Vec<f64>,
    ) -> Result<Self> {
        let mut channel = Self::default().with_kind(kind);
        match time_step {
            None => {
                require!(
                    shares.len() <= TAPS,
                    "{} taps were given; the limit is {TAPS}",
                    shares.len()
                );
            }
            Some(step) => {
                require!(
                    step > 0.0 && step.is_finite(),
                    "the time step is {step}; it must be a finite number above 0"
                );
                channel = channel.with_slot(step);
            }
        }
        for (index, tap) in (1..).zip(&shares) {
            require!(
                (0.0..=1.0).contains(tap),
                "tap {index} is {tap}; a tap is a share from 0 to 1"
            );
        }
        let sum: f64 = shares.iter().sum();
        require!(sum > 0.0, "no tap is above 0, so nothing arrives");
        channel.check_sum(sum)?;
        // Adding zero turns −0 into 0, so that equal channels get equal random streams.
        let shares = shares.iter().map(|tap| tap + 0.0).collect();
        (channel.memory, channel.given) = (Memory::Whole, Some(Given { shares, time_step, sum }));
        Ok(channel)
    }

    fn check_sum(&self, sum: f64) -> Result<()> {
        require!(
            sum <= 1.0 + 1e-9 || self.is_observed(),
            "the taps sum to {sum}; they are shares of one release, so divide by the molecules released"
        );
        Ok(())
    }

    /// The taps that [`Self::from_taps`] was given, before [`Self::with_memory`] cuts them short,
    /// or the shares that [`Self::from_response`] was given.
    pub fn given_taps(&self) -> Option<&[f64]> {
        self.given.as_ref().map(|given| &*given.shares)
    }

    /// The step in seconds that [`Self::from_response`] was given.
    pub fn time_step(&self) -> Option<f64> {
        self.given.as_ref()?.time_step
    }

    /// Whether the shares are what an observer saw at known times.
    fn has_samples(&self) -> bool {
        self.is_observed() && self.time_step().is_some()
    }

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
        let shift = self.given_shift();
        if self.has_samples() {
            let steps = self.given_taps().map_or(0, <[f64]>::len) as f64;
            return whole_if_near(steps / self.steps_in_slot() - shift + 1.0) as usize;
        }
        (self.given_slots() as f64 - shift) as usize
    }

    /// The delay in slots. An automatic one goes to the first of the largest taps.
    fn given_shift(&self) -> f64 {
        self.set_shift().unwrap_or_else(|| {
            if self.has_samples() {
                let samples = self.given_taps().unwrap_or_default().iter().enumerate().rev();
                let (index, _) =
                    samples.max_by(|one, other| one.1.total_cmp(other.1)).unwrap_or((0, &0.0));
                return whole_if_near((index + 1) as f64 / self.steps_in_slot());
            }
            // A slot that is shorter than a step is refused, and must not be searched first.
            let slots = if self.steps_in_slot() >= 1.0 { self.given_slots() } else { 0 };
            let taps = (0..slots).rev().map(|index| (index as f64, self.given_tap(index as f64)));
            taps.max_by(|one, other| one.1.total_cmp(&other.1)).map_or(0.0, |(start, _)| start)
        })
    }

    pub(super) fn check_given(&self) -> Result<()> {
        let Some(Given { sum, .. }) = self.given else { return Ok(()) };
        self.check_sum(sum)?;
        let (slot, memory, given) = (self.slot(), self.memory(), self.given_slots_left());
        let shift = self.given_shift();
        require!(
            shift.fract() == 0.0 || self.has_samples(),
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
        let precursors = precursor_count(shift, self.has_samples()) as i64;
        let memory = self.memory() as i64;
        let tap = |index: i64| self.given_tap(index as f64 + shift);
        let tail =
            (memory..self.given_slots_left() as i64).map(tap).fold(0.0, |sum, tap| sum + tap);
        Response { shift, by_slot: (-precursors..memory).map(tap).collect(), tail: Some(tail) }
    }

    /// F(start + 1) − F(start) in slots, where F joins the running sums by straight lines, or
    /// P(start), where P so joins the samples.
    fn given_tap(&self, start: f64) -> f64 {
        let shares = self.given_taps().unwrap_or_default();
        if self.has_samples() {
            let steps = whole_if_near(start * self.steps_in_slot()).clamp(0.0, shares.len() as f64);
            let sample = |step: f64| (step as usize).checked_sub(1).map_or(0.0, |at| shares[at]);
            let (before, after) = (sample(steps.floor()), sample(steps.ceil()));
            return before + (after - before) * steps.fract();
        }
        let edge = |slots: f64| (slots * self.steps_in_slot()).clamp(0.0, shares.len() as f64);
        let (start, end) = (edge(start), edge(start + 1.0));
        let part = |step: usize| end.min(step as f64 + 1.0) - start.max(step as f64);
        let steps = start as usize..end.ceil() as usize;
        steps.fold(0.0, |sum, step| sum + part(step) * shares[step]).min(1.0)
    }
}
