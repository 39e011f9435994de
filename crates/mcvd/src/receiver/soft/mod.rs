//! The receivers that weigh the counts themselves: decision feedback and sequence detection.

// Each module uses only those above it.
mod expected;

mod interference;
mod likelihood;

mod shape;
mod survivors;

mod clear;
mod sections;

mod model;

mod events;
mod search;

mod feedback;
mod viterbi;

mod setup;
mod stream;

#[cfg(test)]
mod tests;

use std::ops::Range;

use fearless_simd::{Level, dispatch};

use self::events::Scope;
pub(crate) use self::events::{ErrorEvent, ErrorEvents};
use self::expected::Moments;
pub(crate) use self::likelihood::{Form, Likelihood};
use self::model::LinkModel;
use self::search::Effort;
pub(crate) use self::stream::SoftStream;
use self::survivors::Reduction;
use super::Transmission;
use crate::bits::Bits;
use crate::code::trellis::Node;
use crate::halt::Proceed;

/// Error events whose wrong bits spread over more slots than this are not looked for.
const EVENT_SLOTS: usize = 12;

pub(crate) struct SoftReceiver {
    model: LinkModel,
    /// Survivors that agree in this many slots are merged. `None` decides each word at once.
    merged_slots: Option<usize>,
    reduction: Reduction,
    level: Level,
    words_in_reach: usize,
    /// Words for which the encoder's state keeps a wrong path apart from the sent one.
    state_words: usize,
    /// Processor cycles of the search for each slot, and of one search for error events.
    work: [f64; 2],
}

impl SoftReceiver {
    /// Words after a wrong one within which its error event ends, and its last count has come.
    pub fn event_words(&self) -> usize {
        self.merged_slots.map_or(0, |merged_slots| {
            let slots = EVENT_SLOTS + merged_slots + self.model.delay.unsigned_abs();
            slots.div_ceil(self.model.layout.stride) + self.state_words
        })
    }

    pub fn lookahead(&self) -> usize {
        2 * self.event_words()
    }

    pub fn recovery(&self) -> usize {
        self.words_in_reach + 2 * self.state_words + self.event_words()
    }

    /// Processor cycles for each received slot.
    pub fn work_per_slot(&self) -> f64 {
        self.work[0]
    }

    /// Processor cycles for finding the few nearest error events.
    pub fn work_per_events(&self) -> f64 {
        self.work[1]
    }

    /// The slot whose count weighs the bit of this one.
    pub fn counted_slot(&self, slot: usize) -> usize {
        slot.wrapping_add_signed(self.model.delay)
    }

    /// Whether it has a count for the bit that lies so far from a word's first.
    pub fn is_heard(&self, offset: usize) -> bool {
        self.model.is_heard(offset)
    }

    pub fn likelihood(&self) -> &Likelihood {
        &self.model.likelihood
    }

    /// The slots that the error events of a word lie in.
    pub fn event_slots(&self, word: usize) -> Range<usize> {
        let LinkModel { layout, delay, .. } = &self.model;
        let slots = layout.slots(&(word..word + 1 + self.event_words()));
        match self.merged_slots {
            None => slots.start..slots.start + layout.length + self.model.early(),
            Some(_) => slots.start..slots.end - (*delay).max(0) as usize,
        }
    }

    /// Up to `most` events that start at `word`, within `margin` of the nearest. `actual` holds the
    /// true moments, noise included, of the counts that weigh [`Self::event_slots`].
    pub fn error_events(
        &self,
        truth: &Transmission,
        word: usize,
        actual: &[Moments],
        most: usize,
        margin: f64,
    ) -> ErrorEvents {
        let scope = Scope { horizon: actual.len(), merged_slots: self.merged_slots, most, margin };
        events::nearest(&self.model, truth, word, actual, scope)
    }

    /// The sent bits before word `first`, then those decided.
    fn decide(
        &self,
        truth: &Transmission,
        first: usize,
        counts: &[f64],
        proceed: Proceed,
    ) -> Option<(Bits, Effort)> {
        let (model, mut decided) = (&self.model, truth.sent.clone());
        decided.resize(model.layout.slot(first));
        let effort =
            self.extend(&mut decided, model.state_at(truth, first), (counts, 0), proceed)?;
        Some((decided, effort))
    }

    /// Decides the frames of the counts, of which the first few belong to the words before them.
    fn extend(
        &self,
        decided: &mut Bits,
        state: Node,
        counts: (&[f64], usize),
        proceed: Proceed,
    ) -> Option<Effort> {
        let Self { model, reduction, .. } = self;
        let is_one_section = model.sections.cycle.len() == 1
            && model.delay == 0
            && model.layout.stride == model.layout.length;
        if model.decides_alone && !is_one_section {
            let counts = &counts.0[counts.1..];
            return dispatch!(self.level, simd => {
                feedback::decide(simd, model, reduction, state, counts, decided, proceed)
            });
        }
        let reduction = self.merged_slots.map(|_| reduction);
        dispatch!(self.level, simd => viterbi::decide(simd, model, reduction, state, counts, decided, proceed))
    }

    /// As [`Detector::errors`](super::Detector::errors).
    pub fn errors(
        &self,
        truth: &Transmission,
        words: Range<usize>,
        counts: &[f64],
        proceed: Proceed,
        mut report: impl FnMut(usize, usize),
    ) -> Option<u64> {
        let LinkModel { layout, trellis, delay, .. } = &self.model;
        let (decided, _) = self.decide(truth, words.start, counts, proceed)?;
        let end = words.end.saturating_sub(((*delay).max(0) as usize).div_ceil(layout.stride));
        let (bits, mut messages) = (layout.message_bits, Bits::default());
        if trellis.reads_by_state() {
            let mut state = self.model.state_at(truth, words.start);
            messages.resize(words.start * bits);
            (words.start..end).for_each(|word| {
                trellis.read(&mut state, &decided, layout.slot(word), &mut messages)
            });
        }
        let wrong_from = |word: usize| {
            let slot = decided.next_difference(&truth.sent, layout.slot(word), layout.slot(end));
            let by_slot = slot.map(|slot| (slot - layout.origin) / layout.stride);
            let until = messages.len().min(by_slot.unwrap_or(end) * bits);
            messages
                .next_difference(&truth.messages, word * bits, until)
                .map(|bit| bit / bits)
                .or(by_slot)
        };
        let (mut next, mut lost_bits, mut message) = (wrong_from(words.start), 0, Bits::default());
        // A stretch of wrong words ends where an error event would, or a burst of feedback.
        let gap = if self.model.decides_alone { self.recovery() } else { self.event_words() };
        while let Some(first) = next {
            let (mut until, mut wrong_bits) = (first + 1, 0);
            while let Some(word) = next.filter(|&word| word < until) {
                message.reset(0);
                match trellis.reads_by_state() {
                    true => message.append(&messages, word * bits, bits),
                    false => trellis.read(&mut 0, &decided, layout.slot(word), &mut message),
                }
                let wrong =
                    message.distance(0, &truth.messages, word * message.len(), message.len());
                if wrong > 0 {
                    report(word, wrong);
                }
                (until, next) = (word + 1 + gap, wrong_from(word + 1));
                wrong_bits += wrong as u64;
            }
            if self.is_reduced() {
                let until = if self.model.decides_alone { first + 1 } else { until.min(end) };
                let (slots, counts) =
                    (layout.slots(&(first..until)), (counts, layout.slot(words.start)));
                let [own, chosen] = [&truth.sent, &decided]
                    .map(|sent| self.model.metric(sent, slots.clone(), counts));
                lost_bits += if own < chosen - 1e-3 { wrong_bits } else { 0 };
            }
        }
        Some(lost_bits)
    }

    /// Whether its search may drop the likeliest words.
    fn is_reduced(&self) -> bool {
        !self.model.decides_alone || self.model.layout.length > feedback::PROVED_SLOTS
    }
}
