//! Repeats runs until their spread gives a tight interval, or shows that it cannot.

use std::ops::ControlFlow;

use serde::{Deserialize, Serialize};

use super::burst;
use super::guide::{Experience, Sighting};
use super::population::{self, Breeder, Particle, TRIALS};
use super::proposal::Proposal;
use super::summary::{FEWEST_RUNS, Summary};
use super::tails::log_sum;
use super::window::{PushedChannel, Window};
use crate::estimate::control::Control;
use crate::estimate::outcome::{Estimate, LEAST_RATE, Method, Rate, Stop};

use crate::key::Key;
use crate::random::Random;
use crate::receiver::Detector;

/// The guide learns after each round of runs, and each round is twice as long as the last.
const FIRST_ROUND: u64 = 8;
/// Relative to the square of the rate.
const TYPICAL_RUN_VARIANCE: f64 = 0.3;

/// The outcome of one run.
pub(super) struct Run {
    /// ln of the BER and of the word error rate.
    logs: [f64; 2],
    endless: bool,
    sightings: Vec<Sighting>,
}

pub(super) struct Runner<'a, P> {
    pub breeder: Breeder<'a, P>,
    pub channel: &'a PushedChannel<'a>,
    pub detector: &'a Detector,
    pub control: &'a Control<'a>,
}

impl<P: Proposal> Runner<'_, P> {
    /// `found` gets each particle that fails, and ln of its part of the BER. `None` if halted.
    pub fn run(
        &self,
        schedule: &mut Vec<f64>,
        key: Key,
        mut found: impl FnMut(&Particle<P::Plan>, f64),
    ) -> Option<Run> {
        let Self { breeder, channel, detector, control } = self;
        let (mut random, mut window) = (Random::new(key, control.level), Window::default());
        let population = breeder.breed(schedule, &mut random, control)?;
        let (mut parts, mut endless) = (Vec::new(), false);
        for particle in &population.particles {
            control.proceed()?;
            if let Some(burst) =
                burst::follow(breeder, channel, detector, particle, &mut window, &mut random)
            {
                let rates =
                    [burst.errors[0] / breeder.system.layout.message_bits as f64, burst.errors[1]];
                let part = rates.map(|rate| {
                    population.log_total + burst.log_weight + libm::log(rate / TRIALS as f64)
                });
                found(particle, part[0]);
                parts.push(part);
                endless |= burst.endless;
            }
        }
        let logs = [0, 1].map(|kind| log_sum(parts.iter().map(|part| part[kind])));
        Some(Run { logs, endless, sightings: population.sightings })
    }

    /// `None` if this would take, or has taken, more than `most_work` processor cycles.
    ///
    /// Each round opens with a run that finds the stages and is not counted. The estimate rests on
    /// the last two rounds, whose guides are the best.
    pub fn estimate(mut self, precision: f64, most_work: f64, key: Key) -> Option<Estimate> {
        let journal = self.control.journal;
        let resumed = journal.and_then(|journal| journal.resumed::<State>(Method::Rare));
        let mut state = State {
            precision,
            ..resumed.filter(|saved| saved.precision >= precision).unwrap_or_default()
        };
        let run_work = if most_work.is_finite() { self.work(key).unwrap_or(0.0) } else { 0.0 };
        if run_work * runs_for(precision) > most_work {
            return None;
        }
        let stop = loop {
            if let Some(stop) = state.verdict().or_else(|| self.finish_round(&mut state, key)) {
                break stop;
            }
            if run_work * 2.0 * state.this_round.runs() as f64 > most_work {
                return None;
            }
            let (both_rounds, seen) = (state.this_round, state.seen);
            state = State {
                precision,
                round: state.round + 1,
                both_rounds,
                learnt: seen.clone(),
                seen,
                ..State::default()
            };
        };
        journal.inspect(|journal| journal.save(Method::Rare, &state));
        Some(match stop {
            Stop::Limit => Estimate::new(Method::Rare, [Rate::TOO_SMALL; 2], stop),
            _ => state.both_rounds.estimate(stop, state.endless),
        })
    }

    /// The processor cycles of one run.
    fn work(&self, key: Key) -> Option<f64> {
        let mut schedule = Vec::new();
        self.breeder.breed(
            &mut schedule,
            &mut Random::new(key, self.control.level),
            self.control,
        )?;
        Some(run_work(&self.breeder.proposal, &schedule))
    }

    /// `None` if the round ends with more to do.
    fn finish_round(&mut self, state: &mut State, key: Key) -> Option<Stop> {
        self.breeder.guide.learn(&state.learnt);
        let (key, mut schedule, control) = (key.with(state.round), Vec::new(), self.control);
        let Some(pilot) =
            self.breeder.breed(&mut schedule, &mut Random::new(key, control.level), control)
        else {
            return Some(control.reason());
        };
        state.seen.add(&pilot.sightings);
        // Far below the smallest rate reported, rough values are enough to know that it is.
        if state.round > 1
            && pilot.log_total.max(state.both_rounds.log_unit) < 1.2 * libm::log(LEAST_RATE)
        {
            return Some(Stop::Limit);
        }
        let first = state.this_round.runs();
        let work = |run: u64, (): &mut ()| {
            self.run(&mut schedule.clone(), key.with(first + run), |_, _| ())
        };
        control.in_order((FIRST_ROUND << state.round.min(8)) - first, work, |run| {
            let Some(run) = run else { return ControlFlow::Break(control.reason()) };
            state.this_round.add(run.logs);
            state.both_rounds.add(run.logs);
            state.seen.add(&run.sightings);
            state.endless |= run.endless;
            control.journal.inspect(|journal| journal.save_if_due(Method::Rare, state));
            let towards_precision =
                (state.precision / state.both_rounds.rates()[0].precision()).powi(2);
            control.progress(
                towards_precision.min(state.both_rounds.runs() as f64 / FEWEST_RUNS as f64),
            );
            state.verdict().map_or(ControlFlow::Continue(()), ControlFlow::Break)
        })
    }
}

pub(super) fn run_work(proposal: &impl Proposal, schedule: &[f64]) -> f64 {
    (population::states(schedule) * schedule.len() + 6 * TRIALS) as f64 * proposal.work()
}

fn runs_for(precision: f64) -> f64 {
    (4.0 * TYPICAL_RUN_VARIANCE / (precision * precision)).max(FEWEST_RUNS as f64)
}

/// All that the next run depends on, and so what a checkpoint keeps.
#[derive(Default, Serialize, Deserialize)]
struct State {
    precision: f64,
    round: u64,
    this_round: Summary,
    both_rounds: Summary,
    endless: bool,
    /// What was seen before this round, and up to now.
    learnt: Experience,
    seen: Experience,
}

impl State {
    fn verdict(&self) -> Option<Stop> {
        match self.endless || self.both_rounds.is_hopeless() {
            true => Some(Stop::Degenerate),
            false => self.both_rounds.is_within(self.precision).then_some(Stop::Precision),
        }
    }
}
