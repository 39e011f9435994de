use std::io;
use std::path::PathBuf;

/// Why a study could not be set up, drawn or saved.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A setting breaks a rule. The text names the value, the rule and the way out.
    #[error("{0}")]
    Input(String),
    /// The library refused a code, a link or an estimator.
    #[error(transparent)]
    Refused(#[from] mcvd::Error),
    /// A file or folder could not be written.
    #[error("cannot write {}: {source}", path.display())]
    Write {
        /// The file or folder.
        path: PathBuf,
        /// What the system said.
        source: io::Error,
    },
    /// The store could not be read.
    #[error("cannot read {}: {source}", path.display())]
    Read {
        /// The file.
        path: PathBuf,
        /// What the system said.
        source: io::Error,
    },
    /// Another run holds the lock on this folder.
    #[error("another run is using {}; wait for it to end, or choose another folder", .0.display())]
    Busy(PathBuf),
    /// Saving failed in the course of a run. What the store held before is intact.
    #[error("{0}; once that is mended, the same command goes on from what is stored")]
    Unsaved(Box<Error>),
    /// A cluster could not be reached, or failed. What the store held before is intact.
    #[error("{0}")]
    Cluster(String),
    /// A figure or the report could not be rendered.
    #[error("cannot render {0}")]
    Render(String),
}

impl Error {
    /// Whether other input would mend it.
    pub fn is_bad_input(&self) -> bool {
        matches!(self, Self::Input(_) | Self::Refused(_))
    }
}

/// A result with this crate's [`Error`].
pub type Result<T> = std::result::Result<T, Error>;
