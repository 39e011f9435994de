//! The receivers that weigh the counts themselves: decision feedback and sequence detection.

// Each module uses only those above it.
mod expected;
mod lanes;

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

mod stream;

use std::ops::Range;

use fearless_simd::{Level, dispatch};

use self::events::Scope;
pub(crate) use self::events::{ErrorEvent, ErrorEvents};
use self::expected::{Expected, Moments};
use self::interference::Interference;
use self::likelihood::Form;
pub(crate) use self::likelihood::Likelihood;
use self::model::LinkModel;
use self::sections::Sections;
pub(crate) use self::stream::SoftStream;
use self::survivors::Reduction;
use super::{Layout, Transmission};
use crate::bits::Bits;
use crate::channel::arrivals::Arrivals;
use crate::channel::counter::Counter;
use crate::code::Code;
use crate::code::encoder::RunEncoder;
use crate::code::trellis::{Node, Trellis};
use crate::halt::Proceed;
use crate::key::Key;
use crate::random::Random;

/// Leading taps that together bring fewer molecules than this, in deviations of the noise or else
/// in molecules, tell nothing about their bit.
const UNHEARD: f64 = 1e-3;
/// Survivors are merged this many slots after the last tap that has a tenth of the strongest.
const SETTLING_SLOTS: usize = 12;
const MOST_MERGED_SLOTS: usize = 48;
/// Error events whose wrong bits spread over more slots than this are not looked for.
const EVENT_SLOTS: usize = 12;
/// The margin of the search exceeds the exponent of the likeliest error by this much.
const SPARE_MARGIN: f64 = 7.0;
/// A quiet count has this share of the mean interference.
const QUIET_SHARE: f64 = 0.5;
/// Words whose nearest error events give that exponent.
const PROBED_WORDS: usize = 8;
/// Slots of the run that tells how much work the search is.
const PILOT_SLOTS: usize = 512;
/// Processor cycles for one step of the search for error events.
const STEP_WORK: f64 = 80.0;

pub(crate) struct SoftReceiver {
    model: LinkModel,
    /// Survivors that agree in this many slots are merged. `None` decides each word at once.
    merged_slots: Option<usize>,
    reduction: Reduction,
    level: Level,
    words_in_reach: usize,
    state_bits: usize,
    /// Processor cycles of the search for each slot, and of one search for error events.
    work: [f64; 2],
}

impl SoftReceiver {
    /// `assumed` is the channel that the receiver believes in. `None` if halted.
    pub fn new(
        code: &Code,
        layout: Layout,
        assumed: &Arrivals,
        words_in_reach: usize,
        sequence: bool,
        (level, proceed): (Level, Proceed),
    ) -> Option<Self> {
        let taps: Vec<_> = assumed.moments().collect();
        // Where words do not affect each other, the likeliest sequence is each likeliest word.
        let interferes = layout.stride == layout.length && taps.len() > 1;
        let sequence = sequence && (interferes || code.has_state());
        let skipped = unheard_taps(assumed).min(if sequence && interferes {
            taps.len()
        } else {
            assumed.lead
        });
        let (unheard, taps) = taps.split_at(skipped);
        let density = code.mean_weight() / layout.length as f64;
        let steady = [0, 1].map(|at| {
            density * unheard.iter().map(|tap| tap[at]).sum::<f64>() + assumed.background
        });
        let precursors = &taps[..assumed.lead.saturating_sub(skipped)];
        let interference = density * taps[1..].iter().map(|tap| tap[1]).sum::<f64>();
        let quiet = steady[1] + assumed.noise_variance + QUIET_SHARE * interference;
        let (trellis, delay) =
            (Trellis::new(code, proceed)?, skipped as isize - assumed.lead as isize);
        let frame = if sequence { layout.stride } else { layout.length + delay.unsigned_abs() };
        let joins = sequence || (delay == 0 && frame == layout.stride);
        let (mut sections, likelihood) =
            (Sections::new(&trellis, frame, joins, taps, proceed)?, Likelihood::new(assumed));
        for section in &mut sections.cycle {
            // Neither a decision nor a count with unknown bits in it may lie within the section.
            let is_plain = sequence || section.position + section.slots <= layout.length;
            section.has_short_cut =
                likelihood.form == Form::Whole && section.slots >= clear::FEWEST_SLOTS && is_plain;
        }
        let model = LinkModel {
            layout,
            sections,
            trellis,
            delay,
            interference: Interference::new(taps, steady, quiet),
            expected: Expected::new(taps, steady),
            unknown: if interferes && !sequence {
                next_words(code, precursors)
            } else {
                vec![[0.0; 2]; precursors.len()]
            },
            decides_alone: !sequence,
            likelihood,
        };
        let merged_slots = sequence.then(|| merged_slots(taps));
        let reduced = |margin| viterbi::reduction(taps, quiet, merged_slots.unwrap_or(0), margin);
        let (state_bits, reduction) = (code.scheme().state_bits(), reduced(0.0));
        let receiver = Self {
            model,
            merged_slots,
            reduction,
            level,
            words_in_reach,
            state_bits,
            work: [0.0; 2],
        };
        receiver.tried_out(code, assumed, reduced, proceed)
    }

    /// Sets the margin, and finds the work of the searches, on words of its own.
    fn tried_out(
        mut self,
        code: &Code,
        assumed: &Arrivals,
        reduced: impl Fn(f64) -> Reduction,
        proceed: Proceed,
    ) -> Option<Self> {
        let (layout, first) = (self.model.layout, self.words_in_reach + self.state_bits);
        let words = first..first + (PILOT_SLOTS / layout.stride).max(PROBED_WORDS);
        let sent_words = words.end + self.event_words() + 1 + assumed.lead.div_ceil(layout.stride);
        let (mut random, mut truth) =
            (Random::new(Key::new(0), self.level), Transmission::default());
        random.fill_bits(&mut truth.messages, sent_words * layout.message_bits);
        truth.sent.reset(layout.origin);
        let encoder = RunEncoder::new(code.scheme(), layout.stride);
        encoder.encode(0, &truth.messages, 0..sent_words, &mut truth.sent);

        let mut exponent = f64::INFINITY;
        for word in words.clone().step_by(words.len() / PROBED_WORDS).take(PROBED_WORDS) {
            proceed()?;
            let believed = self.event_slots(word).map(|slot| {
                let [mean, variance] = self.model.expected.at(&truth.sent, slot);
                [mean, variance + assumed.noise_variance]
            });
            let events = self.error_events(&truth, word, &believed.collect::<Vec<_>>(), 6, 10.0);
            exponent =
                exponent.min(events.found.first().map_or(events.searched_to, |e| e.distance));
            self.work[1] += 2.0 * STEP_WORK * events.steps as f64 / PROBED_WORDS as f64;
        }
        self.reduction = reduced(exponent.max(0.0) + SPARE_MARGIN);

        let late = self.model.delay.max(0) as usize;
        let slots = layout.slots(&(first..first + (PILOT_SLOTS + late).div_ceil(layout.stride)));
        let mut counts = Vec::new();
        Counter::new(assumed).draw(&truth.sent, slots, &mut random, &mut counts, proceed)?;
        let (_, work) = self.decide(&truth, first, &counts, proceed)?;
        self.work[0] =
            work as f64 / (counts.len() - late) as f64 + self.model.interference.far_work();
        Some(self)
    }

    /// Words after a wrong one within which its error event ends, and its last count has come.
    pub fn event_words(&self) -> usize {
        self.merged_slots.map_or(0, |merged_slots| {
            let slots = EVENT_SLOTS + merged_slots + self.model.delay.unsigned_abs();
            slots.div_ceil(self.model.layout.stride) + self.state_bits
        })
    }

    pub fn lookahead(&self) -> usize {
        2 * self.event_words()
    }

    pub fn recovery(&self) -> usize {
        self.words_in_reach + 2 * self.state_bits + self.event_words()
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

    /// The sent bits before word `first`, then those decided; and the work.
    fn decide(
        &self,
        truth: &Transmission,
        first: usize,
        counts: &[f64],
        proceed: Proceed,
    ) -> Option<(Bits, u64)> {
        let (model, mut decided) = (&self.model, truth.sent.clone());
        decided.resize(model.layout.slot(first));
        let work = self.extend(&mut decided, model.state_at(truth, first), (counts, 0), proceed)?;
        Some((decided, work))
    }

    /// Decides the frames of the counts, of which the first few belong to the words before them.
    fn extend(
        &self,
        decided: &mut Bits,
        state: Node,
        counts: (&[f64], usize),
        proceed: Proceed,
    ) -> Option<u64> {
        let Self { model, reduction, .. } = self;
        let is_one_section = model.sections.cycle.len() == 1
            && model.delay == 0
            && model.layout.stride == model.layout.length;
        if model.decides_alone && !is_one_section {
            let counts = &counts.0[counts.1..];
            return dispatch!(self.level, simd => {
                feedback::decide(simd, model, reduction.margin, state, counts, decided, proceed)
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
        let wrong_from = |word: usize| {
            let slot = decided.next_difference(&truth.sent, layout.slot(word), layout.slot(end))?;
            Some((slot - layout.origin) / layout.stride)
        };
        let (mut next, mut lost_bits, mut message) = (wrong_from(words.start), 0, Bits::default());
        // A stretch of wrong words ends where an error event would.
        while let Some(first) = next {
            let (mut until, mut wrong_bits) = (first + 1, 0);
            while let Some(word) = next.filter(|&word| word < until) {
                message.reset(0);
                trellis.read(&decided, layout.slot(word), &mut message);
                let wrong =
                    message.distance(0, &truth.messages, word * message.len(), message.len());
                if wrong > 0 {
                    report(word, wrong);
                }
                (until, next) = (word + 1 + self.event_words(), wrong_from(word + 1));
                wrong_bits += wrong as u64;
            }
            if self.merged_slots.is_some() {
                let (slots, counts) =
                    (layout.slots(&(first..until.min(end))), (counts, layout.slot(words.start)));
                let [own, chosen] =
                    [&truth.sent, &decided].map(|sent| self.metric(sent, slots.clone(), counts));
                lost_bits += if own < chosen - 1e-3 { wrong_bits } else { 0 };
            }
        }
        Some(lost_bits)
    }

    /// Of these whole frames of a path. The counts come with the slot of the first.
    fn metric(&self, sent: &Bits, slots: Range<usize>, (counts, first): (&[f64], usize)) -> f64 {
        let LinkModel { likelihood, expected, .. } = &self.model;
        let of_slot = |(offset, slot): (usize, usize)| {
            let count = counts
                .get(self.counted_slot(slot).checked_sub(first)?)
                .filter(|_| self.is_heard(offset))?;
            Some(likelihood.metric(&likelihood.observe(*count), expected.at(sent, slot)))
        };
        slots.enumerate().filter_map(of_slot).sum()
    }
}

/// The mean and the variance that the words after a word add to each of its last counts. A bit of
/// density ρ adds ρμ to the mean, and ρv + ρ(1 − ρ)μ² to the variance.
fn next_words(code: &Code, precursors: &[Moments]) -> Vec<Moments> {
    let densities = code.densities();
    let count = |reached: usize| {
        let bits = densities.iter().cycle().zip(precursors[..reached].iter().rev());
        bits.fold([0.0; 2], |sum, (density, [mean, variance])| {
            [sum[0] + density * mean, sum[1] + density * (variance + (1.0 - density) * mean * mean)]
        })
    };
    (1..=precursors.len()).map(count).collect()
}

/// A search that weighed them would keep every pattern of the bits that are still on their way.
fn unheard_taps(assumed: &Arrivals) -> usize {
    let mut left = UNHEARD * assumed.spread_near(0.0);
    let is_heard = |[mean, _]: Moments| {
        left -= mean;
        left < 0.0
    };
    assumed.moments().position(is_heard).unwrap_or(0)
}

fn merged_slots(taps: &[Moments]) -> usize {
    let strongest = taps.iter().map(|[mean, _]| *mean).fold(0.0, f64::max);
    let last_strong = taps.iter().rposition(|[mean, _]| *mean >= 0.1 * strongest).unwrap_or(0);
    let last = taps.iter().rposition(|[mean, _]| *mean > 0.0).unwrap_or(0);
    (last_strong + SETTLING_SLOTS).min(last).clamp(1, MOST_MERGED_SLOTS)
}
