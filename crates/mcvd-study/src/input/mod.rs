//! From the text that users type to links and estimators.

mod channels;
mod options;
mod settings;
mod study;
mod sweep;
mod units;

pub(crate) use channels::channels;
pub(crate) use options::Options;
pub use settings::Settings;
pub use study::{Point, Study};
pub(crate) use sweep::Axis;
