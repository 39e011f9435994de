//! The link that stands for a testbed: taps, a release, and receiver noise.
//!
//! Its receiver averages each slot, over the window in which the first tap stands out most, and
//! knows clock, baseline and gain. Saturation, undershoot and whatever else the taps miss count as
//! noise, as measured on the bits that were sent: a code with other runs may fare otherwise.

use super::drift::{BASELINE, GAIN, TIME};
use super::fit::{Fit, LEAD};
use super::linear::{Triangle, mean};
use super::readings::Readings;
use super::response::{MEMORY, Phase};

/// The sum of the taps. A sensor does not show it, and it changes no prediction.
const ARRIVING: f64 = 0.5;
/// Counting noise is given at least this share of the variance, which bounds the molecules.
const LEAST_COUNTING: f64 = 0.02;
/// The last taps are left out while they add up to less than this share.
const NEGLIGIBLE: f64 = 0.002;
/// The most molecules, where a recording has next to no noise.
const MOST_MOLECULES: f64 = 1e6;
/// Places in a slot at which its window may open, and slots over which that is searched.
const OPENINGS: usize = 8;
const LATEST_OPENING: usize = 12;
/// The slots on which the noise is measured, at most.
const MEASURED_SLOTS: usize = 4096;
/// The taps that are fitted to the averages themselves.
const CORRECTED: usize = 6;

/// A testbed as a link, for a receiver that averages each slot and knows the baseline and the gain.
///
/// A link with these taps, molecules and noise variance has counts of the same mean and variance
/// as those averages. Its noise is independent from slot to slot, and nothing in it drifts.
#[derive(Clone, Debug, PartialEq)]
pub struct Testbed {
    taps: Vec<f64>,
    molecules: u64,
    noise_variance: f64,
    scale: f64,
}

impl Testbed {
    /// The share of a release that counts in each slot. They add up to one half, by convention.
    pub fn taps(&self) -> &[f64] {
        &self.taps
    }

    /// The release whose counting noise matches the part of the noise that grows with the signal.
    pub fn molecules(&self) -> u64 {
        self.molecules
    }

    /// The rest of the noise, in counts squared.
    pub fn noise_variance(&self) -> f64 {
        self.noise_variance
    }

    /// What one count adds to a slot's average at the mean gain, in the recording's unit. It is
    /// negative where a release lowers the signal.
    pub fn scale(&self) -> f64 {
        self.scale
    }

    pub(super) fn of(fit: &Fit) -> Self {
        let pulse = pulse(fit);
        let peak = pulse.iter().copied().max_by(|a, b| a.abs().total_cmp(&b.abs()));
        let sign = peak.unwrap_or(1.0).signum();
        let windows = (0..LATEST_OPENING * OPENINGS).map(|at| Window::new(fit, &pulse, sign, at));
        let window = windows.max_by(|a, b| a.clarity().total_cmp(&b.clarity()));
        let window = window.expect("there are openings");
        let total = window.taps.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        let taps: Vec<_> = window.taps.iter().map(|tap| tap * ARRIVING / total).collect();
        // In units of a release, a count's variance is σ²/M² + Σ x p (1 − p) / M.
        let spreads: Vec<_> = taps.iter().map(|tap| tap * (1.0 - tap)).collect();
        let points = window.errors.iter().map(|&(slot, error)| {
            (convolved(&spreads, &fit.bits, slot), (error * ARRIVING / total).powi(2))
        });
        let spread = mean(points.clone().map(|point| point.0)).max(1e-9);
        let variance = mean(points.clone().map(|point| point.1));
        let mut gram = Triangle::zero(3);
        points.for_each(|(spread, square)| gram.add_outer(0, &[1.0, spread, square], 1.0));
        let counting = (gram.factor().weights(2)[1] * spread).max(LEAST_COUNTING * variance);
        let molecules = (spread / counting.min(variance)).ceil().clamp(1.0, MOST_MOLECULES);
        let gain = mean(fit.path[LEAD..].iter().map(|state| state[GAIN]));
        Self {
            taps,
            molecules: molecules as u64,
            noise_variance: (molecules * (molecules * variance - spread)).max(0.0),
            scale: sign * gain * fit.readings.unit * total / (ARRIVING * molecules),
        }
    }
}

/// What a 1 adds, on average over the bits around it, at each opening since its onset.
fn pulse(fit: &Fit) -> Vec<f64> {
    let bits = &fit.bits[LEAD..];
    let density = mean(bits.iter().map(|&bit| f64::from(bit)));
    let steepness = mean(fit.place().iter().map(|it| fit.response.bend.steepness(it.sum.value)));
    let at = |opening: usize| {
        let phase = Phase::new(((opening % OPENINGS) as f64 + 0.5) / OPENINGS as f64);
        let sum = |history: u64| fit.response.sum(phase, history).value;
        let alone = 1u64 << (opening / OPENINGS);
        let beside = |other: u64| sum(alone | other) - sum(alone) - sum(other);
        steepness * (sum(alone) + density * (beside(alone << 1) + beside(alone >> 1)))
    };
    (0..MEMORY * OPENINGS).map(at).collect()
}

/// The taps for slots that open at one place, and what they leave of each slot's average.
struct Window {
    taps: Vec<f64>,
    errors: Vec<(usize, f64)>,
}

impl Window {
    fn new(fit: &Fit, pulse: &[f64], sign: f64, opening: usize) -> Self {
        let tap = |part: &[f64]| (sign * mean(part.iter().copied())).max(0.0);
        let mut taps: Vec<_> = pulse[opening..].chunks_exact(OPENINGS).map(tap).collect();
        let (delay, phase) = (opening / OPENINGS, (opening % OPENINGS) as f64 / OPENINGS as f64);
        let level = |slot: usize| {
            let state = fit.path[slot + delay];
            let (from, to) = (state[TIME] + phase, fit.path[slot + delay + 1][TIME] + phase);
            Some((slot, sign * (average(fit.readings, from, to)? - state[BASELINE]) / state[GAIN]))
        };
        let slots = (LEAD..fit.bits.len().saturating_sub(delay + 1)).take(MEASURED_SLOTS);
        let levels: Vec<_> = slots.filter_map(level).collect();
        let errors_of = |taps: &[f64]| -> Vec<_> {
            levels.iter().map(|&(slot, it)| (slot, it - convolved(taps, &fit.bits, slot))).collect()
        };
        // Few samples a slot do not show the whole pulse, so the averages correct the first taps.
        let mut gram = Triangle::zero(CORRECTED + 2);
        (0..CORRECTED).for_each(|lag| gram.add_outer(lag, &[1.0], 1.0));
        for (slot, error) in errors_of(&taps) {
            let mut row = [1.0; CORRECTED + 2];
            (0..CORRECTED).for_each(|lag| row[lag] = fit.bits[slot - lag].into());
            row[CORRECTED + 1] = error;
            gram.add_outer(0, &row, 1.0);
        }
        let corrections = gram.factor().weights(CORRECTED + 1);
        for (tap, correction) in taps.iter_mut().zip(&corrections[..CORRECTED]) {
            *tap = (*tap + correction).max(0.0);
        }
        let mut spare = NEGLIGIBLE * taps.iter().sum::<f64>();
        while taps.len() > 1 && taps[taps.len() - 1] <= spare {
            spare -= taps.pop().unwrap_or(0.0);
        }
        let mut errors = errors_of(&taps);
        let offset = mean(errors.iter().map(|error| error.1));
        errors.iter_mut().for_each(|error| error.1 -= offset);
        Self { taps, errors }
    }

    /// The first tap over the noise. What comes before the window counts as noise.
    fn clarity(&self) -> f64 {
        let noise = mean(self.errors.iter().map(|error| error.1 * error.1)).sqrt();
        if self.errors.len() < 4 { 0.0 } else { self.taps[0] / noise.max(1e-12) }
    }
}

/// A reading at the edge counts in part. `None` if gaps take up much of the time.
fn average(readings: &Readings, from: f64, to: f64) -> Option<f64> {
    let half = readings.spacing.min(0.5) / 2.0;
    let (mut sum, mut weight) = (0.0, 0.0);
    for reading in readings.between(from - half, to + half) {
        let overlap = to.min(reading.time + half) - from.max(reading.time - half);
        (sum, weight) = (sum + overlap * reading.value, weight + overlap);
    }
    (weight * readings.spacing >= 1.2 * half * (to - from)).then(|| sum / weight)
}

fn convolved(taps: &[f64], bits: &[u8], slot: usize) -> f64 {
    taps.iter().zip(bits[..=slot].iter().rev()).map(|(tap, &bit)| tap * f64::from(bit)).sum()
}
