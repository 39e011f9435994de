//! Runs added up in order, round by round, and the rule that ends them.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::guide::{LargestRisks, SeenRisk};
use super::summary::{FEWEST_RUNS, Summary};
use crate::outcome::{Estimate, Stop};

/// The guide learns after each round of runs, and each round is twice as long as the last.
const FIRST_ROUND: u64 = 8;

/// The outcome of one run.
#[derive(Serialize, Deserialize)]
pub(crate) struct Run {
    /// ln of the BER and of the word error rate.
    pub(super) logs: [f64; 2],
    pub(super) endless: bool,
    pub(super) seen_risks: Vec<SeenRisk>,
}

/// All that the next run depends on, and so what a checkpoint keeps.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct State {
    pub(super) precision: f64,
    pub(super) round: u64,
    pub(super) this_round: Summary,
    pub(super) both_rounds: Summary,
    endless: bool,
    /// What was seen before this round, and up to now.
    pub(super) learnt: LargestRisks,
    pub(super) seen: LargestRisks,
}

/// What the runs of one round share.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Round {
    pub(super) number: u64,
    pub(super) learnt: LargestRisks,
    /// The stages that its opening run found.
    pub(super) schedule: Vec<f64>,
}

impl State {
    /// Goes on from `resumed`, if an unbroken estimate would have passed through it.
    pub(super) fn new(precision: f64, resumed: Option<Self>) -> Self {
        Self {
            precision,
            ..resumed.filter(|saved| saved.precision >= precision).unwrap_or_default()
        }
    }

    pub(super) fn next_round(self) -> Self {
        let Self { precision, round, this_round: both_rounds, seen, .. } = self;
        let learnt = seen.clone();
        Self { precision, round: round + 1, both_rounds, learnt, seen, ..Self::default() }
    }

    /// The numbers of the runs that are left in this round.
    pub fn remaining(&self) -> Range<u64> {
        self.this_round.runs()..FIRST_ROUND << self.round.min(8)
    }

    /// Takes the next run.
    pub fn add(&mut self, run: &Run) {
        self.this_round.add(run.logs);
        self.both_rounds.add(run.logs);
        self.seen.add(&run.seen_risks);
        self.endless |= run.endless;
    }

    /// Why no more runs are wanted, if none are.
    pub fn stop_reason(&self) -> Option<Stop> {
        match self.endless || self.both_rounds.is_hopeless() {
            true => Some(Stop::Degenerate),
            false => self.both_rounds.is_within(self.precision).then_some(Stop::Precision),
        }
    }

    /// The runs that the estimate rests on.
    pub fn runs(&self) -> u64 {
        self.both_rounds.runs()
    }

    /// Roughly how much is done.
    pub fn fraction(&self) -> f64 {
        let towards_precision = (self.precision / self.both_rounds.rates()[0].precision()).powi(2);
        towards_precision.min(self.runs() as f64 / FEWEST_RUNS as f64)
    }

    pub fn estimate(&self, stop: Stop) -> Estimate {
        self.both_rounds.estimate(stop, self.endless)
    }
}
