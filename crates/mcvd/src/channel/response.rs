//! The list of impulse responses. A new one takes a file, a variant here, and an arm in each match.

use std::sync::Arc;

use super::brownian::{Pace, Release};
use super::{Channel, cache};
use crate::error::{Result, require};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Response {
    Absorbing,
    /// The share of a release that arrives in each slot, or in each step of so many seconds.
    Given {
        shares: Arc<[f64]>,
        time_step: Option<f64>,
    },
}

impl Channel {
    /// The share of a release that arrives in each slot, its own first.
    ///
    /// Where [`Self::particles`] is `Some`, the first call takes seconds. The same settings always
    /// give the same taps.
    pub fn taps(&self) -> Result<Vec<f64>> {
        Ok(self.taps_at(Pace::UNWATCHED)?.expect("nothing stops the simulation"))
    }

    /// How many particles give the taps, if no formula does. That is so with a spherical
    /// transmitter, and where speed · radius / diffusion exceeds 20.
    pub fn particles(&self) -> Option<u64> {
        self.release().map(|release| release.molecules)
    }

    /// The simulation that gives the taps, if one does.
    pub(crate) fn release(&self) -> Option<Release> {
        match self.response {
            Response::Absorbing => self.absorbing_release(),
            Response::Given { .. } => None,
        }
    }

    /// `None` if `pace` stopped a simulation.
    pub(crate) fn taps_at(&self, pace: Pace) -> Result<Option<Vec<f64>>> {
        if let Some(taps) = self.ready_taps()? {
            return Ok(Some(taps));
        }
        let release = self.release().expect("other taps are always ready");
        let hits = release.simulate(pace)?;
        let is_whole = hits.molecules == release.molecules;
        Ok(is_whole.then(|| cache::keep(release.digest(), hits.shares())))
    }

    /// The taps, unless they have yet to be simulated.
    pub(crate) fn ready_taps(&self) -> Result<Option<Vec<f64>>> {
        self.check()?;
        if let Some(release) = self.release() {
            return Ok(cache::get(release.digest()));
        }
        Ok(Some(match &self.response {
            Response::Absorbing => self.absorbing_taps(),
            Response::Given { shares, .. } => self.summed_into_slots(shares),
        }))
    }

    /// Refuses the settings that this response does not take, or not at that size.
    pub(super) fn check_response(&self) -> Result<()> {
        match self.response {
            Response::Absorbing if self.is_plain() => {}
            Response::Absorbing => self.check_flow_decay_and_transmitter()?,
            Response::Given { .. } => {
                require!(
                    self.is_plain(),
                    "given taps are the whole channel, so they take no drift, half-life or transmitter"
                );
            }
        }
        Ok(())
    }
}
