//! Solved values as rows, a table and a figure.

use std::io::{self, Write};

use super::solution::Solution;
use super::unknown::Unknown;
use crate::error::Result;
use crate::figure::{Figure, YRange, check_curve_count};
use crate::grouping::distinct;
use crate::measurement::Rate;
use crate::output::number::in_full;
use crate::output::{Cell, Format, Record, Table};
use crate::results::{Coordinates, Field, Place, Sweeps, summary_along};

/// One row for each point and each target, but for those that an interrupt kept from starting.
pub struct Solutions {
    pub(super) unknown: Unknown,
    pub(super) all: Vec<Solution>,
}

impl Solutions {
    /// Whether there is no row.
    pub fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    /// Writes every field as CSV or JSON, or the main ones as a table.
    pub fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        let table = match format {
            Format::Table | Format::WideTable => self.summary(),
            Format::Csv | Format::Json => self.all.iter().map(|each| self.record(each)).collect(),
        };
        table.write(format, out)
    }

    /// Why a row has no solved value, and what casts doubt on one that has.
    pub fn warnings(&self) -> Vec<String> {
        let sweeps = self.sweeps();
        let each = self.all.iter().flat_map(|solution| {
            let unsolved = solution.outcome.as_ref().err().map(|why| {
                let place = Place::of(&solution.asked);
                let x_axis = sweeps.contains(sweeps.x_axis()).then(|| sweeps.x_axis());
                let along_x = x_axis.and_then(|axis| solution.asked.describe(axis));
                let along_x = along_x.map(|words| format!(", {words}"));
                format!("{}{}: {why}", sweeps.curve_label(&place), along_x.unwrap_or_default())
            });
            unsolved.into_iter().chain(solution.row.warnings())
        });
        distinct(each)
    }

    /// The solved values against another sweep or, with none, the rates that the searches met.
    pub fn figure(&self, x: Option<Field>, y_range: Option<YRange>) -> Result<Figure> {
        let (sweeps, axis) = (self.sweeps(), self.unknown.axis());
        let chart = if sweeps.contains(sweeps.x_axis()) {
            let sweeps = sweeps.against(x);
            let label = |each: &Solution| format!("{}, BER {:e}", each.asked.label, each.target);
            let labels: Vec<_> = self.all.iter().map(label).collect();
            let marks = self.all.iter().zip(&labels).filter_map(|(solution, label)| {
                let value = solution.row.point.value(axis)?;
                let [low, high] = solution.outcome.as_ref().ok()?.map(|end| end.unwrap_or(value));
                let place = Place { label, ..Place::of(&solution.asked) };
                Some((place, sweeps.x_of(&solution.row), Rate { value: Some(value), low, high }))
            });
            let mut chart = sweeps.chart(marks);
            (chart.y_title, chart.log_y) = (self.unknown.answer_in_words(), false);
            let firsts = self.all.iter().filter(|each| each.target == self.all[0].target);
            let limits = firsts.filter(|_| self.unknown == Unknown::Molecules).map(|each| {
                (Place::of(&each.asked), sweeps.x_of(&each.row), each.row.point.limit())
            });
            chart.series.extend(sweeps.limit_curves(limits));
            chart
        } else {
            let probes = self.all.iter().flat_map(|solution| &solution.probes);
            let sweeps = Sweeps::of(probes.clone().map(|row| Place::of(&row.point)));
            sweeps.led_by(axis).against(x).chart_of_rows(probes)
        };
        check_curve_count(chart.series.len())?;
        Ok(chart.draw_within(y_range))
    }

    fn sweeps(&self) -> Sweeps {
        Sweeps::of(self.all.iter().map(|solution| Place::of(&solution.asked)))
    }

    /// A value at which the target is missed must not pass for an answer.
    fn blank_if_unsolved(&self, solution: &Solution, record: &mut Record) {
        for (name, cell) in record.0.iter_mut().filter(|_| solution.outcome.is_err()) {
            if self.unknown.fields().contains(name) {
                *cell = Cell::Empty;
            }
        }
    }

    fn record(&self, solution: &Solution) -> Record {
        let mut row = solution.row.clone();
        let warnings = solution.outcome.clone().err().into_iter().chain(row.measurement.warning);
        row.measurement.warning = warnings.reduce(|all, next| all + "; " + &next);
        let mut record = row.record();
        self.blank_if_unsolved(solution, &mut record);
        let [low, high] = solution.outcome.clone().unwrap_or_default().map(|end| match end {
            Some(count) if self.unknown == Unknown::Molecules => Cell::Count(count as u64),
            end => end.map_or(Cell::Empty, Cell::Number),
        });
        record.0.extend([
            ("solve", Cell::text(self.unknown.axis().name())),
            ("target_ber", Cell::Number(solution.target)),
            ("solved_low", low),
            ("solved_high", high),
        ]);
        record
    }

    fn summary(&self) -> Table {
        let (axis, Some(first)) = (self.unknown.axis(), self.all.first()) else {
            return Table::default();
        };
        let has_one_target = self.all.iter().all(|each| each.target == first.target);
        let rows: Vec<_> = self.all.iter().map(|solution| &solution.row).collect();
        let mut table = summary_along(&rows, &self.sweeps(), axis);
        for (record, solution) in table.records_mut().iter_mut().zip(&self.all) {
            self.blank_if_unsolved(solution, record);
            let cells = &mut record.0;
            cells.retain(|(name, _)| !["words", "bit_errors", "stop", "seconds"].contains(name));
            let own = cells.iter().position(|(name, _)| *name == axis.name());
            let own = cells.remove(own.expect("the summary shows the axis"));
            let range = match solution.outcome {
                Ok(ends) => ends.map(|end| end.map_or("?".to_owned(), in_full)).join(" to "),
                Err(_) => "not solved".to_owned(),
            };
            let target = ("target_ber", Cell::Text(format!("{:e}", solution.target)));
            let solved = (!has_one_target).then_some(target).into_iter();
            let follows = |name: &str| name == "ber" || self.unknown.fields().contains(&name);
            let place = cells.iter().position(|(name, _)| follows(name)).unwrap_or(cells.len());
            cells.splice(place..place, solved.chain([own, ("solved_range", Cell::Text(range))]));
        }
        let target =
            if has_one_target { format!("{:e}", first.target) } else { "target_ber".into() };
        let mut note = format!("{} for a BER of at most {target}.", self.unknown.answer_in_words());
        if self.all.iter().any(|solution| solution.outcome.is_err()) {
            note += " A row that is not solved has the best rate seen.";
        }
        table.with_note_above(&note)
    }
}
