//! Rows sorted into the curves of a figure.

use std::cmp::Reverse;
use std::collections::HashSet;

use super::row::Row;
use crate::error::Result;
use crate::figure::{LineChart, Mark, Series, check_curve_count};
use crate::input::{Axis, Point};
use crate::measurement::Rate;

/// The settings that take more than one value, the one with the most values first.
pub(crate) fn swept_axes<'a>(points: impl Iterator<Item = &'a Point> + Clone) -> Vec<Axis> {
    let value_count = |axis: Axis| {
        let values = points.clone().map(|point| axis.value(&point.link));
        values.map(f64::to_bits).collect::<HashSet<_>>().len()
    };
    let mut axes = Axis::ALL.to_vec();
    axes.retain(|&axis| value_count(axis) > 1);
    axes.sort_by_cached_key(|&axis| Reverse(value_count(axis)));
    axes
}

/// Refuses, before the computing, points that would make too many curves for one figure.
pub fn check_plottable(points: &[Point]) -> Result<()> {
    let swept = swept_axes(points.iter());
    let labels = points.iter().map(|point| curve_label(point, &swept));
    check_curve_count(labels.collect::<HashSet<_>>().len())
}

pub(crate) fn chart(rows: &[Row]) -> LineChart {
    let swept = swept_axes(rows.iter().map(|row| &row.point));
    let x_axis = swept.first().copied().unwrap_or(Axis::Molecules);
    let mut chart = LineChart {
        x_title: match x_axis {
            Axis::Molecules => "Molecules, M",
            Axis::NoiseVariance => "Noise variance, σ² (molecules²)",
            Axis::Slot => "Slot (s)",
            Axis::Distance => "Distance (µm)",
        },
        y_title: "Bit error rate",
        log_y: true,
        series: Vec::new(),
    };
    for row in rows {
        let label = curve_label(&row.point, &swept);
        let Rate { value, low, high } = row.measurement.ber;
        let mark =
            value.map_or(Mark::UpperBound(high), |value| Mark::Interval { value, low, high });
        let mark = (x_axis.value(&row.point.link), mark);
        match chart.series.iter_mut().find(|series| series.label == label) {
            Some(series) => series.marks.push(mark),
            None => chart.series.push(Series { label, marks: vec![mark] }),
        }
    }
    chart
}

/// The first swept setting runs along x. Each value of the others makes a curve of its own.
fn curve_label(point: &Point, swept: &[Axis]) -> String {
    let mut parts = vec![point.label.clone()];
    let others = swept.iter().skip(1);
    parts.extend(others.map(|axis| axis.describe(axis.value(&point.link))));
    parts.join(", ")
}
