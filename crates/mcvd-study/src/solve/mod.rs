//! The molecules, the slot or the distance at which a link just reaches a target BER.

// Each module uses only those above it.
mod probe;
mod renumbered;
mod unknown;

mod search;

mod prober;

mod solution;

mod solutions;

#[cfg(test)]
mod tests;

use std::cell::Cell;
use std::collections::HashMap;
use std::time::Instant;

use mcvd::cluster::Executor;
use mcvd::{CustomReceiver, Link, Monitor};
use prober::{Deadline, Estimating, Prober};
use renumbered::Renumbered;
pub use solutions::Solutions;
pub(crate) use unknown::Unknown;

use crate::error::{Error, Result};
use crate::input::{Point, Study, target_bers};
use crate::results::{Results, Run, add_limits, points_for_own_receiver};

/// A study in which one setting is to be found, checked and ready to run.
pub struct Solver {
    study: Study,
    points: Vec<Point>,
    unknown: Unknown,
    targets: Vec<f64>,
    has_start: bool,
}

impl Solver {
    /// The time limit for each row's search, unless it or a number of words is set.
    pub const DEFAULT_MAX_SECONDS: f64 = 60.0;

    /// Takes the values of `--solve` and `--target-ber`. With neither, there is nothing to solve.
    pub fn new(
        study: &Study,
        solve: Option<&str>,
        target_ber: Option<&str>,
    ) -> Result<Option<Self>> {
        let (unknown, targets) = match (solve, target_ber) {
            (None, None) => return Ok(None),
            (Some(name), Some(list)) => {
                (Unknown::named(name)?, target_bers(list).map_err(Error::Input)?)
            }
            _ => {
                let cause = "--solve and --target-ber go together; give both, as in --solve \
                             molecules --target-ber 1e-6";
                return Err(Error::Input(cause.to_owned()));
            }
        };
        if let Some(target) = targets.iter().find(|target| !(1e-200..0.5).contains(*target)) {
            return Err(Error::Input(format!(
                "--target-ber is {target:e}; it must be at least 1e-200, and below the 0.5 that \
                 guessing gives (try 1e-6)"
            )));
        }
        let mut study = study.clone();
        let settings = &mut study.settings;
        let has_start = settings.text(unknown.axis().name()).is_some();
        unknown.prepare(settings)?;
        if settings.text("max_seconds").or(settings.text("words")).is_none() {
            settings.set("max_seconds", Self::DEFAULT_MAX_SECONDS)?;
        }
        Ok(Some(Self { points: study.points()?, study, unknown, targets, has_start }))
    }

    /// The points, with the unknown at some value.
    pub fn points(&self) -> &[Point] {
        &self.points
    }

    /// Solves each point for each target, on a cluster if there is one. `monitor` watches the
    /// whole as point 0.
    pub fn run(&self, executor: Option<&dyn Executor>, monitor: &dyn Monitor) -> Result<Solutions> {
        let rounds = Cell::new(0);
        let estimating: Estimating = &|points, deadline| {
            let round = rounds.replace(rounds.get() + 1);
            let line = executor.map(|executor| Renumbered { executor, round });
            Run::new(points, None)?.on(line.as_ref().map(|line| line as _)).error_rates(deadline)
        };
        self.solve(&self.points, estimating, monitor)
    }

    /// The same with the receiver that is made for each link, as in [`Results::with_receiver`].
    pub fn run_with_receiver<R: CustomReceiver + 'static>(
        &self,
        name: &str,
        receiver_for: impl Fn(&Link) -> R,
        monitor: &dyn Monitor,
    ) -> Result<Solutions> {
        let estimating: Estimating =
            &|points, deadline| Results::sampled(points, &receiver_for, deadline);
        self.solve(&points_for_own_receiver(&self.study, name)?, estimating, monitor)
    }

    fn solve(
        &self,
        points: &[Point],
        estimating: Estimating,
        monitor: &dyn Monitor,
    ) -> Result<Solutions> {
        let (unknown, count) = (self.unknown, points.len() * self.targets.len());
        let cases = points.iter().flat_map(|point| self.targets.iter().map(move |&it| (point, it)));
        let mut all = Vec::new();
        for (point, target) in cases.take_while(|_| !monitor.interrupted()) {
            let max_seconds = point.options.max_seconds;
            let deadline = Deadline { monitor, started: Instant::now(), max_seconds };
            let prober =
                Prober { point, unknown, target, estimating, deadline, rows: HashMap::new() };
            let done = all.len() as f64;
            let progress = |share| monitor.progress(0, (done + share) / count as f64);
            all.push(solution::solve(prober, unknown.start(point, self.has_start), progress)?);
        }
        // A row that is not solved has no slot or distance to find a limit at.
        let placed =
            all.iter_mut().filter(|it| unknown == Unknown::Molecules || it.outcome.is_ok());
        add_limits(placed.map(|solution| &mut solution.row.point), monitor)?;
        for solution in all.iter_mut().filter(|_| unknown == Unknown::Molecules) {
            let limit = solution.row.point.limit;
            solution.probes.iter_mut().for_each(|probe| probe.point.limit = limit);
        }
        Ok(Solutions { unknown, all })
    }
}
