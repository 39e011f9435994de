//! Free diffusion from a point to an absorbing sphere.

use crate::error::{Result, require};
use crate::limits::TAPS;

/// The geometry and timing of a channel, in seconds and micrometres. The default is the paper's.
///
/// By time t the sphere has absorbed the share F(t) = (r / r₀) · erfc((r₀ − r) / √(4Dt)) of a
/// release. Tap i is the share that arrives in the i-th slot.
///
/// ```
/// let taps = mcvd::Channel::default().with_slot(0.3).taps()?;
/// assert!((taps[0] - 0.23440719).abs() < 1e-8);
/// # Ok::<(), mcvd::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Channel {
    slot: f64,
    memory: usize,
    diffusion: f64,
    radius: f64,
    distance: f64,
}

impl Default for Channel {
    fn default() -> Self {
        Self { slot: 0.3, memory: 40, diffusion: 79.4, radius: 5.0, distance: 10.0 }
    }
}

impl Channel {
    /// Sets the length of a slot, in seconds.
    pub fn with_slot(self, slot: f64) -> Self {
        Self { slot, ..self }
    }

    /// Sets the number of taps.
    pub fn with_memory(self, memory: usize) -> Self {
        Self { memory, ..self }
    }

    /// Sets the diffusion coefficient, in µm²/s.
    pub fn with_diffusion(self, diffusion: f64) -> Self {
        Self { diffusion, ..self }
    }

    /// Sets the receiver's radius, in µm.
    pub fn with_radius(self, radius: f64) -> Self {
        Self { radius, ..self }
    }

    /// Sets the distance from the transmitter to the receiver's centre, in µm.
    pub fn with_distance(self, distance: f64) -> Self {
        Self { distance, ..self }
    }

    /// The length of a slot, in seconds.
    pub fn slot(&self) -> f64 {
        self.slot
    }

    /// The number of taps.
    pub fn memory(&self) -> usize {
        self.memory
    }

    /// The diffusion coefficient, in µm²/s.
    pub fn diffusion(&self) -> f64 {
        self.diffusion
    }

    /// The receiver's radius, in µm.
    pub fn radius(&self) -> f64 {
        self.radius
    }

    /// The distance from the transmitter to the receiver's centre, in µm.
    pub fn distance(&self) -> f64 {
        self.distance
    }

    /// The share of a release that arrives in each slot, its own first.
    pub fn taps(&self) -> Result<Vec<f64>> {
        self.check()?;
        // Roots are taken apart so that no product of extreme settings overflows.
        let gap = (self.distance - self.radius) / 2.0 / self.diffusion.sqrt() / self.slot.sqrt();
        let depth = |slots: usize| gap / (slots as f64).sqrt();
        let tap = |index: usize| match (index, depth(index + 1)) {
            (0, end) => libm::erfc(end),
            // Subtract whichever of erf and erfc is small, to keep the digits of late taps.
            (_, end) if end < 0.5 => libm::erf(depth(index)) - libm::erf(end),
            (_, end) => libm::erfc(end) - libm::erfc(depth(index)),
        };
        Ok((0..self.memory)
            .map(|index| self.radius / self.distance * tap(index).max(0.0))
            .collect())
    }

    pub(crate) fn check(&self) -> Result<()> {
        let Self { slot, memory, diffusion, radius, distance } = *self;
        let sizes =
            [("slot", slot), ("diffusion", diffusion), ("radius", radius), ("distance", distance)];
        for (name, value) in sizes {
            require!(
                value > 0.0 && value.is_finite(),
                "{name} is {value}; it must be a finite number above 0"
            );
        }
        require!(
            distance > radius,
            "the transmitter is inside the receiver: distance {distance} µm is measured from the \
             centre, so it must exceed the radius of {radius} µm"
        );
        require!(memory >= 1, "memory is 0; a channel needs at least one tap");
        require!(memory <= TAPS, "memory is {memory}; the limit is {TAPS} taps");
        Ok(())
    }
}
