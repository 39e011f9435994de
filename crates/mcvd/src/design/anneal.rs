//! One run of simulated annealing on the logarithm of the error rate.

use super::evaluator::{Evaluation, Evaluator};
use super::moves::{self, Move};
use super::problem::{Candidate, Problem};
use super::quick_link::QuickLink;
use super::word::LONGEST;
use crate::execution::control::Control;
use crate::random::Random;

/// Steps between two looks at the clock.
const UNWATCHED_STEPS: u64 = 16;
/// How hopeful a new word's first look is: always, and for clearing all of the old one's spill.
const HOPE: [f64; 2] = [0.15, 0.4];

#[derive(Clone, Debug)]
pub(super) struct Found {
    pub candidate: Candidate,
    pub loss: f64,
}

pub(super) struct Annealer<'a, const LANES: usize> {
    problem: &'a Problem,
    evaluator: Evaluator<'a, LANES>,
    current: Evaluation<LANES>,
    trial: Evaluation<LANES>,
}

impl<'a, const LANES: usize> Annealer<'a, LANES> {
    pub fn new(problem: &'a Problem) -> Self {
        let (current, trial) = (Evaluation::new(problem), Evaluation::new(problem));
        Self { problem, evaluator: Evaluator::new(problem), current, trial }
    }

    /// A codebook with the best of a few common thresholds.
    pub fn start(&mut self, words: Vec<u16>, order: Vec<usize>) -> Found {
        let quick_links = &self.problem.quick_links;
        let largest =
            |quick_link: &QuickLink| quick_link.arriving_share() * quick_link.molecules(&words);
        let reach =
            quick_links.iter().map(largest).fold(0.0, f64::max) / quick_links[0].molecules(&words);
        let floor = quick_links[0].steady(&words) / quick_links[0].molecules(&words);
        let mut best = Found {
            candidate: Candidate { words, order, shares: [reach; LONGEST] },
            loss: f64::MAX,
        };
        let mut try_share = |best: &mut Found, share: f64| {
            let candidate = Candidate { shares: [share; LONGEST], ..best.candidate.clone() };
            self.evaluator.evaluate(&candidate, best.loss.min(1.0), &mut self.trial);
            if self.trial.loss < best.loss {
                *best = Found { candidate, loss: self.trial.loss };
            }
        };
        (1..=10)
            .for_each(|step| try_share(&mut best, floor + reach * libm::pow(0.83, step.into())));
        for factor in [1.09, 1.04, 1.02] {
            let rise = best.candidate.shares[0] - floor;
            try_share(&mut best, floor + rise * factor);
            try_share(&mut best, floor + rise / factor);
        }
        best
    }

    /// Cools from the first temperature to the second. Returns the best candidate on the way, and
    /// the steps that were taken.
    pub fn run(
        &mut self,
        start: Found,
        [hot, cold]: [f64; 2],
        steps: u64,
        random: &mut Random,
        control: &Control,
    ) -> (Found, u64) {
        let mut candidate = start.candidate;
        self.evaluator.evaluate(&candidate, start.loss, &mut self.current);
        let mut best = Found { candidate: candidate.clone(), loss: self.current.loss };
        let (mut temperature, cooling) = (hot, libm::pow(cold / hot, 1.0 / steps.max(1) as f64));
        for step in 0..steps {
            if step % UNWATCHED_STEPS == 0 && control.halted().is_some() {
                return (best, step);
            }
            temperature *= cooling;
            let Some(change) = moves::draw(self.problem, &candidate, random) else { continue };
            let limit = self.current.loss * libm::exp(temperature * random.exponential());
            self.try_move(&mut candidate, change, limit);
            if self.current.loss < best.loss {
                best = Found { candidate: candidate.clone(), loss: self.current.loss };
            }
        }
        (best, steps)
    }

    /// Makes the move if the loss then stays below `limit`.
    fn try_move(&mut self, candidate: &mut Candidate, change: Move, limit: f64) {
        let changed = match change {
            Move::Trade(first, second) => {
                if self.current.trade(first, second, limit) {
                    candidate.words.swap(first, second);
                }
                return;
            }
            Move::Word { message, word } => {
                let mut changed = candidate.clone();
                changed.words[message] = word;
                let hope = limit * self.relief(candidate, &changed, message);
                if !self.evaluator.is_promising(&mut self.current, message, word, hope) {
                    return;
                }
                changed
            }
            Move::Whole(changed) => changed,
        };
        self.evaluator.evaluate(&changed, self.current.loss, &mut self.trial);
        if self.trial.loss < limit {
            *candidate = changed;
            std::mem::swap(&mut self.current, &mut self.trial);
        }
    }

    /// The factor that a new word may win back, by less interference or by more molecules for a 1.
    fn relief(&self, old: &Candidate, new: &Candidate, message: usize) -> f64 {
        let quick_link = &self.problem.quick_links[0];
        let depth = libm::log(old.words.len() as f64 / self.current.loss).max(1.0);
        let growth = quick_link.molecules(&new.words) / quick_link.molecules(&old.words) - 1.0;
        let [before, after] =
            [old, new].map(|candidate| quick_link.spill(candidate.words[message], 1)[0][0]);
        let cleared = ((before - after) / (before + 1e-300)).max(0.0);
        libm::exp(
            0.7 * depth * growth + (HOPE[0] + HOPE[1] * cleared) * depth / old.words.len() as f64,
        )
    }
}
