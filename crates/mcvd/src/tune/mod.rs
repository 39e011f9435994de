//! Makes a receiver ready: finds its thresholds and builds its decoder, for the channel that it
//! believes in. Whatever is sampled here comes from streams that are never counted.

mod minimise;
mod reweigh;
mod slots;

use std::sync::Arc;

pub(crate) use self::minimise::{Domain, Valley};
use self::slots::SlotSamples;
use crate::code::Decoder;
use crate::code::decoder::WordDecoder;
use crate::error::Result;
use crate::estimate::applicable::has_given_decoder;
use crate::estimate::exact::{Decoding, Exact};
use crate::estimate::rare::Rare;
use crate::estimate::sample::{Goal, Sampler};
use crate::execution::control::Control;
use crate::halt::Proceed;
use crate::key::Key;
use crate::link::system::System;
use crate::outcome::{LEAST_RATE, Rate};
use crate::receiver::iterative::IterativeReceiver;
use crate::receiver::soft::SoftReceiver;
use crate::receiver::{Detector, ReceiverSpec, Rule, Threshold};

/// Processor cycles for judging one threshold by sampling.
const SAMPLING_WORK: f64 = 1.5e7;
/// The same for the exact method, which judges below a BER of `DEEP`.
const SUMMING_WORK: f64 = 1e8;
const DEEP: f64 = 1e-14;
/// The adaptive receiver has no other method, so it may sample for longer.
const ADAPTIVE_WORK: f64 = 2e8;
const JUDGING_PRECISION: f64 = 0.04;
/// A designed decoder may work in only a narrow valley of thresholds, so this many are tried.
const FINE_SCAN: u8 = 47;

pub(crate) struct Tuner<'a> {
    pub receiver: &'a ReceiverSpec,
    /// The system that the receiver believes in, with slots that are independent given the bits.
    pub system: &'a System,
    /// For that system, where the method applies.
    pub exact: Option<&'a Exact<'a>>,
    /// The thresholds that an earlier search found, or none.
    pub known: &'a [f64],
    /// Whether the rare-event method applies.
    pub weighs: bool,
    pub key: Key,
    pub control: Control<'a>,
}

impl Tuner<'_> {
    /// The receiver, and the threshold to report for it. `None` if halted before there is one.
    pub fn detector(&self) -> Result<Option<(Detector, Option<Threshold>)>> {
        let Self { receiver, system, control, .. } = *self;
        // The best decoder falls back on the nearest word, and is rebuilt for each threshold.
        let fixed =
            if receiver.decoder == Decoder::Best { Decoder::Nearest } else { receiver.decoder };
        let decoder = || system.code.word_decoder(fixed).map(WordDecoder::tabulated);
        let known =
            [self.known, receiver.threshold.levels()].into_iter().find(|known| !known.is_empty());
        Ok(match receiver.kind.rule() {
            _ if receiver.takes_largest(&system.code) => {
                Some((Detector::Largest { decoder: decoder()? }, None))
            }
            Rule::Thresholds { per_slot } => self.with_thresholds(decoder()?, known, per_slot),
            Rule::Adaptive => {
                let decoder = decoder()?;
                let fraction = known.map_or_else(|| self.fraction(&decoder), |known| known[0]);
                Some((Detector::Adaptive { fraction, decoder }, Some(Threshold::Fixed(fraction))))
            }
            Rule::Soft { sequence } => {
                let System { code, arrivals, layout } = system;
                let reach = system.words_in_reach() + system.words_ahead();
                let pace = (control.level, &(|| control.go_on()) as Proceed);
                let soft = SoftReceiver::new(code, *layout, arrivals, reach, sequence, pace);
                soft.map(|soft| (Detector::Soft(Arc::new(soft)), None))
            }
            Rule::Iterative => receiver.iterations().map(|iterations| {
                let System { code, arrivals, layout } = system;
                let made =
                    IterativeReceiver::new(code, *layout, arrivals, iterations, control.level);
                (Detector::Iterative(Arc::new(made)), None)
            }),
        })
    }

    fn with_thresholds(
        &self,
        mut decoder: WordDecoder,
        known: Option<&[f64]>,
        per_slot: bool,
    ) -> Option<(Detector, Option<Threshold>)> {
        let levels = match (known, self.exact) {
            (Some(known), _) => known.to_vec(),
            (None, Some(exact)) => self.levels_by_summing(exact, &decoder, per_slot)?,
            (None, None) => self.levels_by_sampling(&decoder, per_slot)?,
        };
        if let (Decoder::Best, Some(exact)) = (self.receiver.decoder, self.exact) {
            decoder = exact.best_decoder(&levels, &decoder, true, &self.control)?;
        }
        let threshold = Threshold::of_levels(&levels);
        Some((Detector::Threshold { levels, decoder }, Some(threshold)))
    }

    fn domain(&self) -> Domain {
        Domain::of_thresholds(&self.system.arrivals)
    }

    fn step_near(&self, level: f64) -> f64 {
        0.15 * self.system.arrivals.spread_near(level)
    }

    /// Ends a search when the run is halted.
    fn unless_halted<T>(&self, cost: impl FnOnce() -> T) -> Option<T> {
        self.control.halted().is_none().then(cost)
    }

    /// Thresholds across the whole range of counts, since a closed eye has more than one valley.
    fn scan(&self, points: u8) -> Vec<f64> {
        let (least, most) =
            (self.system.arrivals.background, self.system.arrivals.largest_signal());
        (1..=points).map(|point| least + most * f64::from(point) / f64::from(points + 1)).collect()
    }

    /// Where a code's given decoder does best. The best decoder does at least as well there.
    fn level_of_given_decoder(&self, exact: &Exact, step: f64) -> Option<f64> {
        let code = Some(&self.system.code).filter(|code| code.scheme().has_given_decoder())?;
        let decoder = code.word_decoder(Decoder::Native).ok()?.tabulated();
        let decoding = exact.decoding(&decoder, &self.control)?;
        let cost = |level| {
            self.control.proceed()?;
            Some(libm::log(exact.guess(&[level], &decoding, false, &self.control)?.max(1e-300)))
        };
        Some(Valley::new(self.domain(), cost).descend(&self.scan(FINE_SCAN), step, false))
    }

    fn levels_by_summing(
        &self,
        exact: &Exact,
        decoder: &WordDecoder,
        per_slot: bool,
    ) -> Option<Vec<f64>> {
        let (domain, control) = (self.domain(), &self.control);
        let fixed = exact.decoding(decoder, control)?;
        let judge = |levels: &[f64], ber: &dyn Fn(&Decoding) -> Option<f64>| {
            control.proceed()?;
            let ber = if self.receiver.decoder == Decoder::Best {
                ber(&exact
                    .decoding(&exact.best_decoder(levels, decoder, false, control)?, control)?)
            } else {
                ber(&fixed)
            };
            Some(libm::log(ber?.max(1e-300)))
        };
        let cost = |levels: &[f64], fine: bool| {
            judge(levels, &|decoding| exact.guess(levels, decoding, fine, control))
        };
        let step = self.step_near(self.system.arrivals.level_at(0.5));
        let mut starts = self.scan(7);
        starts.extend(self.level_of_given_decoder(exact, step));
        let rough =
            Valley::new(domain, |level| cost(&[level], false)).descend(&starts, 2.0 * step, true);
        let mut level =
            Valley::new(domain, |level| cost(&[level], true)).descend(&[rough], step, false);
        // This deep, a few extreme pasts cause the errors, and a guess blurs them.
        if cost(&[level], true).is_some_and(|cost| (LEAST_RATE..DEEP).contains(&libm::exp(cost))) {
            let summed = |level| {
                judge(&[level], &|decoding| {
                    Some(
                        exact
                            .estimate(&[level], decoding, 0.2, SUMMING_WORK, control)
                            .ber
                            .cautious(),
                    )
                })
            };
            level = Valley::new(domain, summed).descend(&[level], 0.5 * step, false);
        }
        if !per_slot {
            return Some(vec![level]);
        }

        // One slot at a time, from the better of two starts, until a sweep gains little.
        let length = self.system.layout.length;
        let separate =
            SlotSamples::new(self.system, self.key, control)?.levels(domain, level, step);
        let starts = [vec![level; length], separate]
            .map(|levels| (cost(&levels, true).unwrap_or(0.0), levels));
        let [common, separate] = starts;
        let (mut least, mut levels) = if separate.0 < common.0 { separate } else { common };
        for _ in 0..6 {
            for slot in 0..length {
                let mut trial = levels.clone();
                let cost = |level| {
                    trial[slot] = level;
                    cost(&trial, true)
                };
                levels[slot] =
                    Valley::new(domain, cost).descend(&[levels[slot]], 2.0 * step, false);
            }
            let before = std::mem::replace(&mut least, cost(&levels, true).unwrap_or(0.0));
            if least > before - 0.03 {
                break;
            }
        }
        Some(levels)
    }

    /// Each position's own threshold minimises its flips; the BER then decides a common shift.
    fn levels_by_sampling(&self, decoder: &WordDecoder, per_slot: bool) -> Option<Vec<f64>> {
        let (domain, control) = (self.domain(), &self.control);
        let samples = SlotSamples::new(self.system, self.key, control)?;
        let step = self.step_near(self.system.arrivals.level_at(0.5));

        let shifted = |offsets: &[f64], shift: f64| {
            offsets.iter().map(|offset| domain.snap(shift + offset)).collect()
        };
        let sample = |levels: Vec<f64>| {
            if control.halted().is_some() {
                return Rate::UNKNOWN;
            }
            let detector = Detector::Threshold { levels, decoder: decoder.clone() };
            let goal = Goal::Precision { precision: JUDGING_PRECISION, work: SAMPLING_WORK };
            Sampler::new(self.system, &detector).run(goal, self.key, control).ber
        };
        let start = if has_given_decoder(self.receiver, &self.system.code) {
            let cost = |level| self.unless_halted(|| libm::log(sample(vec![level]).cautious()));
            Valley::new(domain, cost).descend(&self.scan(FINE_SCAN), step, false)
        } else {
            let cost = |level| Some(samples.cost(None, level));
            Valley::new(domain, cost).descend(&self.scan(15), step, false)
        };
        // Where most words fail, the few flips that the rare-event method forces explain little.
        let countable = |rate: Rate| {
            !self.weighs || rate.precision() < 2.0 * JUDGING_PRECISION || rate.low > 1e-3
        };
        let best_shift = |offsets: &[f64]| {
            let rate = |shift: f64| sample(shifted(offsets, shift));
            let mut shift = start;
            // Errors that are common at a poor start may be too rare to count at the low point.
            if countable(rate(shift)) {
                let cost = |shift| self.unless_halted(|| libm::log(rate(shift).cautious()));
                shift = Valley::new(domain, cost).descend(&[start], 2.0 * step, true);
                if let Some(found) = Some(rate(shift)).filter(|&found| countable(found)) {
                    return (shift, libm::log(found.cautious()));
                }
            }
            if control.halted().is_some() {
                return (shift, 0.0);
            }
            let rare = Rare::new(self.system);
            // With many flips to a failure, its probability at other thresholds says little.
            if decoder.scheme().bounded_distance().is_some() {
                let cost = |shift| {
                    let levels: Vec<_> = shifted(offsets, shift);
                    rare.log_risk(&levels, decoder, self.key, control)
                };
                let shift = Valley::new(domain, cost).descend(&[shift], step, true);
                return (shift, if per_slot { cost(shift).unwrap_or(0.0) } else { 0.0 });
            }
            reweigh::best_shift(&rare, decoder, offsets, (domain, shift, step), self.key, control)
        };
        let (level, common_cost) = best_shift(&[0.0]);
        if !per_slot {
            return Some(vec![level]);
        }
        let offsets: Vec<_> =
            samples.levels(domain, start, step).iter().map(|own| own - start).collect();
        let (shift, cost) = best_shift(&offsets);
        Some(if cost < common_cost { shifted(&offsets, shift) } else { vec![level; offsets.len()] })
    }

    /// Every fraction meets the same counts, so their differences are far surer than their rates.
    fn fraction(&self, decoder: &WordDecoder) -> f64 {
        let cost = |fraction: f64| {
            self.unless_halted(|| {
                let detector = Detector::Adaptive { fraction, decoder: decoder.clone() };
                let goal = Goal::Precision { precision: JUDGING_PRECISION, work: ADAPTIVE_WORK };
                libm::log(
                    Sampler::new(self.system, &detector)
                        .run(goal, self.key, &self.control)
                        .ber
                        .cautious(),
                )
            })
        };
        let domain = Domain { least: 0.0, most: 1.0, per_unit: 1000.0 };
        Valley::new(domain, cost).descend(&[0.2, 0.35, 0.5, 0.65, 0.8], 0.04, true)
    }
}
