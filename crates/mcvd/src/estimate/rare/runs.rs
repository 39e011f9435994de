//! Repeats runs until their spread gives a tight interval, or shows that it cannot.

use std::ops::{ControlFlow, Range};

use super::burst;
use super::population::{self, Pattern, PatternSampler, TRIALS};
use super::proposal::Proposal;
use super::round::{Round, Run, State};
use super::summary::FEWEST_RUNS;
use super::tails::log_sum;
use super::window::{TiltedChannel, Window};
use crate::execution::control::Control;
use crate::key::Key;
use crate::outcome::{Estimate, LEAST_RATE, Method, Rate, Stop};
use crate::random::Random;
use crate::receiver::Detector;

/// Relative to the square of the rate.
const TYPICAL_RUN_VARIANCE: f64 = 0.3;

/// A [`Runner`], whatever its proposal.
pub(super) trait Runs {
    /// `None` if this would take, or has taken, more than `most_work` processor cycles.
    ///
    /// Each round opens with a run that finds the stages and is not counted. The estimate rests on
    /// the last two rounds, whose guides are the best.
    fn estimate(&mut self, precision: f64, most_work: f64, key: Key) -> Option<Estimate>;

    /// Some runs of a round that was opened elsewhere. `None` if halted.
    fn part(&mut self, round: &Round, numbers: Range<u64>, key: Key) -> Option<Vec<Run>>;
}

pub(super) struct Runner<'a, P> {
    pub sampler: PatternSampler<'a, P>,
    pub channel: &'a TiltedChannel<'a>,
    pub detector: &'a Detector,
    pub control: &'a Control<'a>,
}

impl<P: Proposal> Runner<'_, P> {
    /// `found` gets each pattern that fails, and ln of its part of the BER. `None` if halted.
    pub fn run(
        &self,
        schedule: &mut Vec<f64>,
        key: Key,
        mut found: impl FnMut(&Pattern<P::Plan>, f64),
    ) -> Option<Run> {
        let Self { sampler, channel, detector, control } = self;
        let (mut random, mut window) = (Random::new(key, control.level), Window::default());
        let population = sampler.populate(schedule, &mut random, control)?;
        let (mut parts, mut endless) = (Vec::new(), false);
        let proceed = || control.proceed();
        for pattern in &population.patterns {
            let burst = burst::follow(
                sampler,
                channel,
                detector,
                pattern,
                &mut window,
                &mut random,
                &proceed,
            );
            proceed()?;
            if let Some(burst) = burst {
                let rates =
                    [burst.errors[0] / sampler.system.layout.message_bits as f64, burst.errors[1]];
                let part = rates.map(|rate| {
                    population.log_total + burst.log_weight + libm::log(rate / TRIALS as f64)
                });
                found(pattern, part[0]);
                parts.push(part);
                endless |= burst.endless;
            }
        }
        let logs = [0, 1].map(|kind| log_sum(parts.iter().map(|part| part[kind])));
        Some(Run { logs, endless, seen_risks: population.seen_risks })
    }

    fn numbered_run(&self, round: &Round, number: u64, key: Key) -> Option<Run> {
        self.run(&mut round.schedule.clone(), key.with(round.number).with(number), |_, _| ())
    }

    /// The processor cycles of one run.
    fn work(&self, key: Key) -> Option<f64> {
        let mut schedule = Vec::new();
        self.sampler.populate(
            &mut schedule,
            &mut Random::new(key, self.control.level),
            self.control,
        )?;
        Some(run_work(&self.sampler.proposal, &schedule))
    }

    /// `None` if the round ends with more to do.
    fn finish_round(&mut self, state: &mut State, key: Key) -> Option<Stop> {
        let Range { start, end } = state.remaining();
        if start == end {
            return None;
        }
        self.sampler.guide.learn(&state.learnt);
        let (mut schedule, control) = (Vec::new(), self.control);
        let mut random = Random::new(key.with(state.round), control.level);
        let Some(pilot) = self.sampler.populate(&mut schedule, &mut random, control) else {
            return Some(control.reason());
        };
        state.seen.add(&pilot.seen_risks);
        // Far below the smallest rate reported, rough values are enough to know that it is.
        if state.round > 1
            && pilot.log_total.max(state.both_rounds.log_unit) < 1.2 * libm::log(LEAST_RATE)
        {
            return Some(Stop::Limit);
        }
        let round = Round { number: state.round, learnt: state.learnt.clone(), schedule };
        let work = |run: u64, (): &mut ()| self.numbered_run(&round, start + run, key);
        control.in_order(end - start, work, |run| {
            let Some(run) = run else { return ControlFlow::Break(control.reason()) };
            state.add(&run);
            control.journal.inspect(|journal| journal.save_if_due(Method::Rare, state));
            control.progress(state.fraction());
            if let Some(stop) = state.stop_reason() {
                return ControlFlow::Break(stop);
            }
            if let Some(journal) = control.journal.filter(|_| !state.remaining().is_empty()) {
                journal.offer(Method::Rare, &(&*state, &round));
            }
            ControlFlow::Continue(())
        })
    }
}

impl<P: Proposal> Runs for Runner<'_, P> {
    fn estimate(&mut self, precision: f64, most_work: f64, key: Key) -> Option<Estimate> {
        let journal = self.control.journal;
        let mut state =
            State::new(precision, journal.and_then(|journal| journal.resumed(Method::Rare)));
        let run_work = if most_work.is_finite() { self.work(key).unwrap_or(0.0) } else { 0.0 };
        if run_work * runs_for(precision) > most_work {
            return None;
        }
        let stop = loop {
            if let Some(stop) = state.stop_reason().or_else(|| self.finish_round(&mut state, key)) {
                break stop;
            }
            if run_work * 2.0 * state.this_round.runs() as f64 > most_work {
                return None;
            }
            state = state.next_round();
        };
        journal.inspect(|journal| journal.save(Method::Rare, &state));
        Some(match stop {
            Stop::Limit => Estimate::new(Method::Rare, [Rate::TOO_SMALL; 2], stop),
            _ => state.estimate(stop),
        })
    }

    fn part(&mut self, round: &Round, numbers: Range<u64>, key: Key) -> Option<Vec<Run>> {
        self.sampler.guide.learn(&round.learnt);
        // Seen risks are most of a reply, and few tell the receiver anything that it will not know.
        let mut known = round.learnt.clone();
        let pruned = |number| {
            let mut run = self.numbered_run(round, number, key)?;
            run.seen_risks.retain(|&seen_risk| known.takes_in(seen_risk));
            Some(run)
        };
        numbers.map(pruned).collect()
    }
}

pub(super) fn run_work(proposal: &impl Proposal, schedule: &[f64]) -> f64 {
    (population::states(proposal, schedule) * schedule.len() + 6 * TRIALS) as f64 * proposal.work()
}

fn runs_for(precision: f64) -> f64 {
    (4.0 * TYPICAL_RUN_VARIANCE / (precision * precision)).max(FEWEST_RUNS as f64)
}
