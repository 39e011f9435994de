//! Everything between the `mcvd` library and a user: settings with units, sweeps, result
//! tables and their store, figures, and reports.
//!
//! ```
//! use mcvd_study::{Format, Run, Settings, Study};
//!
//! let mut settings = Settings::default();
//! settings.set("molecules", "50:100:25")?;
//! settings.set("slot", "300ms")?;
//! let points = Study::new(&["ckm:4,5".to_owned()], settings).points()?;
//! let results = Run::new(&points, None)?.finish(&())?;
//! assert_eq!(results.rows().count(), 3);
//! results.write(Format::Csv, &mut std::io::stdout())?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// The page leaves out what reads arrays, and so the parts that only they use.
#![cfg_attr(target_arch = "wasm32", allow(dead_code))]

// Each module uses only those above it.
mod error;
mod grouping;
mod remarks;

mod output;

mod reader;

mod input;

mod measurement;

mod figure;

pub mod describe;
mod logic;
mod trace;

mod store;

mod results;

mod information;

mod design;
mod report;
mod signal;
mod solve;

#[doc(hidden)]
pub mod page;
mod paper;
mod plot;
mod saved_study;

pub use design::{CodeSearch, DesignRequest, Designed};
pub use error::{Error, Result};
pub use figure::{Figure, FigureFile, YRange};
pub use information::InformationRates;
pub use input::{
    Group, Kind, Point, Quantity, Scope, Setting, Settings, Study, code_of_checks,
    code_of_sparse_checks, code_of_words, read_code,
};
pub use logic::Logic;
pub use output::{Format, Table};
#[doc(hidden)]
pub use output::{wrap::wrapped, write_files};
pub use paper::Paper;
pub use plot::Plot;
pub use remarks::{Remark, with_remarks};
pub use report::{Outline, Report, ReportFolder, Reportable};
pub use results::{Field, Results, Row, Run, check_plottable};
pub use saved_study::SavedStudy;
pub use signal::{OneLink, RandomMessages, Reception, Recorder, RowWriter, Sender, Words};
pub use solve::{Solutions, Solver};
pub use store::Store;
pub use trace::{Recording, SentBits, TapsOutput, Traced, Tracing};
