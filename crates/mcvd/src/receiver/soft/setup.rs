//! Makes a receiver for the channel that it believes in, and tries it out.

use fearless_simd::Level;

use super::expected::{Expected, Moments, RECENT};
use super::interference::Interference;
use super::likelihood::{Form, Likelihood};
use super::model::LinkModel;
use super::sections::Sections;
use super::survivors::Reduction;
use super::{SoftReceiver, clear, viterbi};
use crate::channel::arrivals::Arrivals;
use crate::channel::counter::Counter;
use crate::code::Code;
use crate::code::encoder::RunEncoder;
use crate::code::trellis::Trellis;
use crate::halt::Proceed;
use crate::key::Key;
use crate::random::Random;
use crate::receiver::{Layout, Transmission};

/// Leading taps that together bring fewer molecules than this, in deviations of the noise or else
/// in molecules, tell nothing about their bit.
const UNHEARD: f64 = 1e-3;
/// Survivors are merged this many slots after the last tap that has a tenth of the strongest.
const SETTLING_SLOTS: usize = 12;
const MOST_MERGED_SLOTS: usize = 48;
/// The margin of the search exceeds the exponent of the likeliest error by this much.
const SPARE_MARGIN: f64 = 7.0;
/// With more survivors than this, more are dropped too, and the margin grows to make up for them.
const FEW_SURVIVORS: f64 = 2.0;
/// A quiet count has this share of the mean interference.
const QUIET_SHARE: f64 = 0.5;
/// The likeliest error events of a convolutional code last up to this many times its memory.
const EVENT_MEMORIES: usize = 3;
/// Words whose nearest error events give that exponent.
const PROBED_WORDS: usize = 8;
/// Slots of the run that tells how much work the search is.
const PILOT_SLOTS: usize = 512;
/// Processor cycles for one step of the search for error events.
const STEP_WORK: f64 = 80.0;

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
        // A word alone cannot decide a bit that its code spreads over many. Feedback then keeps the
        // best path into each state of the code, each with its own past.
        let follows_states = !sequence && code.scheme().decides_by_paths();
        let sequence = follows_states || (sequence && (interferes || code.has_state()));
        let skipped = unheard_taps(assumed).min(if sequence && interferes {
            taps.len()
        } else {
            assumed.lead
        });
        let (unheard, taps) = taps.split_at(skipped);
        let density = code.mean_density();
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
        let merged_slots = sequence.then(|| if follows_states { 0 } else { merged_slots(taps) });
        let reduced =
            |margin| viterbi::reduction(taps, quiet, merged_slots.unwrap_or(RECENT), margin);
        let lengths = if code.scheme().decides_by_paths() { EVENT_MEMORIES } else { 1 };
        let (state_words, reduction) = (lengths * code.scheme().state_bits(), reduced(0.0));
        let receiver = Self {
            model,
            merged_slots,
            reduction,
            level,
            words_in_reach,
            state_words,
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
        let (layout, first) = (self.model.layout, self.words_in_reach + self.state_words);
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
        let margin = exponent.max(0.0) + SPARE_MARGIN;
        self.reduction = reduced(margin);

        let late = self.model.delay.max(0) as usize;
        let slots = layout.slots(&(first..first + (PILOT_SLOTS + late).div_ceil(layout.stride)));
        let mut counts = Vec::new();
        Counter::new(assumed).draw(&truth.sent, slots, &mut random, &mut counts, proceed)?;
        let (_, mut effort) = self.decide(&truth, first, &counts, proceed)?;
        let survivors = effort.survivors as f64 / effort.steps as f64;
        if survivors > FEW_SURVIVORS && self.is_reduced() {
            self.reduction = reduced(margin + libm::log(survivors / FEW_SURVIVORS));
            (_, effort) = self.decide(&truth, first, &counts, proceed)?;
        }
        let near_work = effort.work as f64 / (counts.len() - late) as f64;
        self.work[0] = near_work + self.model.interference.far_work();
        Some(self)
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
