//! Tables that need no estimator: a code's parameters, a channel's taps, expected ISI.

mod code;
mod isi;
mod listed;
mod particles;
mod profile;
mod rate;
mod taps;

pub use code::{CodeSheet, families};
pub use isi::isi;
pub use particles::particles;
pub use profile::Profile;
pub use rate::codes_of_rate;
pub use taps::taps;
