//! The folder that a report is written to.

use std::path::{Path, PathBuf};

use super::plan::Part;
use crate::error::Result;
use crate::figure::FigureFormat;
use crate::output::{check_writable, prepare_folder};

/// A folder in which every file of a report is known to be writable.
pub struct ReportFolder(PathBuf);

impl ReportFolder {
    /// Makes the folder if it is missing, and writes nothing in it yet.
    pub fn new(path: &Path) -> Result<Self> {
        prepare_folder(path)?;
        let folder = Self(path.to_owned());
        check_writable(&folder.page())?;
        check_writable(&folder.results())?;
        for part in Part::FIGURES {
            for format in FigureFormat::ALL {
                check_writable(&folder.figure(part, format))?;
            }
        }
        Ok(folder)
    }

    /// The path of `report.html`.
    pub fn page(&self) -> PathBuf {
        self.0.join("report.html")
    }

    pub(super) fn results(&self) -> PathBuf {
        self.0.join("results.csv")
    }

    pub(super) fn figure(&self, part: Part, format: FigureFormat) -> PathBuf {
        self.0.join(part.name()).with_extension(format.extension())
    }
}
