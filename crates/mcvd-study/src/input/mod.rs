//! From the text that users type to links and estimators.

mod channels;
mod codebook;
mod codes;
mod grid;
mod inputs;
mod json_object;
mod keys;
mod label;
mod point;
mod script;
mod settings;
mod shared;
mod study;
mod study_file;
mod sweep;
mod table;
mod taps;
mod units;
mod variables;

pub(crate) use channels::{TapsFile, channels, particles_warning, warn_of_split_steps};
pub(crate) use codebook::designed::text as designed_text;
pub use codebook::{code_of_checks, code_of_sparse_checks, code_of_words};
pub(crate) use codes::file_of;
pub use codes::read_code;
pub(crate) use inputs::name_of as input_name;
pub use point::Point;
pub use settings::Settings;
pub use study::Study;
pub(crate) use study_file::{DEFAULT_TARGET_BER, StudyFile, target_bers};
pub(crate) use sweep::MOST_POINTS;
pub(crate) use table::{Access, Axis, parse_drift};
pub use table::{Group, Kind, Scope, Setting};
pub(crate) use taps::{TRACE_FORMAT, TRACE_FORMAT_NAME};
pub use units::Quantity;
pub(crate) use units::parse_count;
