//! Taps from Brownian motion, to check a formula or to stand in for one.

use crate::channel::Channel;
use crate::channel::brownian::{Hits, Pace, Release};
use crate::error::{Result, require};
use crate::estimator::Estimator;
use crate::execution::monitor::Monitor;
use crate::limits::{MOLECULES, THREADS};

/// The plain walk cannot be interrupted within a molecule.
const MOST_FIXED_STEPS: f64 = 1e8;
/// The standard error of a tap is never less than that of this many hits.
const FEWEST_HITS: f64 = 4.0;

/// Follows molecules through a channel by Brownian motion in three dimensions, and counts those
/// that the receiver absorbs or sees. A seed gives the same result on any number of threads.
///
/// ```
/// use mcvd::{Channel, Particles};
///
/// let channel = Channel::default().with_drift([10.0, 5.0, 0.0]);
/// let found = Particles::default().molecules(100_000).simulate(&channel, &())?;
/// assert!((found.taps()[0] - channel.taps()?[0]).abs() < 4.0 * found.standard_errors()[0]);
/// # Ok::<(), mcvd::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Particles {
    molecules: u64,
    seed: u64,
    threads: Option<usize>,
    step: Option<f64>,
}

impl Default for Particles {
    fn default() -> Self {
        let (molecules, seed) = (Channel::DEFAULT_PARTICLES, Estimator::DEFAULT_SEED);
        Self { molecules, seed, threads: None, step: None }
    }
}

impl Particles {
    /// Sets the number of molecules to follow. The default is [`Channel::DEFAULT_PARTICLES`].
    pub fn molecules(self, molecules: u64) -> Self {
        Self { molecules, ..self }
    }

    /// Sets the seed. The default is [`Estimator::DEFAULT_SEED`].
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets the number of threads. The default is one for each core.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// Takes the plain walk instead, with a fixed step of this many seconds. It is slow, and misses
    /// the hits between steps, as fixed-step simulators do.
    pub fn step(self, seconds: f64) -> Self {
        Self { step: Some(seconds), ..self }
    }

    /// Refuses, without any long computation, what [`Self::simulate`] would refuse.
    pub fn check(&self, channel: &Channel) -> Result<()> {
        require!(
            channel.given_taps().is_none(),
            "given taps have no geometry for particles to move in; leave them out"
        );
        channel.check()?;
        channel.geometry().check()?;
        let Self { molecules, threads, step, .. } = *self;
        require!(molecules >= 1, "molecules is 0; follow at least one");
        require!(molecules <= MOLECULES, "molecules is {molecules}; the limit is {MOLECULES}");
        if let Some(threads) = threads {
            require!(
                (1..=THREADS).contains(&threads),
                "threads is {threads}; it must be from 1 to {THREADS}"
            );
        }
        if let Some(step) = step {
            require!(
                !channel.is_observed() && channel.reaction_rate().is_none(),
                "a fixed step shows the hits that are missed by a receiver that takes all that \
                 touches it; this one does not, so leave the step out"
            );
            let slot = channel.slot();
            require!(
                step > 0.0 && step <= slot,
                "step is {step} s; it must be above 0, and no longer than the slot of {slot} s"
            );
            let steps = slot * channel.memory() as f64 / step;
            require!(
                steps <= MOST_FIXED_STEPS,
                "step is {step:e} s, which makes {steps:.1e} steps a molecule; the limit is \
                 {MOST_FIXED_STEPS:e}, so take a longer step or fewer taps"
            );
        }
        Ok(())
    }

    /// Runs the simulation, and reports its progress as point 0. If `monitor` interrupts it, the
    /// result holds the molecules that were followed to their end.
    pub fn simulate(&self, channel: &Channel, monitor: &dyn Monitor) -> Result<ParticleTaps> {
        self.check(channel)?;
        let Self { molecules, seed, threads, step } = *self;
        let step = step.map(|seconds| seconds / channel.time_unit());
        let mut release = Release { step, ..channel.release_of(molecules, seed) };
        if channel.particles().is_none() {
            // The slots must be the formula's, for the two to be compared.
            (release.geometry.shift, release.timed_for) = (channel.shift()?, None);
        }
        Ok(ParticleTaps(release.simulate(Pace { threads, proceed: &watched_by(monitor) })?.0))
    }
}

fn watched_by(monitor: &dyn Monitor) -> impl Fn(f64) -> bool + Sync {
    move |fraction| {
        monitor.progress(0, fraction);
        !monitor.interrupted()
    }
}

impl Channel {
    /// [`Self::taps`], with the progress of any simulation reported as point 0. `None` if `monitor`
    /// interrupted it.
    pub fn taps_with(&self, monitor: &dyn Monitor) -> Result<Option<Vec<f64>>> {
        self.taps_at(Pace { threads: None, proceed: &watched_by(monitor) })
    }
}

/// What [`Particles`] found.
#[derive(Clone, Debug, PartialEq)]
pub struct ParticleTaps(Hits);

impl ParticleTaps {
    /// How many molecules were followed.
    pub fn molecules(&self) -> u64 {
        self.0.molecules
    }

    /// The share of them that was counted in each slot.
    pub fn taps(&self) -> Vec<f64> {
        self.0.shares().split_off(self.0.precursors)
    }

    /// The same for slots 0, −1, …, which a delay brings.
    pub fn precursors(&self) -> Vec<f64> {
        self.0.shares().into_iter().take(self.0.precursors).rev().collect()
    }

    /// The delay with which they were counted. Where no formula gives the taps, the particles find
    /// an automatic one themselves.
    pub fn delay_in_slots(&self) -> f64 {
        self.0.shift
    }

    /// The binomial standard error of each tap. A slot with under four hits gets that of four, as
    /// so few say little about their own spread.
    pub fn standard_errors(&self) -> Vec<f64> {
        self.errors_by_slot().split_off(self.0.precursors)
    }

    /// The same for each precursor.
    pub fn precursor_standard_errors(&self) -> Vec<f64> {
        self.errors_by_slot().into_iter().take(self.0.precursors).rev().collect()
    }

    fn errors_by_slot(&self) -> Vec<f64> {
        let Hits { molecules, by_slot, .. } = &self.0;
        let all = *molecules as f64;
        let floored = |count: u64| (count as f64).max(FEWEST_HITS.min(all / 2.0));
        let error = |&hits: &u64| (floored(hits) * floored(molecules - hits) / all).sqrt();
        by_slot.iter().map(|hits| error(hits) / all).collect()
    }
}
