//! Estimators: from a link to its error rates.

mod control;
mod estimator;
mod outcome;
mod point;
mod sample;
mod tally;

pub use self::control::Monitor;
pub use self::estimator::Estimator;
pub use self::outcome::{Estimate, Method, Stop};
