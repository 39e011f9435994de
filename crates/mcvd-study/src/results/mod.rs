//! Error rates: the one runner, its rows, and their tables and curves.

mod curves;
mod row;
mod runner;
mod summary;

use std::io::{self, Write};

use mcvd::Monitor;

pub use curves::check_plottable;
pub(crate) use curves::{chart, swept_axes};
pub use row::Row;
pub(crate) use runner::run;

use crate::error::Result;
use crate::figure::Figure;
use crate::input::Point;
use crate::output::{Format, Table};

/// The rows of a study, in the order of its points.
pub struct Results {
    rows: Vec<Row>,
}

impl Results {
    /// Estimates every point. Those not reached before an interrupt get no row.
    pub fn compute(points: &[Point], monitor: &dyn Monitor) -> Result<Self> {
        let rows = run(points, monitor)?.into_iter().flatten().collect();
        Ok(Self { rows })
    }

    /// Each row.
    pub fn rows(&self) -> impl Iterator<Item = &Row> {
        self.rows.iter()
    }

    /// Writes every field as CSV or JSON, or the main ones as a table.
    pub fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        let table: Table = match format {
            Format::Table => summary::table(&self.rows),
            Format::Csv | Format::Json => self.rows().map(Row::record).collect(),
        };
        table.write(format, out)
    }

    /// The bit error rate against the setting that takes the most values.
    pub fn figure(&self) -> Figure {
        chart(&self.rows).draw()
    }
}
