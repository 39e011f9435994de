//! Points sorted into the curves of a figure.

use std::cmp::Reverse;
use std::collections::HashSet;

use mcvd::Budget;

use super::fields::Field;
use super::limits::limit_along;
use super::row::Row;
use crate::error::{Error, Result};
use crate::figure::{LineChart, Mark, Series, check_curve_count};
use crate::grouping::{distinct, grouped};
use crate::input::{Axis, Point};
use crate::measurement::Rate;
use crate::output::Cell;
use crate::remarks::Remark;

/// A planned point, or a saved row of one.
pub(crate) trait Coordinates {
    /// The value that was asked for, if any was.
    fn along(&self, axis: Axis) -> Option<f64>;

    fn budget(&self) -> Budget;

    /// The molecules at the limit of its code, if that is to be drawn.
    fn limit(&self) -> Option<f64>;
}

impl Coordinates for Point {
    fn along(&self, axis: Axis) -> Option<f64> {
        self.value(axis)
    }

    fn budget(&self) -> Budget {
        self.link.budget()
    }

    fn limit(&self) -> Option<f64> {
        self.limit.map(|limit| limit.molecules)
    }
}

/// Where a point lies: on which curve, and at which value of each axis.
#[derive(Clone, Copy)]
pub(crate) struct Place<'a> {
    pub(crate) label: &'a str,
    pub(crate) coordinates: &'a dyn Coordinates,
}

impl<'a> Place<'a> {
    pub(crate) fn of(point: &'a Point) -> Self {
        Self { label: &point.label, coordinates: point }
    }

    pub(crate) fn along(&self, axis: Axis) -> Option<f64> {
        self.coordinates.along(axis)
    }
}

/// The settings that vary under one label. A curve runs along one of them, and each value of the
/// others makes a curve of its own.
pub(crate) struct Sweeps {
    /// First those that every point has a value of, and among them that with the most values.
    axes: Vec<Axis>,
    leader: Option<Axis>,
    x: Field,
}

impl Sweeps {
    pub(crate) fn of<'a>(places: impl IntoIterator<Item = Place<'a>>) -> Self {
        let curves = grouped(places, |place| place.label);
        let counted = Axis::all().filter_map(|axis| {
            let values = curves.iter().map(|curve| {
                curve.iter().map(|place| place.along(axis).map(f64::to_bits)).collect()
            });
            let values: Vec<HashSet<_>> = values.collect();
            let count = values.iter().map(HashSet::len).max().filter(|&count| count > 1)?;
            Some((values.iter().any(|values| values.contains(&None)), Reverse(count), axis))
        });
        let mut counted: Vec<_> = counted.collect();
        counted.sort_by_key(|&(has_gaps, count, _)| (has_gaps, count));
        // One value beside points that have none, such as a half-life beside no decay, is no curve.
        let leader = counted.iter().find(|&&(has_gaps, count, _)| !has_gaps || count.0 > 2);
        let is_alone = |axis| curves.iter().any(|it| it.iter().all(|at| at.along(axis).is_some()));
        let leader = leader.or(counted.iter().find(|&&(.., axis)| is_alone(axis))).map(|it| it.2);
        let x = Field::of_axis(leader.unwrap_or(Axis::MOLECULES));
        Self { axes: counted.into_iter().map(|(.., axis)| axis).collect(), leader, x }
    }

    /// The same sweeps, with `axis` along x if it is among them.
    pub(crate) fn led_by(self, axis: Axis) -> Self {
        if self.contains(axis) { self.against(Some(Field::of_axis(axis))) } else { self }
    }

    /// The same sweeps, with `x` along x if it is given. A curve follows a sweep that moves it.
    pub(crate) fn against(self, x: Option<Field>) -> Self {
        let Some(x) = x else { return self };
        let own = self.axes.iter().find(|axis| axis.name() == x.name);
        let leader = own.or(self.axes.iter().find(|&&axis| x.follows(axis))).copied();
        Self { leader, x, ..self }
    }

    pub(crate) fn contains(&self, axis: Axis) -> bool {
        self.axes.contains(&axis)
    }

    /// The sweep that a curve runs along.
    pub(crate) fn x_axis(&self) -> Axis {
        self.leader.unwrap_or(Axis::MOLECULES)
    }

    pub(crate) fn x_field(&self) -> Field {
        self.x
    }

    /// The swept settings that a curve does not run along, in words.
    pub(crate) fn conditions(&self, place: &Place) -> Vec<String> {
        let others = self.axes.iter().filter(|&&axis| Some(axis) != self.leader);
        others.filter_map(|&axis| Some(axis.describe(place.along(axis)?))).collect()
    }

    pub(crate) fn curve_label(&self, place: &Place) -> String {
        [vec![place.label.to_owned()], self.conditions(place)].concat().join(", ")
    }

    pub(crate) fn x_of(&self, row: &Row) -> Option<f64> {
        let asked = Axis::named(self.x.name).and_then(|axis| row.point.value(axis));
        asked.or_else(|| self.x.cell(row).number())
    }

    pub(crate) fn chart_of_rows<'a>(&self, rows: impl Iterator<Item = &'a Row>) -> LineChart {
        self.chart(rows.map(|row| (Place::of(&row.point), self.x_of(row), row.measurement.ber)))
    }

    /// Each rate comes after its place and its x. One with no x is left out, with a warning.
    pub(crate) fn chart<'a>(
        &self,
        rates: impl Iterator<Item = (Place<'a>, Option<f64>, Rate)>,
    ) -> LineChart {
        let (drawn, left_out): (Vec<_>, Vec<_>) = rates.partition(|(_, x, _)| x.is_some());
        for label in distinct(left_out.iter().map(|(place, ..)| place.label)) {
            let name = self.x.name;
            Remark::Warning(format!("the figure leaves out the points of {label} with no {name}"))
                .tell();
        }
        let x_title = match distinct(drawn.iter().map(|it| it.0.coordinates.budget()))[..] {
            [budget] => self.x.title() + held_equal(budget),
            _ => self.x.title(),
        };
        let curves = grouped(drawn, |(place, ..)| self.curve_label(place));
        let series = curves.iter().map(|curve| Series {
            label: self.curve_label(&curve[0].0),
            marks: curve.iter().filter_map(|&(_, x, rate)| Some((x?, mark_of(rate)))).collect(),
        });
        let limits = curves.iter().enumerate().filter_map(|(index, curve)| {
            let points: Vec<_> =
                curve.iter().filter_map(|&(place, x, _)| Some((place, x?))).collect();
            Some((index, limit_along(self.x, self.x_axis(), &points)?))
        });
        let (series, limits) = (series.collect(), limits.collect());
        LineChart { x_title, y_title: "Bit error rate", log_y: true, series, limits }
    }

    /// The limits as curves of their own, for a figure whose y is molecules. Each comes after its
    /// place and its x.
    pub(crate) fn limit_curves<'a>(
        &self,
        limits: impl Iterator<Item = (Place<'a>, Option<f64>, Option<f64>)>,
    ) -> Vec<Series> {
        let marks = limits.filter_map(|(place, x, limit)| {
            Some((self.curve_label(&place) + ", limit", (x?, Mark::Exact(limit?))))
        });
        let curves = grouped(marks, |(label, _)| label.clone()).into_iter().map(|curve| Series {
            label: curve[0].0.clone(),
            marks: curve.into_iter().map(|(_, mark)| mark).collect(),
        });
        curves.collect()
    }
}

/// What follows the title of the x axis.
fn held_equal(budget: Budget) -> &'static str {
    match budget {
        Budget::Power => ", at equal molecules per slot",
        Budget::Energy => ", at equal molecules per bit",
        Budget::EnergyTime => ", at equal molecules and time per bit",
        _ => "",
    }
}

fn mark_of(Rate { value, low, high }: Rate) -> Mark {
    value.map_or(Mark::UpperBound(high), |value| Mark::Interval { value, low, high })
}

/// Refuses, before the computing, a setting along x that no point has a value of.
pub(crate) fn check_has_x(points: &[Point], x: Option<Field>) -> Result<()> {
    match x.and_then(|x| x.setting()) {
        Some(setting) if points.iter().all(|point| point.asked(setting) == Cell::Empty) => {
            Err(Error::Input(format!(
                "--x: no point has a {}; give --{} some values, or choose another field",
                setting.name,
                setting.flag()
            )))
        }
        _ => Ok(()),
    }
}

/// Refuses, before the computing, points that one figure against `x` cannot show.
pub fn check_plottable(points: &[Point], x: Option<Field>) -> Result<()> {
    check_has_x(points, x)?;
    let places = || points.iter().map(Place::of);
    let sweeps = Sweeps::of(places()).against(x);
    check_curve_count(grouped(places(), |place| sweeps.curve_label(place)).len())
}
