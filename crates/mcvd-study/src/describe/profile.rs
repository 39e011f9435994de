//! Values along a word or along the taps, for each channel of a sweep.

use mcvd::Channel;

use crate::error::{Error, Result};
use crate::figure::{Figure, LineChart, Mark, Series, check_curve_count};
use crate::input::{Axis, Settings, channels};
use crate::output::{Cell, Record, Table};

const MOST_ROWS: usize = 1_000_000;

/// A table whose rows also make curves.
pub struct Profile {
    pub(super) table: Table,
    pub(super) chart: LineChart,
}

impl Profile {
    /// The rows.
    pub fn table(&self) -> &Table {
        &self.table
    }

    /// The curves, unless they are too many to tell apart.
    pub fn figure(&self) -> Result<Figure> {
        check_curve_count(self.chart.series.len())?;
        Ok(self.chart.draw())
    }
}

/// The channels of a sweep, unless their table would be too long to hold.
pub(super) fn channels_to_list(
    settings: &Settings,
    rows_for: impl Fn(&Channel) -> usize,
) -> Result<Vec<Channel>> {
    let channels = channels(settings)?;
    let rows = channels.iter().map(rows_for).fold(0, usize::saturating_add);
    if rows > MOST_ROWS {
        // A channel that is wrong in itself has a better message.
        channels[0].taps()?;
        return Err(Error::Input(format!(
            "the table would have {rows} rows, past the limit of {MOST_ROWS}; \
             take fewer slots or distances"
        )));
    }
    Ok(channels)
}

/// A row of `cells`, then the settings that a sweep can change.
pub(super) fn record_on(channel: &Channel, mut cells: Vec<(&'static str, Cell)>) -> Record {
    cells.push(("slot", Cell::Number(channel.slot())));
    cells.push(("distance", Cell::Number(channel.distance())));
    Record(cells)
}

pub(super) fn channel_label(channel: &Channel) -> String {
    let slot = Axis::Slot.describe(channel.slot());
    format!("{slot}, {}", Axis::Distance.describe(channel.distance()))
}

/// A curve of `values` at 1, 2, 3, …
pub(super) fn series(label: String, values: impl Iterator<Item = f64>) -> Series {
    let marks = (1..).map(f64::from).zip(values.map(Mark::Exact)).collect();
    Series { label, marks }
}
