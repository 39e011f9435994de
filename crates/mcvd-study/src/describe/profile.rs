//! Values along a word or along the taps, for each channel of a sweep.

use mcvd::Channel;

use crate::error::{Error, Result};
use crate::figure::{Figure, LineChart, Mark, Series, check_curve_count};
use crate::input::{Axis, Settings, TapsFile, channels, states};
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

/// A channel, with the file of its taps if it has one.
pub(super) struct Listed {
    pub(super) channel: Channel,
    taps_file: Option<TapsFile>,
}

/// The channels of a sweep, unless their table would be too long to hold.
pub(super) fn channels_to_list(
    settings: &Settings,
    rows_for: impl Fn(&Channel) -> usize,
) -> Result<Vec<Listed>> {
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
    let listed = |channel| Listed { channel, taps_file: TapsFile::named_in(settings) };
    Ok(channels.into_iter().map(listed).collect())
}

impl Listed {
    /// A row of `cells`, then the settings that a sweep can change.
    pub(super) fn record(&self, mut cells: Vec<(&'static str, Cell)>) -> Record {
        let place = [(Axis::Slot, self.channel.slot()), (Axis::Distance, self.channel.distance())];
        let stated = place.into_iter().filter(|&(axis, _)| states(self.taps_file.as_ref(), axis));
        cells.extend(stated.map(|(axis, value)| (axis.name(), Cell::Number(value))));
        Record(cells)
    }

    pub(super) fn label(&self) -> String {
        if let Some(file) = &self.taps_file {
            return file.name.clone();
        }
        let slot = Axis::Slot.describe(self.channel.slot());
        format!("{slot}, {}", Axis::Distance.describe(self.channel.distance()))
    }
}

/// A curve of `values` at 1, 2, 3, …
pub(super) fn series(label: String, values: impl Iterator<Item = f64>) -> Series {
    let marks = (1..).map(f64::from).zip(values.map(Mark::Exact)).collect();
    Series { label, marks }
}
