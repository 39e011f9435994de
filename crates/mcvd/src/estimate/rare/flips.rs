//! The proposal for receivers that take hard decisions: force flips until the decoder fails.
//!
//! Slots are picked one after another until their flips would spoil the word, mostly in proportion
//! to a rough chance that each flips. Some picks use flattened chances, because an unlikely flip
//! may do more harm than all the likely ones. Each failing pattern of flips shares its weight among
//! the orders of picks that lead to it, so it counts exactly once.

use super::proposal::Proposal;
use super::tails::{rough_exp, rough_log, rough_log_tail};
use super::window::{PushedChannel, Window};
use crate::bits::Bits;
use crate::code::decoder::WordDecoder;
use crate::code::scheme::DecoderMemory;
use crate::random::Random;
use crate::receiver::{Layout, Transmission};

pub(super) struct Flips<'a> {
    channel: &'a PushedChannel<'a>,
    layout: Layout,
    decoder: &'a WordDecoder,
    delay: usize,
    /// The share of picks that use flattened chances.
    flat_share: f64,
    /// The slots that decide a word.
    slots: Vec<Slot>,
}

struct Slot {
    /// From the word's first slot.
    offset: usize,
    level: f64,
    /// The nearest counts that misread a 0 and a 1.
    edges: [f64; 2],
}

#[derive(Clone, Default)]
pub(super) struct Picks {
    /// Positions among the slots that decide the word, in the order picked.
    order: Vec<usize>,
    /// For each of those slots, its rough chance to flip, in units of `exp(log_unit)`.
    chances: Vec<f64>,
    log_unit: f64,
    /// ln of the chance to make these picks.
    log_chance: f64,
    /// Roughly ln of the product of their `chances`.
    log_picked: f64,
}

/// A picked slot: its position in the word, the moments of its count, and its sent bit.
pub(super) struct Forced {
    pub position: usize,
    pub moments: [f64; 2],
    pub sent: bool,
}

#[derive(Default)]
pub(super) struct Scratch {
    /// The chances of the slots not yet picked, and their fourth roots.
    left: [Vec<f64>; 2],
    received: Bits,
    decoded: Bits,
}

impl<'a> Flips<'a> {
    pub fn new(
        channel: &'a PushedChannel,
        layout: Layout,
        levels: &[f64],
        decoder: &'a WordDecoder,
    ) -> Self {
        let delay = decoder.scheme().delay();
        let slot = |index: usize| {
            let (word, position) = (index / layout.length, index % layout.length);
            let level = levels[position % levels.len()];
            Slot {
                offset: word * layout.stride + position,
                level,
                edges: [false, true].map(|sent| channel.edge(level, sent)),
            }
        };
        let flat_share = 0.6 / (decoder.corrects.unwrap_or(0) + 2) as f64;
        Self {
            channel,
            layout,
            decoder,
            delay,
            flat_share,
            slots: (0..(delay + 1) * layout.length).map(slot).collect(),
        }
    }

    pub fn forced(&self, truth: &Transmission, focus: usize, picks: &Picks) -> Vec<Forced> {
        let forced = |&pick: &usize| {
            let (slot, position) =
                (self.layout.slot(focus) + self.slots[pick].offset, pick % self.layout.length);
            Forced {
                position,
                moments: self.channel.moments(&truth.sent, slot),
                sent: truth.sent.bit(slot),
            }
        };
        picks.order.iter().map(forced).collect()
    }

    fn is_spoilt(&self, truth: &Transmission, focus: usize, scratch: &mut Scratch) -> bool {
        let Layout { length, message_bits, .. } = self.layout;
        // What becomes of an empty word depends on the counts, so it may be spoilt.
        if self
            .decoder
            .fills_empty_words_from
            .is_some_and(|from| scratch.received.weight(from, length - from) == 0)
        {
            return true;
        }
        let (mut memory, delay) = (DecoderMemory::default(), self.delay);
        for word in 0..=delay {
            scratch.decoded.reset(0);
            self.decoder.decode(
                &mut memory,
                &scratch.received,
                word * length,
                &mut scratch.decoded,
            );
        }
        match delay {
            0 => {
                scratch.decoded.distance(0, &truth.messages, focus * message_bits, message_bits) > 0
            }
            _ => scratch.decoded.weight(0, message_bits) > 0,
        }
    }

    /// The factors of the picks' share in a pattern of flips, whose other flips have chances that
    /// sum to `others`: each pick's chance, over those of all flips not picked before it.
    fn shares(picks: &Picks, others: f64) -> impl Iterator<Item = f64> {
        picks.order.iter().rev().scan(others, |sum, &position| {
            *sum += picks.chances[position];
            Some(picks.chances[position] / *sum)
        })
    }
}

/// The position at which the running sum of the chances reaches `target`.
fn pick(chances: &[f64], mut target: f64) -> Option<usize> {
    let reached = |&chance: &f64| {
        target -= chance;
        chance > 0.0 && target <= 0.0
    };
    chances.iter().position(reached).or_else(|| chances.iter().rposition(|&chance| chance > 0.0))
}

impl Proposal for Flips<'_> {
    type Plan = Picks;
    type Scratch = Scratch;

    fn horizon(&self) -> usize {
        self.delay
    }

    fn work(&self) -> f64 {
        (self.layout.length * (self.horizon() + 1)) as f64 * 150.0
            + 3.0 * self.decoder.search_work()
    }

    fn assess(
        &self,
        truth: &Transmission,
        focus: usize,
        like: Option<&Picks>,
        random: &mut Random,
        picks: &mut Picks,
        scratch: &mut Scratch,
    ) -> f64 {
        picks.order.clear();
        picks.chances.clear();
        let first = self.layout.slot(focus);
        picks.chances.extend(self.slots.iter().map(|Slot { offset, edges, .. }| {
            let (sent, moments) =
                (truth.sent.bit(first + offset), self.channel.moments(&truth.sent, first + offset));
            rough_log_tail(self.channel, moments, edges[usize::from(sent)], !sent)
        }));
        // Slots that the decoder clears flip often and never matter, so they are not picked.
        let mut cleared = self.decoder.cleared_slots;
        for (slot, log) in
            (first..).zip(&mut picks.chances).filter(|_| self.decoder.cleared_slots > 0)
        {
            if cleared > 0 {
                *log = f64::NEG_INFINITY;
            }
            cleared = if truth.sent.bit(slot) {
                self.decoder.cleared_slots
            } else {
                cleared.saturating_sub(1)
            };
        }
        picks.log_unit =
            picks.chances.iter().fold(-1e300, |most, &log| if log > most { log } else { most });
        // No possible flip may get the chance 0, which would leave its patterns out.
        let relative = |log: f64, power: f64| {
            if log.is_finite() { rough_exp(power * (log - picks.log_unit)) } else { 0.0 }
        };
        for (left, power) in scratch.left.iter_mut().zip([1.0, 0.25]) {
            left.clear();
            left.extend(picks.chances.iter().map(|&log| relative(log, power)));
        }
        picks.chances.clone_from(&scratch.left[0]);

        // A decoder with a delay is linear, and is given the flips alone.
        match self.delay {
            0 => {
                scratch.received.reset(0);
                scratch.received.append(&truth.sent, self.layout.slot(focus), self.layout.length);
            }
            _ => scratch.received.reset(picks.chances.len()),
        }
        (picks.log_chance, picks.log_picked) = (0.0, 0.0);
        while Some(picks.order.len()) <= self.decoder.corrects
            || !self.is_spoilt(truth, focus, scratch)
        {
            let totals = scratch.left.each_ref().map(|left| left.iter().sum::<f64>());
            let position = match like {
                Some(like) => like.order.get(picks.order.len()).copied(),
                None => {
                    let kind = usize::from(random.uniform() <= self.flat_share);
                    pick(&scratch.left[kind], random.uniform() * totals[kind])
                }
            };
            let Some(position) = position.filter(|&position| scratch.left[0][position] > 0.0)
            else {
                return f64::NEG_INFINITY;
            };
            let [own, flat] =
                scratch.left.each_mut().map(|left| std::mem::take(&mut left[position]));
            picks.log_chance += libm::log(
                (1.0 - self.flat_share) * own / totals[0] + self.flat_share * flat / totals[1],
            );
            picks.log_picked += rough_log(own);
            picks.order.push(position);
            scratch.received.flip_if(position, true);
        }
        if like.is_some_and(|like| like.order.len() > picks.order.len()) {
            return f64::NEG_INFINITY;
        }
        // The weight that the trial will get, if the other slots flip as often as expected.
        let others = scratch.left[0].iter().map(|chance| chance * chance).sum::<f64>()
            * rough_exp(picks.log_unit);
        let log_flips = picks.log_picked + picks.order.len() as f64 * picks.log_unit;
        log_flips + Self::shares(picks, others).map(rough_log).sum::<f64>() - picks.log_chance
    }

    fn log_chance_of(picks: &Picks) -> f64 {
        picks.log_chance
    }

    fn draw(
        &self,
        truth: &Transmission,
        focus: usize,
        picks: &Picks,
        end: usize,
        window: &mut Window,
        random: &mut Random,
    ) -> f64 {
        let sent = &truth.sent;
        let slots: Vec<_> = self
            .slots
            .iter()
            .map(|slot| (self.layout.slot(focus) + slot.offset, slot.level))
            .collect();
        let push = |&position: &usize| {
            let (slot, level) = slots[position];
            let (edge, [mean, _]) =
                (self.channel.edge(level, sent.bit(slot)), self.channel.moments(sent, slot));
            let already_wrong = (mean >= edge) != sent.bit(slot);
            (self.channel.push_to(sent, slot, if already_wrong { mean } else { edge }), level)
        };
        let mut pushes: Vec<_> = picks.order.iter().map(push).collect();
        pushes.sort_by_key(|(push, _)| push.slot);
        let log_weight = self.channel.force(window, sent, end, &pushes, random);

        let mut flipped: Vec<_> = slots
            .iter()
            .map(|&(slot, level)| (window.count(slot) >= level) != sent.bit(slot))
            .collect();
        if !picks.order.iter().all(|&position| std::mem::take(&mut flipped[position])) {
            return f64::NEG_INFINITY;
        }
        let others = picks
            .chances
            .iter()
            .zip(flipped)
            .filter(|(_, flipped)| *flipped)
            .map(|(chance, _)| chance)
            .sum();
        Self::shares(picks, others).map(libm::log).sum::<f64>() - picks.log_chance + log_weight
    }
}
