//! The settings of a channel.

use super::response::Given;
use super::timing::{Delay, Memory};
use crate::error::{Result, require};
use crate::limits::{MOLECULES, TAPS};

/// The geometry and timing of a channel, in seconds and micrometres. The default is the paper's.
///
/// By time t the sphere has absorbed the share F(t) = (r / r₀) · erfc((r₀ − r) / √(4Dt)) of a
/// release. Tap i is the share that arrives in the i-th slot. Flow, decay and a spherical
/// transmitter change that; [`Self::particles`] says whether a formula still gives the taps.
///
/// ```
/// let taps = mcvd::Channel::default().with_slot(0.3).taps()?;
/// assert!((taps[0] - 0.23440719).abs() < 1e-8);
/// # Ok::<(), mcvd::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Channel {
    slot: f64,
    pub(super) memory: Memory,
    pub(super) delay: Option<Delay>,
    /// The distance that an automatic delay is chosen for, if not the true one.
    pub(super) believed_distance: Option<f64>,
    diffusion: f64,
    radius: f64,
    distance: f64,
    drift: [f64; 3],
    half_life: Option<f64>,
    transmitter_radius: f64,
    pub(super) particles: u64,
    pub(super) given: Option<Given>,
}

impl Default for Channel {
    fn default() -> Self {
        Self {
            slot: 0.3,
            memory: Memory::Taps(40),
            delay: None,
            believed_distance: None,
            diffusion: 79.4,
            radius: 5.0,
            distance: 10.0,
            drift: [0.0; 3],
            half_life: None,
            transmitter_radius: 0.0,
            particles: Self::DEFAULT_PARTICLES,
            given: None,
        }
    }
}

impl Channel {
    /// The particles that give the taps where no formula does, unless set.
    pub const DEFAULT_PARTICLES: u64 = 1_000_000;

    /// A channel with a measured or simulated response: the share of a release that arrives in
    /// each slot. Its geometry is not used, and its slot is only a label.
    ///
    /// ```
    /// let channel = mcvd::Channel::from_taps(vec![0.3, 0.1, 0.05])?;
    /// assert_eq!(channel.with_memory(2).taps()?, [0.3, 0.1]);
    /// # Ok::<(), mcvd::Error>(())
    /// ```
    pub fn from_taps(taps: Vec<f64>) -> Result<Self> {
        require!(taps.len() <= TAPS, "{} taps were given; the limit is {TAPS}", taps.len());
        Self::from_shares(&taps, None)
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
        require!(
            time_step > 0.0 && time_step.is_finite(),
            "the time step is {time_step}; it must be a finite number above 0"
        );
        Ok(Self { slot: time_step, ..Self::from_shares(&shares, Some(time_step))? })
    }

    fn from_shares(taps: &[f64], time_step: Option<f64>) -> Result<Self> {
        for (index, tap) in (1..).zip(taps) {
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
        let shares = taps.iter().map(|tap| tap + 0.0).collect();
        Ok(Self {
            memory: Memory::Whole,
            given: Some(Given { shares, time_step }),
            ..Self::default()
        })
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

    /// Sets the length of a slot, in seconds.
    pub fn with_slot(self, slot: f64) -> Self {
        Self { slot, ..self }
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

    /// Sets a uniform flow, in µm/s. The first component points from the transmitter to the
    /// receiver, and the other two across that line.
    ///
    /// ```
    /// let still = mcvd::Channel::default();
    /// let flowing = still.clone().with_drift([30.0, 0.0, 0.0]);
    /// assert!(flowing.taps()?[0] > 2.0 * still.taps()?[0]);
    /// # Ok::<(), mcvd::Error>(())
    /// ```
    pub fn with_drift(self, drift: [f64; 3]) -> Self {
        // Adding zero turns −0 into 0, so that equal channels get equal random streams.
        Self { drift: drift.map(|speed| speed + 0.0), ..self }
    }

    /// Sets the seconds in which half of the molecules decay. With `None` they last.
    ///
    /// ```
    /// let taps = mcvd::Channel::default().with_half_life(Some(0.3)).taps()?;
    /// assert!(taps[0] > 0.15 && taps[9] < 1e-5);
    /// # Ok::<(), mcvd::Error>(())
    /// ```
    pub fn with_half_life(self, half_life: Option<f64>) -> Self {
        Self { half_life, ..self }
    }

    /// Makes the transmitter a reflecting sphere of this radius, in µm; 0 is a point. The molecules
    /// start from its point nearest to the receiver, and the distance is measured from there.
    ///
    /// ```
    /// let channel = mcvd::Channel::default().with_transmitter_radius(5.0).with_memory(2);
    /// let channel = channel.with_particles(5000);
    /// assert_eq!(channel.particles(), Some(5000));
    /// assert!(channel.taps()?[0] > 0.25);
    /// # Ok::<(), mcvd::Error>(())
    /// ```
    pub fn with_transmitter_radius(self, radius: f64) -> Self {
        Self { transmitter_radius: radius + 0.0, ..self }
    }

    /// Sets how many particles give the taps where no formula does.
    pub fn with_particles(self, particles: u64) -> Self {
        Self { particles, ..self }
    }

    /// The length of a slot, in seconds.
    pub fn slot(&self) -> f64 {
        self.slot
    }

    /// Whether the receiver counts what is present at one instant, and so may see a molecule
    /// again. If not, it gathers what it absorbs over the slot.
    pub fn is_observed(&self) -> bool {
        false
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

    /// The flow in µm/s: towards the receiver, then across.
    pub fn drift(&self) -> [f64; 3] {
        self.drift
    }

    /// The half-life of a molecule in seconds, if it decays.
    pub fn half_life(&self) -> Option<f64> {
        self.half_life
    }

    /// The transmitter's radius, in µm.
    pub fn transmitter_radius(&self) -> f64 {
        self.transmitter_radius
    }

    /// Whether it has no flow, no decay and a point for a transmitter.
    pub(super) fn is_plain(&self) -> bool {
        self.drift == [0.0; 3] && self.half_life.is_none() && self.transmitter_radius == 0.0
    }

    /// Refuses, without any long computation, what [`Self::taps`] would refuse.
    pub fn check(&self) -> Result<()> {
        let Self { slot, diffusion, radius, distance, .. } = *self;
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
        self.check_given()?;
        self.check_timing()?;
        require!(
            (1..=MOLECULES).contains(&self.particles),
            "particles is {}; it must be from 1 to {MOLECULES}",
            self.particles
        );
        self.check_response()
    }
}
