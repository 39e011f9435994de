//! Tables, numbers for reading, and files that are written whole or not at all.

mod aligned;
mod files;
mod formula;
pub(crate) mod latex;
mod latex_signs;
pub(crate) mod number;
pub(crate) mod refusals;
mod table;
mod windows_names;
pub(crate) mod wrap;

pub(crate) use aligned::write_stacked;
pub use files::write_files;
pub(crate) use files::{
    check_writable, check_writable_as_csv, failed_to_write, prepare_folder, remove_drafts,
    write_each, write_in_steps,
};
pub(crate) use formula::unguarded;
pub(crate) use table::{Cell, Record};
pub use table::{Format, Table};
