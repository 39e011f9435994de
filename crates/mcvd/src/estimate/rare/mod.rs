//! Importance sampling, for rates too small to count and links too large to sum over.
//!
//! Every error belongs to one burst. With B(x, y) the wrong bits of the burst that starts at one
//! given word, for the sent messages x and the counts y, BER = E[B] / k. One run estimates it by
//!
//! ```text
//! Z / (k T) · Σ B(xᵢ, yᵢ) · w(yᵢ | xᵢ) / r(xᵢ),    i = 1, …, T.
//! ```
//!
//! - r(x) is a rough probability that the word fails, its risk. [`population`] draws the patterns
//!   xᵢ from p(x) r(x) / E[r], and gives an estimate Z of E[r] such that Z f(xᵢ) has the mean E[r
//!   f] for every f.
//! - A [`proposal`] draws yᵢ from a law q that is tilted towards an error, and w = p(y | x) / q(y |
//!   x). [`window`] gives the weight of a tilt. [`paths`], [`flips`], [`symbols`] and
//!   [`contests`] split the failures into parts, and also divide by the probability of the part
//!   that they pick; [`rivals`] uses a mixture.
//!
//! The mean of a run is the BER for any r that is 0 only where no burst can start. So the rough
//! formulas decide the variance alone. The spread of many runs gives the confidence interval.

mod burst;
mod chernoff;
mod contests;
mod coupling;
mod flips;
mod guide;
mod pairwise;
mod paths;
mod picks;
mod population;
mod proposal;
mod rivals;
mod round;
mod runs;
mod summary;
mod symbols;
mod tails;
mod tilt;
mod window;

use std::ops::Range;

use self::contests::Contests;
use self::flips::{Flips, Forced};
use self::guide::Guide;
use self::paths::Paths;
use self::population::PatternSampler;
use self::proposal::Proposal;
use self::rivals::Rivals;
pub(crate) use self::round::{Round, Run, State};
use self::runs::{Runner, Runs};
use self::symbols::Symbols;
pub(crate) use self::tails::log_sum;
use self::tails::rough_log_tail;
use self::window::TiltedChannel;
use crate::code::decoder::WordDecoder;
use crate::code::encoder::RunEncoder;
use crate::execution::control::Control;
use crate::key::Key;
use crate::link::system::System;
use crate::outcome::Estimate;
use crate::random::Random;
use crate::receiver::Detector;

/// A burst that a run found, and the flips that started it.
pub(crate) struct Failure {
    /// ln of its part of the BER.
    pub log_part: f64,
    flips: Vec<Forced>,
}

/// The rare-event method for one system, with any receiver but the adaptive one.
pub(crate) struct Rare<'a> {
    system: &'a System,
    channel: TiltedChannel<'a>,
    encoder: RunEncoder<'a>,
}

impl<'a> Rare<'a> {
    pub fn new(system: &'a System) -> Self {
        let encoder = RunEncoder::new(system.code.scheme(), system.layout.stride);
        let channel =
            TiltedChannel::new(&system.arrivals, system.words_ahead() * system.layout.stride);
        Self { system, channel, encoder }
    }

    /// Processor cycles that even the shortest estimate takes, where weighing words makes them
    /// many.
    pub fn least_work(&self, detector: &Detector) -> f64 {
        let Detector::Soft(receiver) = detector else { return 0.0 };
        let rivals = Rivals { channel: &self.channel, layout: self.system.layout, receiver };
        runs::run_work(&rivals, &[1.0]) * summary::FEWEST_RUNS as f64
    }

    /// `None` if it would take more than `most_work` processor cycles.
    pub fn estimate(
        &self,
        detector: &Detector,
        precision: f64,
        most_work: f64,
        key: Key,
        control: &Control,
    ) -> Option<Estimate> {
        self.runs(detector, control).estimate(precision, most_work, key)
    }

    /// Some runs of a round that [`Self::estimate`] opened elsewhere. `None` if halted.
    pub fn part(
        &self,
        detector: &Detector,
        round: &Round,
        numbers: Range<u64>,
        key: Key,
        control: &Control,
    ) -> Option<Vec<Run>> {
        self.runs(detector, control).part(round, numbers, key)
    }

    fn runs<'b>(&'b self, detector: &'b Detector, control: &'b Control) -> Box<dyn Runs + 'b> {
        let (channel, layout) = (&self.channel, self.system.layout);
        match detector {
            Detector::Threshold { levels, decoder } => {
                if let Some(paths) =
                    Paths::new(channel, layout, levels, decoder, &|| control.go_on())
                {
                    Box::new(self.runner(paths, detector, control))
                } else if let Some(symbols) = Symbols::new(channel, layout, levels, decoder) {
                    Box::new(self.runner(symbols, detector, control))
                } else {
                    let flips = Flips::new(channel, layout, levels, decoder);
                    Box::new(self.runner(flips, detector, control))
                }
            }
            Detector::Largest { .. } => {
                let weight = self.system.code.mean_weight().round() as usize;
                Box::new(self.runner(Contests { channel, layout, weight }, detector, control))
            }
            Detector::Soft(receiver) => {
                Box::new(self.runner(Rivals { channel, layout, receiver }, detector, control))
            }
            _ => unreachable!("other receivers are refused before"),
        }
    }

    /// About ln of the BER of a bounded-distance decoder, from the risks alone. `None` for another
    /// decoder, or if halted.
    pub fn log_risk(
        &self,
        levels: &[f64],
        decoder: &WordDecoder,
        key: Key,
        control: &Control,
    ) -> Option<f64> {
        let symbols = Symbols::new(&self.channel, self.system.layout, levels, decoder)?;
        let detector = Detector::Threshold { levels: levels.to_vec(), decoder: decoder.clone() };
        let sampler = self.runner(symbols, &detector, control).sampler;
        let mut random = Random::new(key, control.level);
        Some(sampler.populate(&mut Vec::new(), &mut random, control)?.log_total)
    }

    /// The failures of a few runs at these thresholds. `None` if the run is halted.
    pub fn failures(
        &self,
        levels: &[f64],
        decoder: &WordDecoder,
        runs: u64,
        key: Key,
        control: &Control,
    ) -> Option<Vec<Failure>> {
        let detector = Detector::Threshold { levels: levels.to_vec(), decoder: decoder.clone() };
        let runner = self.runner(
            Flips::new(&self.channel, self.system.layout, levels, decoder),
            &detector,
            control,
        );
        let (PatternSampler { proposal, focus, .. }, mut schedule, mut failures) =
            (&runner.sampler, Vec::new(), Vec::new());
        for run in 0..runs {
            runner.run(&mut schedule, key.with(run), |pattern, log_part| {
                let flips = proposal.forced(&pattern.truth, *focus, &pattern.plan);
                failures.push(Failure { log_part: log_part - libm::log(runs as f64), flips });
            })?;
        }
        Some(failures)
    }

    /// About ln of the probability of a failure's flips, when each threshold is its offset plus
    /// `shift`.
    pub fn log_probability(&self, failure: &Failure, offsets: &[f64], shift: f64) -> f64 {
        let of_flip = |&Forced { position, moments, from_above }: &Forced| {
            let edge = self.channel.edge(offsets[position % offsets.len()] + shift, from_above);
            rough_log_tail(&self.channel, moments, edge, !from_above)
        };
        failure.flips.iter().map(of_flip).sum()
    }

    fn runner<'b, P: Proposal>(
        &'b self,
        proposal: P,
        detector: &'b Detector,
        control: &'b Control,
    ) -> Runner<'b, P> {
        let Self { system, channel, encoder } = self;
        // The receiver starts as early before the focus as it does before a chunk of samples.
        let focus = system.filling_words() + 2 * detector.recovery();
        let relevant = focus - system.words_in_reach() - system.code.scheme().state_bits()
            ..focus + 1 + proposal.horizon() + system.words_ahead();
        let bits = |word: usize| word * system.layout.message_bits;
        let guide = Guide::new(bits(relevant.start)..bits(relevant.end), bits(focus));
        Runner {
            sampler: PatternSampler { system, encoder, proposal, guide, focus, relevant },
            channel,
            detector,
            control,
        }
    }
}
