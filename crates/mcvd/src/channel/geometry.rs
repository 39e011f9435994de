//! A channel without units: the receiver's radius is 1, and a coordinate gains variance 1 in unit
//! time.

use std::f64::consts::LN_2;

use super::curve::peak_time;
use super::timing::precursor_count;
use crate::error::{Result, require};
use crate::key::Digest;

/// Lengths may differ from the receiver's radius by this factor, and keep enough digits.
const WIDEST_RATIO: f64 = 1e7;
/// The walk along a transmitter's surface takes steps in proportion to this Péclet number.
const STRONGEST_FLOW_ON_TRANSMITTER: f64 = 1000.0;

/// The receiver is centred on the origin, and the molecules start at (−distance, 0, 0).
#[derive(Clone, Copy, Debug)]
pub(crate) struct Geometry {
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
}

impl Geometry {
    /// The rate of decay that goes with a half-life.
    pub fn decay_of(half_life: f64) -> f64 {
        LN_2 / half_life
    }

    pub fn speed(&self) -> f64 {
        self.drift.iter().map(|part| part * part).sum::<f64>().sqrt()
    }

    /// The end of the last slot.
    pub fn duration(&self) -> f64 {
        self.slot * (self.memory as f64 + self.shift)
    }

    pub fn precursors(&self) -> usize {
        precursor_count(self.shift, false)
    }

    /// Roughly when the response peaks, in slots.
    pub fn peak(&self) -> f64 {
        let (gap, speed) = (self.distance - 1.0, self.speed());
        peak_time(1.5, gap * gap / 2.0, speed * speed / 2.0 + self.decay) / self.slot
    }

    /// Refuses sizes so far apart that floating-point numbers cannot hold them together.
    pub fn check(&self) -> Result<()> {
        let lengths = [
            ("the gap between the transmitter and the receiver", self.distance - 1.0),
            ("the spread in one slot, √(2 · diffusion · slot),", self.slot.sqrt()),
        ];
        let transmitter = ("transmitter-radius", self.transmitter_radius);
        for (name, ratio) in lengths.into_iter().chain((transmitter.1 > 0.0).then_some(transmitter))
        {
            require!(
                (1.0 / WIDEST_RATIO..=WIDEST_RATIO).contains(&ratio),
                "{name} is {ratio:.1e} times the receiver's radius; particles, flow and decay need \
                 that within a factor of {WIDEST_RATIO:e}, so check the units"
            );
        }
        let (speed, peclet) = (self.speed(), 2.0 * self.speed());
        require!(
            peclet <= WIDEST_RATIO,
            "drift gives a Péclet number, speed · radius / diffusion, of {peclet:.1e}; the limit is \
             {WIDEST_RATIO:e}, so check the units"
        );
        require!(
            self.decay <= WIDEST_RATIO * WIDEST_RATIO,
            "half-life is so short that a molecule decays before it moves; check the units"
        );
        let pressing = peclet * self.transmitter_radius.min(speed * self.duration());
        require!(
            pressing <= STRONGEST_FLOW_ON_TRANSMITTER,
            "drift gives a Péclet number of {pressing:.0} on the transmitter, speed · its radius / \
             diffusion; the limit is {STRONGEST_FLOW_ON_TRANSMITTER}, so take a point transmitter"
        );
        Ok(())
    }

    pub fn digest(&self) -> Digest {
        let Self { distance, slot, memory, shift, drift, decay, transmitter_radius } = *self;
        let sizes = [distance, slot, decay, transmitter_radius];
        let digest = Digest::new().with(memory as u64).with_numbers(&sizes).with_numbers(&drift);
        // What the first release lacked enters only where it is set, so that its keys hold.
        if shift == 0.0 { digest } else { digest.with_numbers(&[shift]) }
    }
}
