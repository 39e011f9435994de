//! Tightens the bounds: the prefixes that leave the most doubt meet ever finer sets of far pasts.

use std::ops::ControlFlow;

use super::histories::{Histories, Prefix, Sets};
use super::law::Law;
use crate::estimate::diagram::{Bounded, Diagram, Flip, Losses};
use crate::execution::control::Control;
use crate::outcome::{LEAST_RATE, Rate, Stop};

/// Each partition has this many times the sets of the one before.
const GROWTH: usize = 4;
/// Covers the rounding of all sums.
const ROUNDING: f64 = 1e-11;
/// Covers the rounding of one probability.
const LOST_DIGITS: f64 = 1e-13;
/// Prefixes in one chunk of work, at one set each.
const CHUNK: usize = 256;

/// One prefix's wrong bits and wrong words, and the size of the partition that gave them.
#[derive(Clone, Copy)]
struct Share {
    rates: [Rate; 2],
    sets: usize,
}

/// Below this rate, cut tails keep the bounds apart.
pub(super) fn floor(law: &impl Law) -> f64 {
    (1e3 * law.slack()).max(LEAST_RATE)
}

#[derive(Default)]
struct Scratch {
    flips: Vec<Flip>,
    probabilities: Vec<f64>,
    bounded: Vec<Bounded>,
    losses: Vec<Losses>,
}

pub(super) struct Refiner<'a, L: Law> {
    pub histories: &'a Histories<L>,
    /// By packed message.
    pub diagrams: &'a [Diagram],
    pub levels: &'a [f64],
    pub message_bits: usize,
}

impl<L: Law> Refiner<'_, L> {
    /// Ends with [`Stop::Limit`] rather than spend more than `work` processor cycles.
    pub fn run(&self, precision: f64, mut work: f64, control: &Control) -> ([Rate; 2], Stop) {
        let prefixes = &self.histories.prefixes;
        let unknown = Share { rates: [Rate::UNKNOWN; 2], sets: 0 };
        let mut shares = vec![unknown; prefixes.len()];
        let (mut size, mut chosen) = (1, (0..prefixes.len()).collect::<Vec<_>>());
        let nodes = self.diagrams.iter().map(Diagram::size).sum::<usize>() / self.diagrams.len();
        let work_per_pair = (300 * prefixes[0].slots.len() + 30 * nodes) as f64;
        loop {
            work -=
                size as f64 * (self.histories.work_per_set() + chosen.len() as f64 * work_per_pair);
            if work < 0.0 && size > 1 {
                return (self.total(&shares), Stop::Limit);
            }
            let Some(sets) = self.histories.partition(size, control) else {
                return (self.total(&shares), control.reason());
            };
            // More prefixes meet this partition for as long as that beats making a finer one.
            while !chosen.is_empty() {
                let halted = self.visit(&chosen, &sets, size, &mut shares, control);
                let rates = self.total(&shares);
                let reached = rates[0].precision().max(rates[1].precision());
                control.progress(precision / reached);
                if reached <= precision {
                    return (rates, Stop::Precision);
                }
                if rates[1].high < floor(&self.histories.law) {
                    return (rates, Stop::Limit);
                }
                if let Some(stop) = halted {
                    return (rates, stop);
                }
                let share_to_close = if sets.refinable { 0.8 } else { 1.0 };
                chosen = self.most_doubtful(&shares, share_to_close, |share| share.sets < size);
                work -= size as f64 * chosen.len() as f64 * work_per_pair;
            }
            if !sets.refinable {
                return (self.total(&shares), Stop::Limit);
            }
            size *= GROWTH;
            chosen = self.most_doubtful(&shares, 0.8, |_| true);
        }
    }

    /// Of the prefixes that together leave `part` of the doubt, those that are `eligible`.
    fn most_doubtful(
        &self,
        shares: &[Share],
        part: f64,
        eligible: impl Fn(&Share) -> bool,
    ) -> Vec<usize> {
        let totals = self.total(shares).map(|rate| rate.high.max(f64::MIN_POSITIVE));
        let doubt = |&index: &usize| -> f64 {
            shares[index]
                .rates
                .iter()
                .zip(totals)
                .map(|(rate, total)| (rate.high - rate.low) / total)
                .sum()
        };
        let mut order: Vec<_> = (0..shares.len()).collect();
        order.sort_by(|first, second| doubt(second).total_cmp(&doubt(first)));
        let mut left = part * order.iter().map(doubt).sum::<f64>();
        order.retain(|index| {
            let needed = left > 0.0;
            left -= doubt(index);
            needed && eligible(&shares[*index])
        });
        order
    }

    fn visit(
        &self,
        chosen: &[usize],
        sets: &Sets<L>,
        size: usize,
        shares: &mut [Share],
        control: &Control,
    ) -> Option<Stop> {
        let chunks: Vec<_> = chosen.chunks(CHUNK.div_ceil(sets.sets.len())).collect();
        let work = |chunk: u64, values: &mut Scratch| -> Vec<_> {
            let bound = |&index: &usize| {
                control.go_on()?;
                Some((index, self.bound(&self.histories.prefixes[index], sets, values)))
            };
            chunks[chunk as usize].iter().map_while(bound).collect()
        };
        control.in_order(chunks.len() as u64, work, |found| {
            for (index, rates) in found {
                // Earlier bounds still hold.
                let rates = [0, 1].map(|loss| {
                    let (new, old): (Rate, Rate) = (rates[loss], shares[index].rates[loss]);
                    let (low, high) = (new.low.max(old.low), new.high.min(old.high));
                    Rate { value: new.value.max(low).min(high), low, high }
                });
                shares[index] = Share { rates, sets: size };
            }
            control
                .go_on()
                .map_or_else(|| ControlFlow::Break(control.reason()), ControlFlow::Continue)
        })
    }

    fn bound(&self, prefix: &Prefix<L>, sets: &Sets<L>, scratch: &mut Scratch) -> [Rate; 2] {
        let (near, diagram) =
            (self.histories.near(prefix, self.levels, sets), &self.diagrams[prefix.message]);
        let Scratch { flips, probabilities, bounded, losses } = scratch;
        let mut rates = [Rate { value: 0.0, low: 0.0, high: 0.0 }; 2];
        for set in &sets.sets {
            flips.clear();
            flips.extend(
                near.iter().zip(&set.slots).map(|(near, far)| self.histories.law.flip(near, far)),
            );
            // A probability near 1 has lost the digits of its complement, which a decoder may live
            // on.
            for flip in flips.iter_mut().filter(|flip| flip.probability > 0.5) {
                (flip.bias, flip.spread) = (flip.bias + LOST_DIGITS, flip.spread + LOST_DIGITS);
                (flip.least, flip.most) =
                    ((flip.least - LOST_DIGITS).max(0.0), (flip.most + LOST_DIGITS).min(1.0));
            }
            let (value, error, most, drift) = if flips.iter().all(|flip| flip.least == flip.most) {
                probabilities.clear();
                probabilities.extend(flips.iter().map(|flip| flip.probability));
                let value = diagram.losses(probabilities, losses);
                (value, [0.0; 2], value, [0.0; 2])
            } else {
                let together = set.correlation().sqrt();
                flips.iter_mut().for_each(|flip| flip.swing *= together);
                let Bounded { value, error, most, drift, .. } = diagram.bound(flips, bounded);
                (value, error, most, drift)
            };
            // A received word that the diagram does not follow may spoil every bit.
            let unfollowed = set.share * diagram.unfollowed(flips);
            for (loss, rate) in rates.iter_mut().enumerate() {
                let share = set.share / [self.message_bits as f64, 1.0][loss];
                rate.value += share * (value[loss] + drift[loss]);
                rate.low += share * (value[loss] - error[loss]).max(0.0);
                rate.high += share * (value[loss] + error[loss]).min(most[loss]) + unfollowed;
            }
        }
        rates
    }

    fn total(&self, shares: &[Share]) -> [Rate; 2] {
        let slack = self.histories.law.slack() * self.histories.prefixes[0].slots.len() as f64;
        [0, 1].map(|loss| {
            let mean = |end: fn(Rate) -> f64| {
                shares.iter().map(|share| end(share.rates[loss])).sum::<f64>() / shares.len() as f64
            };
            Rate {
                value: mean(|rate| rate.value).min(1.0),
                low: (mean(|rate| rate.low) * (1.0 - ROUNDING) - slack).max(0.0),
                high: (mean(|rate| rate.high) * (1.0 + ROUNDING) + slack).min(1.0),
            }
        })
    }
}
