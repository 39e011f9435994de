//! Makes the probes that a search asks for, within its time.

use std::collections::HashMap;
use std::time::Instant;

use mcvd::{Counts, Method, Monitor, Receiver, Threshold};

use super::probe::Probe;
use super::search::Request;
use super::unknown::Unknown;
use crate::error::Result;
use crate::input::Point;
use crate::measurement::Measurement;
use crate::results::{Results, Row};

/// Enough to steer by, far from the target.
const ROUGH_PRECISION: f64 = 0.25;
/// One probe may take this share of a search's time.
const SHARE_OF_TIME: f64 = 0.25;
/// A rough sample starts with this many slots, and grows by this factor while it settles nothing.
const FIRST_SLOTS: u64 = 100_000;
const GROWTH: u64 = 8;

/// Estimates some points, on this machine or elsewhere.
pub(super) type Estimating<'a> = &'a dyn Fn(&[Point], &dyn Monitor) -> Result<Results>;

/// Ends a search's work at Ctrl-C, or when its time is up.
pub(super) struct Deadline<'a> {
    pub(super) monitor: &'a dyn Monitor,
    pub(super) started: Instant,
    pub(super) max_seconds: Option<f64>,
}

impl Monitor for Deadline<'_> {
    fn interrupted(&self) -> bool {
        let is_late = |seconds| self.started.elapsed().as_secs_f64() >= seconds;
        self.monitor.interrupted() || self.max_seconds.is_some_and(is_late)
    }
}

pub(super) struct Prober<'a> {
    pub(super) point: &'a Point,
    pub(super) unknown: Unknown,
    pub(super) target: f64,
    pub(super) estimating: Estimating<'a>,
    pub(super) deadline: Deadline<'a>,
    /// The latest at each effort, under its bits.
    pub(super) rows: HashMap<u64, Row>,
}

impl Prober<'_> {
    /// A probe that the deadline cuts short is dropped.
    pub(super) fn probe(&mut self, requests: &[Request]) -> Result<Vec<Probe>> {
        let mut pending = Vec::new();
        for &Request { effort, is_rough } in requests {
            let mut point = self.unknown.point_at(effort, self.point)?;
            let is_sampled = is_only_sampled(&point);
            let options = &mut point.options;
            options.max_seconds = self.deadline.max_seconds.map(|all| SHARE_OF_TIME * all);
            let is_rough = is_rough && options.words.is_none();
            if is_rough && is_sampled {
                // A precision alone would wait for errors, however far below the target they lie.
                options.words = Some(FIRST_SLOTS.div_ceil(point.link.code().length() as u64));
            } else if is_rough {
                options.precision = options.precision.max(ROUGH_PRECISION);
            }
            let asked = &self.point.options;
            let is_rough = (options.words, options.precision) != (asked.words, asked.precision);
            pending.push((Request { effort, is_rough }, point));
        }
        let mut probes = Vec::new();
        while !pending.is_empty() && !self.deadline.interrupted() {
            let (requests, points): (Vec<_>, Vec<_>) = pending.drain(..).unzip();
            let rows = (self.estimating)(&points, &self.deadline)?.rows;
            let was_cut = self.deadline.interrupted();
            for (request, row) in requests.into_iter().zip(rows) {
                let Some(row) = row.filter(|row| !was_cut || row.measurement.is_complete()) else {
                    continue;
                };
                let probe = probe_of(request, self.point, &row.measurement);
                match self.longer_sample(&probe, &row) {
                    Some(point) => pending.push((request, point)),
                    None => {
                        probes.push(probe);
                        self.rows.insert(request.effort.to_bits(), row);
                    }
                }
            }
        }
        Ok(probes)
    }

    /// The point with more words, if a rough sample is too short to steer by.
    fn longer_sample(&self, probe: &Probe, Row { point, measurement }: &Row) -> Option<Point> {
        let is_precise = probe.ber.value.is_some() && probe.half_width() <= ROUGH_PRECISION;
        // Iterative decoding is slow, and its curve so steep that the target's side is all that
        // a probe can tell.
        let (is_steep, excess) = (point.link.iterations().is_some(), probe.ber.high / self.target);
        let is_settled = match is_steep {
            true => excess <= 1.0 || probe.ber.low > GROWTH as f64 * self.target,
            false => excess <= 1.0 / GROWTH as f64,
        };
        let growth = if is_steep { (excess as u64).saturating_add(1).min(GROWTH) } else { GROWTH };
        let goes_on = probe.is_rough && !is_precise && !is_settled;
        let words = point.options.words.filter(|_| goes_on && measurement.is_complete())?;
        // The threshold is not searched for again.
        let tuned = measurement.threshold.as_ref().and_then(|it| point.with_threshold(it).ok());
        let mut longer = tuned.unwrap_or_else(|| point.clone());
        longer.options.words = Some(words.saturating_mul(growth));
        longer.options.estimator().check(&longer.link).is_ok().then_some(longer)
    }
}

fn is_only_sampled(point: &Point) -> bool {
    let can_be_weighed =
        || point.options.estimator().method(Method::Rare).check(&point.link).is_ok();
    match point.options.method {
        Method::Auto => point.own_receiver.is_some() || !can_be_weighed(),
        method => method == Method::Sample,
    }
}

fn probe_of(
    Request { effort, is_rough }: Request,
    point: &Point,
    measurement: &Measurement,
) -> Probe {
    let is_tuned = matches!(point.link.receiver(), Receiver::Threshold | Receiver::PerSlot)
        && *point.link.threshold() == Threshold::Auto;
    let is_whole = is_tuned
        && point.link.noise_variance() == 0.0
        && measurement.threshold_levels().all(|level| level.fract() == 0.0)
        && point.link.counts() != Counts::Gaussian;
    // A finished sum or sample holds for its receiver whatever the warning, which the row keeps.
    let holds = measurement.is_complete() && measurement.method != Method::Rare.name();
    Probe {
        effort,
        ber: measurement.ber,
        is_exact: measurement.method == Method::Exact.name(),
        is_trusted: measurement.warning.is_none() || holds,
        is_rough,
        whole_threshold: measurement.threshold_levels().reduce(f64::min).filter(|_| is_whole),
    }
}
