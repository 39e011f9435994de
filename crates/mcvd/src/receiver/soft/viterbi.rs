//! Maximum-likelihood sequence detection, by a reduced-state Viterbi search.
//!
//! The search differs from the full one in four ways:
//!
//! - A survivor whose metric is more than a margin T behind the best is dropped. Its posterior
//!   probability is then below e^−T, and that is the probability that it was the sent one. So T
//!   grows with the logarithm of their number.
//! - Of two at one node, only the old bits in which they differ can still tell them apart. With a
//!   tap hᵢ at lag i and counts of variance V, those add a normal term of mean ±E/2 and variance
//!   E = Σ hᵢ² / V. One that is g behind is the sent one and overtakes with probability
//!   exp(−(g + E/2)² / 2E) at most, so it is dropped from g = √(2ET) − E/2 on.
//! - Survivors are merged once they agree in their last few slots, not in the whole memory.
//! - Past [`MOST_SURVIVORS`](super::survivors::MOST_SURVIVORS), the worst are dropped.

use fearless_simd::prelude::*;

use super::expected::Moments;
use super::model::LinkModel;
use super::search::{Effort, Heard, Search};
use super::survivors::Reduction;
use crate::bits::Bits;
use crate::code::trellis::Node;
use crate::halt::Proceed;

/// Paths may differ in more bits than one.
const SPARE_ENERGY: f64 = 2.0;

/// `variance` is that of a quiet count.
pub(super) fn reduction(
    taps: &[Moments],
    variance: f64,
    merged_slots: usize,
    margin: f64,
) -> Reduction {
    let margins_at_a_node = std::array::from_fn(|agreed| {
        let later =
            taps.iter().skip(agreed + 1).map(|[mean, _]| mean * mean / (variance + mean / 2.0));
        let energy = (SPARE_ENERGY * later.sum::<f64>()).min(2.0 * margin);
        if agreed < merged_slots {
            ((2.0 * energy * margin).sqrt() - energy / 2.0) as f32
        } else {
            0.0
        }
    });
    Reduction { margin: margin as f32, margins_at_a_node }
}

/// Appends a decided bit for each of the counts but the first `before`, which belong to earlier
/// words. Without a `reduction`, only the best path through each section is kept.
#[inline(always)]
pub(super) fn decide<S: Simd>(
    simd: S,
    model: &LinkModel,
    reduction: Option<&Reduction>,
    state: Node,
    (counts, before): (&[f64], usize),
    decided: &mut Bits,
    proceed: Proceed,
) -> Option<Effort> {
    let (slots, start) = (counts.len() - before, decided.len());
    let mut search = Search::new(simd, model, proceed);
    search.survivors.start(simd, &model.interference, std::mem::take(decided), state);
    let has_gaps = model.layout.stride > model.layout.length;
    let mut done = 0;
    for section in model.sections.cycle.iter().cycle() {
        if done >= slots {
            break;
        }
        // The first bits may have had their counts before these, and the last have none yet.
        let counted = (before + done) as isize + model.delay;
        let within = |at: isize| at.clamp(0, counts.len() as isize) as usize;
        let own =
            &counts[within(counted)..within(counted + section.slots.min(slots - done) as isize)];
        let first = counted.min(0).unsigned_abs();
        let gap =
            |index: usize| u32::from(!model.is_heard(section.position + first + index)) << index;
        let gaps = if has_gaps { (0..own.len()).map(gap).sum() } else { 0 };
        let margin = reduction.filter(|_| counted < counts.len() as isize).map(|it| it.margin);
        let is_whole = own.len() == section.slots && gaps == 0;
        let whole = counts[within(counted)..].first_chunk().filter(|_| is_whole);
        search.step(section, Heard { counts: own, whole, first, gaps }, margin, reduction)?;
        done += section.slots;
    }
    (*decided, _) = search.survivors.finish();
    decided.resize(start + slots);
    Some(search.effort)
}
