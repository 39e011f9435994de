//! Plain Monte Carlo: send random words, and count the errors.
//!
//! With eᵢ wrong bits in the i-th of N words of k message bits, the estimate is Σ eᵢ / (N k). It is
//! unbiased for the steady state, since each chunk of words is a stream of its own whose first
//! words, which fill the channel and settle the receiver, are not counted. [`super::tally`] gives
//! the confidence interval, and [`super::count`] the rule that ends the sampling.

use std::ops::{ControlFlow, Range};

use super::count::{ErrorCount, Errors, FEWEST_BLOCKS, Plan};
use super::tally::Tally;
use super::work::{count_work, screen_work};
use crate::bits::Bits;
use crate::channel::Counts;
use crate::channel::counter::Counter;
use crate::channel::screen::Screen;
use crate::code::encoder::RunEncoder;
use crate::execution::control::Control;
use crate::halt::Proceed;
use crate::key::Key;
use crate::link::system::System;
use crate::outcome::{Estimate, Method, Stop};
use crate::random::Random;
use crate::receiver::iterative::IterativeReceiver;
use crate::receiver::{Detector, Layout, Transmission, hard};

/// Work in one chunk. A unit of work is about one processor cycle; counting work instead of
/// seconds keeps every choice the same from run to run.
const CHUNK_WORK: f64 = 2e6;
const LONGEST_CHUNK: f64 = (1 << 19) as f64;
const SHORTEST_BLOCK: usize = 512;
/// For [`Sampler::left_wrong`]: the message bits that measure it, and what it adds for the small
/// sets of bits that trap belief propagation however clean the rest are.
const PILOT_BITS: usize = 4096;
const FEWEST_SPOILT: usize = 32;

/// When to stop.
#[derive(Clone, Copy)]
pub(crate) enum Goal {
    Words(u64),
    /// This precision, or [`Stop::Limit`] after this much work.
    Precision {
        precision: f64,
        work: f64,
    },
}

enum Draw {
    Decisions(Box<Screen>),
    Counts(Box<Counter>),
}

#[derive(Default)]
pub(crate) struct Scratch {
    truth: Transmission,
    /// The same, delayed by the precursors.
    delayed: Transmission,
    received: Bits,
    counts: Vec<f64>,
}

pub(crate) struct Sampler<'a> {
    system: &'a System,
    detector: &'a Detector,
    encoder: RunEncoder<'a>,
    draw: Draw,
    work_per_word: f64,
    chunk_words: u64,
}

impl<'a> Sampler<'a> {
    pub fn new(system: &'a System, detector: &'a Detector) -> Self {
        let (arrivals, layout) = (&system.arrivals, system.layout);
        let count_work = count_work(arrivals);
        let encoder = RunEncoder::new(system.code.scheme(), layout.stride);
        let counted = || (Draw::Counts(Box::new(Counter::new(arrivals))), count_work + 3.0);
        let (draw, slot_work) = match detector {
            Detector::Threshold { levels, decoder }
                if arrivals.counts != Counts::Multinomial
                    && decoder.fills_empty_words_from.is_none() =>
            {
                let harmless = decoder.corrects.filter(|_| detector.lookahead() == 0).unwrap_or(0);
                let levels = hard::frame_levels(layout, levels);
                let mut screen = Screen::new(arrivals, levels, layout.stride, harmless);
                if decoder.scheme().bounded_distance().is_some() {
                    screen = screen.in_whole_frames();
                }
                match screen_work(&screen, system, &encoder) {
                    work if work < count_work + 3.0 => (Draw::Decisions(Box::new(screen)), work),
                    _ => counted(),
                }
            }
            Detector::Soft(receiver) => {
                let work = count_work + receiver.work_per_slot();
                (Draw::Counts(Box::new(Counter::new(arrivals))), work)
            }
            Detector::Iterative(receiver) => (counted().0, count_work + receiver.work_per_slot()),
            _ => counted(),
        };
        let coding_work = match system.code.scheme().bounded_distance() {
            Some(_) => 0.3 + (layout.length - layout.message_bits) as f64 / 1000.0,
            None => 2.0 * layout.message_bits.saturating_sub(16).min(100) as f64 / 10.0,
        };
        let slot_work = slot_work + coding_work + detector.decoding_work() / layout.stride as f64;
        let mut slots = (CHUNK_WORK / slot_work).min(LONGEST_CHUNK);
        if arrivals.counts == Counts::Multinomial {
            // The releases before a chunk must be split too.
            let taps = arrivals.taps.len() as f64;
            slots = slots.max(taps).max(f64::min(16.0 * taps, 8.0 * slots));
        }
        let overhead = match detector {
            Detector::Iterative(receiver) => receiver.span(),
            _ => detector.settling_words() + detector.lookahead(),
        };
        Self {
            system,
            detector,
            encoder,
            draw,
            work_per_word: slot_work * layout.stride as f64,
            chunk_words: (slots as usize / layout.stride).max(overhead).max(1) as u64,
        }
    }

    pub fn work_per_word(&self) -> f64 {
        self.work_per_word
    }

    pub fn run(&self, goal: Goal, key: Key, control: &Control) -> Estimate {
        let (count, stop) = self.count(goal, key, control);
        count.estimate(stop)
    }

    pub(crate) fn count(&self, goal: Goal, key: Key, control: &Control) -> (ErrorCount, Stop) {
        let (plan, journal) = (self.plan(goal, control), control.journal);
        let mut count =
            ErrorCount::new(plan, journal.and_then(|journal| journal.resumed(Method::Sample)));
        let Range { start, end } = count.remaining();
        let work = |chunk: u64, scratch: &mut Scratch| {
            self.numbered_chunk(&plan, key, start + chunk, control, scratch)
        };
        let stop = count.stop_reason().or_else(|| {
            control.in_order(end - start, work, |errors| {
                let Some(errors) = errors else { return ControlFlow::Break(control.reason()) };
                count.add(errors);
                journal.inspect(|journal| journal.save_if_due(Method::Sample, &count.saved));
                control.progress(count.fraction());
                if let Some(stop) = count.stop_reason() {
                    return ControlFlow::Break(stop);
                }
                journal.inspect(|journal| journal.offer(Method::Sample, &count));
                ControlFlow::Continue(())
            })
        });
        journal.inspect(|journal| journal.save(Method::Sample, &count.saved));
        (count, stop.expect("the last chunk brings a reason to stop"))
    }

    fn plan(&self, goal: Goal, control: &Control) -> Plan {
        let (layout, recovery) = (self.system.layout, self.detector.recovery());
        let block_slots = SHORTEST_BLOCK.max(4 * self.system.arrivals.taps.len());
        let block_words = block_slots.div_ceil(layout.stride).max(32 * recovery) as u64;
        let (most_words, precision, block_words) = match goal {
            Goal::Words(words) => (words, None, block_words.min(words / FEWEST_BLOCKS).max(1)),
            Goal::Precision { precision, work } => {
                (((work / self.work_per_word) as u64).max(1), Some(precision), block_words)
            }
        };
        let block_words = block_words.min(self.chunk_words);
        Plan {
            block_words,
            chunk_words: self.chunk_words / block_words * block_words,
            most_words,
            precision,
            message_bits: layout.message_bits,
            burst_words: 1 + recovery.min(3),
            spoilt_bits: self.spoilt_bits(control).map(|bits| bits.min(layout.message_bits)),
        }
    }

    /// As [`Plan::spoilt_bits`], but for the limit of a message.
    fn spoilt_bits(&self, control: &Control) -> [usize; 2] {
        match self.detector {
            // A rare failure has t + 1 wrong symbols, and a miscorrection adds t.
            Detector::Threshold { decoder, .. } | Detector::Adaptive { decoder, .. } => {
                let (scheme, code) = (decoder.scheme(), decoder.scheme().bounded_distance());
                let bits = code.map(|code| (2 * scheme.corrects() + 1) * code.symbol_bits());
                [usize::MAX, bits.unwrap_or(usize::MAX)]
            }
            Detector::Iterative(receiver) => {
                [self.left_wrong(receiver, control).unwrap_or(usize::MAX); 2]
            }
            _ => [usize::MAX; 2],
        }
    }

    /// A long word on which iterative decoding fails is no worse than its first pass left it. That
    /// is measured on words of its own, and doubled, since a failing word was noisier than most.
    /// `None` where a word may be wrong in every bit.
    fn left_wrong(&self, receiver: &IterativeReceiver, control: &Control) -> Option<usize> {
        // A generator may spread one wrong slot over the whole message.
        self.system.code.scheme().checks().is_none_or(|(_, are_own)| are_own).then_some(())?;
        let bits =
            Some(self.system.layout.message_bits).filter(|&bits| bits > 4 * FEWEST_SPOILT)?;
        let (hasty, words) =
            (Detector::Iterative(receiver.hasty().into()), PILOT_BITS.div_ceil(bits));
        let (mut random, mut scratch) =
            (Random::new(Key::new(0), control.level), Scratch::default());
        let pilot = Sampler::new(self.system, &hasty);
        let errors = pilot.chunk(words, words, &mut random, &mut scratch, &|| control.go_on())?;
        Some(2 * errors.tallies[0].sum as usize / words + FEWEST_SPOILT)
    }

    /// `None` if it is dropped.
    pub(crate) fn numbered_chunk(
        &self,
        plan: &Plan,
        key: Key,
        number: u64,
        control: &Control,
        scratch: &mut Scratch,
    ) -> Option<Errors> {
        control.go_on()?;
        let words = plan.chunk_words.min(plan.most_words - number * plan.chunk_words);
        let mut random = Random::new(key.with(number), control.level);
        self.chunk(words as usize, plan.block_words as usize, &mut random, scratch, &|| {
            control.go_on()
        })
    }

    /// A stream of its own: words that fill the channel, words that let the receiver settle, the
    /// counted words, and those that it needs to decide them.
    fn chunk(
        &self,
        words: usize,
        block_words: usize,
        random: &mut Random,
        scratch: &mut Scratch,
        proceed: Proceed,
    ) -> Option<Errors> {
        let (layout, filling) = (self.system.layout, self.system.filling_words());
        let first = filling + self.detector.settling_words();
        let received = filling..first + words + self.detector.lookahead();
        let (truth, sent_words) = (&mut scratch.truth, received.end + self.system.words_ahead());
        random.fill_bits(&mut truth.messages, sent_words * layout.message_bits);
        truth.sent.reset(layout.origin);
        self.encoder.encode(0, &truth.messages, 0..sent_words, &mut truth.sent);

        let mut blocks = Blocks::new(first..first + words, block_words);
        let report = |word, wrong| blocks.add(word, wrong);
        let lost_bits = match (&self.draw, self.detector) {
            (Draw::Decisions(screen), Detector::Threshold { decoder, .. }) => {
                let lead = self.system.arrivals.lead;
                let layout = Layout { origin: layout.origin + lead, ..layout };
                let own = if lead == 0 { &*truth } else { scratch.delayed.delay(truth, lead) };
                screen.draw(
                    [&truth.sent, &own.sent],
                    layout.slots(&received),
                    random,
                    &mut scratch.received,
                );
                hard::errors(decoder, layout, own, &scratch.received, received, report);
                0
            }
            (Draw::Counts(counter), detector) => {
                counter.draw(
                    &truth.sent,
                    layout.slots(&received),
                    random,
                    &mut scratch.counts,
                    proceed,
                )?;
                detector.errors(layout, truth, received, &scratch.counts, proceed, report)?
            }
            (Draw::Decisions(_), _) => unreachable!("only thresholds are screened"),
        };
        let tallies = blocks.finish();
        // Bits were also lost outside the counted words, in the same proportion.
        let lost_bits = lost_bits as f64 * tallies[0].sum / blocks.all_wrong_bits.max(1) as f64;
        Some(Errors { words: words as u64, tallies, lost_bits, growth: blocks.growth })
    }
}

/// Gathers errors, which come in the order of their words, into blocks.
struct Blocks {
    counted: Range<usize>,
    size: usize,
    /// The end of the open block, and its wrong bits and words.
    end: usize,
    open: [usize; 2],
    tallies: [Tally; 2],
    /// With those of the words that are not counted.
    all_wrong_bits: usize,
    growth: i64,
}

impl Blocks {
    fn new(counted: Range<usize>, size: usize) -> Self {
        let tally = Tally { blocks: counted.len().div_ceil(size) as u64, ..Tally::default() };
        Self {
            counted,
            size,
            end: 0,
            open: [0; 2],
            tallies: [tally; 2],
            all_wrong_bits: 0,
            growth: 0,
        }
    }

    fn add(&mut self, word: usize, wrong_bits: usize) {
        self.all_wrong_bits += wrong_bits;
        if !self.counted.contains(&word) {
            return;
        }
        let side = (2 * word + 1).cmp(&(self.counted.start + self.counted.end));
        self.growth += side as i64 * wrong_bits as i64;
        if word >= self.end {
            self.close();
            self.end =
                self.counted.start + (word + 1 - self.counted.start).next_multiple_of(self.size);
        }
        self.open = [self.open[0] + wrong_bits, self.open[1] + 1];
    }

    fn close(&mut self) {
        for (tally, errors) in self.tallies.iter_mut().zip(std::mem::take(&mut self.open)) {
            tally.record(errors as f64);
        }
    }

    fn finish(&mut self) -> [Tally; 2] {
        self.close();
        self.tallies
    }
}
