//! Decision feedback: each word is the likeliest one, given the words decided before it.
//!
//! The search is by branch and bound, depth first. With each slot's least possible metric taken
//! off, a path's metric never falls, so a path that is behind the best whole word can be left.

use super::expected::{followed_by, plus, recent_before};
use super::likelihood::Observed;
use super::model::LinkModel;
use super::tree::Branch;
use crate::bits::Bits;
use crate::halt::Proceed;

/// Steps between two looks at the clock. With the longest memory they take a few milliseconds.
const STEPS_UNWATCHED: u64 = 512;

/// The start of a word, up to and with the slot at `position`.
#[derive(Clone, Copy)]
struct Path {
    metric: f64,
    recent: u64,
    node: u32,
    position: usize,
}

/// Appends the decided frames to `decided`, and returns how many steps that took.
pub(super) fn decide(
    model: &LinkModel,
    mut state: u32,
    counts: &[f64],
    decided: &mut Bits,
    proceed: Proceed,
) -> Option<u64> {
    let LinkModel { layout, tree, expected, likelihood, unknown, .. } = model;
    // With precursors, a count is weighed once the last bit that reaches it is placed.
    let (early, positions) = (model.early(), layout.length + model.early());
    let (mut slots, mut open) = (Vec::<(Observed, f64)>::new(), Vec::<Path>::new());
    // The bits of the path at hand, and of the best word.
    let (mut bits, mut best_bits) = (vec![false; positions], vec![false; positions]);
    let mut steps = 0;
    for frame in counts.chunks_exact(layout.stride) {
        let start = decided.len();
        decided.resize(start + positions);
        slots.clear();
        slots.extend((start + early..).zip(&frame[..layout.length]).map(|(slot, &count)| {
            let observed = likelihood.observe(count);
            (observed, likelihood.least_metric(&observed, || expected.at(decided, slot)[1]))
        }));
        let mut best = Path { metric: f64::INFINITY, recent: 0, node: state, position: 0 };
        let (mut path, mut position) =
            (Path { metric: 0.0, recent: recent_before(decided, start), ..best }, 0);
        'word: loop {
            steps += 1;
            if steps % STEPS_UNWATCHED == 0 {
                proceed()?;
            }
            let mut far = expected.far(decided, start + position);
            if position >= layout.length {
                far = plus(far, unknown[position - layout.length]);
            }
            let (seen, moments) =
                (slots.get(position.wrapping_sub(early)), expected.next(path.recent, far));
            let mut children = [None; 2];
            for ((child, bit), moments) in children.iter_mut().zip([false, true]).zip(moments) {
                if let Some(Branch { node, .. }) = tree.branch(path.node, position, bit) {
                    let metric = path.metric
                        + match seen {
                            Some((observed, least)) => likelihood.metric(observed, moments) - least,
                            None => 0.0,
                        };
                    *child = Some(Path {
                        metric,
                        recent: followed_by(path.recent, bit),
                        node,
                        position,
                    });
                }
            }
            path = match (children[0], children[1]) {
                (Some(zero), Some(one)) => {
                    let [first, second] =
                        if one.metric < zero.metric { [one, zero] } else { [zero, one] };
                    open.push(second);
                    first
                }
                (zero, one) => zero.or(one).expect("every node leads to a word"),
            };
            loop {
                if path.metric < best.metric {
                    let bit = path.recent >> 63 == 1;
                    bits[path.position] = bit;
                    if expected.reaches_far() {
                        let slot = start + path.position;
                        decided.flip_if(slot, decided.bit(slot) != bit);
                    }
                    position = path.position + 1;
                    if position < positions {
                        continue 'word;
                    }
                    best = path;
                    best_bits.copy_from_slice(&bits);
                }
                let Some(next) = open.pop() else { break 'word };
                path = next;
            }
        }
        decided.resize(start);
        for bits in best_bits[..layout.length].chunks(32) {
            let piece = bits.iter().rev().fold(0, |piece, &bit| piece << 1 | u64::from(bit));
            decided.push(piece, bits.len());
        }
        decided.resize(start + layout.stride);
        state = best.node;
    }
    Some(steps)
}
