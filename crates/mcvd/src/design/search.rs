//! Rounds of annealing runs, some from fresh codebooks and some from the best so far. The runs
//! grow longer from round to round, so that a search can end at any time with a fair result.

use std::ops::ControlFlow;

use super::anneal::{Annealer, Found};
use super::problem::Problem;
use super::quick_link::{FINE_PASTS, PASTS};
use super::start;
use super::word::reordered;
use crate::execution::control::Control;
use crate::key::Key;
use crate::outcome::Stop;
use crate::random::Random;

/// Codebooks that are kept, to start from and for the exact method to choose among.
const KEPT: usize = 24;
/// The most steps of a run for each bit of the codebook.
const MOST_STEPS: u64 = 1024;
/// Temperatures, in one word's share of the errors: to start afresh, to start from a find, to end.
const HOT: f64 = 3.0;
const WARM: f64 = 1.5;
const COLD: f64 = 0.3;
/// One step in this many is spent at the end of a run, under the finer judge.
const POLISHING: u64 = 24;
/// When this many fresh runs have met the best so far, more will hardly beat it.
pub(super) const CONFIRMATIONS: usize = 12;
/// Losses that lie this close count as the same.
pub(super) const SAME: f64 = 1.005;

/// Where a run starts.
#[derive(Clone, Copy, PartialEq)]
enum Origin {
    Fresh,
    Kept,
    /// Gently, since heat undoes more in a large codebook than a short run can mend.
    Best,
}

pub(super) struct Search<'a> {
    problem: &'a Problem,
    /// A codebook that meets the rules.
    fallback: Vec<u16>,
    /// Best first.
    pub kept: Vec<Found>,
    /// The losses that fresh runs ended with.
    fresh: Vec<f64>,
    pub steps: u64,
}

impl<'a> Search<'a> {
    /// `known` are codebooks that meet the rules; there is at least one.
    pub fn new(problem: &'a Problem, known: Vec<Vec<u16>>) -> Self {
        let mut search = Self {
            problem,
            fallback: known[0].clone(),
            kept: Vec::new(),
            fresh: Vec::new(),
            steps: 0,
        };
        let mut annealer = Annealer::<PASTS>::new(problem);
        for words in known {
            search.keep(annealer.start(words, (0..problem.rules.length).collect()));
        }
        search
    }

    /// Goes on until the steps are spent, the control halts it, or the best is confirmed.
    pub fn run(
        &mut self,
        most_steps: u64,
        key: Key,
        control: &Control,
        progress: &(dyn Fn(u64) + Sync),
    ) -> Stop {
        let rules = &self.problem.rules;
        // A large codebook is better served by few long runs.
        let runs = (512 / rules.size() as u64).clamp(2, 16);
        let bits = match self.problem.permutes {
            true => rules.length as u64 / 2 + 1,
            false => (rules.length * rules.size()) as u64,
        };
        let mut length = runs / 2;
        let mut round = 0;
        loop {
            let left = most_steps - self.steps;
            let ended = (left == 0).then_some(Stop::Steps).or(control.halted());
            if let Some(stop) = ended.or(self.is_settled().then_some(Stop::Settled)) {
                return stop;
            }
            let round_steps = (runs * length * bits).min(left);
            let (mut ended, mut steps) = (Vec::new(), self.steps);
            let work = |run: u64, _: &mut ()| {
                let mut random = Random::new(key.with(round).with(run), control.level);
                let origin = match run {
                    1 => Origin::Best,
                    _ if run.is_multiple_of(2) && (runs > 4 || round == 0) => Origin::Fresh,
                    _ => Origin::Kept,
                };
                let steps = (round_steps + run) / runs;
                (origin == Origin::Fresh, self.anneal(origin, steps, &mut random, control))
            };
            control.in_order(runs, work, |(is_fresh, (found, taken))| {
                steps += taken;
                progress(steps);
                ended.push((is_fresh, found));
                ControlFlow::Continue(())
            });
            self.steps = steps;
            for (is_fresh, found) in ended {
                self.fresh.extend(is_fresh.then_some(found.loss));
                self.keep(found);
            }
            round += 1;
            length = (2 * length).min(MOST_STEPS);
        }
    }

    fn is_settled(&self) -> bool {
        self.fresh.iter().filter(|&&loss| loss < SAME * self.kept[0].loss).count() >= CONFIRMATIONS
    }

    fn anneal(
        &self,
        origin: Origin,
        steps: u64,
        random: &mut Random,
        control: &Control,
    ) -> (Found, u64) {
        let mut rough = Annealer::<PASTS>::new(self.problem);
        let (start, heat) = match origin {
            Origin::Fresh => {
                let (words, order) = self.fresh_codebook(random);
                (rough.start(words, order), HOT)
            }
            Origin::Kept => {
                let rank = random.uniform().powi(3) * self.kept.len() as f64;
                (self.kept[(rank as usize).min(self.kept.len() - 1)].clone(), WARM)
            }
            Origin::Best => (self.kept[0].clone(), COLD),
        };
        // One word is a part of all errors, and the best heat is not known: the runs spread around
        // it.
        let unit = if self.problem.permutes { 2.0 } else { 1.0 / self.problem.rules.size() as f64 };
        let hot = heat * unit * libm::exp2(2.0 * random.uniform() - 1.0);
        let (cold, polishing) = ((COLD * unit.min(0.1)).min(0.2 * hot), steps / POLISHING);
        let (found, taken) = rough.run(start, [hot, cold], steps - polishing, random, control);
        let mut fine = Annealer::<FINE_PASTS>::new(self.problem);
        let (found, polished) =
            fine.run(found, [0.5 * cold, 0.05 * cold], polishing, random, control);
        (found, taken + polished)
    }

    fn fresh_codebook(&self, random: &mut Random) -> (Vec<u16>, Vec<usize>) {
        let rules = &self.problem.rules;
        let mut order: Vec<_> = (0..rules.length).collect();
        if !self.problem.permutes {
            let density = 0.15 + 0.35 * random.uniform();
            if let Some(words) = start::scattered(rules, density, random) {
                return (words, order);
            }
        }
        let free = &mut order[if rules.systematic { rules.message_bits } else { 0 }..];
        (1..free.len()).for_each(|last| free.swap(last, random.below(last + 1)));
        (self.fallback.iter().map(|&word| reordered(word, &order)).collect(), order)
    }

    /// Of codebooks that differ only in their messages or thresholds, the best one stays.
    fn keep(&mut self, found: Found) {
        let identity = |found: &Found| {
            let mut words = found.candidate.words.clone();
            if !self.problem.permutes {
                words.sort_unstable();
            }
            words
        };
        let new = identity(&found);
        match self.kept.iter_mut().find(|kept| identity(kept) == new) {
            Some(kept) if kept.loss <= found.loss => {}
            Some(kept) => *kept = found,
            None => self.kept.push(found),
        }
        self.kept.sort_by(|first, second| first.loss.total_cmp(&second.loss));
        self.kept.truncate(KEPT);
    }
}
