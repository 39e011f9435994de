//! Error rates: the one runner, its rows, and their tables and curves.

mod advice;
mod curves;
mod fields;
mod limits;
mod own_receiver;
mod row;
mod run;
mod runner;
mod summary;

use std::io::{self, Write};

use mcvd::Monitor;

pub(crate) use advice::{LATE_PEAK, advise, is_early, is_timed_by_itself, waits_for_the_peak};
pub use curves::check_plottable;
pub(crate) use curves::{Coordinates, Place, Sweeps, check_has_x};
pub use fields::Field;
pub(crate) use fields::snr_db;
pub(crate) use limits::{SHARP_ZEROS, add_limits, bears_on_limit, has_sharp_zeros};
pub(crate) use own_receiver::points_for_own_receiver;
pub use row::Row;
pub use run::Run;
pub(crate) use summary::{channel_in_words, size_cell, summary, summary_along};

use crate::error::Result;
use crate::figure::{Figure, YRange};
use crate::output::{Format, Table};

/// The rows of a study, in the order of its points.
pub struct Results {
    /// One for each point, or `None` where an interrupt came first.
    pub(crate) rows: Vec<Option<Row>>,
}

impl Results {
    /// Each row that was computed.
    pub fn rows(&self) -> impl Iterator<Item = &Row> {
        self.rows.iter().flatten()
    }

    fn with_limits(mut self, monitor: &dyn Monitor) -> Result<Self> {
        add_limits(self.rows.iter_mut().flatten().map(|row| &mut row.point), monitor)?;
        Ok(self)
    }

    /// Writes every field as CSV or JSON, or the main ones as a table.
    pub fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        let table: Table = match format {
            Format::Table | Format::WideTable => {
                let swept = Sweeps::of(self.rows().map(|row| Place::of(&row.point)));
                summary(&self.rows().collect::<Vec<_>>(), &swept)
            }
            Format::Csv | Format::Json => self.rows().map(Row::record).collect(),
        };
        table.write(format, out)
    }

    /// The bit error rate against `x`, or else against the setting that takes the most values.
    pub fn figure(&self, x: Option<Field>, y_range: Option<YRange>) -> Figure {
        let sweeps = Sweeps::of(self.rows().map(|row| Place::of(&row.point))).against(x);
        sweeps.chart_of_rows(self.rows()).draw_within(y_range)
    }
}
