//! Channels: their taps, their count models, and fast draws from them.

mod absorbing;
mod alias;
pub(crate) mod arrivals;
mod background;
pub(crate) mod brownian;
mod cache;
mod convolution;
pub(crate) mod counter;
mod curve;
mod digits;
mod duct;
mod far_taps;
#[cfg(test)]
mod fit;
mod gaussian;
pub(crate) mod geometry;
mod given;
pub(crate) mod history;
mod kind;
mod laplace;
mod line;
mod multinomial;
mod normals;
mod observed;
mod passive;
pub(crate) mod pmf;
mod repeats;
mod response;
pub(crate) mod screen;
mod series;
mod settings;
mod staircase;
pub(crate) mod tap_law;
mod timing;
mod whole_counts;

pub use self::arrivals::Counts;
pub use self::background::Tail;
pub use self::kind::ChannelKind;
pub use self::settings::Channel;
pub use self::timing::Delay;
