//! Groups of flags that commands share.
//!
//! Values stay text here: the study reads their units, lists and ranges. They may open with
//! a hyphen, so that a negative number is refused as one and not taken for a flag.

mod channel;
mod estimate;
mod link;
mod output;

use clap::builder::PossibleValuesParser;
use mcvd_study::Settings;

pub use channel::{ChannelFlags, GeometryFlags, MediumFlags};
pub use estimate::EstimateFlags;
pub use link::{LinkFlags, SignalFlags};
pub use output::{OutputFlags, PlotFlag};

use crate::failure::Result;

/// Flags that are settings of a study.
pub trait Flags {
    /// Each flag's name, and its value if it was given.
    fn values(&self) -> Vec<(&'static str, &Option<String>)>;
}

pub fn settings(groups: &[&dyn Flags]) -> Result<Settings> {
    let mut settings = Settings::default();
    for (name, value) in groups.iter().flat_map(|group| group.values()) {
        if let Some(value) = value {
            settings.set(name, value)?;
        }
    }
    Ok(settings)
}

/// The names of a library enum, for help, completions and errors.
pub fn names<T: Copy>(all: &[T], name: fn(T) -> &'static str) -> PossibleValuesParser {
    PossibleValuesParser::new(all.iter().map(|&choice| name(choice)))
}
