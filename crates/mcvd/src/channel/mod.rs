//! Channels: their taps, their count models, and fast draws from them.

mod absorbing;
mod alias;
pub(crate) mod arrivals;
mod background;
pub(crate) mod brownian;
mod cache;
pub(crate) mod counter;
mod curve;
pub(crate) mod geometry;
mod given;
pub(crate) mod history;
mod multinomial;
pub(crate) mod pmf;
mod response;
pub(crate) mod screen;
mod series;
mod settings;
pub(crate) mod tap_law;
mod timing;
mod whole_counts;

pub use self::arrivals::Counts;
pub use self::background::Tail;
pub use self::settings::Channel;
pub use self::timing::Delay;
