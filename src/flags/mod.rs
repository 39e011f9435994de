//! Groups of flags that commands share.

mod output;
mod settings;

pub use output::{FormatName, OutputFlags, PlotFlag, XFlag, YRangeFlag};
pub use settings::{SettingFlags, TakesSettings};
