//! Everything between the `mcvd` library and a user: settings with units, sweeps, result
//! tables, figures, and the report on the paper.
//!
//! ```
//! use mcvd_study::{Format, Results, Settings, Study};
//!
//! let mut settings = Settings::default();
//! settings.set("molecules", "50:100:25")?;
//! settings.set("slot", "300ms")?;
//! let points = Study::new(&["ckm:4,5".to_owned()], settings).points()?;
//! let results = Results::compute(&points, &())?;
//! assert_eq!(results.rows().count(), 3);
//! results.write(Format::Csv, &mut std::io::stdout())?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// Each module uses only those above it.
mod error;

mod output;

mod reader;

mod input;

mod measurement;

mod figure;

pub mod describe;

mod results;

mod paper;

pub use error::{Error, Result};
pub use figure::{Figure, FigureFile};
pub use input::{Point, Settings, Study, read_code};
pub use output::{Format, Table};
pub use paper::{Paper, Report, ReportFolder};
pub use results::{Results, Row, check_plottable};
