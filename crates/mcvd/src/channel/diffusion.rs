//! The taps of a channel: free diffusion from a point to an absorbing sphere, or given ones.

use std::sync::Arc;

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
    given_taps: Option<Arc<[f64]>>,
}

impl Default for Channel {
    fn default() -> Self {
        Self {
            slot: 0.3,
            memory: 40,
            diffusion: 79.4,
            radius: 5.0,
            distance: 10.0,
            given_taps: None,
        }
    }
}

impl Channel {
    /// A channel with a measured or simulated response: the share of a release that arrives in
    /// each slot. Its geometry is not used, and its slot is only a label.
    pub fn from_taps(taps: Vec<f64>) -> Result<Self> {
        require!(taps.len() <= TAPS, "{} taps were given; the limit is {TAPS}", taps.len());
        for (index, tap) in (1..).zip(&taps) {
            require!(
                (0.0..=1.0).contains(tap),
                "tap {index} is {tap}; a tap is a share from 0 to 1"
            );
        }
        let sum: f64 = taps.iter().sum();
        require!(sum > 0.0, "no tap is above 0, so nothing arrives");
        require!(
            sum <= 1.0 + 1e-9,
            "the taps sum to {sum}; they are shares of one release, so divide by the molecules released"
        );
        // Adding zero turns −0 into 0, so that equal channels get equal random streams.
        Ok(Self {
            memory: taps.len(),
            given_taps: Some(taps.iter().map(|tap| tap + 0.0).collect()),
            ..Self::default()
        })
    }

    /// The taps that [`Self::from_taps`] was given, before [`Self::with_memory`] cuts them short.
    pub fn given_taps(&self) -> Option<&[f64]> {
        self.given_taps.as_deref()
    }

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
        if let Some(taps) = self.given_taps() {
            return Ok(taps[..self.memory].to_vec());
        }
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
        let Self { slot, memory, diffusion, radius, distance, .. } = *self;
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
        let given = self.given_taps().map_or(memory, <[f64]>::len);
        require!(
            memory <= given,
            "memory is {memory}, but only {given} taps were given; it can only cut them short"
        );
        Ok(())
    }
}
