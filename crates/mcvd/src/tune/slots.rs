//! How often slots flip, before any decoding: a quick first guess at thresholds.

use super::minimise::{Domain, Valley};
use crate::channel::arrivals::normal_sides;
use crate::code::encoder::RunEncoder;
use crate::execution::control::Control;
use crate::key::Key;
use crate::link::system::System;
use crate::random::Random;
use crate::receiver::Transmission;

/// The words sampled, within these bounds, hold about this many slots.
const SLOTS: usize = 4096;
const FEWEST_WORDS: usize = 32;

struct Slot {
    mean: f64,
    variance: f64,
    sent: bool,
}

/// The slots of a run of random words.
pub(super) struct SlotSamples {
    slots: Vec<Slot>,
    length: usize,
}

impl SlotSamples {
    /// `None` if halted.
    pub fn new(system: &System, key: Key, control: &Control) -> Option<Self> {
        let (layout, arrivals) = (system.layout, &system.arrivals);
        let words = system.filling_words()
            ..system.filling_words() + (SLOTS / layout.length).max(FEWEST_WORDS);
        let (mut truth, sent_words) = (Transmission::default(), words.end + system.words_ahead());
        Random::new(key, control.level)
            .fill_bits(&mut truth.messages, sent_words * layout.message_bits);
        truth.sent.reset(layout.origin);
        RunEncoder::new(system.code.scheme(), layout.stride).encode(
            0,
            &truth.messages,
            0..sent_words,
            &mut truth.sent,
        );
        let moments = arrivals.moment_sums();
        let slot = |slot| {
            let [mean, variance] = moments.at(&truth.sent, slot + arrivals.lead);
            Slot { mean, variance: variance + arrivals.noise_variance, sent: truth.sent.bit(slot) }
        };
        let mut slots = Vec::new();
        for first in words.map(|word| layout.slot(word)) {
            control.go_on()?;
            slots.extend((first..first + layout.length).map(slot));
        }
        Some(Self { slots, length: layout.length })
    }

    /// ln of the expected flips at one position, or at all, taking counts as normal.
    pub fn cost(&self, position: Option<usize>, level: f64) -> f64 {
        let slots =
            self.slots[position.unwrap_or(0)..].iter().step_by(position.map_or(1, |_| self.length));
        let flips = slots
            .map(|slot| normal_sides(slot.mean, slot.variance, level)[usize::from(!slot.sent)]);
        libm::log(flips.sum::<f64>().max(1e-300))
    }

    /// For each position the threshold of fewest flips, searched from `start`.
    pub fn levels(&self, domain: Domain, start: f64, step: f64) -> Vec<f64> {
        let level = |position| {
            Valley::new(domain, |level| Some(self.cost(Some(position), level))).descend(
                &[start],
                step,
                false,
            )
        };
        (0..self.length).map(level).collect()
    }
}
