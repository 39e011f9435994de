//! A molecule, and its exact flight towards a plane.

use super::vector::Vector;
use crate::random::Random;

#[derive(Clone, Copy)]
pub(super) struct Molecule {
    pub position: Vector,
    pub age: f64,
    /// The age at which it decays, or the last slot ends.
    pub deadline: f64,
}

/// A plane near a molecule.
#[derive(Clone, Copy)]
pub(super) struct Plane {
    /// The unit vector from the plane towards the molecule.
    pub normal: Vector,
    /// How far away the molecule is.
    pub gap: f64,
}

impl Plane {
    /// The plane that touches a sphere at the point nearest to a molecule, `offset` from its
    /// centre.
    #[inline(always)]
    pub fn touching(offset: Vector, radius: f64) -> Self {
        let length = offset.length();
        Self { normal: offset * (1.0 / length), gap: length - radius }
    }
}

impl Molecule {
    /// Moves on for `longest`, or until the path first meets `plane`. `None` if time runs out.
    ///
    /// Nothing here is approximate, however long the step: the motion along the normal is a
    /// Brownian bridge between the step's ends, and the motion across it is independent of that.
    #[inline(always)]
    pub fn fly(
        &mut self,
        Plane { normal, gap }: Plane,
        longest: f64,
        drift: Vector,
        random: &mut Random,
    ) -> Option<()> {
        let left = self.deadline - self.age;
        let span = longest.min(left);
        let kick = Vector::normal(random);
        let step = drift * span + kick * span.sqrt();
        let end = gap + step.dot(normal);
        // A bridge with both ends on one side meets the plane with probability exp(−2 · gap · end /
        // span).
        if random.exponential() * span < 2.0 * gap * end {
            self.position = self.position + step;
            self.age += span;
            return (span < left).then_some(());
        }
        let time = meeting_time(gap, end.abs(), span, random);
        let sideways = (drift * time + kick * time.sqrt()).across(normal);
        self.position = self.position + sideways - normal * gap;
        self.age += time;
        (self.age < self.deadline).then_some(())
    }
}

/// When a bridge first meets a plane, given that it does, and that its ends are this far from it.
///
/// time / (span − time) is inverse Gaussian, with mean start / end and shape start² / span. The
/// draw picks one of the two roots of a quadratic, in a form that holds for an end of 0.
#[inline(always)]
pub(super) fn meeting_time(start: f64, end: f64, span: f64, random: &mut Random) -> f64 {
    let normal = random.normal();
    let excess = normal * normal * span / (2.0 * start);
    let root = end + excess + (excess * (excess + 2.0 * end)).sqrt();
    let (early, late) = (root, end * end / root);
    let chosen = if random.uniform() * (root + end) <= root { early } else { late };
    span * start / (start + chosen)
}
