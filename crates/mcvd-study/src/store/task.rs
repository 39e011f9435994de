//! What decides a result.

use serde::{Deserialize, Serialize};

use crate::error::Result;
use crate::input::Point;

/// Equal tasks give equal results, whatever their codes and files are called.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Task {
    /// Covers the physical link, the seed and the revision of the algorithms.
    pub(crate) identity: String,
    pub(super) method: String,
    pub(super) precision: f64,
    pub(super) words: Option<u64>,
    pub(super) max_seconds: Option<f64>,
}

impl Task {
    pub(crate) fn of(point: &Point) -> Result<Self> {
        let options = &point.options;
        Ok(Self {
            identity: options.estimator().identity(&point.link)?,
            method: options.method.to_string(),
            precision: options.precision,
            words: options.words,
            max_seconds: options.max_seconds,
        })
    }

    /// Whether the two differ in their time limits at most.
    pub(super) fn has_goal_of(&self, other: &Self) -> bool {
        *self == Self { max_seconds: self.max_seconds, ..other.clone() }
    }

    /// Whether a run of `other`, on the same link, passes through every state of a run of this.
    pub(super) fn leads_to(&self, other: &Self) -> bool {
        let asks_no_more = match (self.words, other.words) {
            (Some(words), Some(more)) => words <= more,
            (None, None) => self.precision >= other.precision,
            _ => false,
        };
        asks_no_more && self.method == other.method
    }
}
