//! Points on the workers of a cluster. This serves mcvd's own packages, and may change at any time.
//!
//! One task takes a point through its tuning and the choice of a method. If it is not done soon
//! after, it comes back, and ranges of its numbered chunks or runs go to all workers. They are
//! added up in order under the same rule as on one machine, so the counts are the same.

mod dispatch;
mod message;
mod pieces;
mod remote_point;
mod splitter;
mod worker;

pub use self::dispatch::{Executor, News, estimate_all};
pub use self::worker::perform;
