//! From the text that users type to links and estimators.

mod channels;
mod codebook;
mod codes;
mod options;
mod settings;
mod study;
mod sweep;
mod taps;
mod units;

pub(crate) use channels::{TapsFile, channels, states};
pub use codes::read_code;
pub(crate) use options::Options;
pub use settings::Settings;
pub use study::{Point, Study};
pub(crate) use sweep::Axis;
