//! The path of one molecule to an absorbing receiver, from its release to its end.

use super::molecule::{Molecule, Plane};
use super::surface::Surface;
use super::transmitter::Transmitter;
use super::vector::Vector;
use crate::channel::geometry::Geometry;
use crate::random::Random;

/// A molecule is absorbed once its gap is this share of the geometry's shortest length. That is
/// also about the share of such molecules that would have got away.
const CONTACT: f64 = 1e-7;
/// The tail is followed for this many times the longest time of the geometry. What comes later
/// falls as 1 / √t at the slowest, so it is about a thousandth of the tail.
const HORIZON: f64 = 1e6;

pub(super) struct Walk {
    release: Vector,
    drift: Vector,
    duration: f64,
    horizon: f64,
    decay: f64,
    contact: f64,
    is_sphere: bool,
    transmitter: Option<Transmitter>,
    surface: Option<Surface>,
}

impl Walk {
    pub fn new(geometry: &Geometry) -> Self {
        let rate = geometry.speed() + geometry.decay.sqrt();
        let lengths = [geometry.gap(), geometry.slot.sqrt(), 1.0 / rate];
        let size = geometry.distance + geometry.transmitter_radius;
        Self {
            release: Vector([-geometry.distance, 0.0, 0.0]),
            drift: Vector(geometry.drift),
            duration: geometry.duration(),
            horizon: HORIZON * geometry.duration().max(size * size),
            decay: geometry.decay,
            contact: CONTACT * lengths.into_iter().fold(1.0, f64::min),
            is_sphere: geometry.kind.is_sphere(),
            transmitter: Transmitter::of(geometry),
            surface: Surface::of(geometry),
        }
    }

    /// The plane that touches the receiver. A point on a line is a plane in space.
    #[inline(always)]
    fn receiver_from(&self, position: Vector) -> Plane {
        match self.is_sphere {
            true => Plane::touching(position, 1.0),
            false => Plane { normal: Vector([-1.0, 0.0, 0.0]), gap: -position.0[0] },
        }
    }

    #[inline(always)]
    fn life(&self, random: &mut Random) -> f64 {
        if self.decay > 0.0 { random.exponential() / self.decay } else { f64::INFINITY }
    }

    #[inline(always)]
    pub fn released(&self, random: &mut Random) -> Molecule {
        Molecule {
            position: self.release,
            age: 0.0,
            deadline: self.life(random).min(self.duration),
        }
    }

    /// Whether a molecule whose time ran out is absorbed after the last slot. Decay has no memory,
    /// so one that is still there draws its life anew.
    pub fn arrives_late(&self, mut molecule: Molecule, random: &mut Random) -> bool {
        if molecule.deadline < self.duration {
            return false;
        }
        molecule.deadline = (self.duration + self.life(random)).min(self.horizon);
        molecule.age < molecule.deadline && self.follow(&mut molecule, random).is_some()
    }

    /// The age at which a molecule is absorbed, if it is.
    ///
    /// No path reaches the sphere without first meeting the plane that touches it, so a molecule
    /// flies from plane to plane. Near the sphere each flight about squares the gap.
    #[inline(always)]
    pub fn follow(&self, molecule: &mut Molecule, random: &mut Random) -> Option<f64> {
        loop {
            let receiver = self.receiver_from(molecule.position);
            if receiver.gap <= self.contact {
                match &self.surface {
                    Some(surface) if !surface.step(molecule, random)? => continue,
                    _ => return Some(molecule.age),
                }
            }
            match &self.transmitter {
                None => molecule.fly(receiver, f64::INFINITY, self.drift, random)?,
                Some(transmitter) => transmitter.step(molecule, receiver, random)?,
            }
        }
    }

    /// The same by the plain walk, which looks only where each step ends, and so misses hits.
    /// The age is the middle of the step.
    #[inline(always)]
    pub fn follow_plainly(
        &self,
        molecule: Molecule,
        step: f64,
        random: &mut Random,
    ) -> Option<f64> {
        let Molecule { mut position, deadline, .. } = molecule;
        let (carried, spread) = (self.drift * step, step.sqrt());
        for index in 0..(deadline / step).round() as u64 {
            position = position + (carried + Vector::normal(random) * spread);
            if let Some(transmitter) = &self.transmitter {
                position = transmitter.mirrored(position);
            }
            let is_inside =
                if self.is_sphere { position.dot(position) <= 1.0 } else { position.0[0] >= 0.0 };
            if is_inside {
                return Some((index as f64 + 0.5) * step);
            }
        }
        None
    }
}
