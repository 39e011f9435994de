//! Channels: their taps, their count models, and fast draws from them.

mod alias;
pub(crate) mod arrivals;
pub(crate) mod brownian;
mod cache;
pub(crate) mod counter;
mod diffusion;
mod given;
pub(crate) mod history;
mod multinomial;
pub(crate) mod pmf;
pub(crate) mod scene;
pub(crate) mod screen;
mod series;
pub(crate) mod tap_law;
mod taps;
mod whole_counts;

pub use self::arrivals::Counts;
pub use self::diffusion::Channel;
