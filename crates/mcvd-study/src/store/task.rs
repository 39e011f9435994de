//! What decides a result.

use mcvd::EarlierIdentity;
use serde::{Deserialize, Serialize};

use crate::error::Result;
use crate::input::Point;

/// Equal tasks give equal results, whatever their codes and files are called.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Task {
    /// Covers the physical link, the seed and the revision of the algorithms.
    pub(crate) identity: String,
    pub(super) method: String,
    pub(super) precision: f64,
    pub(super) words: Option<u64>,
    pub(super) max_seconds: Option<f64>,
    /// What earlier releases stored it under.
    #[serde(skip)]
    pub(super) earlier: Vec<EarlierIdentity>,
}

impl PartialEq for Task {
    fn eq(&self, other: &Self) -> bool {
        self.identity == other.identity && self.asks_as(other)
    }
}

impl Task {
    pub(crate) fn of(point: &Point) -> Result<Self> {
        let options = &point.options;
        let (identity, earlier) = options.estimator().identities(&point.link)?;
        Ok(Self {
            identity,
            earlier,
            method: options.method.to_string(),
            precision: options.precision,
            words: options.words,
            max_seconds: options.max_seconds,
        })
    }

    /// Whether the two ask the same of their links.
    pub(super) fn asks_as(&self, other: &Self) -> bool {
        self.has_goal_of(other) && self.max_seconds == other.max_seconds
    }

    /// Whether they do so but for their time limits.
    pub(super) fn has_goal_of(&self, other: &Self) -> bool {
        (&self.method, self.precision, self.words) == (&other.method, other.precision, other.words)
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
