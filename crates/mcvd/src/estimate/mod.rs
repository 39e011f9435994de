//! The three methods that find the error rates of a link with a ready receiver, and their
//! intervals.

// Each module uses only those above it.
pub(crate) mod diagram;
pub(crate) mod tally;
mod work;

pub(crate) mod count;
pub(crate) mod sample;

pub(crate) mod exact;
pub(crate) mod rare;

pub(crate) mod applicable;
