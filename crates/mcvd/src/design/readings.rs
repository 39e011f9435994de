//! The received words that a sent word is likely enough to become, each with its probability.

use std::array::from_fn;
use std::ops::ControlFlow;

use super::quick_link::{Pasts, QuickLink};
use super::tail::TAILS;
use super::word::LONGEST;

/// A slot that may be read either way.
#[derive(Clone, Copy)]
struct Doubt<const LANES: usize> {
    bit: u16,
    /// In each past: the probabilities of the usual reading, and of the other.
    usual: [f64; LANES],
    other: [f64; LANES],
}

pub(super) struct Reader<const LANES: usize> {
    doubts: [Doubt<LANES>; LONGEST],
    /// The doubts in use, each with its largest probability of the other reading, largest first.
    order: Vec<(f64, usize)>,
    cutoff: f64,
}

impl<const LANES: usize> Reader<LANES> {
    pub fn new() -> Self {
        let unused = Doubt { bit: 0, usual: [0.0; LANES], other: [0.0; LANES] };
        Self { doubts: [unused; LONGEST], order: Vec::new(), cutoff: 0.0 }
    }

    /// Hands `take` each received word whose probability is above about `cutoff`, until it breaks
    /// off.
    pub fn read(
        &mut self,
        word: u16,
        (quick_link, pasts): (&QuickLink, &Pasts<LANES>),
        levels: &[f64; LONGEST],
        cutoff: f64,
        take: &mut impl FnMut(u16, f64) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let (tails, own, mut usual_word) = (&*TAILS, quick_link.spill(word, 0), 0);
        self.order.clear();
        self.cutoff = cutoff;
        for (slot, past) in pasts.slots[..quick_link.length].iter().enumerate() {
            let own = own.map(|order| pasts.molecules * order[slot]);
            let level = if quick_link.whole { levels[slot].ceil() - 0.5 } else { levels[slot] };
            let sides = |lane: usize| {
                tails.sides(tails.deviate(from_fn(|order| own[order] + past[order][lane]), level))
            };
            let [lightest, heaviest] = pasts.extremes[slot];
            let usual =
                usize::from(own[0] + 0.5 * (past[0][lightest] + past[0][heaviest]) >= level);
            usual_word |= (usual as u16) << slot;
            let largest = sides([heaviest, lightest][usual])[1 - usual];
            if largest > cutoff {
                let doubt = &mut self.doubts[slot];
                doubt.bit = 1 << slot;
                for lane in 0..LANES {
                    let sides = sides(lane);
                    (doubt.usual[lane], doubt.other[lane]) = (sides[usual], sides[1 - usual]);
                }
                self.order.push((largest, slot));
            }
        }
        self.order.sort_unstable_by(|first, second| {
            second.0.total_cmp(&first.0).then(first.1.cmp(&second.1))
        });
        self.branch(usual_word, pasts.shares, 1.0, 0, take)
    }

    /// Follows the words that agree with `word` in the doubts before `from`.
    fn branch(
        &self,
        word: u16,
        mut probabilities: [f64; LANES],
        total: f64,
        from: usize,
        take: &mut impl FnMut(u16, f64) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        for (place, &(largest, slot)) in self.order.iter().enumerate().skip(from) {
            if total * largest <= self.cutoff {
                break;
            }
            let doubt = &self.doubts[slot];
            let flipped: [f64; LANES] = from_fn(|lane| probabilities[lane] * doubt.other[lane]);
            let flipped_total = sum(&flipped);
            if flipped_total > self.cutoff {
                self.branch(word ^ doubt.bit, flipped, flipped_total, place + 1, take)?;
            }
            probabilities
                .iter_mut()
                .zip(&doubt.usual)
                .for_each(|(probability, usual)| *probability *= usual);
        }
        take(word, sum(&probabilities))
    }
}

/// In an order that vectors can follow.
#[inline]
fn sum<const LANES: usize>(lanes: &[f64; LANES]) -> f64 {
    let mut sums = [0.0; 4];
    for four in lanes.as_chunks::<4>().0 {
        sums = from_fn(|lane| sums[lane] + four[lane]);
    }
    (sums[0] + sums[2]) + (sums[1] + sums[3])
}
