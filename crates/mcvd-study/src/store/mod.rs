//! Results and checkpoints, kept on disk as they come.

mod journal;
mod ledger;
mod task;

use std::path::Path;
use std::sync::{Mutex, MutexGuard};

use journal::Journal;
pub(crate) use ledger::Ledger;
use ledger::{Entry, Finding};
pub(crate) use task::Task;

use crate::error::Result;
use crate::measurement::Measurement;

const FILE_NAME: &str = "store.log";

/// The store of one folder, locked against other runs until it is dropped.
pub struct Store {
    state: Mutex<(Ledger, Journal)>,
    warning: Option<String>,
}

impl Store {
    /// Opens the store in `folder`, or starts one there.
    pub fn open(folder: &Path) -> Result<Self> {
        let path = folder.join(FILE_NAME);
        let (journal, contents) = Journal::open(&path)?;
        let damaged = contents.damaged_lines;
        let warning = (damaged > 0).then(|| {
            format!(
                "{}: lines that are damaged were left out ({damaged}); what they held is \
                 computed again",
                path.display()
            )
        });
        Ok(Self { state: Mutex::new((contents.entries.into_iter().collect(), journal)), warning })
    }

    pub(crate) fn exists_in(folder: &Path) -> bool {
        folder.join(FILE_NAME).exists()
    }

    /// What the store in `folder` holds now. This takes no lock and writes nothing.
    pub(crate) fn peek(folder: &Path) -> Result<Ledger> {
        Ok(journal::read(&folder.join(FILE_NAME))?.entries.into_iter().collect())
    }

    /// What the user should know about the state in which the store was found.
    pub fn warning(&self) -> Option<&str> {
        self.warning.as_deref()
    }

    pub(crate) fn result(&self, task: &Task) -> Option<Measurement> {
        self.state().0.result(task).cloned()
    }

    pub(crate) fn checkpoint(&self, task: &Task) -> Option<String> {
        self.state().0.checkpoint(task).map(str::to_owned)
    }

    pub(crate) fn save_result(&self, task: &Task, measurement: Measurement) -> Result<()> {
        self.save(Entry { task: task.clone(), finding: Finding::Result(measurement.into()) })
    }

    pub(crate) fn save_checkpoint(&self, task: &Task, checkpoint: String) -> Result<()> {
        self.save(Entry { task: task.clone(), finding: Finding::Checkpoint(checkpoint) })
    }

    fn save(&self, entry: Entry) -> Result<()> {
        let (ledger, journal) = &mut *self.state();
        journal.append(&entry)?;
        ledger.insert(entry);
        if journal.has_outgrown_its_contents() { journal.rewrite(ledger.entries()) } else { Ok(()) }
    }

    /// Drops superseded and damaged lines, and waits until the rest is on the disk.
    pub(crate) fn settle(&self) -> Result<()> {
        let (ledger, journal) = &mut *self.state();
        if journal.lines() > ledger.entries().count() {
            journal.rewrite(ledger.entries())
        } else {
            journal.sync()
        }
    }

    fn state(&self) -> MutexGuard<'_, (Ledger, Journal)> {
        self.state.lock().expect("no thread panics while it holds the store")
    }
}

#[cfg(test)]
mod tests;
