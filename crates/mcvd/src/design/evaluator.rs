//! The search's shortcut to a candidate's bit error rate. No figure of it is ever reported.

use std::ops::ControlFlow::{self, Break, Continue};

use super::confusion::{BINDING, Confusion};
use super::problem::{Candidate, Problem};
use super::quick_link::{PASTS, Pasts};
use super::readings::Reader;
use super::word::{LONGEST, distance, restored};

/// Received words are followed down to this share of a message's wrong bits, roughly and finely.
const RESOLUTIONS: [f64; 2] = [4e-3, 4e-4];
/// Candidates below this many wrong bits are all as good.
const LEAST_LOSS: f64 = 1e-130;

/// What is known of one candidate. A loss is wrong bits, summed over the messages.
pub(super) struct Evaluation<const LANES: usize> {
    /// On the worst link.
    pub loss: f64,
    /// On all links together.
    total: f64,
    cutoff: f64,
    levels: [f64; LONGEST],
    pasts: Vec<Pasts<LANES>>,
    confusion: Confusion,
    /// The total if a message were never sent, once it has been asked for.
    without: Vec<Option<f64>>,
}

impl<const LANES: usize> Evaluation<LANES> {
    pub fn new(problem: &Problem) -> Self {
        Self {
            loss: 1.0,
            total: 1.0,
            cutoff: 0.0,
            levels: [0.0; LONGEST],
            pasts: Vec::new(),
            confusion: Confusion::new(problem.rules.length, problem.rules.message_bits),
            without: vec![None; problem.rules.size()],
        }
    }

    fn total_up(&mut self, by_link: &mut [f64]) {
        self.confusion.losses(by_link);
        self.loss = by_link.iter().copied().fold(LEAST_LOSS, f64::max);
        self.total = by_link.iter().sum::<f64>().max(LEAST_LOSS);
        self.without.fill(None);
    }

    /// Lets two messages trade their words, if the loss then stays below `limit`.
    pub fn trade(&mut self, first: usize, second: usize, limit: f64) -> bool {
        let mut by_link = vec![0.0; self.pasts.len()];
        self.confusion.trade(first, second);
        self.confusion.losses(&mut by_link);
        let traded = by_link.iter().all(|&loss| loss < limit);
        if traded {
            by_link.fill(0.0);
            self.total_up(&mut by_link);
        } else {
            self.confusion.trade(first, second);
        }
        traded
    }
}

pub(super) struct Evaluator<'a, const LANES: usize> {
    problem: &'a Problem,
    corrected_flips: Vec<u16>,
    reader: Reader<LANES>,
}

impl<'a, const LANES: usize> Evaluator<'a, LANES> {
    pub fn new(problem: &'a Problem) -> Self {
        Self { problem, corrected_flips: problem.rules.corrected_flips(), reader: Reader::new() }
    }

    /// `expected` is a guess of the loss. One that is too low costs time, not accuracy.
    pub fn evaluate(
        &mut self,
        candidate: &Candidate,
        mut expected: f64,
        evaluation: &mut Evaluation<LANES>,
    ) {
        let quick_links = &self.problem.quick_links;
        evaluation.levels = self.problem.levels(candidate);
        evaluation.pasts.clear();
        evaluation
            .pasts
            .extend(quick_links.iter().map(|quick_link| quick_link.pasts(&candidate.words)));
        loop {
            let resolution = RESOLUTIONS[usize::from(LANES > PASTS)];
            evaluation.cutoff = resolution * expected / candidate.words.len() as f64;
            self.tally(candidate, evaluation);
            if evaluation.loss >= 0.4 * expected {
                return;
            }
            expected = evaluation.loss.max(1e-4 * expected);
        }
    }

    fn tally(&mut self, candidate: &Candidate, evaluation: &mut Evaluation<LANES>) {
        let Evaluation { confusion, pasts, levels, cutoff, .. } = evaluation;
        let mut by_link = vec![0.0; pasts.len()];
        confusion.clear();
        for (message, &word) in candidate.words.iter().enumerate() {
            for (link, quick_link) in self.problem.quick_links.iter().zip(&*pasts).enumerate() {
                let _ = self.reader.read(
                    word,
                    quick_link,
                    levels,
                    *cutoff,
                    &mut |received, probability| {
                        match &self.problem.kept_decoder {
                            None => confusion.claim(received, message, link, probability),
                            Some(table) => {
                                let decoded =
                                    table[usize::from(restored(received, &candidate.order))];
                                by_link[link] +=
                                    probability * distance(decoded, message as u16) as f64;
                            }
                        }
                        Continue(())
                    },
                );
            }
            if self.problem.kept_decoder.is_none() {
                self.corrected_flips
                    .iter()
                    .for_each(|flips| confusion.claim(word ^ flips, message, 0, BINDING));
            }
        }
        evaluation.total_up(&mut by_link);
    }

    /// Whether the loss might stay below `limit` if `message` took `word`. This leaves out how the
    /// word changes the interference, and so costs one word's work at most.
    pub fn is_promising(
        &mut self,
        evaluation: &mut Evaluation<LANES>,
        message: usize,
        word: u16,
        limit: f64,
    ) -> bool {
        let Evaluation { confusion, pasts, levels, cutoff, without, .. } = evaluation;
        let without = *without[message].get_or_insert_with(|| confusion.loss_without(message));
        let mut room = limit * evaluation.total / evaluation.loss - without;
        let mut claim = |received: u16, weight: f64| -> ControlFlow<()> {
            room -= confusion.added_loss(received, message, weight);
            if room > 0.0 { Continue(()) } else { Break(()) }
        };
        let corrects = self.problem.rules.corrects();
        let bound = self.corrected_flips.iter().try_for_each(|flips| claim(word ^ flips, BINDING));
        let mut claim_others =
            |received: u16, probability: f64| match distance(received, word) > corrects {
                true => claim(received, probability),
                false => Continue(()),
            };
        let mut quick_links = self.problem.quick_links.iter().zip(&*pasts);
        bound.is_continue()
            && quick_links
                .try_for_each(|quick_link| {
                    self.reader.read(word, quick_link, levels, *cutoff, &mut claim_others)
                })
                .is_continue()
    }
}
