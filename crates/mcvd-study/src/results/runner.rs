//! Hands the estimator those points of a study that still need it.

use std::collections::HashMap;
use std::sync::OnceLock;

use mcvd::cluster::{self, Executor};
use mcvd::{Checkpoint, Estimate, Monitor, Stop};

use super::Results;
use super::row::Row;
use crate::error::{Error, Result};
use crate::grouping::grouped;
use crate::input::Point;
use crate::measurement::Measurement;
use crate::store::{Store, Task};

/// The work of the points that wait for no other. Those that are physically the same share theirs.
pub(super) struct Round<'a> {
    points: &'a [Point],
    store: Option<&'a Store>,
    measurements: Vec<Option<Measurement>>,
    jobs: Vec<Job>,
    executor: Option<&'a dyn Executor>,
}

struct Job {
    task: Task,
    /// The points that wait for it.
    points: Vec<usize>,
}

impl<'a> Round<'a> {
    /// Takes what it can from `store`, and computes nothing yet.
    pub fn new(points: &'a [Point], store: Option<&'a Store>) -> Result<Self> {
        let (mut measurements, mut jobs) = (Vec::new(), Vec::<Job>::new());
        let mut jobs_by_identity = HashMap::<_, Vec<usize>>::new();
        for (index, point) in points.iter().enumerate() {
            if point.threshold_of.is_some() {
                measurements.push(None);
                continue;
            }
            let task = Task::of(point)?;
            measurements.push(store.and_then(|store| store.result(&task)));
            if measurements[index].is_some() {
                continue;
            }
            let similar = jobs_by_identity.entry(task.identity.clone()).or_default();
            match similar.iter().find(|&&job| jobs[job].task == task) {
                Some(&job) => jobs[job].points.push(index),
                None => {
                    similar.push(jobs.len());
                    jobs.push(Job { task, points: vec![index] });
                }
            }
        }
        Ok(Self { points, store, measurements, jobs, executor: None })
    }

    /// Has the work done on a cluster, if there is one.
    #[doc(hidden)]
    #[must_use]
    pub fn on(self, executor: Option<&'a dyn Executor>) -> Self {
        Self { executor, ..self }
    }

    /// What the store had for the point at `place`.
    pub fn known(&self, place: usize) -> Option<&Measurement> {
        self.measurements[place].as_ref()
    }

    /// How many points the store answered.
    pub fn stored(&self) -> usize {
        self.measurements.iter().flatten().count()
    }

    /// How many estimates are left to make. A monitor hears of each by its number.
    pub fn pending(&self) -> usize {
        self.jobs.len()
    }

    /// Makes them, saving as it goes. Points not reached before an interrupt get no row.
    pub fn finish(mut self, monitor: &dyn Monitor) -> Result<Results> {
        let point_of = |job: usize| &self.points[self.jobs[job].points[0]];
        let failure = OnceLock::new();
        // Jobs with the same options go in one call, which can then spread them over the cores.
        // A cluster takes them all at once.
        let options =
            |&job: &usize| self.executor.is_none().then(|| format!("{:?}", point_of(job).options));
        for batch in grouped(0..self.jobs.len(), options) {
            let (store, jobs) = (self.store, &self.jobs);
            let recorder = Recorder { monitor, store, jobs, batch: &batch, failure: &failure };
            let points: Vec<_> = batch.iter().map(|&job| point_of(job)).collect();
            let estimates = estimate_all(&points, &recorder, self.executor)?;
            for (&job, estimate) in batch.iter().zip(estimates) {
                for &point in &self.jobs[job].points {
                    self.measurements[point] = estimate.as_ref().map(Measurement::from);
                }
            }
        }
        if let Some(error) = failure.into_inner() {
            return Err(Error::Unsaved(Box::new(error)));
        }
        self.store.map(Store::settle).transpose().map_err(|why| Error::Unsaved(Box::new(why)))?;
        let rows = self.points.iter().zip(self.measurements).map(|(point, measurement)| {
            measurement.map(|measurement| Row { point: point.clone(), measurement })
        });
        Ok(Results { rows: rows.collect() })
    }
}

fn estimate_all(
    points: &[&Point],
    monitor: &dyn Monitor,
    executor: Option<&dyn Executor>,
) -> Result<Vec<Option<Estimate>>> {
    let Some(executor) = executor else {
        let links: Vec<_> = points.iter().map(|point| point.link.clone()).collect();
        return Ok(points[0].options.estimator().estimate_all(&links, monitor)?);
    };
    let points: Vec<_> =
        points.iter().map(|point| (point.options.estimator(), &point.link)).collect();
    cluster::estimate_all(&points, monitor, executor)?.map_err(Error::Cluster)
}

/// Saves a batch's progress, and tells the caller's monitor of it.
struct Recorder<'a> {
    monitor: &'a dyn Monitor,
    store: Option<&'a Store>,
    jobs: &'a [Job],
    batch: &'a [usize],
    /// Work that cannot be saved is not worth going on with, so this ends the run.
    failure: &'a OnceLock<Error>,
}

impl Recorder<'_> {
    fn task(&self, place: usize) -> &Task {
        &self.jobs[self.batch[place]].task
    }

    fn record(&self, save: impl FnOnce(&Store) -> Result<()>) {
        if let Some(Err(error)) = self.store.map(save) {
            self.failure.get_or_init(|| error);
        }
    }
}

impl Monitor for Recorder<'_> {
    fn progress(&self, place: usize, fraction: f64) {
        self.monitor.progress(self.batch[place], fraction);
    }

    fn finished(&self, place: usize, estimate: &Estimate) {
        let measurement = Measurement::from(estimate);
        // A point that an interrupt cut short may give another reason, such as degenerate weights.
        let was_broken_off = self.interrupted() || measurement.ended_by(Stop::Interrupted);
        if measurement.is_complete() || !was_broken_off {
            self.record(|store| store.save_result(self.task(place), measurement));
        }
        self.monitor.finished(self.batch[place], estimate);
    }

    fn interrupted(&self) -> bool {
        self.failure.get().is_some() || self.monitor.interrupted()
    }

    fn resume(&self, place: usize) -> Option<Checkpoint> {
        self.store?.checkpoint(self.task(place))?.parse().ok()
    }

    fn save(&self, place: usize, checkpoint: &Checkpoint) {
        self.record(|store| store.save_checkpoint(self.task(place), checkpoint.to_string()));
    }
}
