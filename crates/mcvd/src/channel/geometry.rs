//! A channel without units: its radius is 1, or on a line its distance, and a coordinate gains
//! variance 1 in unit time.

use std::f64::consts::LN_2;

use super::curve::peak_time;
use super::timing::precursor_count;
use super::{Channel, ChannelKind};
use crate::error::{Result, require};
use crate::key::Digest;

/// Lengths may differ from the unit by this factor, and keep enough digits.
const WIDEST_RATIO: f64 = 1e7;
/// The walk along a surface that reflects takes steps in proportion to this Péclet number.
const STRONGEST_FLOW_ON_A_SURFACE: f64 = 1000.0;
const STRONGEST_FLOW_IN_A_DUCT: f64 = 1e12;

/// The receiver is centred on the origin, and the molecules start at (−distance, 0, 0).
#[derive(Clone, Copy, Debug)]
pub(crate) struct Geometry {
    pub kind: ChannelKind,
    pub distance: f64,
    pub slot: f64,
    pub memory: usize,
    /// The delay, in slots.
    pub shift: f64,
    pub drift: [f64; 3],
    /// The rate of decay.
    pub decay: f64,
    /// 0 for a point.
    pub transmitter_radius: f64,
    /// κ = reaction rate · radius / diffusion, unless the surface takes all that touches it.
    pub reaction: Option<f64>,
    pub receiver_length: f64,
}

impl Channel {
    fn length_unit(&self) -> f64 {
        if self.kind() == ChannelKind::Line { self.distance() } else { self.radius() }
    }

    /// The seconds in a unit of the geometry's time.
    pub(crate) fn time_unit(&self) -> f64 {
        self.length_unit() * self.length_unit() / (2.0 * self.diffusion())
    }

    pub(crate) fn geometry(&self) -> Geometry {
        let (length, time) = (self.length_unit(), self.time_unit());
        let diameter = if self.kind() == ChannelKind::Duct { 2.0 } else { 0.0 };
        Geometry {
            kind: self.kind(),
            distance: self.distance() / length,
            slot: self.slot() / time,
            memory: self.memory(),
            shift: self.set_shift().unwrap_or(0.0),
            drift: self.drift().map(|speed| speed * time / length),
            decay: self.half_life().map_or(0.0, |life| LN_2 / (life / time)),
            transmitter_radius: self.transmitter_radius() / length,
            reaction: self.reaction_rate().map(|rate| rate * length / self.diffusion()),
            receiver_length: self.receiver_length().map_or(diameter, |own| own / length),
        }
    }
}

impl Geometry {
    /// From the release to a sphere's surface, or to the centre of any other receiver.
    pub fn gap(&self) -> f64 {
        self.distance - f64::from(u8::from(self.kind.is_sphere()))
    }

    pub fn speed(&self) -> f64 {
        self.drift.iter().map(|part| part * part).sum::<f64>().sqrt()
    }

    /// The end of the last slot.
    pub fn duration(&self) -> f64 {
        self.slot * (self.memory as f64 + self.shift)
    }

    pub fn precursors(&self) -> usize {
        precursor_count(self.shift, self.kind.is_observed())
    }

    /// Roughly when the response of an absorbing receiver peaks, in slots.
    pub fn peak(&self) -> f64 {
        let (gap, speed) = (self.gap(), self.speed());
        peak_time(1.5, gap * gap / 2.0, speed * speed / 2.0 + self.decay) / self.slot
    }

    /// Refuses sizes so far apart that floating-point numbers cannot hold them together.
    pub fn check(&self) -> Result<()> {
        let unit = if self.kind == ChannelKind::Line { "distance" } else { "radius" };
        let lengths = [
            ("the gap between the transmitter and the receiver", self.gap()),
            ("the spread in one slot, √(2 · diffusion · slot),", self.slot.sqrt()),
        ];
        let optional = [
            ("transmitter-radius", self.transmitter_radius),
            ("receiver-length", self.receiver_length),
        ];
        for (name, ratio) in
            lengths.into_iter().chain(optional.into_iter().filter(|set| set.1 > 0.0))
        {
            require!(
                (1.0 / WIDEST_RATIO..=WIDEST_RATIO).contains(&ratio),
                "{name} is {ratio:.1e} times the {unit}; this channel needs that within a factor of \
                 {WIDEST_RATIO:e}, so check the units"
            );
        }
        // No step and no term of a duct grows with the flow, and real pipes have strong ones.
        let strongest =
            if self.kind == ChannelKind::Duct { STRONGEST_FLOW_IN_A_DUCT } else { WIDEST_RATIO };
        let (speed, peclet) = (self.speed(), 2.0 * self.speed());
        require!(
            peclet <= strongest,
            "drift gives a Péclet number, speed · {unit} / diffusion, of {peclet:.1e}; the limit is \
             {strongest:e}, so check the units"
        );
        require!(
            self.decay <= WIDEST_RATIO * WIDEST_RATIO,
            "half-life is so short that a molecule decays before it moves; check the units"
        );
        let pressing = peclet * self.transmitter_radius.min(speed * self.duration());
        require!(
            pressing <= STRONGEST_FLOW_ON_A_SURFACE,
            "drift gives a Péclet number of {pressing:.0} on the transmitter, speed · its radius / \
             diffusion; the limit is {STRONGEST_FLOW_ON_A_SURFACE}, so take a point transmitter"
        );
        require!(
            self.reaction.is_none() || peclet <= STRONGEST_FLOW_ON_A_SURFACE,
            "drift gives a Péclet number of {peclet:.0} on the receiver; with a reaction-rate the \
             limit is {STRONGEST_FLOW_ON_A_SURFACE}"
        );
        Ok(())
    }

    pub fn digest(&self) -> Digest {
        let Self {
            distance,
            slot,
            memory,
            shift,
            drift,
            decay,
            transmitter_radius,
            kind,
            reaction,
            receiver_length,
        } = *self;
        let sizes = [distance, slot, decay, transmitter_radius];
        let digest = Digest::new().with(memory as u64).with_numbers(&sizes).with_numbers(&drift);
        // What the first release lacked enters only where it is set, so that its keys hold.
        let digest = if shift == 0.0 { digest } else { digest.with_numbers(&[shift]) };
        if kind == ChannelKind::Absorbing && reaction.is_none() {
            return digest;
        }
        digest
            .with_text(kind.name())
            .with_numbers(&[receiver_length])
            .with_numbers(reaction.as_slice())
    }
}
