//! The table of settings. Flags, study keys, sweeps, row fields, axis titles, the Python keywords
//! and the flag reference all come from it.
//!
//! To add a setting, add its entry to the file of its group, and write the two generated files
//! again with `MCVD_GENERATE=1 cargo test --test cli generated`.

mod axis;
mod channel;
mod entry;
mod estimate;
mod grammar;
mod input;
mod link;
mod scope;
mod value;

pub(crate) use axis::Axis;
pub(crate) use entry::{Access, Put};
pub use entry::{Group, Kind, Setting};
pub(crate) use estimate::{Density, Options};
pub(crate) use grammar::parse_drift;
pub use scope::Scope;
pub(crate) use value::Value;

impl Setting {
    /// Every setting, in the order in which they are applied. Of two sweeps of the channel, or two
    /// of the link and the receiver, the earlier varies faster.
    pub fn all() -> impl Iterator<Item = &'static Self> + Clone {
        [channel::CHANNEL, link::LINK, link::RECEIVER, input::INPUT, estimate::ESTIMATE]
            .into_iter()
            .flatten()
    }

    pub(crate) fn named(name: &str) -> Option<&'static Self> {
        Self::all().find(|setting| setting.name == name)
    }

    /// The settings that describe some points once: a vector's components stand in for it where
    /// one of them `varies`.
    pub(crate) fn to_state(varies: impl Fn(Axis) -> bool) -> Vec<&'static Self> {
        let varying = Axis::all().filter(|&axis| varies(axis));
        let split: Vec<_> = varying.filter_map(|axis| axis.setting().component_of).collect();
        let is_stated = |setting: &&Self| match setting.component_of {
            Some(vector) => split.contains(&vector),
            None => !split.contains(&setting.name),
        };
        Self::all().filter(is_stated).collect()
    }
}
