//! Where the receiver's slots lie in time: its delay, and how far its memory reaches.
//!
//! With a delay T, tap i is F(i·slot + T) − F((i − 1)·slot + T) where counts are gathered, and
//! P((i − 1)·slot + T) where they are observed. Inside the library T is a *shift*, in slots.

use std::fmt::{self, Display, Formatter};
use std::str::FromStr;

use super::Channel;
use super::given::whole_if_near;
use crate::error::{Error, Result, refuse, require};
use crate::limits::TAPS;

/// How far the receiver's clock runs behind the transmitter's.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Delay {
    /// The delay that makes tap 1 largest.
    Auto,
    /// So many seconds, which may be negative. On given taps, a whole number of slots.
    Seconds(f64),
}

impl Display for Delay {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Auto => formatter.pad("auto"),
            Self::Seconds(seconds) => seconds.fmt(formatter),
        }
    }
}

impl FromStr for Delay {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.trim().parse::<f64>() {
            Ok(seconds) if seconds.is_finite() => Ok(Self::Seconds(seconds)),
            _ if text.trim().eq_ignore_ascii_case("auto") => Ok(Self::Auto),
            _ => refuse!("{text:?} is no delay; give a number of seconds, or auto"),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Memory {
    Taps(usize),
    Seconds(f64),
    /// As many taps as the given response fills.
    Whole,
}

impl Channel {
    /// Sets the receiver's delay. Unless set, it is 0 where counts are gathered, and automatic
    /// where they are observed.
    ///
    /// ```
    /// use mcvd::{Channel, Delay};
    ///
    /// let far = Channel::default().with_distance(30.0);
    /// let timed = far.clone().with_delay(Delay::Auto);
    /// assert!(timed.taps()?[0] > 10.0 * far.taps()?[0]);
    /// assert_eq!(timed.precursors()?.len(), 4);
    /// # Ok::<(), mcvd::Error>(())
    /// ```
    pub fn with_delay(mut self, delay: Delay) -> Self {
        self.delay = Some(match delay {
            // Adding zero turns −0 into 0, so that equal channels get equal random streams.
            Delay::Seconds(seconds) => Delay::Seconds(seconds + 0.0),
            Delay::Auto => Delay::Auto,
        });
        self
    }

    /// The delay as asked, if one was.
    pub fn delay(&self) -> Option<Delay> {
        self.delay
    }

    /// The delay in seconds. An automatic one takes a simulation where particles give the taps.
    pub fn delay_used(&self) -> Result<f64> {
        match self.delay {
            Some(Delay::Seconds(seconds)) => self.check().map(|()| seconds),
            _ => Ok(self.shift()? * self.slot()),
        }
    }

    /// Sets the number of taps.
    pub fn with_memory(mut self, memory: usize) -> Self {
        self.memory = Memory::Taps(memory);
        self
    }

    /// Sets the memory as a time: the fewest taps that span it, whatever the slot.
    ///
    /// ```
    /// let channel = mcvd::Channel::default().with_memory_seconds(12.0);
    /// assert_eq!((channel.memory(), channel.with_slot(0.12).memory()), (40, 100));
    /// ```
    pub fn with_memory_seconds(mut self, seconds: f64) -> Self {
        self.memory = Memory::Seconds(seconds);
        self
    }

    /// The memory in seconds, if it was set as a time.
    pub fn memory_seconds(&self) -> Option<f64> {
        match self.memory {
            Memory::Seconds(seconds) => Some(seconds),
            _ => None,
        }
    }

    /// The number of taps, counted from tap 1.
    pub fn memory(&self) -> usize {
        match self.memory {
            Memory::Taps(taps) => taps,
            Memory::Seconds(seconds) => whole_if_near(seconds / self.slot()).ceil() as usize,
            Memory::Whole => self.given_slots_left(),
        }
    }

    /// The same channel, with any automatic delay chosen as if it had this distance.
    pub(crate) fn timed_for(mut self, distance: f64) -> Self {
        let differs = self.set_shift().is_none() && distance != self.distance();
        self.believed_distance = differs.then_some(distance);
        self
    }

    /// The channel whose tap 1 an automatic delay makes largest.
    pub(super) fn believed(&self) -> Self {
        let distance = self.believed_distance.unwrap_or(self.distance());
        self.clone().with_distance(distance).timed_for(distance)
    }

    /// The delay in slots, unless it is automatic.
    pub(super) fn set_shift(&self) -> Option<f64> {
        match self.delay {
            Some(Delay::Seconds(seconds)) => Some(whole_if_near(seconds / self.slot())),
            Some(Delay::Auto) => None,
            None => (!self.is_observed()).then_some(0.0),
        }
    }

    pub(super) fn check_timing(&self) -> Result<()> {
        let (memory, slot) = (self.memory(), self.slot());
        if let Some(seconds) = self.memory_seconds() {
            require!(
                seconds > 0.0 && seconds.is_finite(),
                "memory is {seconds} s; it must be a finite time above 0"
            );
            require!(
                memory <= TAPS,
                "memory is {seconds} s, which is {memory} slots of {slot} s; the limit is {TAPS} taps"
            );
        }
        require!(memory >= 1, "memory is 0; a channel needs at least one tap");
        require!(memory <= TAPS, "memory is {memory}; the limit is {TAPS} taps");
        let Some(shift) = self.set_shift() else { return Ok(()) };
        let seconds = shift * slot;
        // An observer sees nothing at the instant of the release, but taps without times have none.
        let starts_empty =
            self.is_observed() && (self.given.is_none() || self.time_step().is_some());
        require!(shift.is_finite(), "delay is {seconds}; it must be a finite number, or auto");
        require!(
            memory as f64 + shift > f64::from(u8::from(starts_empty)),
            "delay is {seconds} s, so no tap up to the last, tap {memory}, comes after the release; \
             set a later delay or a longer memory"
        );
        check_shift(shift)
    }
}

/// How many of taps 0, −1, … come after the release.
pub(super) fn precursor_count(shift: f64, is_observed: bool) -> usize {
    (shift.ceil() as usize).saturating_sub(usize::from(is_observed))
}

pub(super) fn check_shift(shift: f64) -> Result<()> {
    require!(
        shift <= TAPS as f64,
        "the delay is {shift:.3e} slots, and each brings a precursor tap; the limit is {TAPS}, so \
         set a longer slot or a shorter delay"
    );
    Ok(())
}
