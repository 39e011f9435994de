//! Values along a word or along the taps, for each channel of a sweep.

use mcvd::Monitor;

use super::listed::Listed;
use crate::error::Result;
use crate::figure::{Figure, LineChart, Mark, Series, check_curve_count};
use crate::input::{Settings, channels, particles_warning};
use crate::output::Table;

/// A table whose rows also make curves.
pub struct Profile {
    pub(super) table: Table,
    pub(super) chart: LineChart,
    /// Whether each curve is followed by the one that it should match.
    pub(super) is_paired: bool,
    pub(super) notes: Vec<String>,
    pub(super) warnings: Vec<String>,
}

impl Profile {
    pub(super) fn new(table: Table, chart: LineChart) -> Self {
        Self { table, chart, is_paired: false, notes: Vec::new(), warnings: Vec::new() }
    }

    /// The profile, with a warning if the taps of these channels are simulated.
    pub(super) fn of_channels(self, channels: &[Listed]) -> Self {
        let warning = channels.iter().find_map(|listed| particles_warning(&listed.channel));
        Self { warnings: warning.into_iter().collect(), ..self }
    }

    /// Remarks for a reader, which a script can ignore.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// What a user must know before relying on the rows.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The rows.
    pub fn table(&self) -> &Table {
        &self.table
    }

    /// Refuses, before any simulation, a sweep of more channels than one figure can tell apart.
    pub fn check_plottable(settings: &Settings) -> Result<()> {
        check_curve_count(channels(settings)?.len())
    }

    /// The curves, unless they are too many to tell apart.
    pub fn figure(&self) -> Result<Figure> {
        check_curve_count(self.chart.series.len() / if self.is_paired { 2 } else { 1 })?;
        Ok(if self.is_paired { self.chart.draw_pairs() } else { self.chart.draw() })
    }
}

/// Taps 1, 2, …, and taps 0, −1, …
pub(super) struct Response {
    pub(super) taps: Vec<f64>,
    pub(super) precursors: Vec<f64>,
}

impl Response {
    /// Each tap after its index, the earliest first.
    pub(super) fn indexed(&self) -> impl Iterator<Item = (i64, f64)> {
        let in_order = self.precursors.iter().rev().chain(&self.taps);
        (1 - self.precursors.len() as i64..).zip(in_order.copied())
    }

    /// The same with 0, which a logarithmic axis leaves out, for each tap below `least`.
    pub(super) fn down_to(&self, least: f64) -> impl Iterator<Item = (i64, f64)> {
        self.indexed().map(move |(index, tap)| (index, if tap < least { 0.0 } else { tap }))
    }
}

/// What `make` makes of each channel's taps in turn, until `monitor` interrupts a simulation.
pub(super) fn from_taps<T>(
    channels: &[Listed],
    monitor: &dyn Monitor,
    make: impl Fn(Response) -> T,
) -> Result<Vec<T>> {
    channels.iter().try_for_each(|listed| listed.channel.check())?;
    let taps = channels.iter().enumerate().map_while(|(index, listed)| {
        let taps = listed.channel.taps_with(&PartOf { monitor, index, parts: channels.len() });
        let whole = |taps| Ok(Response { taps, precursors: listed.channel.precursors()? });
        Some(taps.transpose()?.and_then(whole))
    });
    Ok(taps.map(|taps| taps.map(&make)).collect::<mcvd::Result<_>>()?)
}

/// Reports one of several equal parts as a share of their whole.
pub(super) struct PartOf<'a> {
    pub(super) monitor: &'a dyn Monitor,
    pub(super) index: usize,
    pub(super) parts: usize,
}

impl Monitor for PartOf<'_> {
    fn progress(&self, _point: usize, fraction: f64) {
        self.monitor.progress(0, (self.index as f64 + fraction) / self.parts as f64);
    }

    fn interrupted(&self) -> bool {
        self.monitor.interrupted()
    }
}

/// A curve of `values` at 1, 2, 3, …
pub(super) fn series(label: String, values: impl Iterator<Item = f64>) -> Series {
    indexed_series(label, (1..).zip(values))
}

pub(super) fn indexed_series(label: String, values: impl Iterator<Item = (i64, f64)>) -> Series {
    let marks = values.map(|(index, value)| (index as f64, Mark::Exact(value))).collect();
    Series { label, marks }
}
