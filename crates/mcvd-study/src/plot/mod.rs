//! Figures drawn again from saved rows, with other people's curves laid over them.

mod columns;
mod notation;
mod overlay;
mod saved_limits;
mod saved_rows;
mod saved_sweeps;

use std::path::Path;

use mcvd::Monitor;
use saved_rows::SavedRow;

use crate::error::{Error, Result};
use crate::figure::{Figure, LineChart, YRange, check_curve_count};
use crate::grouping::grouped;
use crate::results::{Coordinates, Field, Place, Sweeps};
use crate::solve::Unknown;

/// One figure of a `results.csv`, or of the CSV that `ber` prints.
pub struct Plot {
    chart: LineChart,
    axis: Field,
    other_figures: Vec<String>,
}

impl Plot {
    /// The figure of this name, or else the file's first. Without `x`, what varies runs along x.
    /// With `limits` it shows each code's limit, and finds those that the rows lack under that monitor.
    pub fn read(
        path: &Path,
        figure: Option<&str>,
        x: Option<Field>,
        limits: Option<&dyn Monitor>,
    ) -> Result<Self> {
        let mut rows = saved_rows::read(path, x)?;
        // Rows in no figure only check the paper's claims under other conventions.
        if rows.iter().any(|row| !row.figure.is_empty()) {
            rows.retain(|row| !row.figure.is_empty());
        }
        let figures = grouped(&rows, |row| row.figure.as_str());
        let mut names: Vec<_> = figures.iter().map(|rows| rows[0].figure.clone()).collect();
        let chosen = figure.map_or(Some(0), |figure| names.iter().position(|name| name == figure));
        let chosen = chosen.ok_or_else(|| {
            let way_out = match names.join(", ") {
                list if list.is_empty() => "it names none, so leave the name out".to_owned(),
                list => format!("choose one of {list}"),
            };
            let figure = figure.unwrap_or_default();
            Error::Input(format!("{} has no figure {figure:?}; {way_out}", path.display()))
        })?;
        let (name, part) = (names.remove(chosen), figures[chosen][0].part.clone());
        rows.retain(|row| row.part == part);
        match limits {
            Some(monitor) => {
                let mut shown: Vec<_> = rows.iter_mut().filter(|row| row.figure == name).collect();
                saved_limits::complete(&mut shown, path, monitor)?;
            }
            None => rows.iter_mut().for_each(|row| row.limit = None),
        }
        let unknown = saved_sweeps::take_answers(&mut rows);
        saved_sweeps::forget_outcomes(&mut rows);
        saved_sweeps::tell_curves_apart(&mut rows);
        let sweeps = Sweeps::of(rows.iter().map(SavedRow::place)).against(x);
        let axis = sweeps.x_field();
        let shown = rows.iter().filter(|row| row.figure == name);
        let x_of = |row: &SavedRow| if x.is_some() { row.x } else { row.along(sweeps.x_axis()) };
        if shown.clone().all(|row| x_of(row).is_none()) {
            return Err(Error::Input(format!(
                "no row of {} has a {}; choose another field with --x, or compute the rows again",
                path.display(),
                axis.name
            )));
        }
        let mut chart = sweeps.chart(shown.clone().map(|row| (row.place(), x_of(row), row.ber)));
        if let Some(unknown) = unknown {
            (chart.y_title, chart.log_y) = (unknown.answer_in_words(), false);
            chart.limits.clear();
            let target = |row: &SavedRow| row.solved.map(|(.., target)| target);
            let firsts = shown
                .filter(|row| unknown == Unknown::Molecules && target(row) == target(&rows[0]));
            chart.series.extend(sweeps.limit_curves(firsts.map(|row| {
                let label = row.label.rsplit_once(", BER ").map_or(&*row.label, |it| it.0);
                (Place { label, ..row.place() }, x_of(row), row.limit)
            })));
        }
        check_curve_count(chart.series.len())?;
        Ok(Self { chart, axis, other_figures: names })
    }

    /// The names of the file's figures that this is not.
    pub fn other_figures(&self) -> &[String] {
        &self.other_figures
    }

    /// Adds the curves of a user's table. Returns a warning for each point that cannot be drawn.
    pub fn overlay(&mut self, file: &str, label: Option<&str>) -> Result<Vec<String>> {
        let overlay = overlay::read(file, label, self.axis)?;
        self.chart.series.extend(overlay.series);
        check_curve_count(self.chart.series.len())?;
        Ok(overlay.warnings)
    }

    /// Draws it.
    pub fn figure(&self, y_range: Option<YRange>) -> Figure {
        self.chart.draw_within(y_range)
    }
}
