//! Maximum-likelihood sequence detection, by a reduced-state Viterbi search a slot at a time.
//!
//! Each survivor carries its own past, and so its own interference. The search differs from the
//! full one in three ways:
//!
//! - Survivors are merged once they agree in their last few slots, not in the whole memory.
//! - One whose metric is more than a margin T behind the best is dropped. Its posterior probability
//!   is then below e^−T, and that is the probability that it was the sent one.
//! - Past [`MOST_SURVIVORS`], the worst are dropped.

use super::expected::{Moments, RECENT, followed_by, recent_before};
use super::model::LinkModel;
use crate::bits::Bits;
use crate::halt::Proceed;

/// Enough for the full search on 12 taps.
pub(super) const MOST_SURVIVORS: usize = 2048;
/// Slots after which the oldest recent bits of each survivor move to its past.
const BLOCK: usize = RECENT / 2;

#[derive(Clone, Copy)]
pub(super) struct Reduction {
    /// Survivors at one node whose bits agree in this many slots are merged.
    pub merged_slots: usize,
    pub margin: f64,
}

#[derive(Clone, Copy)]
struct Survivor {
    metric: f64,
    recent: u64,
    node: u32,
    past: u32,
}

/// Older bits, which most survivors share.
#[derive(Clone)]
struct Past {
    sent: Bits,
    /// What they add to each slot of the block at hand.
    far: [Moments; BLOCK],
}

/// Appends a decided bit for each of the counts but the first `before`, which belong to earlier
/// words. Returns how many steps that took.
pub(super) fn decide(
    model: &LinkModel,
    reduction: Reduction,
    state: u32,
    (counts, before): (&[f64], usize),
    decided: &mut Bits,
    proceed: Proceed,
) -> Option<u64> {
    let LinkModel { layout, tree, expected, likelihood, .. } = model;
    let start = decided.len();
    let first =
        Survivor { metric: 0.0, recent: recent_before(decided, start), node: state, past: 0 };
    decided.resize(start - RECENT);
    let mut pasts = vec![Some(Past { sent: std::mem::take(decided), far: [[0.0; 2]; BLOCK] })];
    let (mut survivors, mut children) = (vec![first], [Vec::new(), Vec::new()]);
    let (mut positions, mut steps) = ((0..layout.stride).cycle(), 0);
    let slots = counts.len() - before;
    // The last bits may have no count yet.
    let weighed = slots.saturating_sub(model.delay.max(0) as usize);
    for first in (0..weighed).step_by(BLOCK) {
        pasts = retire(model, pasts, &mut survivors, proceed)?;
        for (offset, position) in (0..BLOCK.min(weighed - first)).zip(&mut positions) {
            let counted = (before + first + offset).checked_add_signed(model.delay);
            let observed = counted
                .filter(|_| model.is_heard(position))
                .map(|at| likelihood.observe(counts[at]));
            let mut least = f64::INFINITY;
            for survivor in &survivors {
                let past = pasts[survivor.past as usize].as_ref().expect("a past in use");
                let moments = expected.next(survivor.recent, past.far[offset]);
                for ((bit, moments), children) in
                    [false, true].into_iter().zip(moments).zip(&mut children)
                {
                    let Some(branch) = tree.branch(survivor.node, position, bit) else { continue };
                    let own =
                        observed.as_ref().map_or(0.0, |seen| likelihood.metric(seen, moments));
                    let (metric, recent) =
                        (survivor.metric + own, followed_by(survivor.recent, bit));
                    least = if metric < least { metric } else { least };
                    children.push(Survivor {
                        metric,
                        recent,
                        node: branch.node,
                        past: survivor.past,
                    });
                }
            }
            steps += survivors.len() as u64;
            select(&mut children, least, reduction, &mut survivors);
        }
    }
    let best = survivors.iter().min_by(|one, other| one.metric.total_cmp(&other.metric))?;
    *decided = pasts[best.past as usize].take()?.sent;
    for age in (0..start + weighed - decided.len()).rev() {
        decided.push(best.recent >> (RECENT - 1 - age), 1);
    }
    let mut node = best.node;
    for position in positions.take(slots - weighed) {
        let bit = tree.branch(node, position, false).is_none();
        node = tree.branch(node, position, bit)?.node;
        decided.push(bit.into(), 1);
    }
    Some(steps)
}

/// The children of survivors that were in order of their newest bits are so too, the 0s first.
/// Those to be merged are therefore neighbours.
#[inline(always)]
fn select(
    children: &mut [Vec<Survivor>; 2],
    least: f64,
    Reduction { merged_slots, margin }: Reduction,
    survivors: &mut Vec<Survivor>,
) {
    let merged_bits = !(u64::MAX >> merged_slots);
    survivors.clear();
    for children in children {
        for child in children.drain(..).filter(|child| child.metric <= least + margin) {
            let child = Survivor { metric: child.metric - least, ..child };
            match survivors.last_mut() {
                Some(last)
                    if last.node == child.node
                        && (last.recent ^ child.recent) & merged_bits == 0 =>
                {
                    if child.metric < last.metric {
                        *last = child;
                    }
                }
                _ => survivors.push(child),
            }
        }
    }
    if survivors.len() > MOST_SURVIVORS {
        keep_the_best(survivors);
    }
}

#[cold]
fn keep_the_best(survivors: &mut Vec<Survivor>) {
    // The bits of a metric, which is not negative, sort as it does. Places break ties.
    let rank = |(place, survivor): (usize, &Survivor)| (survivor.metric.to_bits(), place);
    let mut ranks: Vec<_> = survivors.iter().enumerate().map(rank).collect();
    let (_, &mut first_dropped, _) = ranks.select_nth_unstable(MOST_SURVIVORS);
    let mut places = 0..;
    survivors.retain(|survivor| rank((places.next().unwrap_or(0), survivor)) < first_dropped);
}

/// Moves the oldest recent bits of each survivor to its past, and sums what each past adds to the
/// next block.
fn retire(
    model: &LinkModel,
    mut pasts: Vec<Option<Past>>,
    survivors: &mut [Survivor],
    proceed: Proceed,
) -> Option<Vec<Option<Past>>> {
    let origin = |survivor: &Survivor| (survivor.past, survivor.recent as u32);
    let mut origins: Vec<_> = survivors.iter().map(origin).collect();
    origins.sort_unstable();
    origins.dedup();
    for survivor in survivors {
        survivor.past = origins.partition_point(|&other| other < origin(survivor)) as u32;
    }
    let grown = |(place, &(old, bits)): (usize, &(u32, u32))| {
        if place == 0 || model.expected.reaches_far() {
            proceed()?;
        }
        let is_last_heir = origins.get(place + 1).is_none_or(|next| next.0 != old);
        let old = &mut pasts[old as usize];
        let mut past = if is_last_heir { old.take() } else { old.clone() }?;
        past.sent.push(bits.into(), BLOCK);
        let first = past.sent.len() + BLOCK;
        past.far = std::array::from_fn(|offset| model.expected.far(&past.sent, first + offset));
        Some(Some(past))
    };
    origins.iter().enumerate().map(grown).collect()
}
