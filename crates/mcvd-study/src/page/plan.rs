//! The points of a request, and all that the page shows of them.

use mcvd::Monitor;
use serde_json::{Value, json};

use super::request::Request;
use crate::describe::{Profile, taps};
use crate::error::{Error, Result};
use crate::figure::Figure;
use crate::input::{Point, Scope, Study};
use crate::measurement::Measurement;
use crate::output::Table;
use crate::remarks::Remark;
use crate::results::{
    Place, Results, Row, Sweeps, add_limits, advise, check_has_x, check_plottable, summary,
};
use crate::signal::{OneLink, figure_of_random_words};
use crate::store::Task;

/// Every row is shown, and made again as each point ends.
const MOST_POINTS: usize = 1000;
/// Enough for the histograms of a signal to have a shape.
const SIGNAL_SLOTS: usize = 20_000;

pub(super) struct Plan {
    pub request: Request,
    points: Vec<Point>,
}

/// All bad input is found here.
pub(super) fn points(request: &Request) -> Result<Vec<Point>> {
    if let Some((_, refusal)) = request.stray_flag() {
        return Err(refusal);
    }
    let (specs, (x, _)) = (request.specs(), request.axes()?);
    if specs.is_empty() {
        return Err(Error::Input("there is no code; name one or more (try ckm:4,5)".to_owned()));
    }
    let points = Study::new(&specs, request.settings(Scope::Ber)?).points()?;
    if points.len() > MOST_POINTS {
        return Err(Error::Input(format!(
            "the codes and the swept values make {} points, and a page takes {MOST_POINTS}; take \
             fewer values, or use the mcvd command",
            points.len()
        )));
    }
    check_has_x(&points, x)?;
    Ok(points)
}

impl Plan {
    pub fn new(request: &Request) -> Result<Self> {
        Ok(Self { request: request.clone(), points: points(request)? })
    }

    /// Points with the same `key` have the same measurement.
    pub fn describe(&self) -> Result<Value> {
        let sweeps = self.sweeps();
        let describe = |point: &Point| {
            let label =
                [Some(sweeps.curve_label(&Place::of(point))), point.describe(sweeps.x_axis())];
            let label: Vec<_> = label.into_iter().flatten().collect();
            Ok(json!({ "label": label.join(", "), "key": json!(Task::of(point)?).to_string() }))
        };
        let points = self.points.iter().map(describe).collect::<Result<Vec<_>>>()?;
        let (options, command) = (&self.points[0].options, self.request.command());
        Ok(json!({
            "points": points, "threads": options.threads, "has_limits": options.limit, "command": command
        }))
    }

    /// The measurement is text, since JavaScript would round a count of 64 bits.
    pub fn estimate(&self, index: usize, monitor: &dyn Monitor) -> Result<Value> {
        let Point { options, link, .. } = self.point(index)?;
        let estimates = options.estimator().estimate_all(std::slice::from_ref(link), monitor)?;
        let estimate = estimates[0].as_ref().expect("the page stops a worker by ending it");
        let measurement = Measurement::from(estimate);
        let text = json!(measurement).to_string();
        Ok(json!({ "measurement": text, "is_complete": measurement.is_complete() }))
    }

    /// The table, the CSV file and the figure of the points that have a measurement. The
    /// codes' limits take long, so they are found only with a monitor for them.
    pub fn report(
        &self,
        measurements: &[Option<String>],
        limits: Option<&dyn Monitor>,
    ) -> Result<Value> {
        let row = |(point, text): (&Point, &Option<String>)| {
            let measurement = text.as_deref().map(serde_json::from_str).transpose();
            let measurement = measurement.map_err(|why| Error::Render(format!("a row: {why}")))?;
            Ok(measurement.map(|measurement| Row { point: point.clone(), measurement }))
        };
        let mut results =
            Results { rows: self.points.iter().zip(measurements).map(row).collect::<Result<_>>()? };
        if let Some(monitor) = limits {
            add_limits(results.rows.iter_mut().flatten().map(|row| &mut row.point), monitor)?;
        }
        let rows: Vec<_> = results.rows().collect();
        rows.iter().flat_map(|row| row.warnings()).for_each(|text| Remark::Warning(text).tell());
        if rows.len() == self.points.len() {
            advise(&rows);
        }
        // The axes and the columns are those of the whole plan, so they stay as rows come.
        let ((x, y_range), sweeps) = (self.request.axes()?, self.sweeps());
        let table = summary(&rows, &sweeps);
        let (columns, cells, note) = table.for_reading();
        let draw = |()| sweeps.against(x).chart_of_rows(results.rows()).draw_within(y_range);
        let figure = match check_plottable(&self.points, x).map(draw) {
            Ok(figure) => json!({ "svg": figure.svg() }),
            Err(refusal) => json!({ "refusal": refusal.to_string() }),
        };
        let csv = results.rows().map(Row::record).collect::<Table>().to_csv();
        let csv = csv.map_err(|why| Error::Render(format!("the rows: {why}")))?;
        let csv = String::from_utf8_lossy(&csv);
        Ok(
            json!({ "columns": columns, "cells": cells, "note": note, "csv": csv, "figure": figure }),
        )
    }

    /// The figure of `mcvd channel`.
    pub fn response(&self, monitor: &dyn Monitor) -> Result<Value> {
        let settings = self.request.settings(Scope::Channel)?;
        Profile::check_plottable(&settings)?;
        Ok(picture(&taps(&settings, monitor)?.figure()?))
    }

    /// The figure of `mcvd transmit` for one point.
    pub fn signal(&self, index: usize, monitor: &dyn Monitor) -> Result<Value> {
        let point = self.point(index)?;
        let words = SIGNAL_SLOTS.div_ceil(point.link.code().length()) as u64;
        Ok(picture(&figure_of_random_words(&OneLink::of_point(point.clone()), words, monitor)?))
    }

    fn point(&self, index: usize) -> Result<&Point> {
        self.points.get(index).ok_or_else(|| Error::Input(format!("there is no point {index}")))
    }

    fn sweeps(&self) -> Sweeps {
        Sweeps::of(self.points.iter().map(Place::of))
    }
}

fn picture(figure: &Figure) -> Value {
    json!({ "svg": figure.svg() })
}
