//! Plain Monte Carlo: send random words, count the errors.

use std::ops::{ControlFlow, Range};

use serde::{Deserialize, Serialize};

use super::control::Control;
use super::outcome::{Counted, Estimate, Method, Rate, Stop};
use super::tally::Tally;
use crate::bits::Bits;
use crate::channel::Counts;
use crate::channel::arrivals::Arrivals;
use crate::channel::counter::Counter;
use crate::channel::screen::Screen;
use crate::code::encoder::RunEncoder;
use crate::key::Key;
use crate::link::system::System;
use crate::random::Random;
use crate::receiver::{Detector, Transmission, hard};

/// Work in one chunk. A unit of work is about one processor cycle; counting work instead of
/// seconds keeps every choice the same from run to run.
const CHUNK_WORK: f64 = 2e6;
const LONGEST_CHUNK: f64 = (1 << 19) as f64;
const SHORTEST_BLOCK: usize = 512;
/// Blocks needed before their spread is trusted.
const FEWEST_BLOCKS: u64 = 32;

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

/// The work to draw the count of one slot.
pub(crate) fn count_work(arrivals: &Arrivals) -> f64 {
    let means = || arrivals.moments().map(|[mean, _]| mean);
    let taps = arrivals.taps.len() as f64;
    match arrivals.counts {
        Counts::Gaussian => 15.0 + 0.4 * taps,
        Counts::Multinomial if arrivals.molecules <= 5000 => {
            10.0 + means().map(|mean| 3.0 * mean.min(2.5)).sum::<f64>()
        }
        _ if arrivals.molecules <= 5000 => 10.0 + 1.2 * taps.min(300.0),
        _ => 10.0 + means().map(|mean| 100.0 * mean.min(1.0)).sum::<f64>(),
    }
}

enum Draw {
    Decisions(Box<Screen>),
    Counts(Counter),
}

#[derive(Default)]
struct Scratch {
    truth: Transmission,
    received: Bits,
    counts: Vec<f64>,
}

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
struct Errors {
    words: u64,
    /// Wrong bits, and wrong words.
    tallies: [Tally; 2],
}

/// What a checkpoint keeps: whole chunks only.
#[derive(Clone, Copy, Serialize, Deserialize)]
struct Saved {
    /// The words in a block and in a chunk.
    sizes: [u64; 2],
    /// No chunk before the last met this precision; 0 if none was asked for.
    precision: f64,
    errors: Errors,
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
        let (draw, slot_work) = match detector {
            Detector::Threshold { levels, decoder }
                if arrivals.counts != Counts::Multinomial
                    && decoder.fills_empty_words_from.is_none() =>
            {
                let corrects_lone_flips = decoder.corrects > Some(0) && detector.lookahead() == 0;
                let harmless_gap = if corrects_lone_flips { layout.length - 1 } else { 0 };
                let screen =
                    Screen::new(arrivals, hard::frame_levels(layout, levels), harmless_gap);
                (Draw::Decisions(Box::new(screen)), 2.0 + 0.1 * count_work)
            }
            Detector::Likelihood(search) => {
                let work = count_work + 0.4 * arrivals.taps.len() as f64 + search.effort() as f64;
                (Draw::Counts(Counter::new(arrivals)), work)
            }
            _ => (Draw::Counts(Counter::new(arrivals)), count_work + 5.0),
        };
        let coding_work = 2.0 * layout.message_bits.saturating_sub(16).min(100) as f64 / 10.0;
        let slot_work = slot_work + coding_work + detector.decoding_work() / layout.stride as f64;
        let mut slots = (CHUNK_WORK / slot_work).min(LONGEST_CHUNK);
        if arrivals.counts == Counts::Multinomial {
            // The releases before a chunk must be split too.
            slots = slots.max(arrivals.taps.len() as f64);
        }
        let overhead = 2 * detector.recovery() + detector.lookahead();
        Self {
            system,
            detector,
            encoder: RunEncoder::new(system.code.scheme(), layout.stride),
            draw,
            work_per_word: slot_work * layout.stride as f64,
            chunk_words: (slots as usize / layout.stride).max(overhead).max(1) as u64,
        }
    }

    pub fn work_per_word(&self) -> f64 {
        self.work_per_word
    }

    pub fn run(&self, goal: Goal, key: Key, control: &Control) -> Estimate {
        let block_slots = SHORTEST_BLOCK.max(4 * self.system.arrivals.taps.len());
        let block_words = block_slots
            .div_ceil(self.system.layout.stride)
            .max(32 * self.detector.recovery()) as u64;
        let (limit, block_words) = match goal {
            Goal::Words(words) => (words, block_words.min(words / FEWEST_BLOCKS).max(1)),
            Goal::Precision { work, .. } => {
                (((work / self.work_per_word) as u64).max(1), block_words)
            }
        };
        let block_words = block_words.min(self.chunk_words);
        let chunk_words = self.chunk_words / block_words * block_words;

        let precision = match goal {
            Goal::Words(_) => 0.0,
            Goal::Precision { precision, .. } => precision,
        };
        let is_precise = |total: &Errors| {
            let [bits, _] = total.tallies;
            bits.blocks >= FEWEST_BLOCKS
                && bits.rough_precision() <= precision
                && self.rates(total)[0].precision() <= precision
        };

        let sizes = [block_words, chunk_words];
        let fits = |saved: &Saved| {
            saved.sizes == sizes && saved.precision >= precision && saved.errors.words <= limit
        };
        let resumed =
            control.journal.and_then(|journal| journal.resumed(Method::Sample)).filter(fits);
        let mut total = resumed.map_or_else(Errors::default, |saved| saved.errors);
        let mut saved = Saved { sizes, precision, errors: total };
        let first = total.words / chunk_words;

        let work = |chunk: u64, scratch: &mut Scratch| {
            let words = chunk_words.min(limit - (first + chunk) * chunk_words);
            let mut random = Random::new(key.with(first + chunk), control.level);
            self.chunk(words as usize, block_words as usize, &mut random, scratch)
        };
        let stop = is_precise(&total).then_some(Stop::Precision).or_else(|| {
            control.in_order(limit.div_ceil(chunk_words) - first, work, |errors| {
                total.words += errors.words;
                total.tallies[0] += errors.tallies[0];
                total.tallies[1] += errors.tallies[1];
                if let Some(journal) = control.journal.filter(|_| errors.words == chunk_words) {
                    saved.errors = total;
                    journal.save_if_due(Method::Sample, &saved);
                }
                let towards_precision = (precision / total.tallies[0].rough_precision()).powi(2);
                control.progress(towards_precision.max(total.words as f64 / limit as f64));
                if is_precise(&total) {
                    ControlFlow::Break(Stop::Precision)
                } else {
                    ControlFlow::Continue(())
                }
            })
        });
        control.journal.inspect(|journal| journal.save(Method::Sample, &saved));

        let ran_out = if matches!(goal, Goal::Words(_)) { Stop::Words } else { Stop::Limit };
        let [bit_errors, word_errors] = total.tallies.map(|tally| tally.sum as u64);
        Estimate {
            counted: Some(Counted { words: total.words, bit_errors, word_errors }),
            ..Estimate::new(Method::Sample, self.rates(&total), stop.unwrap_or(ran_out))
        }
    }

    /// Until errors show otherwise, a burst is taken to spoil every bit of a few words.
    fn rates(&self, errors: &Errors) -> [Rate; 2] {
        let burst_words = 1.0 + self.detector.recovery().min(3) as f64;
        let [bits, words] = errors.tallies;
        let message_bits = self.system.layout.message_bits as f64;
        [
            bits.counted_rate(errors.words as f64 * message_bits, burst_words * message_bits),
            words.counted_rate(errors.words as f64, burst_words),
        ]
    }

    /// A stream of its own: words that fill the channel, words that let the receiver settle, the
    /// counted words, and those that it needs to decide them.
    fn chunk(
        &self,
        words: usize,
        block_words: usize,
        random: &mut Random,
        scratch: &mut Scratch,
    ) -> Errors {
        let (layout, filling) = (self.system.layout, self.system.filling_words());
        let first = filling + 2 * self.detector.recovery();
        let received = filling..first + words + self.detector.lookahead();
        let truth = &mut scratch.truth;
        random.fill_bits(&mut truth.messages, received.end * layout.message_bits);
        truth.sent.reset(layout.origin);
        self.encoder.encode(0, &truth.messages, 0..received.end, &mut truth.sent);

        let mut blocks = Blocks::new(first..first + words, block_words);
        let report = |word, wrong| blocks.add(word, wrong);
        match (&self.draw, self.detector) {
            (Draw::Decisions(screen), Detector::Threshold { decoder, .. }) => {
                screen.draw(&truth.sent, layout.slots(&received), random, &mut scratch.received);
                hard::errors(decoder, layout, truth, &scratch.received, received, report);
            }
            (Draw::Counts(counter), detector) => {
                counter.draw(&truth.sent, layout.slots(&received), random, &mut scratch.counts);
                detector.errors(random.level(), layout, truth, received, &scratch.counts, report);
            }
            (Draw::Decisions(_), _) => unreachable!("only thresholds are screened"),
        }
        Errors { words: words as u64, tallies: blocks.finish() }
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
}

impl Blocks {
    fn new(counted: Range<usize>, size: usize) -> Self {
        let tally = Tally { blocks: counted.len().div_ceil(size) as u64, ..Tally::default() };
        Self { counted, size, end: 0, open: [0; 2], tallies: [tally; 2] }
    }

    fn add(&mut self, word: usize, wrong_bits: usize) {
        if !self.counted.contains(&word) {
            return;
        }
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

    fn finish(mut self) -> [Tally; 2] {
        self.close();
        self.tallies
    }
}
