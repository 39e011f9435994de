//! From the text that users type to links and estimators.

mod channels;
mod codebook;
mod codes;
mod json_object;
mod keys;
mod options;
mod physics;
mod script;
mod settings;
mod shared;
mod study;
mod study_file;
mod sweep;
mod taps;
mod units;

pub(crate) use channels::{TapsFile, channels, states};
pub(crate) use codebook::designed::text as designed_text;
pub use codebook::{code_of_checks, code_of_words};
pub(crate) use codes::file_of;
pub use codes::read_code;
pub(crate) use physics::{particles_warning, physics_cells, physics_in_words};
pub(crate) use settings::NAMES as SETTING_NAMES;
pub use settings::Settings;
pub use study::{Point, Study};
pub(crate) use study_file::{DEFAULT_TARGET_BER, StudyFile, target_bers};
pub(crate) use sweep::{Axis, MOST_POINTS};
pub(crate) use taps::{TRACE_FORMAT, TRACE_FORMAT_NAME};
pub(crate) use units::{Quantity, parse_count};
