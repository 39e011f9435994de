//! Why a command failed.

use std::io;

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error("{0}")]
    Input(String),
    #[error(transparent)]
    Refused(#[from] mcvd::Error),
    #[error(transparent)]
    Study(#[from] mcvd_study::Error),
    #[error("cannot read standard input: {0}")]
    Read(io::Error),
    #[error("cannot write to standard output: {0}")]
    Print(io::Error),
}

pub type Result<T = ()> = std::result::Result<T, Failure>;

impl Failure {
    pub fn is_bad_input(&self) -> bool {
        match self {
            Self::Input(_) | Self::Refused(_) => true,
            Self::Study(error) => error.is_bad_input(),
            Self::Read(_) | Self::Print(_) => false,
        }
    }

    /// The reader has all that it wants, as with `| head`.
    pub fn is_closed_pipe(&self) -> bool {
        matches!(self, Self::Print(error) if error.kind() == io::ErrorKind::BrokenPipe)
    }
}
