//! Tilts of multinomial counts, where the molecules that one slot lacks arrive in others.
//!
//! Under the tilts θₜ, a release sends the share pₜ e^θₜ / Z to slot t, with Z = 1 + Σ pₜ (e^θₜ − 1).
//! So tilts that were each found for one slot alone miss their targets together.

use super::tilt::{Push, THETAS};
use crate::bits::Bits;
use crate::channel::arrivals::Arrivals;

/// Times that each tilt is set anew, or that a common factor is halved in on.
const STEPS: usize = 8;
const LARGEST_FACTOR: f64 = 2.0;

/// The releases that reach some tilted slots.
struct Releases<'a> {
    arrivals: &'a Arrivals,
    sent: &'a Bits,
    oldest: usize,
    /// Z, by slot from the oldest on.
    totals: Vec<f64>,
}

impl<'a> Releases<'a> {
    /// The tilts are in rising order of slot.
    fn under(arrivals: &'a Arrivals, sent: &'a Bits, pushes: &[Push]) -> Option<Self> {
        let oldest = pushes.first()?.slot + 1 - arrivals.taps.len();
        let totals = vec![1.0; pushes.last()?.slot + 1 - oldest];
        let mut releases = Self { arrivals, sent, oldest, totals };
        pushes.iter().for_each(|push| releases.add(push.slot, libm::expm1(push.theta)));
        Some(releases)
    }

    /// Each as its index in `totals`, and its share in this slot.
    fn reaching(&self, slot: usize) -> impl Iterator<Item = (usize, f64)> + use<'a> {
        let (sent, newest) = (self.sent, slot - self.oldest);
        let taps = self.arrivals.taps.iter().enumerate();
        taps.filter(move |(lag, _)| sent.bit(slot - lag))
            .map(move |(lag, &tap)| (newest - lag, tap))
    }

    /// Takes in that a slot's e^θ has grown by so much.
    fn add(&mut self, slot: usize, growth: f64) {
        self.reaching(slot).for_each(|(release, tap)| self.totals[release] += tap * growth);
    }

    /// The mean and the variance of a tilted slot's count.
    fn moments(&self, Push { slot, theta, .. }: Push) -> [f64; 2] {
        let (factor, noise) = (libm::exp(theta), self.arrivals.noise_variance);
        self.reaching(slot).fold([theta * noise, noise], |[mean, variance], (release, tap)| {
            let share = (tap * factor / self.totals[release]).clamp(0.0, 1.0);
            let arrived = self.arrivals.molecules as f64 * share;
            [mean + arrived, variance + arrived * (1.0 - share)]
        })
    }
}

/// Sets the tilts so that each slot's mean reaches its goal: a count, and whether from below.
pub(super) fn set_each(
    arrivals: &Arrivals,
    sent: &Bits,
    pushes: &mut [Push],
    goals: &[(f64, bool)],
) {
    let Some(mut releases) = Releases::under(arrivals, sent, pushes) else { return };
    for _ in 0..STEPS {
        for (push, &(count, upwards)) in pushes.iter_mut().zip(goals) {
            let ([mean, variance], before) = (releases.moments(*push), libm::exp(push.theta));
            if variance > 0.0 && (count - mean).powi(2) > 0.01 * variance {
                let [least, most] = if upwards { [0.0, THETAS[1]] } else { [THETAS[0], 0.0] };
                let step = ((count - mean) / variance).clamp(-1.0, 1.0);
                push.theta = (push.theta + step).clamp(least, most);
                releases.add(push.slot, libm::exp(push.theta) - before);
            }
        }
    }
}

/// Scales all tilts by one factor, so that Σ θ · count has the mean that it has at the targets.
pub(super) fn scale_all(arrivals: &Arrivals, sent: &Bits, pushes: &mut [Push], targets: &[f64]) {
    let (alone, mut bracket) = (pushes.to_vec(), [0.0, LARGEST_FACTOR]);
    for _ in 0..STEPS {
        let factor = 0.5 * (bracket[0] + bracket[1]);
        for (push, alone) in pushes.iter_mut().zip(&alone) {
            push.theta = (factor * alone.theta).clamp(THETAS[0], THETAS[1]);
        }
        let Some(releases) = Releases::under(arrivals, sent, pushes) else { return };
        let beyond =
            |(&push, target): (&Push, &f64)| push.theta * (releases.moments(push)[0] - target);
        let is_too_far = pushes.iter().zip(targets).map(beyond).sum::<f64>() > 0.0;
        bracket[usize::from(is_too_far)] = factor;
    }
}
