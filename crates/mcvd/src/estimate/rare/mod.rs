//! Importance sampling, for rates too small to count and links too large to sum over.
//!
//! One run breeds a population of risky sent patterns, gives each a trial with its counts pushed
//! towards an error, and adds up the weighted bursts. That is an unbiased estimate of the rate.
//! Runs are independent, and their spread gives the interval.

mod burst;
mod flips;
mod population;
mod rivals;
mod tails;
mod window;

use std::ops::ControlFlow;

use self::flips::Flips;
use self::population::Breeder;
use self::rivals::Rivals;
use self::tails::log_sum;
use self::window::{PushedChannel, Window};
use super::control::Control;
use super::outcome::{Estimate, LEAST_RATE, Method, Rate, Stop};
use super::tally::Tally;
use crate::code::encoder::RunEncoder;
use crate::link::system::System;
use crate::random::{Key, Random};
use crate::receiver::{Detector, Transmission};

/// A run has this many particles for each stage, since each stage thins them out.
const PARTICLES_PER_STAGE: usize = 32;
const PILOT_PARTICLES: usize = 192;
/// Relative to the square of the rate.
const TYPICAL_RUN_VARIANCE: f64 = 0.2;
/// Runs needed before their spread is trusted to end the work.
const FEWEST_RUNS: u64 = 40;
/// With fewer effective runs than this, the weights have degenerated.
const FEWEST_EFFECTIVE_RUNS: f64 = 10.0;

/// A change to the distribution of one slot's count.
#[derive(Clone, Copy, Debug)]
struct Push {
    slot: usize,
    /// The chances are multiplied by e^(θ · count).
    theta: f64,
    /// The factor on the variance of a Gaussian count.
    stretch: f64,
}

/// A way to make a word fail.
trait Proposal: Sync {
    /// What a particle remembers of its assessment.
    type Plan: Clone + Default;
    type Scratch: Default;

    /// Words after the focus that the risk depends on.
    fn horizon(&self) -> usize;

    /// Processor cycles for one assessment.
    fn work(&self) -> f64;

    /// Draws a plan, or repeats the choices of the one it should be `like`. Returns roughly ln of
    /// the chance that a burst starts at word `focus`: −∞ only if none can, or if the choices
    /// cannot be repeated.
    fn assess(
        &self,
        truth: &Transmission,
        focus: usize,
        like: Option<&Self::Plan>,
        random: &mut Random,
        plan: &mut Self::Plan,
        scratch: &mut Self::Scratch,
    ) -> f64;

    /// ln of the chance that an assessment draws this plan.
    fn log_chance_of(plan: &Self::Plan) -> f64;

    /// Fills the window up to slot `end` with pushed counts, and returns ln of their weight.
    fn draw(
        &self,
        truth: &Transmission,
        focus: usize,
        plan: &Self::Plan,
        end: usize,
        window: &mut Window,
        random: &mut Random,
    ) -> f64;
}

/// The outcome of one run.
struct Run {
    /// ln of the BER and of the word error rate.
    logs: [f64; 2],
    /// ln of the rough chance of a burst, which is there even when no trial failed.
    log_risk: f64,
    endless: bool,
}

/// What the first run found. It fixes the stages of the later ones, and is not counted.
pub(super) struct Pilot {
    schedule: Vec<f64>,
    run: Run,
    /// Processor cycles for one run.
    pub work: f64,
}

impl Pilot {
    /// ln of the BER, roughly.
    pub fn log_ber(&self) -> f64 {
        if self.run.logs[0].is_finite() { self.run.logs[0] } else { self.run.log_risk }
    }

    /// About the work of a whole estimate.
    pub fn work_for(&self, precision: f64) -> f64 {
        self.work * (4.0 * TYPICAL_RUN_VARIANCE / (precision * precision)).max(FEWEST_RUNS as f64)
    }
}

/// The rare-event method for one system, with any receiver but the adaptive one.
pub(super) struct Rare<'a> {
    system: &'a System,
    channel: PushedChannel<'a>,
    encoder: RunEncoder<'a>,
}

impl<'a> Rare<'a> {
    pub fn new(system: &'a System) -> Self {
        let encoder = RunEncoder::new(system.code.scheme(), system.layout.stride);
        Self { system, channel: PushedChannel::new(&system.arrivals), encoder }
    }

    /// `None` if the run is halted.
    pub fn pilot(&self, detector: &Detector, key: Key, control: &Control) -> Option<Pilot> {
        let mut schedule = Vec::new();
        let (run, work) = self.run(detector, &mut schedule, key, control)?;
        Some(Pilot { schedule, run, work })
    }

    /// ln of the BER from the pilot and a few more runs, for comparing thresholds.
    pub fn guess(
        &self,
        detector: &Detector,
        pilot: &Pilot,
        runs: u64,
        key: Key,
        control: &Control,
    ) -> f64 {
        let mut logs = vec![pilot.log_ber()];
        self.runs(detector, pilot, runs, key, control, |run| {
            logs.push(run.logs[0]);
            ControlFlow::Continue(())
        });
        log_sum(logs.iter().copied()) - libm::log(logs.len() as f64)
    }

    pub fn estimate(
        &self,
        detector: &Detector,
        pilot: &Pilot,
        precision: f64,
        key: Key,
        control: &Control,
    ) -> Estimate {
        // Far below the smallest rate reported, a rough value is enough to know that it is.
        if pilot.run.log_risk.max(pilot.log_ber()) < 1.2 * libm::log(LEAST_RATE)
            && pilot.run.log_risk.is_finite()
        {
            return Estimate::new(Method::Rare, [Rate::TOO_SMALL; 2], Stop::Limit);
        }
        let log_unit = pilot.log_ber().max(libm::log(LEAST_RATE));
        let (mut tallies, mut endless) = ([Tally::default(); 2], false);
        let effective = |tally: &Tally| {
            if tally.squares > 0.0 { tally.sum * tally.sum / tally.squares } else { 0.0 }
        };
        let stop = self.runs(detector, pilot, u64::MAX, key, control, |run| {
            for (tally, log) in tallies.iter_mut().zip(run.logs) {
                tally.blocks += 1;
                tally.record(libm::exp((log - log_unit).min(300.0)));
            }
            endless |= run.endless;
            let reached = tallies[0].mean_rate(libm::exp(log_unit)).precision();
            control.progress(
                (precision / reached).powi(2).min(tallies[0].blocks as f64 / FEWEST_RUNS as f64),
            );
            let trusted = tallies[0].blocks >= FEWEST_RUNS
                && effective(&tallies[0]) >= 3.0 * FEWEST_EFFECTIVE_RUNS;
            match endless || (trusted && reached <= precision) {
                true => ControlFlow::Break(Stop::Precision),
                false => ControlFlow::Continue(()),
            }
        });
        let stop = stop.unwrap_or(Stop::Limit);
        if effective(&tallies[0]) >= FEWEST_EFFECTIVE_RUNS && !endless {
            let rates = tallies.map(|tally| tally.mean_rate(libm::exp(log_unit)));
            return Estimate::new(Method::Rare, rates.map(Rate::reportable), stop);
        }
        let runs = tallies[0].blocks;
        let degenerate = endless || runs as f64 >= 2.0 * FEWEST_EFFECTIVE_RUNS;
        let stop = if degenerate && stop != Stop::Interrupted { Stop::Degenerate } else { stop };
        let mut estimate = Estimate::new(Method::Rare, [Rate::UNKNOWN; 2], stop);
        estimate.warn(&match (endless, degenerate) {
            (true, _) => "bursts of errors do not end, so the rare method cannot count them; use the sample method".to_owned(),
            (_, true) => format!(
                "the weights of the rare method degenerated ({:.1} of {runs} runs count), so no interval is given; \
                 allow more time, or use the sample method for a bound",
                effective(&tallies[0])
            ),
            _ => format!("the rare method finished {runs} runs, too few for an interval; allow more time"),
        });
        estimate
    }

    fn runs(
        &self,
        detector: &Detector,
        pilot: &Pilot,
        count: u64,
        key: Key,
        control: &Control,
        mut take: impl FnMut(Run) -> ControlFlow<Stop> + Send,
    ) -> Option<Stop> {
        let work = |run: u64, (): &mut ()| {
            self.run(detector, &mut pilot.schedule.clone(), key.with(run), control)
        };
        control.in_order(count, work, |outcome| match outcome {
            Some((run, _)) => take(run),
            None => ControlFlow::Break(control.halted().unwrap_or(Stop::Interrupted)),
        })
    }

    /// One run, and its work.
    fn run(
        &self,
        detector: &Detector,
        schedule: &mut Vec<f64>,
        key: Key,
        control: &Control,
    ) -> Option<(Run, f64)> {
        let (channel, layout) = (&self.channel, self.system.layout);
        match detector {
            Detector::Threshold { levels, decoder } => self.run_with(
                &Flips { channel, layout, levels, decoder },
                detector,
                schedule,
                key,
                control,
            ),
            Detector::Likelihood(search) => {
                self.run_with(&Rivals { channel, layout, search }, detector, schedule, key, control)
            }
            Detector::Adaptive { .. } => unreachable!("the adaptive receiver is refused before"),
        }
    }

    fn run_with<P: Proposal>(
        &self,
        proposal: &P,
        detector: &Detector,
        schedule: &mut Vec<f64>,
        key: Key,
        control: &Control,
    ) -> Option<(Run, f64)> {
        let Self { system, channel, encoder } = self;
        // The receiver starts as early before the focus as it does before a chunk of samples.
        let focus = system.filling_words() + 2 * detector.recovery();
        let earliest = focus - system.words_in_reach() - system.code.scheme().state_bits();
        let breeder = Breeder {
            system,
            encoder,
            proposal,
            focus,
            relevant: earliest..focus + 1 + proposal.horizon(),
        };
        let (mut random, mut window) = (Random::new(key, control.level), Window::default());
        let size = |schedule: &[f64]| PARTICLES_PER_STAGE * (schedule.len() + 1).min(24);
        let particles = if schedule.is_empty() { PILOT_PARTICLES } else { size(schedule) };
        let population = breeder.breed(particles, schedule, &mut random, control)?;
        let mut bursts = Vec::new();
        for particle in &population.particles {
            control.halted().is_none().then_some(())?;
            bursts.extend(burst::follow(
                &breeder,
                channel,
                detector,
                particle,
                &mut window,
                &mut random,
            ));
        }
        let logs = [(0, system.layout.message_bits), (1, 1)].map(|(kind, per_word)| {
            let logs = bursts.iter().map(|burst| burst.log_weight + libm::log(burst.errors[kind]));
            population.log_total + log_sum(logs) - libm::log((particles * per_word) as f64)
        });
        let endless = bursts.iter().any(|burst| burst.endless);
        let assessments = 6 + (schedule.len() - 1) * breeder.moves();
        let work = (size(schedule) * assessments) as f64 * proposal.work();
        Some((Run { logs, log_risk: population.log_total, endless }, work))
    }
}
