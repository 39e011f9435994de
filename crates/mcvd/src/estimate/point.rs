//! One point: its receiver is made ready, then a method is chosen and run.

use std::sync::Arc;

use super::applicable::{is_quick_to_sum, rare_obstacle, tuning_system};
use super::control::Control;
use super::exact::Exact;
use super::monitor::Journal;
use super::outcome::{Estimate, Method, Rate, Stop};
use super::rare::Rare;
use super::sample::{Goal, Sampler};
use super::tune::Tuner;
use crate::code::Decoder;
use crate::error::Result;
use crate::key::Key;
use crate::link::Link;
use crate::link::system::System;
use crate::receiver::{CustomReceiver, Detector, Receiver, Threshold};

// Work is in processor cycles, roughly. It stands in for time, so that choices repeat.
/// What the automatic choice lets the exact method try, at a precision of 0.05.
const EXACT_WORK: f64 = 1e9;
/// What a usual machine does, to tell whether a method can end within the time limit.
const WORK_PER_SECOND: f64 = 2e9;
/// The sample that tells the automatic choice how common errors are.
const TRIAL_WORK: f64 = 2e7;
/// Sampling that needs no more than this is not weighed against the rare-event method.
const CHEAP_SAMPLING: f64 = 3e8;

#[derive(Clone, Debug)]
pub(super) struct Request {
    pub method: Method,
    pub precision: f64,
    pub words: Option<u64>,
    pub seed: u64,
}

/// The independent random streams of a point.
#[derive(Clone, Copy)]
enum Stream {
    Counted,
    Tuning,
    Trial,
    Runs,
}

/// `None` if the run was interrupted before there was a result.
pub(super) fn estimate(
    link: &Link,
    request: &Request,
    journal: &Journal,
    control: &Control,
) -> Result<Option<Estimate>> {
    let (system, believed) = (System::actual(link)?, tuning_system(link)?);
    let key = system.digest(request.seed).key();
    let sums = link.decoder() == Decoder::Best || is_quick_to_sum(link, &believed);
    let believed_exact = sums.then(|| Exact::new(&believed));
    let tuner = Tuner {
        link,
        system: &believed,
        exact: believed_exact.as_ref(),
        known: journal.resumed_levels(),
        weighs: rare_obstacle(link).is_none(),
        key: believed.digest(request.seed).key().with(Stream::Tuning as u64),
        control: Control { journal: None, max_seconds: 0.6 * control.max_seconds, ..*control },
    };
    let (detector, threshold) = tuner.detector()?;
    let searched = link.decoder() == Decoder::Best
        || (threshold.is_some() && *link.threshold() == Threshold::Auto);
    let cut_short = tuner.control.halted().filter(|_| searched);
    if cut_short == Some(Stop::Interrupted) {
        return Ok(None);
    }

    if cut_short.is_none() && searched && tuner.known.is_empty() {
        journal.save_levels(threshold.as_ref().map_or(&[], Threshold::levels));
    }
    // Work that rests on an unfinished search must not be resumed.
    let control = &Control { journal: cut_short.is_none().then_some(journal), ..*control };

    let own_exact = Exact::new(&system);
    let same =
        link.assume_distance().is_none() && believed.arrivals.counts == system.arrivals.counts;
    let exact = believed_exact.as_ref().filter(|_| same).unwrap_or(&own_exact);
    let point = Point {
        system: &system,
        detector: &detector,
        exact,
        precision: request.precision,
        key,
        control,
    };
    let mut estimate = match (request.words, request.method) {
        (Some(words), _) => point.sample(Goal::Words(words)),
        (None, Method::Sample) => point.sample_to_precision(),
        (None, Method::Exact) => point.sum(f64::INFINITY),
        (None, Method::Rare) => point.weigh(&Rare::new(&system), f64::INFINITY),
        (None, Method::Auto) => point.cheapest(link),
    };
    if estimate.stop == Stop::Interrupted && estimate.ber == Rate::UNKNOWN {
        return Ok(None);
    }
    if cut_short.is_some() {
        estimate.warn(
            "time ran out while the receiver was tuned, so it may not be the best; allow more time",
        );
        if estimate.stop != Stop::Interrupted {
            estimate.stop = Stop::MaxSeconds;
        }
    }
    if system.arrivals.largest_mean() < 1e-3 {
        estimate.warn(
            "almost no molecule arrives; check the units, as a bare number is in seconds and µm",
        );
    }
    if link.receiver() == Receiver::Adaptive && link.code().length() == 1 {
        estimate.warn(
            "a word of one slot has no range of counts, so the adaptive receiver always reads 1",
        );
    }
    Ok(Some(Estimate { seconds: journal.seconds(), threshold, ..estimate }))
}

/// Samples a link with a user's receiver in place of its own.
pub(super) fn estimate_with(
    link: &Link,
    receiver: Arc<dyn CustomReceiver>,
    request: &Request,
    control: &Control,
) -> Result<Estimate> {
    let (system, detector) = (System::actual(link)?, Detector::Custom(receiver));
    let goal = request
        .words
        .map_or(Goal::Precision { precision: request.precision, work: f64::INFINITY }, Goal::Words);
    let key = system.digest(request.seed).key().with(Stream::Counted as u64);
    let estimate = Sampler::new(&system, &detector).run(goal, key, control);
    Ok(Estimate { seconds: control.started.elapsed().as_secs_f64(), ..estimate })
}

struct Point<'a> {
    system: &'a System,
    detector: &'a Detector,
    exact: &'a Exact<'a>,
    precision: f64,
    key: Key,
    control: &'a Control<'a>,
}

impl Point<'_> {
    fn sample(&self, goal: Goal) -> Estimate {
        let key = self.key.with(Stream::Counted as u64);
        Sampler::new(self.system, self.detector).run(goal, key, self.control)
    }

    fn sample_to_precision(&self) -> Estimate {
        self.sample(Goal::Precision { precision: self.precision, work: f64::INFINITY })
    }

    fn sum(&self, work: f64) -> Estimate {
        let Detector::Threshold { levels, decoder } = self.detector else {
            unreachable!("other receivers are refused before");
        };
        let mut estimate = self.exact.estimate(
            levels,
            &self.exact.decoding(decoder),
            self.precision,
            work,
            self.control,
        );
        if estimate.stop == Stop::Limit && estimate.ber != Rate::TOO_SMALL {
            estimate.warn("the exact method cannot tighten its bounds to the precision asked; the rare method may");
        }
        estimate
    }

    /// The rare-event method, unless sampling at `sampling_work` is cheaper.
    fn weigh(&self, rare: &Rare, sampling_work: f64) -> Estimate {
        let key = self.key.with(Stream::Runs as u64);
        let weighed =
            rare.estimate(self.detector, self.precision, sampling_work, key, self.control);
        weighed.unwrap_or_else(|| self.sample_to_precision())
    }

    fn cheapest(&self, link: &Link) -> Estimate {
        if is_quick_to_sum(link, self.system) {
            // The other methods cost the inverse square of the precision.
            let summed = self.sum(EXACT_WORK * (0.05 / self.precision).powi(2).max(0.25));
            let unbeatable = summed.ber.precision() < 0.003 || summed.ber == Rate::TOO_SMALL;
            if summed.stop != Stop::Limit || unbeatable {
                return summed;
            }
        }
        if rare_obstacle(link).is_some() {
            return self.sample_to_precision();
        }
        let sampler = Sampler::new(self.system, self.detector);
        let goal = Goal::Precision { precision: self.precision, work: TRIAL_WORK };
        let trial = sampler.run(
            goal,
            self.key.with(Stream::Trial as u64),
            &Control { journal: None, ..*self.control },
        );
        let spent = trial.words().unwrap_or(0) as f64 * sampler.work_per_word();
        let sampling_work = spent * (trial.ber.precision() / self.precision).powi(2);
        if sampling_work <= CHEAP_SAMPLING || self.control.halted().is_some() {
            return self.sample_to_precision();
        }
        let rare = Rare::new(self.system);
        if rare.least_work(self.detector) > WORK_PER_SECOND * self.control.max_seconds {
            return self.sample_to_precision();
        }
        let weighed = self.weigh(&rare, sampling_work);
        // A bound from the trial says more than a run that gave no interval.
        match (weighed.ber == Rate::UNKNOWN, weighed.stop) {
            (false, _) => weighed,
            (true, _) if self.control.halted().is_none() => self.sample_to_precision(),
            (true, stop) => Estimate { stop, warning: weighed.warning, ..trial },
        }
    }
}
