//! Estimators: from a link to its error rates.

mod control;
mod estimator;
mod exact;
mod outcome;
mod point;
mod rare;
mod sample;
mod tally;
mod tune;

pub use self::control::Monitor;
pub use self::estimator::Estimator;
pub use self::outcome::{Estimate, Method, Stop};
