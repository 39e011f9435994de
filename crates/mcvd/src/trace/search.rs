//! Where the pilot may lie, and with what slot: correlation over a grid of both.
//!
//! The response is not known yet, so three views of the recording are tried. Each suits another
//! kind of testbed, and a fit decides among their peaks.

use std::ops::Range;

use super::linear::{Triangle, dot, mean, moving_mean};
use super::readings::{Readings, SLOT_TOLERANCE};

/// Points of the grid in a slot.
const GRID: usize = 4;
/// Slots by which the pilot's first 1 may precede the recording.
const MARGIN: usize = 4;
/// Earlier slots that predict a slot's mean.
const PREDICTORS: usize = 4;
const PEAKS_PER_VIEW: usize = 6;
/// A peak below this share of its view's highest is dropped.
const WEAKEST_PEAK: f32 = 0.7;

/// In nominal slots.
#[derive(Clone, Copy)]
pub(super) struct Candidate {
    /// About where slot 0 of the pilot shows.
    pub start: f64,
    pub slot: f64,
}

/// The likely places of the pilot's bits `part`, such that the recording holds about `slots` slots.
pub(super) fn candidates(
    readings: &Readings,
    pilot: &[u8],
    part: Range<usize>,
    slots: usize,
    interrupted: &dyn Fn() -> bool,
) -> Vec<Candidate> {
    let means = slot_means(readings, part.len());
    let bit = |index: usize| f64::from(pilot[index]);
    let density = mean(part.clone().map(bit));
    let levels: Vec<_> = part.clone().map(|index| (bit(index) - density) as f32).collect();
    let change = |index: usize| bit(index) - index.checked_sub(1).map_or(0.0, bit);
    let changes: Vec<_> = part.clone().map(|index| change(index) as f32).collect();
    let room = |slot: f64| {
        let shortest = (slot - 2.0 / part.len() as f64).max(1.0 - SLOT_TOLERANCE);
        readings.end() + MARGIN as f64 - (slots - part.start) as f64 * shortest
    };
    let views =
        [(surprises(&means), &levels), (steps(&means), &changes), (swings(&means), &levels)];
    let middle = (part.len() / 2) as f64;
    let mut found: Vec<Candidate> = Vec::new();
    for (view, template) in views {
        for peak in peaks(&levelled(&view), template, &room, interrupted) {
            let is_near = |other: &Candidate| {
                let drift = (other.slot - peak.slot) * middle;
                (other.start - peak.start + drift).abs() < 0.8 && drift.abs() < 0.4
            };
            if !found.iter().any(is_near) {
                found.push(peak);
            }
        }
    }
    found.iter_mut().for_each(|peak| peak.start -= part.start as f64 * peak.slot);
    found
}

/// The mean over one slot from each point of the grid; NaN where there is no reading.
fn slot_means(readings: &Readings, spare_slots: usize) -> Vec<f64> {
    let points = (readings.end() as usize + 3 * MARGIN + spare_slots / 4) * GRID;
    let at = |point: usize| {
        let from = point as f64 / GRID as f64 - MARGIN as f64;
        match readings.between(from, from + readings.spacing.max(1.0)) {
            [] => f64::NAN,
            inside => mean(inside.iter().map(|reading| reading.value)),
        }
    };
    (0..points).map(at).collect()
}

/// What earlier slots do not predict: this undoes heavy ISI.
fn surprises(means: &[f64]) -> Vec<f64> {
    let means = without_trend(means, 32);
    let row = |point: usize| -> [f64; PREDICTORS + 1] {
        std::array::from_fn(|lag| {
            point.checked_sub((PREDICTORS - lag) * GRID).map_or(f64::NAN, |at| means[at])
        })
    };
    let mut gram = Triangle::zero(PREDICTORS + 1);
    let rows = (0..means.len()).map(row);
    rows.clone().filter(|row| row.iter().all(|value| value.is_finite())).for_each(|row| {
        gram.add_outer(0, &row, 1.0);
    });
    let weights = gram.factor().weights(PREDICTORS);
    rows.map(|row| row[PREDICTORS] - dot(&weights, &row)).collect()
}

/// The change from the slot before: this marks the edges of runs.
fn steps(means: &[f64]) -> Vec<f64> {
    let before = std::iter::repeat_n(&f64::NAN, GRID).chain(means);
    means.iter().zip(before).map(|(mean, before)| mean - before).collect()
}

/// The level itself: this stands the most noise.
fn swings(means: &[f64]) -> Vec<f64> {
    without_trend(means, 12)
}

fn without_trend(means: &[f64], slots: usize) -> Vec<f64> {
    means.iter().zip(moving_mean(means, slots * GRID)).map(|(mean, trend)| mean - trend).collect()
}

/// Evens out the gain, clips outliers, and sets gaps to zero.
fn levelled(view: &[f64]) -> Vec<f32> {
    let sizes: Vec<_> = view.iter().map(|value| value.abs()).collect();
    let level = |(value, size): (&f64, f64)| match value / size {
        ratio if ratio.is_finite() => ratio.clamp(-4.0, 4.0) as f32,
        _ => 0.0,
    };
    view.iter().zip(moving_mean(&sizes, 24 * GRID)).map(level).collect()
}

/// `room` gives the latest start for a slot length. Either sign counts: a signal may be inverted.
fn peaks(
    view: &[f32],
    template: &[f32],
    room: &dyn Fn(f64) -> f64,
    interrupted: &dyn Fn() -> bool,
) -> Vec<Candidate> {
    let stride = (0.5 / template.len() as f64).min(0.01);
    let reach = (SLOT_TOLERANCE / stride).ceil() as i32;
    // The best strength and slot for each start.
    let mut best = vec![(0.0f32, 1.0); view.len()];
    // From the nominal slot outwards, so that a tie goes to the nearer.
    for step in (0..=reach).flat_map(|step| [step, -step]).skip(1).take_while(|_| !interrupted()) {
        let slot = 1.0 + f64::from(step) * stride;
        let offset = |index: usize| (index as f64 * slot * GRID as f64).round() as usize;
        let starts = ((room(slot) + MARGIN as f64) * GRID as f64) as usize;
        let starts = starts.min(view.len().saturating_sub(offset(template.len())));
        for (block, best) in best[..starts].chunks_mut(2048).enumerate() {
            let mut sums = vec![0.0f32; best.len()];
            for (index, &weight) in template.iter().enumerate().filter(|(_, it)| **it != 0.0) {
                let values = &view[block * 2048 + offset(index)..];
                sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += weight * value);
            }
            for (best, sum) in best.iter_mut().zip(sums).filter(|(best, sum)| sum.abs() > best.0) {
                *best = (sum.abs(), slot);
            }
        }
    }
    let highest = best.iter().map(|&(strength, _)| strength).fold(0.0, f32::max);
    let mut peaks = Vec::new();
    while peaks.len() < PEAKS_PER_VIEW {
        let strongest = best.iter().enumerate().rev().max_by(|a, b| a.1.0.total_cmp(&b.1.0));
        let Some((point, &(_, slot))) = strongest.filter(|it| it.1.0 > WEAKEST_PEAK * highest)
        else {
            break;
        };
        peaks.push(Candidate { start: point as f64 / GRID as f64 - MARGIN as f64, slot });
        best[point.saturating_sub(GRID - 1)..view.len().min(point + GRID)].fill((0.0, 1.0));
    }
    peaks
}
