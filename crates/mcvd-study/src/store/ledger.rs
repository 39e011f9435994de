//! What a store holds, and which of it answers a task.

use std::collections::BTreeMap;
use std::mem::discriminant;

use mcvd::EarlierIdentity;
use serde::{Deserialize, Serialize};

use super::task::Task;
use crate::measurement::Measurement;
use crate::remarks::Remark;

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Entry {
    pub(super) task: Task,
    #[serde(flatten)]
    pub(super) finding: Finding,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Finding {
    Result(Box<Measurement>),
    Checkpoint(String),
}

impl Entry {
    fn supersedes(&self, earlier: &Self) -> bool {
        let is_same_task = match self.finding {
            Finding::Result(_) => self.task == earlier.task,
            Finding::Checkpoint(_) => self.task.has_goal_of(&earlier.task),
        };
        is_same_task && discriminant(&self.finding) == discriminant(&earlier.finding)
    }
}

/// The latest entries of each identity, oldest first.
#[derive(Default)]
pub(crate) struct Ledger(BTreeMap<String, Vec<Entry>>);

impl Ledger {
    pub(super) fn insert(&mut self, entry: Entry) {
        let entries = self.0.entry(entry.task.identity.clone()).or_default();
        entries.retain(|earlier| !entry.supersedes(earlier));
        entries.push(entry);
    }

    pub(super) fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.0.values().flatten()
    }

    fn about(&self, identity: &str) -> impl DoubleEndedIterator<Item = &Entry> + use<'_> {
        self.0.get(identity).into_iter().flatten()
    }

    /// A result that the clock did not cut short holds under any time limit.
    fn result_under(&self, identity: &str, task: &Task) -> Option<&Measurement> {
        self.about(identity).rev().find_map(|entry| {
            let Finding::Result(measurement) = &entry.finding else { return None };
            (entry.task.asks_as(task) || measurement.is_complete() && entry.task.has_goal_of(task))
                .then_some(&**measurement)
        })
    }

    /// One of an earlier release stands too, unless it was wrong. The user then hears why.
    pub(crate) fn result(&self, task: &Task) -> Option<&Measurement> {
        let standing = |earlier: &EarlierIdentity| {
            let measurement = self.result_under(&earlier.identity, task)?;
            let Some(fault) = earlier.fault(measurement.method.parse().ok()?) else {
                return Some(measurement);
            };
            let version = &measurement.version;
            Remark::Note(format!("some results of mcvd {version} are computed again: {fault}"))
                .tell();
            None
        };
        self.result_under(&task.identity, task).or_else(|| task.earlier.iter().find_map(standing))
    }

    /// The checkpoint of the task itself, or else of the one that comes nearest without passing
    /// it.
    pub(crate) fn checkpoint(&self, task: &Task) -> Option<&str> {
        let usable = self.about(&task.identity).filter_map(|entry| match &entry.finding {
            Finding::Checkpoint(text) if entry.task.leads_to(task) => Some((&entry.task, text)),
            _ => None,
        });
        let nearest = usable.max_by(|(one, _), (other, _)| {
            one.words.cmp(&other.words).then(other.precision.total_cmp(&one.precision))
        });
        nearest.map(|(_, text)| text.as_str())
    }
}

impl FromIterator<Entry> for Ledger {
    fn from_iter<I: IntoIterator<Item = Entry>>(entries: I) -> Self {
        let mut ledger = Self::default();
        entries.into_iter().for_each(|entry| ledger.insert(entry));
        ledger
    }
}
