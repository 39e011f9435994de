//! One input on one link, and the sums of the bounds over a block of its slots.

use std::ops::Range;

use fearless_simd::Level;

use super::exact;
use super::law::{Law, Observation};
use super::medium::Medium;
use super::recursion::{Effort, Recursion, Response};
use super::source::Source;
use crate::bits::Bits;
use crate::channel::Counts;
use crate::channel::arrivals::Arrivals;
use crate::channel::counter::Counter;
use crate::halt::Proceed;
use crate::key::Key;
use crate::random::Random;

/// The true likelihood is dear and near f, so it is found for one slot in so many.
const SPACING: usize = 16;
/// The share of a block's length for which the predictor first runs uncounted.
const PRELUDE: usize = 8;
/// Leading taps that add less than this share of the entropy to the gap count by their mean.
const NEGLIGIBLE_LOSS: f64 = 1e-5;
/// Slots between two looks at the clock.
const UNWATCHED: usize = 128;

pub(super) struct Trial<'a> {
    pub source: &'a Source,
    pub key: Key,
    /// Its `lead` is the taps that the recursion skips. No delay changes an information rate.
    arrivals: Arrivals,
    counter: Counter,
    law: Law,
    /// Of every `stride` slots the first `length` are sent in, and as many from `lag` on are seen.
    length: usize,
    stride: usize,
    lag: usize,
    level: Level,
}

/// In nats.
#[derive(Clone, Copy, Default)]
pub(super) struct Sums {
    pub slots: u64,
    /// −ln P of the bits. Its mean is known, so it serves as a control variate.
    pub surprisal: f64,
    pub lower: f64,
    /// What the upper bound adds because paths are dropped, and because f is not p.
    pub pruning: f64,
    pub mismatch: f64,
    /// About the mean of `mismatch`, with much less noise.
    pub rough_mismatch: f64,
}

/// One slot's share of the lower bound, after the source's state and its bit if it sent one.
pub(super) type Term = (Option<(u32, bool)>, f64);

/// Sent bits, and the counts of the slots in `seen`.
struct Stream {
    bits: Bits,
    counts: Vec<f64>,
    seen: Range<usize>,
    /// Where the block starts, after the prelude, and the source's state there.
    start: usize,
    state: u32,
}

impl<'a> Trial<'a> {
    pub fn new(medium: &Medium, source: &'a Source, molecules: u64, level: Level) -> Self {
        let mut arrivals = medium.arrivals(molecules, source);
        let ([length, stride], lag, lead) = match medium.refresh {
            Some(frame) => (frame, arrivals.lead, 0),
            None => ([source.length; 2], 0, faint_taps(&arrivals, source)),
        };
        arrivals.lead = lead;
        let law = Law::new(&arrivals, &arrivals.taps[lead..], source.density);
        let (counter, key) = (Counter::new(&arrivals), medium.key);
        Self { source, key, arrivals, counter, law, length, stride, lag, level }
    }

    /// Multinomial counts are not independent given the bits.
    pub fn has_upper_bound(&self) -> bool {
        self.arrivals.counts != Counts::Multinomial
    }

    pub fn taps(&self) -> usize {
        self.arrivals.taps.len() - self.arrivals.lead
    }

    pub fn response(&self, effort: Effort) -> Response {
        let means: Vec<_> = self.arrivals.moments().map(|[mean, _]| mean).collect();
        let (skipped, means) = means.split_at(self.arrivals.lead);
        let density = self.source.density;
        Response::new(means, density * skipped.iter().sum::<f64>(), density, &self.law, effort)
    }

    /// The lower bound alone, over a block of about so many slots. `None` if halted.
    pub fn lower(
        &self,
        response: &Response,
        slots: usize,
        key: Key,
        proceed: Proceed,
        record: impl FnMut(Term),
    ) -> Option<Sums> {
        let mut random = Random::new(key, self.level);
        let stream = self.stream(0, slots, &mut random, proceed)?;
        Some(self.follow(response, &stream, &mut random, proceed, record)?.0)
    }

    /// Both bounds. Most of their noise is the block's own luck, which a `quick` recursion sees as
    /// well. So its sum on this block is taken off, and its mean over this and so many more added.
    pub fn both(
        &self,
        response: &Response,
        (quick, more): (&Response, u64),
        slots: usize,
        key: Key,
        proceed: Proceed,
    ) -> Option<Sums> {
        let mut random = Random::new(key, self.level);
        let stream = self.stream(slots / PRELUDE, slots, &mut random, proceed)?;
        let (mut sums, logs) = self.follow(response, &stream, &mut random, proceed, |_| ())?;
        let predicted = self.predict(response, &stream, &mut random, proceed)?;
        sums.pruning = logs.iter().sum::<f64>() - sums.lower - predicted;
        for first in (0..logs.len()).step_by(SPACING) {
            proceed()?;
            let index = first + random.below(SPACING);
            let slot = stream.start + index;
            let Some(count) = self.count(&stream, slot) else { continue };
            let lags = self.arrivals.taps.iter().enumerate();
            let ones = lags.filter(|(lag, _)| stream.bits.bit(slot + self.arrivals.lead - lag));
            let truth = exact::log_likelihood(&self.arrivals, ones.map(|(_, &tap)| tap), count);
            let excess = truth - logs[index];
            sums.mismatch += SPACING as f64 * excess;
            sums.rough_mismatch += SPACING as f64 * excess.abs() * (0.5 * excess.abs()).min(1.0);
        }
        if more > 0 {
            let own = self.follow(quick, &stream, &mut random, proceed, |_| ())?.0;
            for index in 0..more {
                let other = self.lower(quick, slots, key.with(index), proceed, |_| ())?;
                sums.lower += (other.lower - own.lower) / (more + 1) as f64;
                sums.surprisal += (other.surprisal - own.surprisal) / (more + 1) as f64;
            }
        }
        Some(sums)
    }

    fn stream(
        &self,
        prelude: usize,
        slots: usize,
        random: &mut Random,
        proceed: Proceed,
    ) -> Option<Stream> {
        let (source, origin) = (self.source, self.origin());
        let frames = |slots: usize| slots.div_ceil(self.length) * self.stride;
        let filling = self.arrivals.taps.len().next_multiple_of(self.stride);
        let first = origin + filling + source.settling_words * self.stride;
        let start = first + frames(prelude);
        let seen = first..start + frames(slots);
        let mut draw = random.uniform();
        let is_drawn = |share: &f64| {
            draw -= share;
            draw <= 0.0
        };
        let mut state = source.starts.iter().position(is_drawn).unwrap_or(0) as u32;
        let (mut bits, mut at_start) = (Bits::zeros(origin), state);
        for slot in origin..seen.end + self.arrivals.lead {
            if slot == start {
                at_start = state;
            }
            let mut bit = false;
            if self.is_active(slot) {
                let now = &source.states[state as usize];
                bit = random.uniform() <= now.one;
                state = now.next[usize::from(bit)];
            }
            bits.push(bit.into(), 1);
        }
        let mut counts = Vec::new();
        self.counter.draw(&bits, seen.clone(), random, &mut counts, proceed)?;
        Some(Stream { bits, counts, seen, start, state: at_start })
    }

    /// The first slot that is sent in. Frames start at multiples of the stride.
    fn origin(&self) -> usize {
        self.arrivals.origin().next_multiple_of(self.stride)
    }

    fn is_active(&self, slot: usize) -> bool {
        self.stride == self.length || slot % self.stride < self.length
    }

    fn count(&self, stream: &Stream, slot: usize) -> Option<f64> {
        let is_seen = self.is_active(slot - self.lag);
        stream.counts.get(slot - stream.seen.start).copied().filter(|_| is_seen)
    }

    fn observe<'b>(
        &self,
        stream: &Stream,
        slot: usize,
        seen: &'b mut Observation,
    ) -> Option<&'b Observation> {
        self.law.observe(self.count(stream, slot)?, seen);
        Some(seen)
    }

    /// The recursion that knows the bits before the block and keeps the sent path. It also gives
    /// ln f on that path, for each slot.
    fn follow(
        &self,
        response: &Response,
        stream: &Stream,
        random: &mut Random,
        proceed: Proceed,
        mut record: impl FnMut(Term),
    ) -> Option<(Sums, Vec<f64>)> {
        let past = |lag: usize| f32::from(u8::from(stream.bits.bit(stream.start - lag)));
        let mut recursion = Recursion::new((self.source, &self.law, response), stream.state, past);
        let (mut sums, mut logs) = (Sums::default(), Vec::new());
        let (mut state, mut seen) = (stream.state, Observation::default());
        for slot in stream.start..stream.seen.end {
            if slot % UNWATCHED == 0 {
                proceed()?;
            }
            let (bit, is_active) = (stream.bits.bit(slot), self.is_active(slot));
            let step =
                recursion.step(self.observe(stream, slot, &mut seen), is_active, Some(bit), random);
            let log = libm::log(step.likelihood);
            let term = log - libm::log(step.sums[1]);
            logs.push(log);
            sums.lower += term;
            record((is_active.then_some((state, bit)), term));
            if is_active {
                let now = &self.source.states[state as usize];
                sums.slots += 1;
                sums.surprisal -= libm::log(now.probability(bit));
                state = now.next[usize::from(bit)];
            }
        }
        Some((sums, logs))
    }

    /// Σ ln q over the block, from the recursion that knows only the counts.
    fn predict(
        &self,
        response: &Response,
        stream: &Stream,
        random: &mut Random,
        proceed: Proceed,
    ) -> Option<f64> {
        let past = |_| self.source.density as f32;
        let mut recursion = Recursion::new((self.source, &self.law, response), 0, past);
        let (mut sum, mut seen) = (0.0, Observation::default());
        for slot in stream.seen.clone() {
            if slot % UNWATCHED == 0 {
                proceed()?;
            }
            let step = recursion.step(
                self.observe(stream, slot, &mut seen),
                self.is_active(slot),
                None,
                random,
            );
            if slot >= stream.start {
                sum += libm::log(step.sums[1] / step.sums[0]);
            }
        }
        Some(sum)
    }
}

/// The leading taps that tell next to nothing. Paths would only multiply while a bit crosses them.
fn faint_taps(arrivals: &Arrivals, source: &Source) -> usize {
    let variance =
        source.density * arrivals.largest_signal() + arrivals.background + arrivals.noise_variance;
    let mut room = 2.0 * NEGLIGIBLE_LOSS * source.entropy * variance / source.density;
    let is_telling = |[mean, _]: [f64; 2]| {
        room -= mean * mean;
        room < 0.0
    };
    let peak = arrivals.taps.iter().copied().fold(0.0, f64::max);
    let strongest = arrivals.taps.iter().position(|&tap| tap == peak).unwrap_or(0);
    arrivals.moments().take(strongest).position(is_telling).unwrap_or(strongest)
}
