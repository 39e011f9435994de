//! The folder that a report and its store are written to.

use std::fs;
use std::path::{Path, PathBuf};

use super::file_names::PAGE;
use super::outline::Outline;
use crate::error::{Error, Result};
use crate::output::{check_writable, prepare_folder, remove_drafts};
use crate::store::Store;

/// The footer of every report.
const SIGNATURE: &str = "<footer>Written by mcvd ";

/// A folder that no other run is using, and in which a report's files are known to be writable.
pub struct ReportFolder {
    path: PathBuf,
    store: Store,
}

impl ReportFolder {
    /// Makes the folder if it is missing, and opens its store.
    pub fn open(path: &Path, outline: &Outline) -> Result<Self> {
        prepare_folder(path)?;
        let files: Vec<_> = outline.file_names().iter().map(|name| path.join(name)).collect();
        files.iter().try_for_each(|file| check_writable(file))?;
        if let Some(file) = files.iter().find(|file| file.exists())
            && !holds_earlier_run(path)
        {
            return Err(Error::Input(format!(
                "the report would replace {}, which no earlier run wrote; move it away, or choose \
                 another folder",
                file.display()
            )));
        }
        let store = Store::open(path)?;
        remove_drafts(path);
        Ok(Self { path: path.to_owned(), store })
    }

    /// The results of this and earlier runs.
    pub fn store(&self) -> &Store {
        &self.store
    }

    /// The path of `report.html`.
    pub fn page(&self) -> PathBuf {
        self.path_of(PAGE)
    }

    pub(super) fn path_of(&self, name: &str) -> PathBuf {
        self.path.join(name)
    }
}

/// The page counts too, as its store may have been deleted to start afresh.
fn holds_earlier_run(folder: &Path) -> bool {
    Store::exists_in(folder)
        || fs::read_to_string(folder.join(PAGE)).is_ok_and(|page| page.contains(SIGNATURE))
}
