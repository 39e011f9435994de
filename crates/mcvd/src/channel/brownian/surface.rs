//! A receiver's surface that takes up only some of what touches it.
//!
//! A reflected path is the free one plus the least push that keeps it outside (Skorokhod's map).
//! The boundary condition c′ = κc absorbs it at the rate κ for each unit of push. So a molecule is
//! absorbed once its free path would be an exponential depth, of mean 1 / κ, below the surface.

use super::molecule::{Molecule, meeting_time};
use super::vector::Vector;
use crate::channel::geometry::Geometry;
use crate::random::Random;

/// A step holds the drift of the radius fixed, and errs by a small part of its own span in radii.
const SPREAD: f64 = 0.05;
/// A step stays this many standard deviations from a spherical transmitter.
const CLEARANCE: f64 = 4.5;
/// A reflected path from the surface has this mean height over a step, (2/3) √(2/π), in spreads.
const MEAN_HEIGHT: f64 = 0.532;

pub(super) struct Surface {
    reaction: f64,
    drift: Vector,
    span: f64,
}

impl Surface {
    pub fn of(geometry: &Geometry) -> Option<Self> {
        let speed = geometry.speed();
        let mut span = SPREAD * SPREAD / (1.0 + speed);
        if geometry.transmitter_radius > 0.0 {
            let room = geometry.gap() / CLEARANCE;
            span = span.min(room * room).min(room / speed);
        }
        Some(Self { reaction: geometry.reaction?, drift: Vector(geometry.drift), span })
    }

    /// One step of a molecule that touches the surface. Says whether it is absorbed, at the age
    /// that it then has. `None` if time runs out.
    pub fn step(&self, molecule: &mut Molecule, random: &mut Random) -> Option<bool> {
        let left = molecule.deadline - molecule.age;
        let span = self.span.min(left);
        let normal = molecule.position * (1.0 / molecule.position.length());
        let step = self.drift * span + Vector::normal(random) * span.sqrt();
        let radius = 1.0 + MEAN_HEIGHT * span.sqrt();
        // The radius of a path in space drifts outwards at 1 / radius.
        let end = step.dot(normal) + span / radius;
        // The lowest point of a bridge, by inverting its law.
        let push = ((end * end + 2.0 * span * random.exponential()).sqrt() - end) / 2.0;
        let depth = random.exponential() / self.reaction;
        if push > depth {
            molecule.age += meeting_time(depth, (end + depth).abs(), span, random);
            return Some(true);
        }
        let direction = normal * radius + step.across(normal);
        molecule.position = direction * ((1.0 + end + push) / direction.length());
        molecule.age += span;
        (span < left).then_some(false)
    }
}
