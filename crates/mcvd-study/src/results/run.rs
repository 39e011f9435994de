//! A study's work, in two rounds: a point that uses another's tuned threshold waits for it.

use mcvd::cluster::Executor;
use mcvd::{Estimate, Monitor};

use super::Results;
use super::advice::advise;
use super::runner::Round;
use crate::error::Result;
use crate::input::Point;
use crate::measurement::Measurement;
use crate::store::Store;

/// The work that a study's points need. Points that are physically the same share theirs.
pub struct Run<'a> {
    points: &'a [Point],
    store: Option<&'a Store>,
    executor: Option<&'a dyn Executor>,
    first: Round<'a>,
    stored_of_second: usize,
}

impl<'a> Run<'a> {
    /// Takes what it can from `store`, and computes nothing yet.
    pub fn new(points: &'a [Point], store: Option<&'a Store>) -> Result<Self> {
        let first = Round::new(points, store)?;
        let (_, second) = second_round(points, |place| first.known(place))?;
        let stored_of_second = Round::new(&second, store)?.stored();
        Ok(Self { points, store, executor: None, first, stored_of_second })
    }

    /// Has the work done on a cluster, if there is one.
    #[doc(hidden)]
    #[must_use]
    pub fn on(self, executor: Option<&'a dyn Executor>) -> Self {
        Self { executor, ..self }
    }

    /// How many points the store answered.
    pub fn stored(&self) -> usize {
        self.first.stored() + self.stored_of_second
    }

    /// How many estimates are left to make, at most. A monitor hears of each by its number.
    pub fn pending(&self) -> usize {
        let waiting = self.points.iter().filter(|point| point.threshold_of.is_some());
        self.first.pending() + waiting.count() - self.stored_of_second
    }

    /// Makes them, saving as it goes. Points not reached before an interrupt get no row.
    pub fn finish(self, monitor: &dyn Monitor) -> Result<Results> {
        self.error_rates(monitor)?.with_limits(monitor)
    }

    /// The same without any code's limit.
    pub(crate) fn error_rates(self, monitor: &dyn Monitor) -> Result<Results> {
        let later = Later { monitor, earlier: self.first.pending() };
        let mut results = self.first.on(self.executor).finish(monitor)?;
        let (places, points) =
            second_round(self.points, |place| Some(&results.rows[place].as_ref()?.measurement))?;
        if !points.is_empty() {
            let second = Round::new(&points, self.store)?.on(self.executor).finish(&later)?;
            places.into_iter().zip(second.rows).for_each(|(place, row)| results.rows[place] = row);
        }
        advise(&results.rows().collect::<Vec<_>>());
        Ok(results)
    }
}

/// The places of the waiting points whose threshold is known, and those points with it.
fn second_round<'a>(
    points: &[Point],
    measurement: impl Fn(usize) -> Option<&'a Measurement>,
) -> Result<(Vec<usize>, Vec<Point>)> {
    let ready = points.iter().enumerate().filter_map(|(place, point)| {
        let threshold = measurement(point.threshold_of?)?.threshold.as_ref()?;
        Some(point.with_threshold(threshold).map(|point| (place, point)))
    });
    ready.collect()
}

/// Numbers the estimates of the second round after those of the first.
struct Later<'a> {
    monitor: &'a dyn Monitor,
    earlier: usize,
}

impl Monitor for Later<'_> {
    fn progress(&self, place: usize, fraction: f64) {
        self.monitor.progress(self.earlier + place, fraction);
    }

    fn finished(&self, place: usize, estimate: &Estimate) {
        self.monitor.finished(self.earlier + place, estimate);
    }

    fn interrupted(&self) -> bool {
        self.monitor.interrupted()
    }
}
