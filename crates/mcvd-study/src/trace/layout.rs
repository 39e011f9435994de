//! Which cells of a table are a recording's samples, and which may be their times.

use std::path::Path;

use super::clock::{Clock, Times};
use super::quantities::Quantities;
use super::series::{self, Name, TimeSeries};
use super::stamps;
use super::timing::{Candidate, MOST_CLOCKS, Timing};
use crate::error::Result;
use crate::reader::{Expected, Numbers, quoted};

/// With it, reading stays within 2 GB.
const MOST_SAMPLES: usize = 16_000_000;
const EXPECTED: Expected =
    Expected { things: "samples", most: MOST_SAMPLES, lone_comma_is_decimal: true };
/// A column with this many times fewer values than another is not taken for the signal unasked.
const SPARSE: usize = 10;

/// What a user said of a recording's layout.
pub(super) struct Wanted<'a> {
    /// Each is a heading, or a number from 1.
    pub column: Option<&'a str>,
    pub time_column: Option<&'a str>,
    pub has_interval: bool,
}

pub(super) struct Samples {
    /// With NaN for a gap.
    pub values: Vec<f64>,
    /// The gaps that are no other quantity's turn.
    pub missing: usize,
    /// At least one.
    pub clocks: Vec<Clock>,
}

pub(super) fn read(name: &str, wanted: &Wanted) -> Result<Samples> {
    let table = Numbers::read_recording(name, Path::new(""), EXPECTED)?;
    let is_sideways = table.width() > table.height();
    let mut layout = Layout { table: &table, is_sideways, used: Vec::new() };
    let mut all = if is_sideways { TimeSeries::rows(&table) } else { TimeSeries::columns(&table) };
    if wanted.time_column.is_none() {
        layout.used = series::join_time_of_day(&mut all);
    }
    let mut column = wanted.column;
    let mut turns = None;
    if let Some(quantities) = (!is_sideways).then(|| Quantities::find(&table)).flatten() {
        let label = quantities.choose(&table, column.take())?;
        all.retain(|series| series.name.position != quantities.position);
        layout.used.push(quantities.position);
        turns = Some((quantities.position, label));
    }
    let chosen = column.map(|wanted| {
        let names: Vec<_> = all.iter().map(|series| &series.name).collect();
        series::find(&table, &names, wanted, "--column").map(|at| all.remove(at))
    });
    let chosen = chosen.transpose()?;
    let found = layout.take_times(&mut all, wanted.time_column, chosen.is_some())?;
    let signal = chosen.map_or_else(|| layout.take_only(all), Ok)?;
    let mut values = layout.values_of(signal)?;
    let mut missing =
        if table.is_log() { 0 } else { values.iter().filter(|it| it.is_nan()).count() };
    if let Some((position, label)) = turns {
        let others = values.iter_mut().zip(table.cells_at(position)).filter(|it| it.1 != label);
        others.for_each(|(value, _)| *value = f64::NAN);
        missing = 0;
        table.note(format!("left out the rows that are not of {}", quoted(label)));
    }
    let mut timing = Timing { table: &table, is_sideways, used: &mut layout.used };
    let mut clocks = timing.clocks(found.times, &values)?;
    if wanted.time_column.is_none() {
        let shares_rows = table.is_log() || turns.is_some();
        let counts = |timing: &mut Timing| timing.counts(found.index, &values, shares_rows);
        timing.add_even_clock(&mut clocks, counts, wanted.has_interval)?;
    }
    layout.account();
    Ok(Samples { values, missing, clocks })
}

#[derive(Default)]
struct Found {
    times: Vec<Candidate>,
    index: Option<TimeSeries>,
}

struct Layout<'a> {
    table: &'a Numbers,
    is_sideways: bool,
    /// The positions of the columns that are read.
    used: Vec<usize>,
}

impl Layout<'_> {
    /// One series is left for the signal, unless that has been `chosen`.
    fn take_times(
        &self,
        all: &mut Vec<TimeSeries>,
        wanted: Option<&str>,
        chosen: bool,
    ) -> Result<Found> {
        let numeric = |series: TimeSeries| {
            let unit = series.time_unit();
            let times = series.values.map(|times| Times::Stated(times, unit));
            Candidate { name: series.name, times, note: None }
        };
        let texts = self.table.text_positions().iter().filter(|_| !self.is_sideways);
        let stamped = texts.filter_map(|&position| {
            let (times, note) = stamps::seconds(self.table.cells_at(position))?;
            let times = Ok(Times::Seconds(times));
            Some(Candidate { name: Name::of_column(self.table, position), times, note })
        });
        let mut stamped: Vec<_> = stamped.take(MOST_CLOCKS).collect();
        let mut found = Found::default();
        if let Some(wanted) = wanted {
            let names = all.iter().map(|it| &it.name).chain(stamped.iter().map(|it| &it.name));
            let at = series::find(self.table, &names.collect::<Vec<_>>(), wanted, "--time-column")?;
            found.times.push(match at.checked_sub(all.len()) {
                None => numeric(all.remove(at)),
                Some(at) => stamped.remove(at),
            });
        }
        let mut take = |test: &dyn Fn(&TimeSeries) -> bool| {
            let spare = all.len() + usize::from(chosen) > 1;
            spare.then(|| all.iter().position(test).map(|at| all.remove(at))).flatten()
        };
        let mut times: Vec<_> =
            std::iter::from_fn(|| take(&|it| it.is_named_time() && it.rises())).collect();
        if times.is_empty() && wanted.is_none() {
            times.extend(take(&|it| it.is_named_time() && !it.is_constant()));
        }
        found.index = take(&TimeSeries::is_index);
        if times.is_empty() {
            times.extend(take(&TimeSeries::rises));
        }
        if wanted.is_none() {
            found.times = times.into_iter().map(numeric).chain(stamped).collect();
        }
        Ok(found)
    }

    fn take_only(&self, mut all: Vec<TimeSeries>) -> Result<TimeSeries> {
        if !all.iter().all(TimeSeries::is_constant) {
            all.retain(|series| !series.is_constant());
        }
        let fullest = all.iter().map(TimeSeries::filled).filter(|&it| it < usize::MAX).max();
        all.retain(|series| series.filled() >= fullest.unwrap_or(0) / SPARSE);
        let names: Vec<_> = all.iter().map(|series| &series.name).collect();
        match names.len() {
            0 => Err(self.table.refuse("it has no column of numbers beside the times")),
            1 => Ok(all.remove(0)),
            _ => {
                let cause = "it is unclear which column holds the signal";
                Err(series::unclear(self.table, &names, cause, "--column"))
            }
        }
    }

    fn values_of(&mut self, signal: TimeSeries) -> Result<Vec<f64>> {
        let (mut values, beside) = (signal.values?, signal.name.position + 1);
        self.used.push(signal.name.position);
        if !self.is_sideways
            && self.table.text_positions().contains(&beside)
            && let Some(unit) = series::rescale(self.table, beside, &mut values)
        {
            self.used.push(beside);
            self.table
                .note(format!("the unit changes, so all values were put in {}", quoted(unit)));
        }
        Ok(values)
    }

    fn account(self) {
        let left: Vec<_> = match self.is_sideways {
            false => return self.table.account_for_positions(self.used, &[]),
            true => (0..self.table.height()).filter(|row| !self.used.contains(row)).collect(),
        };
        if let Some(&first) = left.first() {
            let more = if left.len() > 1 {
                format!(", and {} more", left.len() - 1)
            } else {
                String::new()
            };
            self.table.note(format!("left out {}{more}", self.table.place(first)));
        }
    }
}
