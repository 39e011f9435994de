//! The proposal for hard decisions on long codes and codes with state: force flips, one after
//! another, until the decoder fails.

use super::picks::{Pick, Picks, Urn};
use super::proposal::Proposal;
use super::tails::{Crossing, log_coupling, rough_exp, rough_log, slot_log_tail};
use super::window::{TiltedChannel, Window};
use crate::bits::{Bits, PIECE};
use crate::code::decoder::WordDecoder;
use crate::code::scheme::DecoderMemory;
use crate::halt::Proceed;
use crate::random::Random;
use crate::receiver::{Layout, Transmission};

pub(super) struct Flips<'a> {
    channel: &'a TiltedChannel<'a>,
    layout: Layout,
    decoder: &'a WordDecoder,
    delay: usize,
    /// Whether to try every next flip. A codebook's few harmful ones can hide among many that
    /// are harmless and far likelier; the long built-in codes have no such structure.
    looks_ahead: bool,
    /// The slots that decide a word.
    slots: Vec<Slot>,
}

struct Slot {
    /// From the word's first slot.
    offset: usize,
    level: f64,
    /// The nearest counts that read 1, and 0.
    edges: [f64; 2],
}

/// A slot that must cross its threshold: its position in the word, the moments of its count, and
/// whether it comes from above.
pub(super) struct Forced {
    pub position: usize,
    pub moments: [f64; 2],
    pub from_above: bool,
}

#[derive(Default)]
pub(super) struct Scratch {
    urn: Urn,
    /// Where slots depend on each other: for each, ln of how much likelier it flips together with
    /// the next, and with the one after.
    couplings: Vec<[f64; 2]>,
    received: Bits,
    decoded: Bits,
}

impl<'a> Flips<'a> {
    pub fn new(
        channel: &'a TiltedChannel,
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
                edges: [false, true].map(|high| channel.edge(level, high)),
            }
        };
        let looks_ahead =
            decoder.table().is_some() || (layout.length <= PIECE && decoder.search_work() > 0.0);
        Self {
            channel,
            layout,
            decoder,
            delay,
            looks_ahead,
            slots: (0..(delay + 1) * layout.length).map(slot).collect(),
        }
    }

    pub fn forced(&self, truth: &Transmission, focus: usize, picks: &Picks) -> Vec<Forced> {
        let forced = |&Pick { position, .. }: &Pick| {
            let slot = self.layout.slot(focus) + self.slots[position].offset;
            let moments = self.channel.moments(&truth.sent, slot);
            Forced {
                position: position % self.layout.length,
                moments,
                from_above: truth.sent.bit(slot),
            }
        };
        picks.order.iter().map(forced).collect()
    }

    /// Sets the log probabilities of the flips, and the word as it is received without any.
    fn survey(&self, truth: &Transmission, focus: usize, picks: &mut Picks, received: &mut Bits) {
        let (first, cleared_slots) = (self.layout.slot(focus), self.decoder.cleared_slots);
        // A decoder with a delay is linear, and is given the flips alone.
        received.reset(if self.delay == 0 { 0 } else { self.slots.len() });
        received.append(&truth.sent, first, self.slots.len() - received.len());
        let mut cleared = cleared_slots;
        picks.probabilities.clear();
        picks.probabilities.extend(self.slots.iter().map(|Slot { offset, edges, .. }| {
            let (sent, ignored) = (truth.sent.bit(first + offset), cleared > 0);
            cleared = if sent { cleared_slots } else { cleared.saturating_sub(1) };
            // Slots that the decoder clears flip often and never matter.
            if ignored {
                return f64::NEG_INFINITY;
            }
            let moments = self.channel.moments(&truth.sent, first + offset);
            slot_log_tail(
                self.channel,
                &truth.sent,
                first + offset,
                moments,
                edges[usize::from(sent)],
                !sent,
            )
        }));
    }

    fn couple(
        &self,
        truth: &Transmission,
        focus: usize,
        logs: &[f64],
        couplings: &mut Vec<[f64; 2]>,
    ) {
        couplings.clear();
        if !self.channel.is_coupled() {
            return;
        }
        let (sent, first) = (&truth.sent, self.layout.slot(focus));
        let crossing = |(&Slot { offset, .. }, &log_probability): (&Slot, &f64)| {
            let (slot, [_, variance]) =
                (first + offset, self.channel.moments(sent, first + offset));
            Crossing { slot, variance, log_probability, upwards: !sent.bit(slot) }
        };
        let crossings: Vec<_> = self.slots.iter().zip(logs).map(crossing).collect();
        couplings.extend(crossings.iter().enumerate().map(|(position, &own)| {
            let with = |&later: &Crossing| log_coupling(self.channel, sent, [own, later]);
            [1, 2].map(|gap| crossings.get(position + gap).map_or(0.0, with))
        }));
    }

    fn is_spoilt(
        &self,
        truth: &Transmission,
        focus: usize,
        received: &Bits,
        decoded: &mut Bits,
    ) -> bool {
        let Layout { length, message_bits, .. } = self.layout;
        // What becomes of an empty word depends on the counts, so it may be spoilt.
        if self
            .decoder
            .fills_empty_words_from
            .is_some_and(|from| received.weight(from, length - from) == 0)
        {
            return true;
        }
        if let Some(table) = self.decoder.table() {
            let message = truth.messages.get(focus * message_bits, message_bits);
            return u64::from(table[received.get(0, length) as usize]) != message;
        }
        let mut memory = DecoderMemory::default();
        for word in 0..=self.delay {
            decoded.reset(0);
            self.decoder.decode(&mut memory, received, word * length, decoded);
        }
        match self.delay {
            0 => decoded.distance(0, &truth.messages, focus * message_bits, message_bits) > 0,
            _ => decoded.weight(0, message_bits) > 0,
        }
    }

    /// A bit for each flip left that would spoil the word.
    fn spoilers(&self, truth: &Transmission, focus: usize, scratch: &mut Scratch) -> u64 {
        let Scratch { urn, received, decoded, .. } = scratch;
        let spoils = |position: usize| {
            received.flip_if(position, true);
            let spoilt = self.is_spoilt(truth, focus, received, decoded);
            received.flip_if(position, true);
            u64::from(spoilt) << position
        };
        (0..self.slots.len())
            .filter(|&position| urn.probabilities[position] > 0.0)
            .map(spoils)
            .sum()
    }
}

impl Proposal for Flips<'_> {
    type Plan = Picks;
    type Scratch = Scratch;

    fn horizon(&self) -> usize {
        self.delay
    }

    fn work(&self) -> f64 {
        let decodings = if self.looks_ahead { 2 * self.slots.len() } else { 3 };
        150.0 * self.slots.len() as f64 + decodings as f64 * self.decoder.search_work()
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
        self.survey(truth, focus, picks, &mut scratch.received);
        self.couple(truth, focus, &picks.probabilities, &mut scratch.couplings);
        scratch.urn.fill(picks);
        let (corrects, mut log_coupling) = (self.decoder.corrects, 0.0);
        let is_paired = !scratch.couplings.is_empty() && corrects > Some(0);
        if is_paired {
            scratch.urn.favour_pairs(&scratch.couplings);
        }
        let flat_share = 0.6 / (corrects.unwrap_or(0) + 2) as f64;
        while Some(picks.order.len()) <= corrects
            || !self.is_spoilt(truth, focus, &scratch.received, &mut scratch.decoded)
        {
            let spoilers = if self.looks_ahead && Some(picks.order.len() + 1) > corrects {
                self.spoilers(truth, focus, scratch)
            } else {
                0
            };
            let given = match like.map(|like| like.order.get(picks.order.len())) {
                Some(None) => return f64::NEG_INFINITY,
                given => given.flatten().map(|pick| pick.position),
            };
            let Some(position) = scratch.urn.pick(picks, given, spoilers, flat_share, random)
            else {
                return f64::NEG_INFINITY;
            };
            scratch.received.flip_if(position, true);
            if !scratch.couplings.is_empty() {
                log_coupling += scratch.urn.follow(picks, &scratch.couplings);
            }
        }
        if like.is_some_and(|like| like.order.len() > picks.order.len()) {
            return f64::NEG_INFINITY;
        }
        // The weight that the trial will get, if the other flips come as often as expected.
        let (unit, others) = (rough_exp(picks.log_unit), &mut scratch.urn.probabilities);
        for (other, probability) in others.iter_mut().zip(&picks.probabilities) {
            *other = probability * (*other * unit).min(1.0);
        }
        let log_flips: f64 = picks
            .order
            .iter()
            .map(|pick| rough_log(picks.probabilities[pick.position]) + picks.log_unit)
            .sum();
        log_flips + log_coupling + picks.shares(others).map(rough_log).sum::<f64>()
            - picks.log_probability
    }

    fn log_probability_of(picks: &Picks) -> f64 {
        picks.log_probability
    }

    fn draw(
        &self,
        truth: &Transmission,
        focus: usize,
        picks: &Picks,
        window: &mut Window,
        random: &mut Random,
        proceed: Proceed,
    ) -> Option<f64> {
        let (sent, first) = (&truth.sent, self.layout.slot(focus));
        let mut positions: Vec<_> = picks.order.iter().map(|pick| pick.position).collect();
        positions.sort_unstable();
        let reading = |position: usize| {
            let Slot { offset, level, .. } = self.slots[position];
            self.channel.reading(sent, first + offset, level, !sent.bit(first + offset))
        };
        let readings: Vec<_> = positions.into_iter().map(reading).collect();
        let log_weight = self.channel.force(window, sent, &readings, random, proceed)?;

        let flipped = |slot: &Slot| {
            (window.count(first + slot.offset) >= slot.level) != sent.bit(first + slot.offset)
        };
        let present = self
            .slots
            .iter()
            .zip(&picks.probabilities)
            .map(|(slot, &probability)| if flipped(slot) { probability } else { 0.0 });
        let mut present: Vec<_> = present.collect();
        if !picks.order.iter().all(|pick| std::mem::take(&mut present[pick.position]) > 0.0) {
            return Some(f64::NEG_INFINITY);
        }
        Some(
            picks.shares(&mut present).map(libm::log).sum::<f64>() - picks.log_probability
                + log_weight,
        )
    }
}
