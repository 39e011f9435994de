//! The numbered pieces that a point can share out: the sampler's chunks, or a round of rare runs.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::error::Result;
use crate::estimate::count::{ErrorCount, Errors, Plan};
use crate::estimate::rare::{Round, Run, State};
use crate::execution::relay::Handover;
use crate::outcome::{Estimate, Method, Stop};
use crate::wire::{decode, encode};

/// What any piece of a sum needs.
#[derive(Clone, Serialize, Deserialize)]
pub(super) enum PiecePlan {
    Chunks(Plan),
    Runs(Round),
}

/// The results of consecutive pieces.
#[derive(Serialize, Deserialize)]
pub(super) enum Pieces {
    Chunks(Vec<Errors>),
    Runs(Vec<Run>),
}

pub(super) enum PieceSum {
    Chunks(ErrorCount),
    Runs(State, Round),
}

impl PieceSum {
    pub fn of(handover: &Handover) -> Result<Self> {
        match handover.method.parse()? {
            Method::Rare => decode(&handover.state).map(|(state, round)| Self::Runs(state, round)),
            _ => decode(&handover.state).map(Self::Chunks),
        }
    }

    pub fn piece_plan(&self) -> PiecePlan {
        match self {
            Self::Chunks(count) => PiecePlan::Chunks(count.plan),
            Self::Runs(_, round) => PiecePlan::Runs(round.clone()),
        }
    }

    pub fn remaining(&self) -> Range<u64> {
        match self {
            Self::Chunks(count) => count.remaining(),
            Self::Runs(state, _) => state.remaining(),
        }
    }

    /// Takes the next pieces, up to the one that brings a reason to stop.
    pub fn add(&mut self, pieces: Pieces) -> Option<Stop> {
        match (self, pieces) {
            (Self::Chunks(count), Pieces::Chunks(chunks)) => {
                chunks.into_iter().find_map(|errors| {
                    count.add(errors);
                    count.stop_reason()
                })
            }
            (Self::Runs(state, _), Pieces::Runs(runs)) => runs.iter().find_map(|run| {
                state.add(run);
                state.stop_reason()
            }),
            _ => unreachable!("pieces are of the kind that the plan asked for"),
        }
    }

    pub fn fraction(&self) -> f64 {
        match self {
            Self::Chunks(count) => count.fraction(),
            Self::Runs(state, _) => state.fraction(),
        }
    }

    /// A guess at the pieces that are still needed: infinite while nothing tells.
    pub fn pieces_needed(&self) -> f64 {
        let done = match self {
            Self::Chunks(count) => count.remaining().start,
            Self::Runs(state, _) => state.runs(),
        };
        (done as f64 * (self.fraction().recip() - 1.0)).max(0.0)
    }

    /// The method and its state, as a checkpoint keeps them.
    pub fn saved(&self) -> (Method, Vec<u8>) {
        match self {
            Self::Chunks(count) => (Method::Sample, encode(&count.saved)),
            Self::Runs(state, _) => (Method::Rare, encode(state)),
        }
    }

    pub fn estimate(&self, stop: Stop) -> Estimate {
        match self {
            Self::Chunks(count) => count.estimate(stop),
            Self::Runs(state, _) => state.estimate(stop),
        }
    }
}
