//! Hands a study's points to the estimator.

use mcvd::{Estimate, Monitor};

use super::row::Row;
use crate::error::Result;
use crate::input::{Options, Point};

/// One row for each point, or `None` where an interrupt came first.
pub(crate) fn run(points: &[Point], monitor: &dyn Monitor) -> Result<Vec<Option<Row>>> {
    let mut rows = vec![None; points.len()];
    for (options, indices) in batches(points) {
        if monitor.interrupted() {
            break;
        }
        let link = |&index: &usize| points[index].link.clone();
        let links: Vec<_> = indices.iter().map(link).collect();
        let batch_monitor = BatchMonitor { monitor, indices: &indices };
        let estimates = options.estimator().estimate_all(&links, &batch_monitor)?;
        for (&index, estimate) in indices.iter().zip(estimates) {
            rows[index] = estimate.map(|estimate| Row {
                point: points[index].clone(),
                measurement: (&estimate).into(),
            });
        }
    }
    Ok(rows)
}

/// Points with the same options go in one call, which can then spread them over the cores.
fn batches(points: &[Point]) -> Vec<(&Options, Vec<usize>)> {
    let mut batches: Vec<(&Options, Vec<usize>)> = Vec::new();
    for (index, point) in points.iter().enumerate() {
        match batches.iter_mut().find(|batch| *batch.0 == point.options) {
            Some((_, indices)) => indices.push(index),
            None => batches.push((&point.options, vec![index])),
        }
    }
    batches
}

/// Turns a place in a batch back into a place in the study.
struct BatchMonitor<'a> {
    monitor: &'a dyn Monitor,
    indices: &'a [usize],
}

impl Monitor for BatchMonitor<'_> {
    fn progress(&self, point: usize, fraction: f64) {
        self.monitor.progress(self.indices[point], fraction);
    }

    fn finished(&self, point: usize, estimate: &Estimate) {
        self.monitor.finished(self.indices[point], estimate);
    }

    fn interrupted(&self) -> bool {
        self.monitor.interrupted()
    }
}
