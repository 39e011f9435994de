//! What is wrong with a file, and where.

use std::fmt::Display;

use crate::error::Error;

/// The most bytes of a table, packed or unpacked.
pub(super) const MOST_BYTES: u64 = 1 << 30;

/// With these, a text and its grid take at most 1.5 GB together.
pub(super) const MOST_TEXT_BYTES: usize = 1 << 29;
pub(super) const MOST_CELLS: usize = 1 << 26;
pub(super) const MOST_CELL_BYTES: usize = 1 << 27;

#[derive(Debug)]
pub(super) struct Fault {
    /// The line of a text, or the row of a sheet or an array, from 1.
    pub line: Option<usize>,
    pub cause: String,
}

pub(super) type Reading<T> = Result<T, Fault>;

impl Fault {
    pub fn new(cause: impl Into<String>) -> Self {
        Self { line: None, cause: cause.into() }
    }

    pub fn at(line: usize, cause: impl Into<String>) -> Self {
        Self { line: Some(line), cause: cause.into() }
    }

    pub fn damaged(why: impl Display) -> Self {
        Self::new(format!("the file is damaged or cut short ({why}); save it again"))
    }

    pub fn too_many_cells() -> Self {
        Self::new(format!(
            "the table is past the limit of {MOST_CELLS} cells; keep fewer columns or rows"
        ))
    }

    pub fn too_large_unpacked() -> Self {
        Self::new("once unpacked, it is past the limit of 1 GiB for a table")
    }
}

/// The file that a fault is in.
#[derive(Clone)]
pub(super) struct Origin {
    pub name: String,
    /// What the file's rows are called.
    pub unit: &'static str,
}

impl Origin {
    pub fn error(&self, Fault { line, cause }: Fault) -> Error {
        let place = line.map(|line| format!(", {} {line}", self.unit)).unwrap_or_default();
        Error::Input(format!("{}{place}: {cause}", self.name))
    }
}
