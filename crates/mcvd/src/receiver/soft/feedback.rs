//! Decision feedback: each word is the likeliest one, given the words decided before it.
//!
//! A first search keeps the paths within a margin of the best. With each slot's least possible
//! metric taken off, a path's metric never falls. So its winner is proved the likeliest, unless a
//! path was dropped below the winner's whole metric. A second search then keeps all that are below.
//!
//! That bound lets through more paths the longer the word is. Past [`PROVED_SLOTS`] it is used
//! only where the winner fits its counts badly. A winner that fits is the likeliest but for the
//! probability e^−margin.

use fearless_simd::prelude::*;

use super::model::LinkModel;
use super::search::{Heard, Search};
use crate::bits::Bits;
use crate::code::trellis::Node;
use crate::halt::Proceed;

const PROVED_SLOTS: usize = 40;
/// Where a proof follows, the first search need only find a good word.
const FIRST_MARGIN: f32 = 7.0;
/// The sent word's metric is about half of this for each slot, above the least.
const FITTING_METRIC: f32 = 1.5;
/// Covers the rounding of two sums of the same metrics.
const ROUNDING: f32 = 1e-3;

/// Appends the decided frames to `decided`, and returns the work.
#[inline(always)]
pub(super) fn decide<S: Simd>(
    simd: S,
    model: &LinkModel,
    margin: f32,
    mut state: Node,
    counts: &[f64],
    decided: &mut Bits,
    proceed: Proceed,
) -> Option<u64> {
    let LinkModel { layout, sections, expected, likelihood, .. } = model;
    let (mut search, mut own) = (Search::new(simd, model, proceed), std::mem::take(decided));
    // With precursors, a count is weighed once the last bit that reaches it is placed.
    let margin = if layout.length > PROVED_SLOTS { margin } else { FIRST_MARGIN };
    let (early, last) = (model.early(), sections.cycle.len() - 1);
    // For each section, the least that its slots add, and what the best path had after it.
    let (mut floors, mut reached) = (vec![0.0; last + 1], vec![0.0; last + 1]);
    for word in 0..counts.len() / layout.stride {
        let frame = &counts[word * layout.stride..];
        let start = own.len();
        let heard = |position: usize, slots: usize| {
            let within = |position: usize| position.saturating_sub(early);
            let counts = &frame[within(position)..within(position + slots)];
            let whole = frame[within(position)..].first_chunk().filter(|_| position >= early);
            Heard { counts, whole, first: early.saturating_sub(position), gaps: 0 }
        };
        if last > 0 {
            own.resize(start + layout.length + early);
            for (floor, section) in floors.iter_mut().zip(&sections.cycle) {
                let counts = heard(section.position, section.slots).counts;
                let least =
                    |(slot, &count)| likelihood.least_metric(count, || expected.at(&own, slot)[1]);
                *floor = (start + section.position.max(early)..).zip(counts).map(least).sum();
            }
        }
        let mut bound = None;
        state = loop {
            own.resize(start);
            search.survivors.start(simd, &model.interference, own, state);
            let mut total = 0.0;
            for (index, section) in sections.cycle.iter().enumerate() {
                let kept = bound.map_or(margin, |bound: f32| (bound - total).max(0.0));
                let heard = heard(section.position, section.slots);
                total += search.step(section, heard, (index < last).then_some(kept), None)?
                    - floors[index];
                reached[index] = total;
                if let Some(bound) = bound {
                    let room = (bound - total).max(0.0);
                    search.survivors.paths.retain(|path| path.metric <= room);
                }
            }
            let next;
            (own, next) = search.survivors.finish();
            let is_proved = reached[..last].iter().all(|reached| reached + margin >= total);
            let fits =
                layout.length > PROVED_SLOTS && total < FITTING_METRIC * layout.length as f32;
            if bound.is_some() || is_proved || fits {
                break next;
            }
            bound = Some(total + ROUNDING * (1.0 + total));
        };
        own.resize(start + layout.length);
        own.resize(start + layout.stride);
    }
    *decided = own;
    Some(search.work)
}
