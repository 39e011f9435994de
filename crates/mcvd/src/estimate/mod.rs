//! Estimators: from a link to its error rates.

mod applicable;
mod checkpoint;
pub mod cluster;
mod control;
mod count;
mod diagram;
mod estimator;
mod exact;
mod monitor;
mod outcome;
mod point;
mod rare;
mod relay;
mod revision;
mod sample;
mod subject;
mod tally;
mod tune;
mod wire;

pub use self::checkpoint::Checkpoint;
pub use self::estimator::Estimator;
pub use self::monitor::Monitor;
pub use self::outcome::{Estimate, Method, Stop};
pub use self::revision::EarlierIdentity;

// What the search for codes builds on.
pub(crate) use self::applicable::tuning_system;
pub(crate) use self::control::{Control, SpareThreads};
pub(crate) use self::exact::{Evidence, Exact, obstacle as exact_obstacle};
pub(crate) use self::tune::{Domain, Valley};
