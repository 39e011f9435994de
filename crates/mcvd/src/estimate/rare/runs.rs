//! Repeats runs until their spread gives a tight interval, or shows that it cannot.

use std::ops::ControlFlow;

use super::burst;
use super::guide::Sighting;
use super::population::{self, Breeder, Particle, TRIALS};
use super::proposal::Proposal;
use super::tails::log_sum;
use super::window::{PushedChannel, Window};
use crate::estimate::control::Control;
use crate::estimate::outcome::{Estimate, LEAST_RATE, Method, Rate, Stop};
use crate::estimate::tally::Tally;
use crate::random::{Key, Random};
use crate::receiver::Detector;

/// The guide learns after each round of runs, and each round is twice as long as the last.
const FIRST_ROUND: u64 = 8;
/// Runs needed before their spread is trusted to end the work.
const FEWEST_RUNS: usize = 40;
/// With fewer effective runs than this there is no interval; to end early takes twice as many.
const FEWEST_EFFECTIVE_RUNS: f64 = 12.0;
/// Relative to the square of the rate.
const TYPICAL_RUN_VARIANCE: f64 = 0.3;

/// The outcome of one run.
pub(super) struct Run {
    /// ln of the BER and of the word error rate.
    logs: [f64; 2],
    /// ln of the rough chance of a burst, which is there even when no trial failed.
    log_risk: f64,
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
        Some(Run { logs, log_risk: population.log_total, endless, sightings: population.sightings })
    }

    /// `None` if the first run shows that this would take more than `most_work` processor cycles.
    ///
    /// Each round opens with a run that finds the stages and is not counted. The estimate rests on
    /// the last two rounds, whose guides are the best.
    pub fn estimate(mut self, precision: f64, most_work: f64, key: Key) -> Option<Estimate> {
        let (mut counted, mut endless) = (Vec::<[f64; 2]>::new(), false);
        let mut earlier_round = 0;
        for round in 0.. {
            let (key, mut schedule) = (key.with(round), Vec::new());
            let Some(mut pilot) = self.run(&mut schedule, key, |_, _| ()) else { break };
            let assessments = population::states(&schedule) * schedule.len() + 6 * TRIALS;
            let runs =
                (4.0 * TYPICAL_RUN_VARIANCE / (precision * precision)).max(FEWEST_RUNS as f64);
            if round == 0 && runs * assessments as f64 * self.breeder.proposal.work() > most_work {
                return None;
            }
            // Far below the smallest rate reported, a rough value is enough to know that it is.
            if round > 0
                && counted
                    .iter()
                    .chain([&[pilot.log_risk; 2]])
                    .all(|logs| logs[1] < 1.2 * libm::log(LEAST_RATE))
            {
                return Some(Estimate::new(Method::Rare, [Rate::TOO_SMALL; 2], Stop::Limit));
            }
            counted.drain(..earlier_round);
            earlier_round = counted.len();

            let work =
                |run: u64, (): &mut ()| self.run(&mut schedule.clone(), key.with(run), |_, _| ());
            let mut summary = Summary::of(&counted);
            let stop = self.control.in_order(FIRST_ROUND << round.min(8), work, |run| {
                let Some(run) = run else { return ControlFlow::Break(self.control.reason()) };
                counted.push(run.logs);
                summary.add(run.logs);
                pilot.sightings.extend(run.sightings);
                endless |= run.endless;
                let reached = summary.rates()[0].precision();
                self.control.progress(
                    (precision / reached).powi(2).min(counted.len() as f64 / FEWEST_RUNS as f64),
                );
                let trusted = counted.len() >= FEWEST_RUNS
                    && summary.effective_runs() >= 2.0 * FEWEST_EFFECTIVE_RUNS;
                match endless || (trusted && reached <= precision) {
                    true => ControlFlow::Break(Stop::Precision),
                    false => ControlFlow::Continue(()),
                }
            });
            if let Some(stop) = stop {
                return Some(summary.estimate(stop, endless));
            }
            self.breeder.guide.learn(&pilot.sightings);
        }
        Some(Summary::of(&counted).estimate(self.control.reason(), endless))
    }
}

/// Runs added up, in units of the largest.
struct Summary {
    tallies: [Tally; 2],
    log_unit: f64,
}

impl Summary {
    fn of(runs: &[[f64; 2]]) -> Self {
        let mut summary = Self { tallies: Default::default(), log_unit: f64::MIN };
        runs.iter().for_each(|&logs| summary.add(logs));
        summary
    }

    fn add(&mut self, logs: [f64; 2]) {
        let log_unit = self.log_unit.max(logs[1]);
        let factor = libm::exp(std::mem::replace(&mut self.log_unit, log_unit) - log_unit);
        for (tally, log) in self.tallies.iter_mut().zip(logs) {
            *tally = Tally {
                blocks: tally.blocks + 1,
                sum: tally.sum * factor,
                squares: tally.squares * factor * factor,
            };
            tally.record(libm::exp(log - log_unit));
        }
    }

    fn effective_runs(&self) -> f64 {
        let Tally { sum, squares, .. } = self.tallies[0];
        if squares > 0.0 { sum * sum / squares } else { 0.0 }
    }

    fn rates(&self) -> [Rate; 2] {
        match self.effective_runs() >= FEWEST_EFFECTIVE_RUNS {
            true => self.tallies.map(|tally| tally.mean_rate(libm::exp(self.log_unit))),
            false => [Rate::UNKNOWN; 2],
        }
    }

    fn estimate(&self, stop: Stop, endless: bool) -> Estimate {
        let (runs, effective) = (self.tallies[0].blocks, self.effective_runs());
        if effective >= FEWEST_EFFECTIVE_RUNS && !endless {
            return Estimate::new(Method::Rare, self.rates().map(Rate::reportable), stop);
        }
        let degenerate = endless || runs as usize >= FEWEST_RUNS;
        let stop = if degenerate && stop != Stop::Interrupted { Stop::Degenerate } else { stop };
        let mut estimate = Estimate::new(Method::Rare, [Rate::UNKNOWN; 2], stop);
        estimate.warn(&match (endless, degenerate) {
            (true, _) => "bursts of errors do not end, so the rare method cannot count them; use the sample method".to_owned(),
            (_, true) => format!(
                "the weights of the rare method degenerated ({effective:.1} of {runs} runs count), so it gives no \
                 interval; allow more time, or use the sample method for a bound"
            ),
            _ => format!("the rare method finished {runs} runs, too few for an interval; allow more time"),
        });
        estimate
    }
}
