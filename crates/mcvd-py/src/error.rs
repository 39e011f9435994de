//! Failures as Python's exceptions, with the command's messages.

use std::io;

use mcvd_study::Error as StudyError;
use pyo3::PyErr;
use pyo3::exceptions::{PyOSError, PyRuntimeError, PyValueError};

pub struct Error(PyErr);

pub type Result<T> = std::result::Result<T, Error>;

impl From<Error> for PyErr {
    fn from(error: Error) -> Self {
        error.0
    }
}

impl From<PyErr> for Error {
    fn from(error: PyErr) -> Self {
        Self(error)
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Self(error.into())
    }
}

impl From<mcvd::Error> for Error {
    fn from(error: mcvd::Error) -> Self {
        StudyError::from(error).into()
    }
}

impl From<mcvd_cli::Failure> for Error {
    fn from(failure: mcvd_cli::Failure) -> Self {
        let message = failure.to_string();
        Self(match failure.is_bad_input() {
            true => PyValueError::new_err(message),
            false => PyOSError::new_err(message),
        })
    }
}

impl From<StudyError> for Error {
    fn from(error: StudyError) -> Self {
        let message = error.to_string();
        Self(match error {
            _ if error.is_bad_input() => PyValueError::new_err(message),
            // The kind picks the subclass, such as `PermissionError`.
            StudyError::Write { source, .. } | StudyError::Read { source, .. } => {
                io::Error::new(source.kind(), message).into()
            }
            StudyError::Render(_) => PyRuntimeError::new_err(message),
            _ => PyOSError::new_err(message),
        })
    }
}
