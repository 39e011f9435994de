//! The response of an absorbing sphere: by the paper's formula, the series, or particles.

use super::brownian::Release;
use super::geometry::Geometry;
use super::{Channel, cache, series};
use crate::error::{Result, require};

/// A channel's taps depend on its settings alone, so no seed of a run reaches them.
const SEED: u64 = 1;

impl Channel {
    /// The simulation that gives the taps where no formula does.
    pub(super) fn absorbing_release(&self) -> Option<Release> {
        let geometry = self.geometry();
        let release = Release { geometry, molecules: self.particles, seed: SEED, step: None };
        (!self.is_plain() && !series::applies_to(&geometry)).then_some(release)
    }

    pub(super) fn absorbing_taps(&self) -> Vec<f64> {
        if self.is_plain() {
            return self.plain_taps();
        }
        let geometry = self.geometry();
        cache::get(geometry.digest())
            .unwrap_or_else(|| cache::keep(geometry.digest(), series::taps(&geometry)))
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

    /// The seconds in a unit of the geometry's time.
    pub(crate) fn time_unit(&self) -> f64 {
        self.radius() * self.radius() / (2.0 * self.diffusion())
    }

    pub(crate) fn geometry(&self) -> Geometry {
        let (radius, time_unit) = (self.radius(), self.time_unit());
        Geometry {
            distance: self.distance() / radius,
            slot: self.slot() / time_unit,
            memory: self.memory(),
            drift: self.drift().map(|speed| speed * time_unit / radius),
            decay: self.half_life().map_or(0.0, |life| Geometry::decay_of(life / time_unit)),
            transmitter_radius: self.transmitter_radius() / radius,
        }
    }

    pub(super) fn check_flow_decay_and_transmitter(&self) -> Result<()> {
        let (drift, transmitter_radius) = (self.drift(), self.transmitter_radius());
        require!(
            drift.iter().all(|speed| speed.is_finite()),
            "drift is {drift:?}; it must be finite"
        );
        if let Some(seconds) = self.half_life() {
            require!(
                seconds > 0.0 && seconds.is_finite(),
                "half-life is {seconds}; it must be a finite number above 0, or left out for no decay"
            );
        }
        require!(
            transmitter_radius >= 0.0 && transmitter_radius.is_finite(),
            "transmitter-radius is {transmitter_radius}; it must be a finite number, 0 for a point"
        );
        self.geometry().check()
    }
}
