//! Tilts of multinomial counts, where the molecules that one slot lacks arrive in others.
//!
//! Under the tilts θₜ, a release sends the share pₜ e^θₜ / Z to slot t, with Z = 1 + Σ pₜ (e^θₜ −
//! 1). So tilts that were each found for one slot alone miss their targets together.

use super::tilt::{THETAS, Tilt};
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
    fn under(arrivals: &'a Arrivals, sent: &'a Bits, tilts: &[Tilt]) -> Option<Self> {
        let oldest = tilts.first()?.slot + 1 - arrivals.taps.len();
        let totals = vec![1.0; tilts.last()?.slot + 1 - oldest];
        let mut releases = Self { arrivals, sent, oldest, totals };
        tilts.iter().for_each(|tilt| releases.add(tilt.slot, libm::expm1(tilt.theta)));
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
    fn moments(&self, Tilt { slot, theta, .. }: Tilt) -> [f64; 2] {
        let (factor, noise) = (libm::exp(theta), self.arrivals.noise_variance);
        let stray = self.arrivals.background * factor;
        self.reaching(slot).fold(
            [stray + theta * noise, stray + noise],
            |[mean, variance], (release, tap)| {
                let share = (tap * factor / self.totals[release]).clamp(0.0, 1.0);
                let arrived = self.arrivals.molecules as f64 * share;
                [mean + arrived, variance + arrived * (1.0 - share)]
            },
        )
    }
}

/// Sets the tilts so that each slot's mean reaches its goal: a count, and whether from below.
pub(super) fn set_each(
    arrivals: &Arrivals,
    sent: &Bits,
    tilts: &mut [Tilt],
    goals: &[(f64, bool)],
) {
    let Some(mut releases) = Releases::under(arrivals, sent, tilts) else { return };
    for _ in 0..STEPS {
        for (tilt, &(count, upwards)) in tilts.iter_mut().zip(goals) {
            let ([mean, variance], before) = (releases.moments(*tilt), libm::exp(tilt.theta));
            if variance > 0.0 && (count - mean).powi(2) > 0.01 * variance {
                let [least, most] = if upwards { [0.0, THETAS[1]] } else { [THETAS[0], 0.0] };
                let step = ((count - mean) / variance).clamp(-1.0, 1.0);
                tilt.theta = (tilt.theta + step).clamp(least, most);
                releases.add(tilt.slot, libm::exp(tilt.theta) - before);
            }
        }
    }
}

/// Scales all tilts by one factor, so that Σ θ · count has the mean that it has at the targets.
pub(super) fn scale_all(arrivals: &Arrivals, sent: &Bits, tilts: &mut [Tilt], targets: &[f64]) {
    let (alone, mut bracket) = (tilts.to_vec(), [0.0, LARGEST_FACTOR]);
    for _ in 0..STEPS {
        let factor = 0.5 * (bracket[0] + bracket[1]);
        for (tilt, alone) in tilts.iter_mut().zip(&alone) {
            tilt.theta = (factor * alone.theta).clamp(THETAS[0], THETAS[1]);
        }
        let Some(releases) = Releases::under(arrivals, sent, tilts) else { return };
        let beyond =
            |(&tilt, target): (&Tilt, &f64)| tilt.theta * (releases.moments(tilt)[0] - target);
        let is_too_far = tilts.iter().zip(targets).map(beyond).sum::<f64>() > 0.0;
        bracket[usize::from(is_too_far)] = factor;
    }
}
