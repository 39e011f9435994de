//! The `mcvd` command as a library, for the program and the Python package. It is internal, and
//! may change in any release.

#[doc(hidden)]
pub mod bits;
mod cli;
mod commands;
mod console;
#[allow(missing_docs)]
mod failure;
mod flags;
mod interrupt;
mod progress;
mod reporting;
mod request;
mod scheduler;

pub use cli::{run, run_with};
#[doc(hidden)]
pub use failure::Failure;
