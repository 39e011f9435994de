//! A reflecting sphere behind the point of release.

use super::molecule::{Molecule, Plane};
use super::vector::Vector;
use crate::channel::geometry::Geometry;
use crate::random::Random;

/// The reflecting layer's thickness, as a share of the shortest length on which the density of
/// molecules can change. The error of reflection falls at least as its cube.
const LAYER: f64 = 0.125;
/// A molecule this deep in the layer is reflected.
const INNER_LAYER: f64 = 0.25;
/// A step that watches one sphere stays this many standard deviations from the other. Fewer than
/// 7 in a million such steps reach the plane that touches it.
const CLEARANCE: f64 = 4.5;

pub(super) struct Transmitter {
    pub centre: Vector,
    pub radius: f64,
    drift: Vector,
    speed: f64,
    thickest_layer: f64,
    /// The sine and cosine of the slope of the cone that wraps both spheres.
    slope: (f64, f64),
}

impl Transmitter {
    pub fn of(geometry: &Geometry) -> Option<Self> {
        let (radius, speed) = (geometry.transmitter_radius, geometry.speed());
        let between_centres = geometry.distance + radius;
        let sine = (radius - 1.0) / between_centres;
        (radius > 0.0).then(|| Self {
            centre: Vector([-between_centres, 0.0, 0.0]),
            radius,
            drift: Vector(geometry.drift),
            speed,
            thickest_layer: LAYER * radius.min(1.0 / speed),
            slope: (sine, (1.0 - sine * sine).sqrt()),
        })
    }

    /// One step of a molecule that has both spheres to mind. `None` if time runs out.
    #[inline(always)]
    pub fn step(
        &self,
        molecule: &mut Molecule,
        receiver: Plane,
        random: &mut Random,
    ) -> Option<()> {
        let own = Plane::touching(molecule.position - self.centre, self.radius);
        let layer = self.thickest_layer.min(LAYER * receiver.gap);
        if own.gap < INNER_LAYER * layer {
            return self.reflect(molecule, own, layer, random);
        }
        let (nearer, far_gap) =
            if own.gap < receiver.gap { (own, receiver.gap) } else { (receiver, own.gap) };
        let (plane, longest) = match self.shielding(molecule.position, own, receiver) {
            // Steps towards a plane that touches no surface nearby would shrink for nothing.
            Some(plane) if plane.gap >= nearer.gap.min(far_gap / CLEARANCE) => {
                (plane, f64::INFINITY)
            }
            _ => (nearer, self.time_clear_of(far_gap)),
        };
        molecule.fly(plane, longest, self.drift, random)
    }

    /// The farthest plane with both spheres behind it, if the molecule lies outside their hull.
    #[inline(always)]
    fn shielding(&self, position: Vector, own: Plane, receiver: Plane) -> Option<Plane> {
        let (Vector([x, y, z]), (sine, cosine)) = (position, self.slope);
        if receiver.normal.0[0] >= sine {
            return Some(receiver);
        }
        if own.normal.0[0] <= sine {
            return Some(own);
        }
        let off_axis = (y * y + z * z).sqrt();
        let gap = sine * x + cosine * off_axis - 1.0;
        let outwards = cosine / off_axis;
        (gap > 0.0 && off_axis > 0.0)
            .then_some(Plane { normal: Vector([sine, outwards * y, outwards * z]), gap })
    }

    /// Solves speed · time + clearance · √time = gap.
    #[inline(always)]
    fn time_clear_of(&self, gap: f64) -> f64 {
        let root =
            2.0 * gap / (CLEARANCE + (CLEARANCE * CLEARANCE + 4.0 * self.speed * gap).sqrt());
        root * root
    }

    /// Lifts a molecule to the top of the layer, with the mean time and the mean turn about the
    /// centre that reflected Brownian motion takes to get there.
    fn reflect(
        &self,
        molecule: &mut Molecule,
        Plane { normal, gap }: Plane,
        layer: f64,
        random: &mut Random,
    ) -> Option<()> {
        let start = gap.max(0.0);
        let (mean_time, mean_turn) = self.means_of_rise(start, layer, self.drift.dot(normal));
        // The time is nearly a shifted exponential; this gives it the variance it has over a plane.
        let depth = start * start / (layer * layer);
        let scatter = (2.0 / 3.0 * (1.0 + depth) / (1.0 - depth)).sqrt();
        let luck = 1.0 + scatter * (random.exponential() - 1.0);
        let (time, turn) = (luck * mean_time, luck * mean_turn);
        // Half of the flow on each side of the diffusion leaves no error of the second order.
        let half = (time * turn).sqrt() / 2.0;
        let direction = self.carried(diffused(self.carried(normal, half), turn, random), half);
        molecule.position = self.centre + direction * (self.radius + layer);
        molecule.age += time;
        (molecule.age < molecule.deadline).then_some(())
    }

    /// Where the flow turns a direction from the centre to, while ∫ dt / R grows by `span`.
    fn carried(&self, direction: Vector, span: f64) -> Vector {
        if self.speed == 0.0 {
            return direction;
        }
        let moved = direction * (1.0 - span * self.drift.dot(direction) / 2.0) + self.drift * span;
        moved * (1.0 / moved.length())
    }

    /// The means of ∫ dt and ∫ dt / R² while the height rises from `start` to `end`, where R is
    /// the distance from the centre and `lift` the flow along the normal.
    fn means_of_rise(&self, start: f64, end: f64, lift: f64) -> (f64, f64) {
        const GAUSS_NODES: [f64; 2] = [0.211_324_865_405_187_1, 0.788_675_134_594_812_9];
        let (mut time, mut turn) = (0.0, 0.0);
        for node in GAUSS_NODES {
            let height = start + node * (end - start);
            let (inverse, push) = (1.0 / (self.radius + height), 2.0 * lift * height);
            // (1 − exp(−push)) / push, as the layer keeps the push small.
            let hastened = 1.0 - push / 2.0 * (1.0 - push / 3.0 * (1.0 - push / 4.0));
            let (weight, ratio) = ((end - start) * height * hastened, self.radius * inverse);
            time += weight * (1.0 + ratio + ratio * ratio) / 3.0;
            turn += weight * inverse * inverse;
        }
        (time, turn)
    }

    /// Where a fixed step that ends at `position` is mirrored to.
    #[inline(always)]
    pub fn mirrored(&self, position: Vector) -> Vector {
        let offset = position - self.centre;
        if offset.dot(offset) >= self.radius * self.radius {
            return position;
        }
        let Plane { normal, gap } = Plane::touching(offset, self.radius);
        position - normal * (2.0 * gap)
    }
}

/// A direction after diffusion on the unit sphere for a short `time`.
fn diffused(direction: Vector, time: f64, random: &mut Random) -> Vector {
    let angle = (Vector::normal(random) * time.sqrt()).across(direction);
    // With this cosine, a normal angle gives the first two moments of diffusion on a sphere.
    let square = angle.dot(angle);
    let fall = (1.0 / (2.0 + square / 4.0)).min(2.0 / square);
    let sine_over_angle = (fall * (2.0 - fall * square).max(0.0)).sqrt();
    direction * (1.0 - fall * square) + angle * sine_over_angle
}
