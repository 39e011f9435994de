//! From a channel's settings to its taps: as given, by a formula's curve, or by particles.

use std::sync::Arc;

use super::brownian::{Pace, Release};
use super::timing::{check_shift, precursor_count};
use super::{Channel, ChannelKind, cache};
use crate::error::{Result, require};
use crate::key::Digest;

/// The share of a release that arrives in each slot, or in each step of so many seconds.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Given {
    pub shares: Arc<[f64]>,
    pub time_step: Option<f64>,
    pub sum: f64,
}

/// A response cut into slots.
#[derive(Clone)]
pub(super) struct Response {
    /// The delay, in slots.
    pub shift: f64,
    /// From the earliest precursor to the last tap.
    pub by_slot: Arc<[f64]>,
    /// The sum of all later taps, where it comes with these.
    pub tail: Option<f64>,
}

impl Channel {
    /// Taps 1 to [`Self::memory`]: the share of a release that is counted in each slot, its own
    /// first.
    ///
    /// Where [`Self::particles`] is `Some`, the first call takes seconds. The same settings always
    /// give the same taps.
    pub fn taps(&self) -> Result<Vec<f64>> {
        Ok(self.taps_of(&self.response()?))
    }

    /// Taps 0, −1, …: the shares that a delayed receiver counts one, two, … slots before a
    /// release's own. There are none without a positive delay.
    pub fn precursors(&self) -> Result<Vec<f64>> {
        if self.set_shift().is_some_and(|shift| shift <= 0.0) {
            return self.check().map(|()| Vec::new());
        }
        Ok(self.response()?.by_slot.iter().rev().skip(self.memory()).copied().collect())
    }

    /// The sum of all taps after the last. For given taps, that is what the memory cuts off.
    ///
    /// ```
    /// let channel = mcvd::Channel::default();
    /// let ever = channel.taps()?.iter().sum::<f64>() + channel.tail_share()?;
    /// assert!((ever - channel.radius() / channel.distance()).abs() < 1e-12);
    /// # Ok::<(), mcvd::Error>(())
    /// ```
    pub fn tail_share(&self) -> Result<f64> {
        let Response { shift, tail, .. } = self.response()?;
        if let Some(tail) = tail {
            return Ok(tail);
        }
        cache::number(self.digest().with_text("tail"), || {
            self.curve().tail(self.memory() as f64 + shift)
        })
    }

    /// How many particles give the taps, if no formula does. That is so with a spherical
    /// transmitter, and on an absorbing sphere where speed · radius / diffusion exceeds 20, or
    /// where a flow meets a reaction rate.
    pub fn particles(&self) -> Option<u64> {
        self.release().map(|release| release.molecules)
    }

    /// The simulation that gives the taps, if one does.
    pub(crate) fn release(&self) -> Option<Release> {
        self.absorbing_release().filter(|_| self.given.is_none())
    }

    /// `None` if `pace` stopped a simulation.
    pub(crate) fn taps_at(&self, pace: Pace) -> Result<Option<Vec<f64>>> {
        Ok(self.response_at(pace)?.map(|response| self.taps_of(&response)))
    }

    /// The taps, unless they have yet to be simulated.
    pub(crate) fn ready_taps(&self) -> Result<Option<Vec<f64>>> {
        Ok(self.ready_response()?.map(|response| self.taps_of(&response)))
    }

    /// The delay, in slots.
    pub(crate) fn shift(&self) -> Result<f64> {
        self.check()?;
        match self.set_shift() {
            Some(shift) => Ok(shift),
            None => Ok(self.response()?.shift),
        }
    }

    fn taps_of(&self, Response { by_slot, .. }: &Response) -> Vec<f64> {
        by_slot[by_slot.len() - self.memory()..].to_vec()
    }

    fn response(&self) -> Result<Response> {
        Ok(self.response_at(Pace::UNWATCHED)?.expect("nothing stops the simulation"))
    }

    fn response_at(&self, pace: Pace) -> Result<Option<Response>> {
        if let Some(response) = self.ready_response()? {
            return Ok(Some(response));
        }
        let release = self.release().expect("other taps are always ready");
        let (hits, is_whole) = release.simulate(pace)?;
        let tail = Some(hits.late as f64 / hits.molecules as f64);
        let response = Response { shift: hits.shift, by_slot: hits.shares().into(), tail };
        Ok(is_whole.then(|| cache::keep(release.digest(), response)))
    }

    fn ready_response(&self) -> Result<Option<Response>> {
        self.check()?;
        if self.given.is_some() {
            return Ok(Some(self.given_response()));
        }
        if let Some(release) = self.release() {
            return Ok(cache::get(release.digest()));
        }
        let digest = self.digest();
        Ok(Some(match cache::get(digest) {
            Some(response) => response,
            None => cache::keep(digest, self.cut_from_curve()?),
        }))
    }

    fn cut_from_curve(&self) -> Result<Response> {
        let (curve, shift) = (self.curve(), self.curve_shift()?);
        let precursors = precursor_count(shift, self.is_observed());
        let tap = |index: usize| curve.tap(index as f64 - precursors as f64 + shift);
        let taps: Vec<f64> = (0..precursors + self.memory()).map(tap).collect();
        require!(
            taps.iter().all(|tap| tap.is_finite()),
            "the channel's sizes are too far apart for its taps to be computed; check the units"
        );
        // Where nearly all is absorbed, rounding must not make it more than all.
        let sum = if self.is_observed() { 1.0 } else { taps.iter().sum::<f64>().max(1.0) };
        Ok(Response { shift, by_slot: taps.iter().map(|tap| tap / sum).collect(), tail: None })
    }

    fn curve_shift(&self) -> Result<f64> {
        if let Some(shift) = self.set_shift() {
            return Ok(shift);
        }
        let believed = self.believed();
        cache::number(believed.digest().with_text("delay"), || {
            let curve = believed.curve();
            // A peak far past the limit is not worth a search.
            check_shift(curve.peak() / 4.0).or_else(|_| check_shift(curve.peak()))?;
            let shift = curve.best_start();
            check_shift(shift).map(|()| shift)
        })
    }

    /// Names the settings of a formula in the cache.
    fn digest(&self) -> Digest {
        let sizes = [self.slot(), self.diffusion(), self.radius(), self.distance()];
        let digest = self.geometry().digest().with_numbers(&sizes);
        let timing = [self.set_shift(), self.believed_distance];
        timing.iter().fold(digest, |digest, number| digest.with_numbers(number.as_slice()))
    }

    /// Refuses the settings that this response does not take, or not at that size.
    pub(super) fn check_response(&self) -> Result<()> {
        if self.given.is_some() {
            require!(
                self.is_plain() && self.receiver_length().is_none(),
                "given taps are the whole channel, so they take no drift, half-life, transmitter, \
                 reaction rate or receiver length"
            );
            return Ok(());
        }
        if !self.is_plain() || self.kind() != ChannelKind::Absorbing {
            self.geometry().check()?;
        }
        if self.release().is_none() {
            self.curve_shift()?;
        }
        Ok(())
    }
}
