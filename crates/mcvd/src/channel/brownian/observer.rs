//! Molecules that a transparent receiver counts at one instant of each slot.

use super::vector::Vector;
use crate::channel::ChannelKind;
use crate::channel::geometry::Geometry;
use crate::random::Random;

/// A step in a duct lasts this long where the shear does all the spreading. The trapezoid rule for
/// the speed then errs by (7.3 · step)² / 12 of the variance, where 7.3 is the slowest rate of mixing.
const STEP_IN_A_STRONG_FLOW: f64 = 0.008;
/// The same for paths too short to mix.
const STEPS_IN_A_PATH: f64 = 16.0;
/// Fewer than exp(−20) of the molecules get back from this many lengths of dispersion downstream.
const BEYOND_RETURN: f64 = 20.0;

pub(super) struct Observer {
    geometry: Geometry,
    /// The first instant after the release.
    first: f64,
    instants: usize,
    longest_step: f64,
    beyond_return: f64,
}

impl Observer {
    pub fn of(geometry: &Geometry) -> Option<Self> {
        let (precursors, speed) = (geometry.precursors(), geometry.speed());
        let is_sheared = geometry.kind == ChannelKind::Duct && speed > 0.0;
        // Taylor's dispersion adds this multiple of the diffusion along the pipe.
        let taylor = speed * speed / 12.0;
        geometry.kind.is_observed().then(|| Self {
            geometry: *geometry,
            first: (geometry.shift - precursors as f64) * geometry.slot,
            instants: precursors + geometry.memory,
            longest_step: match is_sheared {
                true => STEP_IN_A_STRONG_FLOW * (1.0 + 1.0 / taylor).sqrt().min(1e3),
                false => f64::INFINITY,
            },
            // No layer of the pipe flows backwards, so diffusion alone must bring a molecule back:
            // against the mean flow, or at the wall for as long as it stays there.
            beyond_return: geometry.receiver_length / 2.0 + BEYOND_RETURN * (0.5 / speed).max(1.0),
        })
    }

    /// About how many steps a molecule takes at most.
    pub fn steps(&self) -> f64 {
        self.instants as f64 + self.geometry.duration() / self.longest_step
    }

    /// Adds each slot in which one molecule is seen to `slots`.
    pub fn follow(&self, random: &mut Random, slots: &mut Vec<usize>) {
        let Geometry { kind, distance, slot, drift, decay, receiver_length, .. } = self.geometry;
        let life = if decay > 0.0 { random.exponential() / decay } else { f64::INFINITY };
        let is_duct = kind == ChannelKind::Duct;
        let across = if is_duct { random.uniform().sqrt() } else { 0.0 };
        let (mut position, mut age) = (Vector([-distance, across, 0.0]), 0.0);
        for index in 0..self.instants {
            let instant = self.first + index as f64 * slot;
            if instant <= 0.0 {
                continue;
            }
            if instant > life {
                return;
            }
            let span = instant - std::mem::replace(&mut age, instant);
            let is_inside = if is_duct {
                let Some(next) = self.along_duct(position, span, instant, random) else { return };
                position = next;
                2.0 * position.0[0].abs() <= receiver_length
            } else {
                position = position + Vector(drift) * span + Vector::normal(random) * span.sqrt();
                position.dot(position) <= 1.0
            };
            slots.extend(is_inside.then_some(index));
        }
    }

    /// Where a molecule is after `span`, at `age`. `None` once it cannot come back.
    fn along_duct(&self, from: Vector, span: f64, age: f64, random: &mut Random) -> Option<Vector> {
        let (speed, [mut along, y, z]) = (self.geometry.drift[0], from.0);
        let mut across = Vector([0.0, y, z]);
        let steps = match speed == 0.0 {
            true => 0.0,
            false => (span / self.longest_step.min(age / STEPS_IN_A_PATH)).ceil(),
        };
        let (step, spread) = (span / steps, (span / steps).sqrt());
        for done in 0..steps as u64 {
            let before = across.dot(across);
            across = reflected(across, Vector([0.0, random.normal(), random.normal()]) * spread);
            along += speed * (2.0 - before - across.dot(across)) * step;
            // The diffusion along the pipe is added last, so it needs a margin.
            let past = along * speed.signum() - self.beyond_return;
            if past > 0.0 && past * past > 2.0 * BEYOND_RETURN * step * (done + 1) as f64 {
                return None;
            }
        }
        Some(Vector([along + random.normal() * span.sqrt(), across.0[1], across.0[2]]))
    }
}

/// The end of a straight step that bounces off the unit circle. That keeps a uniform cloud uniform,
/// and so its mean speed exact, at any length of step.
fn reflected(mut from: Vector, mut step: Vector) -> Vector {
    loop {
        let end = from + step;
        if end.dot(end) <= 1.0 {
            return end;
        }
        let (square, inward) = (step.dot(step), -from.dot(step));
        let room = (1.0 - from.dot(from)).max(0.0);
        let share = (inward + (inward * inward + square * room).sqrt()) / square;
        // Rounding can leave a step that only grazes the wall.
        if !(1e-12..1.0).contains(&share) {
            return end * (1.0 / end.length());
        }
        from = from + step * share;
        step = (step - from * (2.0 * step.dot(from))) * (1.0 - share);
    }
}
