//! Decision feedback: each word is the likeliest one, given the words decided before it.
//!
//! A first search keeps the paths within a margin of the best. With each slot's least possible
//! metric taken off, a path's metric never falls. So its winner is proved the likeliest, unless a
//! path was dropped below the winner's whole metric. A second search then keeps all that are below.
//!
//! That bound lets through more paths the longer the word is, so past [`PROVED_SLOTS`] there is one
//! search, reduced as [`super::viterbi`] is.

use fearless_simd::prelude::*;

use super::model::LinkModel;
use super::search::{Effort, Heard, Search};
use super::survivors::Reduction;
use crate::bits::Bits;
use crate::code::trellis::Node;
use crate::halt::Proceed;

pub(super) const PROVED_SLOTS: usize = 40;
/// Where a proof follows, the first search need only find a good word. It is widened until it does.
const FIRST_MARGIN: f32 = 3.0;
/// Above the least, the sent word's metric is about a half for each slot, and so is its variance. A
/// word fits if it is within this many standard deviations.
const FITTING_DEVIATIONS: f32 = 4.0;
/// Covers the rounding of two sums of the same metrics.
const ROUNDING: f32 = 1e-3;

/// Appends the decided frames to `decided`.
#[inline(always)]
pub(super) fn decide<S: Simd>(
    simd: S,
    model: &LinkModel,
    reduction: &Reduction,
    mut state: Node,
    counts: &[f64],
    decided: &mut Bits,
    proceed: Proceed,
) -> Option<Effort> {
    let LinkModel { layout, sections, expected, likelihood, .. } = model;
    let (mut search, mut own) = (Search::new(simd, model, proceed), std::mem::take(decided));
    let (is_long, typical) = (layout.length > PROVED_SLOTS, 0.5 * layout.length as f32);
    let fitting = typical + FITTING_DEVIATIONS * typical.sqrt();
    search.survivors.are_rivals = !is_long;
    // With precursors, a count is weighed once the last bit that reaches it is placed.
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
        if last > 0 && !is_long {
            own.resize(start + layout.length + early);
            for (floor, section) in floors.iter_mut().zip(&sections.cycle) {
                let counts = heard(section.position, section.slots).counts;
                let least =
                    |(slot, &count)| likelihood.least_metric(count, || expected.at(&own, slot)[1]);
                *floor = (start + section.position.max(early)..).zip(counts).map(least).sum();
            }
        }
        let (mut margin, mut bound) = (if is_long { reduction.margin } else { FIRST_MARGIN }, None);
        state = loop {
            own.resize(start);
            search.survivors.start(simd, &model.interference, own, state);
            let mut total = 0.0;
            for (index, section) in sections.cycle.iter().enumerate() {
                search.ceiling = bound.map_or(f32::MAX, |bound: f32| bound - total + floors[index]);
                let kept = if bound.is_some() { f32::MAX } else { margin };
                let heard = heard(section.position, section.slots);
                total += search.step(
                    section,
                    heard,
                    (index < last).then_some(kept),
                    is_long.then_some(reduction),
                )? - floors[index];
                reached[index] = total;
            }
            let next;
            (own, next) = search.survivors.finish();
            let is_proved = reached[..last].iter().all(|reached| reached + margin >= total);
            if bound.is_some() || is_proved || is_long {
                break next;
            }
            match total < fitting || 2.0 * margin > total - typical {
                true => bound = Some(total + ROUNDING * (1.0 + total)),
                false => margin = 2.0 * margin + 1.0,
            }
        };
        own.resize(start + layout.length);
        own.resize(start + layout.stride);
    }
    *decided = own;
    Some(search.effort)
}
