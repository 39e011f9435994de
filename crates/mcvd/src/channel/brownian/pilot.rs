//! The automatic delay of a channel that has no formula, from a simulation in finer slots.

use super::{Pace, Release};
use crate::channel::geometry::Geometry;
use crate::channel::timing::check_shift;
use crate::error::Result;

const MOLECULES: u64 = 250_000;
/// The pilot has a stream of its own, so that the luck that it picks is not in the taps.
const SEED: u64 = 0;
/// The search reaches this many times the rough time of the peak.
const REACH: f64 = 4.0;
const BINS_TO_THE_PEAK: f64 = 32.0;
const FINEST_BIN: f64 = 1.0 / 4096.0;

/// The shift that makes tap 1 largest, and whether `pace` let the search finish.
pub(super) fn best_shift(geometry: Geometry, pace: Pace) -> Result<(f64, bool)> {
    let peak = geometry.peak();
    check_shift(peak)?;
    // Bins are a whole part of a slot. Where the peak is broad, a window of several slots has
    // the same centre and less noise.
    let in_a_slot = (BINS_TO_THE_PEAK / peak).clamp(8.0, 1.0 / FINEST_BIN).ceil();
    let width = (peak / (1.0 + geometry.speed() * geometry.distance).sqrt() / 2.0).max(1.0);
    let window = (width * in_a_slot) as usize;
    let memory = (REACH * peak * in_a_slot) as usize + window + 1;
    let geometry = Geometry { slot: geometry.slot / in_a_slot, memory, shift: 0.0, ..geometry };
    let release = Release::new(geometry, MOLECULES, SEED);
    let (hits, is_whole) = release.simulate(Pace { proceed: &|_| (pace.proceed)(0.0), ..pace })?;
    let mut inside: u64 = hits.by_slot[..window].iter().sum();
    let (mut most, mut best) = (inside, 0);
    for start in 1..=memory - window {
        inside = inside + hits.by_slot[start + window - 1] - hits.by_slot[start - 1];
        if inside > most {
            (most, best) = (inside, start);
        }
    }
    let shift = (best as f64 + (window as f64 - in_a_slot) / 2.0) / in_a_slot;
    check_shift(shift).map(|()| (shift, is_whole))
}
