//! Tables, numbers for reading, and files that are written whole or not at all.

mod files;
mod formula;
pub(crate) mod number;
mod table;

pub(crate) use files::{check_writable, prepare_folder, write_files};
pub(crate) use formula::unguarded;
pub(crate) use table::{Cell, Record};
pub use table::{Format, Table};
