//! The settings of a channel.

use super::ChannelKind;
use super::response::Given;
use super::timing::{Delay, Memory};
use crate::error::{Result, require};
use crate::limits::MOLECULES;

/// The geometry and timing of a channel, in seconds and micrometres. The default is the paper's.
///
/// By time t the sphere has absorbed the share F(t) = (r / r₀) · erfc((r₀ − r) / √(4Dt)) of a
/// release. Tap i is the share that arrives in the i-th slot. Flow, decay, a spherical
/// transmitter and another [`ChannelKind`] change that; [`Self::particles`] says whether a formula
/// still gives the taps.
///
/// ```
/// let taps = mcvd::Channel::default().with_slot(0.3).taps()?;
/// assert!((taps[0] - 0.23440719).abs() < 1e-8);
/// # Ok::<(), mcvd::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Channel {
    kind: ChannelKind,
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
    reaction_rate: Option<f64>,
    receiver_length: Option<f64>,
    pub(super) particles: u64,
    pub(super) given: Option<Given>,
}

impl Default for Channel {
    fn default() -> Self {
        Self {
            kind: ChannelKind::default(),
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
            reaction_rate: None,
            receiver_length: None,
            particles: Self::DEFAULT_PARTICLES,
            given: None,
        }
    }
}

impl Channel {
    /// The particles that give the taps where no formula does, unless set.
    pub const DEFAULT_PARTICLES: u64 = 1_000_000;

    /// Sets what the molecules move in, and how they are counted.
    pub fn with_kind(self, kind: ChannelKind) -> Self {
        Self { kind, ..self }
    }

    /// Sets the length of a slot, in seconds.
    pub fn with_slot(self, slot: f64) -> Self {
        Self { slot, ..self }
    }

    /// Sets the diffusion coefficient, in µm²/s.
    pub fn with_diffusion(self, diffusion: f64) -> Self {
        Self { diffusion, ..self }
    }

    /// Sets the radius of the receiver, or of a duct, in µm.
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

    /// Sets the rate, in µm/s, at which an absorbing sphere takes up what touches it. With `None`
    /// it takes all.
    ///
    /// ```
    /// let taps = mcvd::Channel::default().with_reaction_rate(Some(20.0)).taps()?;
    /// assert!((taps[0] - 0.0887).abs() < 1e-4);
    /// # Ok::<(), mcvd::Error>(())
    /// ```
    pub fn with_reaction_rate(self, reaction_rate: Option<f64>) -> Self {
        Self { reaction_rate, ..self }
    }

    /// Sets the length of a duct's receiver, in µm. Unless set, it is the duct's diameter.
    pub fn with_receiver_length(self, length: f64) -> Self {
        Self { receiver_length: Some(length), ..self }
    }

    /// Sets how many particles give the taps where no formula does.
    pub fn with_particles(self, particles: u64) -> Self {
        Self { particles, ..self }
    }

    /// What the molecules move in, and how they are counted.
    pub fn kind(&self) -> ChannelKind {
        self.kind
    }

    /// The length of a slot, in seconds.
    pub fn slot(&self) -> f64 {
        self.slot
    }

    /// Whether the receiver counts what is present at one instant, and so may see a molecule
    /// again. If not, it gathers what it absorbs over the slot.
    pub fn is_observed(&self) -> bool {
        self.kind.is_observed()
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

    /// The reaction rate in µm/s, unless the receiver takes all that touches it.
    pub fn reaction_rate(&self) -> Option<f64> {
        self.reaction_rate
    }

    /// The length of a duct's receiver in µm, if it was set.
    pub fn receiver_length(&self) -> Option<f64> {
        self.receiver_length
    }

    /// Whether it has no flow, decay or reaction, and a point for a transmitter.
    pub(super) fn is_plain(&self) -> bool {
        let rates = [self.half_life, self.reaction_rate];
        self.drift == [0.0; 3] && rates == [None; 2] && self.transmitter_radius == 0.0
    }

    /// Refuses, without any long computation, what [`Self::taps`] would refuse.
    pub fn check(&self) -> Result<()> {
        let Self { slot, diffusion, radius, distance, drift, transmitter_radius, .. } = *self;
        let sizes = [
            ("slot", Some(slot), ""),
            ("diffusion", Some(diffusion), ""),
            ("radius", Some(radius), ""),
            ("distance", Some(distance), ""),
            ("receiver-length", self.receiver_length, ""),
            ("half-life", self.half_life, ", or left out for no decay"),
            ("reaction-rate", self.reaction_rate, ", or left out for a receiver that takes all"),
        ];
        for (name, value, or_else) in sizes {
            let Some(value) = value else { continue };
            require!(
                value > 0.0 && value.is_finite(),
                "{name} is {value}; it must be a finite number above 0{or_else}"
            );
        }
        require!(
            distance > self.contact_distance(),
            "the transmitter is inside the receiver: distance {distance} µm is measured from the \
             centre, so it must exceed the radius of {radius} µm"
        );
        require!(
            drift.iter().all(|speed| speed.is_finite()),
            "drift is {drift:?}; it must be finite"
        );
        require!(
            transmitter_radius >= 0.0 && transmitter_radius.is_finite(),
            "transmitter-radius is {transmitter_radius}; it must be a finite number, 0 for a point"
        );
        self.check_settings_belong()?;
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
