//! The response of an absorbing sphere: by the paper's formula, the series, or particles.

use super::brownian::Release;
use super::curve::{Curve, peak_time};
use super::{Channel, ChannelKind, series};
use crate::error::Result;

/// A channel's taps depend on its settings alone, so no seed of a run reaches them.
const SEED: u64 = 1;

/// The paper's formula: F(t) = ever · erfc(gap / √t), with t in slots.
struct Plain {
    ever: f64,
    gap: f64,
}

impl Plain {
    fn depth(&self, slots: f64) -> f64 {
        if slots > 0.0 { self.gap / slots.sqrt() } else { f64::INFINITY }
    }
}

impl Curve for Plain {
    fn tap(&self, start: f64) -> f64 {
        let tap = match self.depth(start + 1.0) {
            end if start <= 0.0 => libm::erfc(end),
            // Subtract whichever of erf and erfc is small, to keep the digits of late taps.
            end if end < 0.5 => libm::erf(self.depth(start)) - libm::erf(end),
            end => libm::erfc(end) - libm::erfc(self.depth(start)),
        };
        self.ever * tap.max(0.0)
    }

    fn tail(&self, start: f64) -> Result<f64> {
        Ok(self.ever * libm::erf(self.depth(start)))
    }

    fn peak(&self) -> f64 {
        peak_time(1.5, self.gap * self.gap, 0.0)
    }
}

impl Channel {
    /// The simulation that gives the taps where no formula does.
    pub(super) fn absorbing_release(&self) -> Option<Release> {
        let needs_particles = self.kind() == ChannelKind::Absorbing
            && !self.is_plain()
            && !series::applies_to(&self.geometry());
        needs_particles
            .then(|| Release { follows_tail: true, ..self.release_of(self.particles, SEED) })
    }

    /// A simulation of this channel. It finds an automatic delay for itself.
    pub(crate) fn release_of(&self, molecules: u64, seed: u64) -> Release {
        let timed_for = self.set_shift().is_none().then(|| self.believed().geometry().distance);
        Release { timed_for, ..Release::new(self.geometry(), molecules, seed) }
    }

    pub(super) fn absorbing_curve(&self) -> Box<dyn Curve> {
        if !self.is_plain() {
            return Box::new(series::curve(&self.geometry()));
        }
        let (radius, distance) = (self.radius(), self.distance());
        // Roots are taken apart so that no product of extreme settings overflows.
        let gap = (distance - radius) / 2.0 / self.diffusion().sqrt() / self.slot().sqrt();
        Box::new(Plain { ever: radius / distance, gap })
    }
}
