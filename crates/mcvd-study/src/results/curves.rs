//! Points sorted into the curves of a figure.

use std::cmp::Reverse;
use std::collections::HashSet;

use crate::error::Result;
use crate::figure::{LineChart, Mark, Series, check_curve_count};
use crate::grouping::grouped;
use crate::input::{Axis, Point};
use crate::measurement::Rate;

/// Where a point lies: on which curve, and at which value of each axis.
#[derive(Clone, Copy)]
pub(crate) struct Place<'a> {
    pub(crate) label: &'a str,
    /// In the order of [`Axis::ALL`].
    pub(crate) values: [f64; 4],
}

impl<'a> Place<'a> {
    pub(crate) fn of(point: &'a Point) -> Self {
        Self { label: &point.label, values: Axis::ALL.map(|axis| axis.value(&point.link)) }
    }

    pub(crate) fn along(&self, axis: Axis) -> f64 {
        self.values[axis as usize]
    }
}

/// The settings that vary under one label, the one with the most values first. It runs along x,
/// and each value of the others makes a curve of its own.
pub(crate) struct Sweeps(Vec<Axis>);

impl Sweeps {
    pub(crate) fn of<'a>(places: impl IntoIterator<Item = Place<'a>>) -> Self {
        let curves = grouped(places, |place| place.label);
        let value_count = |axis: Axis| {
            let counts = curves.iter().map(|curve| {
                curve.iter().map(|place| place.along(axis).to_bits()).collect::<HashSet<_>>().len()
            });
            counts.max().unwrap_or(0)
        };
        let mut axes = Axis::ALL.to_vec();
        axes.retain(|&axis| value_count(axis) > 1);
        axes.sort_by_cached_key(|&axis| Reverse(value_count(axis)));
        Self(axes)
    }

    /// The same sweeps, with `axis` along x if it is among them.
    pub(crate) fn led_by(mut self, axis: Axis) -> Self {
        self.0.sort_by_key(|&other| other != axis);
        self
    }

    pub(crate) fn contains(&self, axis: Axis) -> bool {
        self.0.contains(&axis)
    }

    pub(crate) fn x_axis(&self) -> Axis {
        self.0.first().copied().unwrap_or(Axis::Molecules)
    }

    /// The swept settings that are not along x, in words.
    pub(crate) fn conditions(&self, place: &Place) -> Vec<String> {
        self.0.iter().skip(1).map(|&axis| axis.describe(place.along(axis))).collect()
    }

    pub(crate) fn curve_label(&self, place: &Place) -> String {
        [vec![place.label.to_owned()], self.conditions(place)].concat().join(", ")
    }

    pub(crate) fn chart<'a>(&self, rates: impl Iterator<Item = (Place<'a>, Rate)>) -> LineChart {
        let mark = |(place, rate): &(Place, Rate)| (place.along(self.x_axis()), mark_of(*rate));
        let curves = grouped(rates, |(place, _)| self.curve_label(place));
        let series = curves.iter().map(|curve| Series {
            label: self.curve_label(&curve[0].0),
            marks: curve.iter().map(mark).collect(),
        });
        LineChart {
            x_title: match self.x_axis() {
                Axis::Molecules => "Molecules, M",
                Axis::NoiseVariance => "Noise variance, σ² (molecules²)",
                Axis::Slot => "Slot (s)",
                Axis::Distance => "Distance (µm)",
            },
            y_title: "Bit error rate",
            log_y: true,
            series: series.collect(),
        }
    }
}

fn mark_of(Rate { value, low, high }: Rate) -> Mark {
    value.map_or(Mark::UpperBound(high), |value| Mark::Interval { value, low, high })
}

/// Refuses, before the computing, points that would make too many curves for one figure.
pub fn check_plottable(points: &[Point]) -> Result<()> {
    let places = || points.iter().map(Place::of);
    let sweeps = Sweeps::of(places());
    check_curve_count(grouped(places(), |place| sweeps.curve_label(place)).len())
}
