//! Independent runs, each of which cools through a series of pools.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use fearless_simd::Level;

use super::anneal::Annealer;
use super::bound::Bound;
use super::pool::Pool;
use super::profile::Profiler;
use crate::design::rules::Rules;
use crate::design::search::{CONFIRMATIONS, SAME};
use crate::execution::control::Control;
use crate::key::Key;
use crate::outcome::Stop;
use crate::random::Random;

/// Of a range, the search follows so many links at most, whose ln B lies this near the worst.
const MOST_LINKS: usize = 3;
const CONTENDING: f64 = 2.0;
/// Steps for each bit of the codebook, past which another run gains more than a longer one.
const RUN_STEPS: u64 = 8000;
/// A run has as many pools as take about the time of its steps, up to this.
const MOST_ROUNDS: u64 = 40;
/// The messages of a large codebook fall into order between 0.25 and 0.1. A run that has the steps
/// for it starts hotter, and may then find another order of words.
const HOT: [f64; 2] = [0.4, 4.0];
const COLD: f64 = 0.06;
/// The squared distance that the nearest pair is shrunk to, at the start and at the end of a run.
const SHARPEST: [f64; 2] = [30.0, 300.0];

/// A codebook by packed message, and its ln B on the worst link.
pub(super) type Found = (Vec<u32>, f64);

pub(super) struct Search<'a> {
    rules: &'a Rules,
    profilers: Vec<Profiler>,
    level: Level,
}

impl<'a> Search<'a> {
    /// Follows those links on which this codebook does worst.
    pub fn new(rules: &'a Rules, profilers: Vec<Profiler>, words: &[u32], level: Level) -> Self {
        let rated = profilers.into_iter().map(|it| (Bound::new(&it, words, level).loss, it));
        let mut rated: Vec<_> = rated.collect();
        rated.sort_by(|one, other| other.0.total_cmp(&one.0));
        let least = rated[0].0 - CONTENDING;
        let worst = rated.into_iter().take(MOST_LINKS).filter(|(loss, _)| *loss >= least);
        Self { rules, profilers: worst.map(|(_, profiler)| profiler).collect(), level }
    }

    /// On the worst link.
    pub fn bound(&self, words: &[u32]) -> Bound<'_> {
        let bounds = self.profilers.iter().map(|profiler| Bound::new(profiler, words, self.level));
        bounds.max_by(|one, other| one.loss.total_cmp(&other.loss)).expect("there is a link")
    }

    /// The best codebook, the steps taken, and why they ended. `progress` hears of the steps.
    pub fn run(
        &self,
        start: &Found,
        (most_steps, key): (u64, Key),
        control: &Control,
        progress: &(dyn Fn(u64) + Sync),
    ) -> (Found, u64, Stop) {
        // An even number of runs keeps two cores busy to the end.
        let runs = 2 * (most_steps / (2 * self.full_run())).max(1);
        let (mut best, mut losses, mut steps) = (start.clone(), Vec::new(), 0);
        let heard = AtomicU64::new(0);
        let work = |run: u64, _: &mut ()| {
            let random = &mut Random::new(key.with(run), self.level);
            let steps = most_steps / runs + u64::from(run < most_steps % runs);
            self.anneal(start, steps, random, control, &|taken| {
                progress(heard.fetch_add(taken, Relaxed) + taken);
            })
        };
        let stop = control.in_order(runs, work, |(found, taken): (Found, u64)| {
            steps += taken;
            losses.push(found.1);
            if found.1 < best.1 {
                best = found;
            }
            let agreeing = losses.iter().filter(|&&loss| loss < best.1 + libm::log(SAME));
            match agreeing.count() >= CONFIRMATIONS && control.halted().is_none() {
                true => ControlFlow::Break(Stop::Settled),
                false => ControlFlow::Continue(()),
            }
        });
        let ended = if steps == most_steps { Stop::Steps } else { control.reason() };
        (best, steps, stop.unwrap_or(ended))
    }

    fn full_run(&self) -> u64 {
        RUN_STEPS * (self.rules.length * self.rules.size()) as u64
    }

    /// The steps that take as long as making a pool.
    fn pool_steps(&self) -> u64 {
        let (pool, length) = (Pool::size(self.rules) as u64, self.rules.length as u64);
        pool * (pool * (length + 8) / 800 + 200) + 1000 * length
    }

    fn anneal(
        &self,
        start: &Found,
        steps: u64,
        random: &mut Random,
        control: &Control,
        progress: &dyn Fn(u64),
    ) -> (Found, u64) {
        let rounds = (steps / self.pool_steps()).clamp(1, MOST_ROUNDS).min(steps);
        let between = |[first, last]: [f64; 2], share: f64| first * libm::pow(last / first, share);
        let leisure = (steps as f64 / self.full_run() as f64).min(1.0);
        let hot = between(HOT, leisure * (0.4 + 0.6 * random.uniform()));
        let (mut best, mut taken) = (start.clone(), 0);
        let (mut codebook, mut bound, mut earlier) =
            (start.0.clone(), self.bound(&start.0), vec![]);
        for round in (0..rounds).take_while(|_| control.halted().is_none()) {
            let shares = [round, round + 1].map(|round| round as f64 / rounds as f64);
            let sharpest = between(SHARPEST, shares[0]);
            let pool = Pool::new(self.rules, (&codebook, &bound), &earlier, sharpest, random);
            let mut annealer = Annealer::new(self.rules, &pool, self.level);
            let temperatures = shares.map(|share| between([hot, COLD], share));
            let done = annealer.run(temperatures, (steps + round) / rounds, random, control);
            taken += done;
            progress(done);
            codebook = annealer.codebook;
            bound = self.bound(&codebook);
            earlier = pool.words;
            if bound.loss < best.1 {
                best = (codebook.clone(), bound.loss);
            }
        }
        (best, taken)
    }
}
