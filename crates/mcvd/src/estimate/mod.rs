//! Estimators: from a link to its error rates.

mod applicable;
mod checkpoint;
mod control;
mod diagram;
mod estimator;
mod exact;
mod monitor;
mod outcome;
mod point;
mod rare;
mod sample;
mod tally;
mod tune;

pub use self::checkpoint::Checkpoint;
pub use self::estimator::Estimator;
pub use self::monitor::Monitor;
pub use self::outcome::{Estimate, Method, Stop};
