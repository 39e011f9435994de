//! The feedback and sequence receivers: one search over sequences of words.
//!
//! Each survivor carries its own past, and so its own interference. The feedback receiver keeps
//! one survivor. The sequence receiver keeps the best few, and of those that end alike only one.

use fearless_simd::{Level, dispatch};

use super::metric::{LANES, LEAST_VARIANCE, SlotMoments, score};
use super::{Layout, Transmission};
use crate::bits::{Bits, PIECE};
use crate::channel::arrivals::Arrivals;
use crate::channel::history::HistorySum;
use crate::code::Code;
use crate::error::{Result, require};

/// Slots in all words of all states together: 32 MB of moments.
const TABLED_SLOTS: usize = 1 << 22;
const SURVIVORS: usize = 16;
/// A survivor this far behind in twice the log-likelihood is dropped: the odds are e^-25.
const MARGIN: f64 = 50.0;
/// Survivors whose last words agree over this many slots end alike.
const MERGED_SLOTS: usize = 16;

pub(super) fn check(code: &Code, receiver: &str) -> Result<()> {
    let index_bits = code.scheme().state_bits() + code.message_bits();
    require!(
        index_bits <= 22 && code.length() << index_bits <= TABLED_SLOTS,
        "the {receiver} receiver weighs every word, and {code} has 2^{index_bits} words of {} slots; \
         the limit is 2^22 slots in all, so use the threshold or per-slot receiver",
        code.length()
    );
    Ok(())
}

pub(crate) struct Search {
    layout: Layout,
    code: Code,
    survivors: usize,
    words_in_reach: usize,
    /// The mean and variance that the receiver expects from a past.
    expected: HistorySum<2>,
    noise_variance: f64,
    /// The kernel counts in units of this many molecules.
    unit: f64,
    /// By state, then by packed message.
    words: Bits,
    next_states: Vec<u32>,
    /// By state, then by sixteen messages, then by slot.
    moments: Vec<SlotMoments>,
}

/// How widely one search looks.
#[derive(Clone, Copy)]
pub(crate) struct Beam {
    pub survivors: usize,
    pub margin: f64,
    pub merges: bool,
    /// A packed message that the first word may not carry.
    pub barred: Option<u64>,
}

#[derive(Default)]
struct Survivor {
    score: f64,
    state: u32,
    /// The newest sent bits, as far as they decide whether two survivors end alike.
    ending: u64,
    /// Its sent bits, at least as far back as molecules reach.
    past: Bits,
    /// Its last step in the trail.
    step: u32,
}

#[derive(Clone, Copy)]
struct Branch {
    score: f64,
    parent: usize,
    message: u32,
    state: u32,
    ending: u64,
}

impl Search {
    /// `assumed` is the channel that the receiver believes in.
    pub fn new(
        code: &Code,
        layout: Layout,
        assumed: &Arrivals,
        words_in_reach: usize,
        sequence: bool,
    ) -> Self {
        let Layout { length, message_bits, origin, .. } = layout;
        let expected = HistorySum::new(assumed.moments());
        let unit = assumed.spread_near(assumed.largest_mean());
        let (scheme, messages) = (code.scheme(), 1usize << message_bits);
        let (mut words, mut next_states, mut moments) = (Bits::default(), Vec::new(), Vec::new());
        let mut alone = Bits::zeros(origin);
        for state in 0..1 << scheme.state_bits() {
            // Lanes past the last message repeat it.
            for index in 0..messages.next_multiple_of(LANES) {
                alone.resize(origin);
                let message = Bits::from_piece(index.min(messages - 1) as u64, message_bits);
                let next = scheme.encode(state, &message, 0, &mut alone);
                if index < messages {
                    words.append(&alone, origin, length);
                    next_states.push(next as u32);
                }
                if index % LANES == 0 {
                    moments.resize(moments.len() + length, SlotMoments::default());
                }
                let block = moments.len() - length;
                for (slot, moments) in (origin..).zip(&mut moments[block..]) {
                    let [mean, variance] = expected.at(&alone, slot);
                    moments.means[index % LANES] = (mean / unit) as f32;
                    moments.variances[index % LANES] = (variance / (unit * unit)) as f32;
                }
            }
        }
        // Where words do not affect each other, the likeliest sequence is each likeliest word.
        let survivors =
            if sequence && (words_in_reach > 0 || code.has_state()) { SURVIVORS } else { 1 };
        let (code, noise_variance) = (code.clone(), assumed.noise_variance);
        Self {
            layout,
            code,
            survivors,
            words_in_reach,
            expected,
            noise_variance,
            unit,
            words,
            next_states,
            moments,
        }
    }

    /// Words that follow a wrong one before its survivor ends like the right one.
    pub fn merging_words(&self) -> usize {
        match self.survivors {
            1 => 0,
            _ => MERGED_SLOTS.div_ceil(self.layout.length) + self.code.scheme().state_bits(),
        }
    }

    pub fn lookahead(&self) -> usize {
        3 * self.merging_words()
    }

    pub fn recovery(&self) -> usize {
        self.words_in_reach + 2 * self.code.scheme().state_bits() + self.merging_words()
    }

    /// Slot comparisons for each received slot, at most.
    pub fn effort(&self) -> usize {
        (self.survivors << self.layout.message_bits).max(LANES)
    }

    /// The mean and variance of a count, as the receiver would score it after these sent bits.
    pub fn expects(&self, sent: &Bits, slot: usize) -> [f64; 2] {
        let [mean, variance] = self.expected.at(sent, slot);
        [mean, variance + self.noise_variance + LEAST_VARIANCE * self.unit * self.unit]
    }

    /// The packed message decided for each frame of `counts`, which start at word `first`.
    pub fn decide(
        &self,
        level: Level,
        truth: &Transmission,
        first: usize,
        counts: &[f64],
    ) -> Vec<u64> {
        let beam = Beam { survivors: self.survivors, margin: MARGIN, merges: true, barred: None };
        let (trail, survivors) = self.explore(level, beam, truth, first, counts, None);
        trace(&trail, survivors[0].step)
    }

    /// The best sequences of packed messages, best first. `blur` adds to each slot's variance.
    pub fn rank(
        &self,
        level: Level,
        beam: Beam,
        truth: &Transmission,
        first: usize,
        counts: &[f64],
        blur: &[f64],
    ) -> Vec<Vec<u64>> {
        let (trail, survivors) = self.explore(level, beam, truth, first, counts, Some(blur));
        survivors.iter().map(|survivor| trace(&trail, survivor.step)).collect()
    }

    /// The sent bits if `messages` replaced the truth from word `first` on.
    pub fn sent_instead(&self, truth: &Transmission, first: usize, messages: &[u64]) -> Bits {
        let (mut sent, mut state) = (truth.sent.clone(), self.state_at(truth, first));
        sent.resize(self.layout.slot(first));
        for &message in messages {
            let index = self.index(state, message as u32);
            self.append_frame(index, &mut sent);
            state = self.next_states[index];
        }
        sent
    }

    fn index(&self, state: u32, message: u32) -> usize {
        (state << self.layout.message_bits | message) as usize
    }

    fn state_at(&self, truth: &Transmission, word: usize) -> u32 {
        let message_bits = self.layout.message_bits;
        let message = |word| truth.messages.get(word * message_bits, message_bits) as u32;
        let earlier = 0..if self.code.has_state() { word } else { 0 };
        earlier.fold(0, |state, word| self.next_states[self.index(state, message(word))])
    }

    fn append_frame(&self, index: usize, sent: &mut Bits) {
        let end = sent.len() + self.layout.stride;
        sent.append(&self.words, index * self.layout.length, self.layout.length);
        sent.resize(end);
    }

    /// Returns every step taken, as (step before, message), and the last survivors, best first.
    fn explore(
        &self,
        level: Level,
        beam: Beam,
        truth: &Transmission,
        first: usize,
        counts: &[f64],
        blur: Option<&[f64]>,
    ) -> (Vec<(u32, u32)>, Vec<Survivor>) {
        let Layout { length, message_bits, origin, stride } = self.layout;
        let mut start = Survivor { state: self.state_at(truth, first), ..Survivor::default() };
        start.past.append(&truth.sent, self.layout.slot(first) - origin, origin);
        let (mut survivors, mut children, mut spare) = (vec![start], Vec::new(), Vec::new());
        let (mut trail, mut branches) = (vec![(0, 0)], Vec::new());
        let mut slots = vec![[0.0; 2]; length];
        let mut scores = vec![[0.0; LANES]; (1usize << message_bits).div_ceil(LANES)];
        let per_unit = 1.0 / self.unit;
        let ending_slots = MERGED_SLOTS.next_multiple_of(length).min(PIECE);

        for (word, frame) in counts.chunks(stride).enumerate() {
            branches.clear();
            let barred = beam.barred.filter(|_| word == 0);
            for (parent, survivor) in survivors.iter_mut().enumerate() {
                let at = survivor.past.len();
                survivor.past.resize(at + length);
                for (position, slot) in slots.iter_mut().enumerate() {
                    let [mean, variance] = self.expects(&survivor.past, at + position);
                    let variance =
                        variance + blur.map_or(0.0, |blur| blur[word * stride + position]);
                    *slot = [
                        ((frame[position] - mean) * per_unit) as f32,
                        (variance * per_unit * per_unit) as f32,
                    ];
                }
                survivor.past.resize(at);
                let moments = &self.moments[survivor.state as usize * scores.len() * length..];
                let least = dispatch!(level, simd => score(simd, moments, &slots, &mut scores));
                let worst_kept = match (barred, beam.survivors) {
                    (Some(_), _) => f32::INFINITY,
                    (None, 1) => least,
                    (None, _) => least + beam.margin as f32,
                };
                for (message, &score) in (0..1 << message_bits).zip(scores.as_flattened()) {
                    if score <= worst_kept && barred != Some(message.into()) {
                        let index = self.index(survivor.state, message);
                        let width = length.min(ending_slots);
                        let newest = self.words.get((index + 1) * length - width, width);
                        let ending = survivor.ending >> width | newest << (ending_slots - width);
                        let (score, state) =
                            (survivor.score + f64::from(score), self.next_states[index]);
                        admit(
                            &mut branches,
                            Branch { score, parent, message, state, ending },
                            beam,
                        );
                    }
                }
            }
            for (rank, branch) in branches.iter().enumerate() {
                let parent = &mut survivors[branch.parent];
                let mut past: Bits = spare.pop().unwrap_or_else(Bits::default);
                // The last child of a survivor inherits its past; the others copy what is in reach.
                if branches[rank + 1..].iter().all(|later| later.parent != branch.parent) {
                    std::mem::swap(&mut past, &mut parent.past);
                } else {
                    past.reset(0);
                    past.append(&parent.past, parent.past.len() - origin, origin);
                }
                self.append_frame(self.index(parent.state, branch.message), &mut past);
                trail.push((parent.step, branch.message));
                let (score, step) = (branch.score - branches[0].score, trail.len() as u32 - 1);
                children.push(Survivor {
                    score,
                    state: branch.state,
                    ending: branch.ending,
                    past,
                    step,
                });
            }
            spare.extend(survivors.drain(..).map(|survivor| survivor.past));
            std::mem::swap(&mut survivors, &mut children);
        }
        (trail, survivors)
    }
}

/// Adds a branch to those kept, which stay sorted by score.
#[inline]
fn admit(kept: &mut Vec<Branch>, branch: Branch, beam: Beam) {
    let behind = |other: &Branch| other.score <= branch.score;
    if kept.first().is_some_and(|best| branch.score > best.score + beam.margin)
        || kept.get(beam.survivors - 1).is_some_and(behind)
    {
        return;
    }
    let alike = |other: &Branch| (other.state, other.ending) == (branch.state, branch.ending);
    if beam.merges
        && let Some(twin) = kept.iter().position(alike)
    {
        if behind(&kept[twin]) {
            return;
        }
        kept.remove(twin);
    }
    kept.insert(kept.partition_point(behind), branch);
    let close = kept.partition_point(|other| other.score <= kept[0].score + beam.margin);
    kept.truncate(close.min(beam.survivors));
}

fn trace(trail: &[(u32, u32)], mut step: u32) -> Vec<u64> {
    let mut messages = Vec::new();
    while step != 0 {
        let (before, message) = trail[step as usize];
        messages.push(message.into());
        step = before;
    }
    messages.reverse();
    messages
}
