//! Where a channel's taps come from: the user, the paper's formula, the series, or particles.

use super::brownian::{Pace, Release};
use super::scene::Scene;
use super::{Channel, cache, series};
use crate::error::Result;

/// A channel's taps depend on its settings alone, so no seed of a run reaches them.
const SEED: u64 = 1;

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
        let scene = self.scene();
        let release = Release { scene, molecules: self.particles, seed: SEED, step: None };
        (!self.is_plain() && !series::applies_to(&scene)).then_some(release)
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
        Ok(Some(match self.given_taps() {
            Some(shares) => self.summed_into_slots(shares),
            None if self.is_plain() => self.plain_taps(),
            None => {
                let scene = self.scene();
                cache::get(scene.digest())
                    .unwrap_or_else(|| cache::keep(scene.digest(), series::taps(&scene)))
            }
        }))
    }

    fn plain_taps(&self) -> Vec<f64> {
        let (radius, distance) = (self.radius(), self.distance());
        // Roots are taken apart so that no product of extreme settings overflows.
        let gap = (distance - radius) / 2.0 / self.diffusion().sqrt() / self.slot().sqrt();
        let depth = |slots: usize| gap / (slots as f64).sqrt();
        let tap = |index: usize| match (index, depth(index + 1)) {
            (0, end) => libm::erfc(end),
            // Subtract whichever of erf and erfc is small, to keep the digits of late taps.
            (_, end) if end < 0.5 => libm::erf(depth(index)) - libm::erf(end),
            (_, end) => libm::erfc(end) - libm::erfc(depth(index)),
        };
        (0..self.memory()).map(|index| radius / distance * tap(index).max(0.0)).collect()
    }

    /// The seconds in a unit of the scene's time.
    pub(crate) fn time_unit(&self) -> f64 {
        self.radius() * self.radius() / (2.0 * self.diffusion())
    }

    pub(crate) fn scene(&self) -> Scene {
        let (radius, time_unit) = (self.radius(), self.time_unit());
        Scene {
            distance: self.distance() / radius,
            slot: self.slot() / time_unit,
            memory: self.memory(),
            drift: self.drift().map(|speed| speed * time_unit / radius),
            decay: self.half_life().map_or(0.0, |life| Scene::decay_of(life / time_unit)),
            transmitter_radius: self.transmitter_radius() / radius,
        }
    }
}
