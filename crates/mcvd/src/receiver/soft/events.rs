//! The error events nearest to a sent sequence: the paths that leave it at one word, and that the
//! receiver is likeliest to prefer.
//!
//! Counts of means μ₀, μ₁ and deviations s₀, s₁ are taken for each other with a probability near
//! e^−d, where d = ½ ((μ₁ − μ₀) / (s₀ + s₁))². For equal normal counts, and for Poisson counts,
//! that is the Bhattacharyya distance, which adds over the slots. The search is best first in that
//! sum.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::expected::{Moments, followed_by, plus, recent_before};
use super::model::LinkModel;
use crate::code::trellis::{Candidates, Node};
use crate::receiver::Transmission;

/// A search ends after this many steps, and as many more for each slot of its horizon, up to the last.
const MOST_STEPS: [usize; 3] = [4096, 128, 1 << 16];

/// Which events are wanted.
#[derive(Clone, Copy)]
pub(super) struct Scope {
    /// The slots within which an event must end.
    pub horizon: usize,
    /// It ends once it has agreed with the sent path for this many slots, or without a number with
    /// the horizon.
    pub merged_slots: Option<usize>,
    pub most: usize,
    /// How much further than the nearest an event may be.
    pub margin: f64,
}

pub(crate) struct ErrorEvent {
    pub distance: f64,
    /// What the receiver expects along it, from the first slot of the word on.
    pub expected: Vec<Moments>,
}

#[derive(Default)]
pub(crate) struct ErrorEvents {
    /// The nearest first.
    pub found: Vec<ErrorEvent>,
    /// What the receiver expects along the sent path.
    pub sent: Vec<Moments>,
    /// No other event is nearer than this.
    pub searched_to: f64,
    pub steps: usize,
}

#[derive(Clone, Copy, Default)]
struct Path {
    parent: usize,
    slots: usize,
    node: Node,
    recent: u64,
    expected: Moments,
    distance: f64,
    /// Added to the distance in the order of the search.
    handicap: f64,
    /// Slots since it last differed from the sent path.
    agreed: usize,
}

/// `actual` holds the true moments, noise included, of the counts that weigh the horizon's slots.
pub(super) fn nearest(
    model: &LinkModel,
    truth: &Transmission,
    word: usize,
    actual: &[Moments],
    scope: Scope,
) -> ErrorEvents {
    let LinkModel { layout, trellis, expected, likelihood, .. } = model;
    let (has_state, mut candidates) = (trellis.code().has_state(), Candidates::default());
    let (start, noise) = (layout.slot(word), likelihood.noise_variance());
    let distance = |[mean, deviation]: Moments, [other, variance]: Moments| {
        0.5 * ((other - mean) / (deviation + (variance + noise).sqrt() + 1e-9)).powi(2)
    };
    let root = Path {
        node: model.state_at(truth, word),
        recent: recent_before(&truth.sent, start),
        ..Path::default()
    };
    // For each slot: the far interference, the count's mean and deviation, the sent path's own
    // distance from them, and the node that it reaches.
    let (mut node, mut recent, mut events) = (root.node, root.recent, ErrorEvents::default());
    // A word that is decided alone is followed by bits that the receiver does not know.
    let period = if model.decides_alone { usize::MAX } else { layout.stride };
    let mut sent_path = Vec::with_capacity(scope.horizon);
    for (offset, &[mean, variance]) in actual[..scope.horizon].iter().enumerate() {
        let (mut far, mut bit) =
            (expected.far(&truth.sent, start + offset), truth.sent.bit(start + offset));
        if model.decides_alone && offset >= layout.length {
            (far, bit) = (plus(far, model.unknown[offset - layout.length]), false);
        }
        let (count, own) = ([mean, variance.sqrt()], expected.next(recent, far)[usize::from(bit)]);
        node = trellis.branches(node, offset % period, &mut candidates)[usize::from(bit)]
            .expect("a sent word");
        recent = followed_by(recent, bit);
        events.sent.push(own);
        sent_path.push((far, count, distance(count, own), node));
    }

    let mut paths = vec![root];
    let mut open = BinaryHeap::from([Reverse((0, 0))]);
    let most_steps = (MOST_STEPS[0] + MOST_STEPS[1] * scope.horizon).min(MOST_STEPS[2]);
    while let Some(Reverse((_, index))) = open.pop() {
        let path = paths[index];
        events.searched_to = events.searched_to.max(path.distance);
        let beyond = |nearest: &ErrorEvent| path.distance > nearest.distance + scope.margin;
        if events.found.len() == scope.most
            || events.found.first().is_some_and(beyond)
            || events.steps == most_steps
        {
            break;
        }
        events.steps += 1;
        let has_ended = path.slots >= layout.length
            && scope.merged_slots.map_or(path.slots == scope.horizon, |slots| {
                path.agreed >= slots && path.node == sent_path[path.slots - 1].3
            });
        if has_ended {
            let mut expected = vec![[0.0; 2]; path.slots];
            let steps = std::iter::successors(Some(path), |path| Some(paths[path.parent]));
            expected.iter_mut().rev().zip(steps).for_each(|(slot, step)| *slot = step.expected);
            events.found.push(ErrorEvent { distance: path.distance, expected });
            continue;
        }
        let Some(&(far, count, own, _)) = sent_path.get(path.slots) else { continue };
        let (later_words, position) = (path.slots / period, path.slots % period);
        let moments = expected.next(path.recent, far);
        let branches = trellis.branches(path.node, position, &mut candidates);
        for ((bit, expected), node) in [false, true].into_iter().zip(moments).zip(branches) {
            let Some(node) = node else { continue };
            let agreed =
                if bit == truth.sent.bit(start + path.slots) { path.agreed + 1 } else { 0 };
            if path.slots + 1 == layout.length && agreed == layout.length {
                continue;
            }
            let is_heard = model.is_heard(path.slots);
            let step = if is_heard { distance(count, expected) - own } else { 0.0 };
            // Most paths through a long trellis that look near at first end far away.
            let strays = has_state && later_words > 0 && agreed == 0 && trellis.forks_at(position);
            let handicap =
                if strays { distance([moments[0][0], count[1]], moments[1]) } else { 0.0 };
            let child = Path {
                parent: index,
                slots: path.slots + 1,
                node,
                recent: followed_by(path.recent, bit),
                expected,
                distance: path.distance + step,
                handicap: path.handicap + handicap,
                agreed,
            };
            open.push(Reverse((((child.distance + child.handicap) * 1e3) as i64, paths.len())));
            paths.push(child);
        }
    }
    events.found.sort_by(|one, other| one.distance.total_cmp(&other.distance));
    events
}
