//! One point: its receiver is made ready, then a method is chosen and run.

use std::sync::Arc;

use super::applicable::{is_quick_to_sum, rare_obstacle, tunes_by_summing};
use super::control::Control;
use super::exact::Exact;
use super::monitor::Journal;
use super::outcome::{Estimate, Method, Rate, Stop};
use super::rare::Rare;
use super::sample::{Goal, Sampler};
use super::subject::{Choices, Request, Subject};
use super::tune::Tuner;
use super::wire::Wire;
use crate::code::Decoder;
use crate::error::Result;
use crate::key::Key;
use crate::link::Link;
use crate::link::system::System;
use crate::receiver::{CustomReceiver, Detector, Threshold};

// Work is in processor cycles, roughly. It stands in for time, so that choices repeat.
/// What the automatic choice lets the exact method try, at a precision of 0.05.
const EXACT_WORK: f64 = 1e9;
/// What a usual machine does, to tell whether a method can end within the time limit.
const WORK_PER_SECOND: f64 = 2e9;
/// The sample that tells the automatic choice how common errors are.
const TRIAL_WORK: f64 = 2e7;
/// Sampling that needs no more than this is not weighed against the rare-event method.
const CHEAP_SAMPLING: f64 = 3e8;

/// The independent random streams of a point.
#[derive(Clone, Copy)]
pub(super) enum Stream {
    Counted,
    Tuning,
    Trial,
    Runs,
}

impl Stream {
    pub fn key(self, system: &System, seed: u64) -> Key {
        system.digest(seed).key().with(self as u64)
    }
}

/// `None` if the run was interrupted before there was a result.
pub(super) fn estimate(
    link: &Link,
    request: &Request,
    journal: &Journal,
    control: &Control,
) -> Result<Option<Estimate>> {
    let subject = Subject::of(link)?;
    let found = begin(&subject, request, journal, control)?;
    Ok(found.and_then(|(found, choices)| subject.conclude(found, &choices, journal.seconds())))
}

/// What the method gave, and the choices that led to it. `None` if the tuning was interrupted.
pub(super) fn begin(
    subject: &Subject,
    request: &Request,
    journal: &Journal,
    control: &Control,
) -> Result<Option<(Estimate, Choices)>> {
    let Subject { link, system, believed } = subject;
    let believed_exact = tunes_by_summing(link, believed).then(|| Exact::new(believed));
    let tuner = Tuner {
        link,
        system: believed,
        exact: believed_exact.as_ref(),
        known: journal.resumed_levels(),
        weighs: rare_obstacle(link).is_none(),
        key: Stream::Tuning.key(believed, request.seed),
        control: Control { journal: None, max_seconds: 0.6 * control.max_seconds, ..*control },
    };
    let (detector, threshold) = tuner.detector()?;
    let searched = link.decoder() == Decoder::Best
        || (threshold.is_some() && *link.threshold() == Threshold::Auto);
    let cut_short = tuner.control.halted().filter(|_| searched);
    if cut_short == Some(Stop::Interrupted) {
        return Ok(None);
    }

    let table = match (&detector, link.decoder()) {
        (Detector::Threshold { decoder, .. }, Decoder::Best) => decoder.table().map(<[_]>::to_vec),
        _ => None,
    };
    let cut_short = cut_short.is_some();
    let mut choices =
        Choices { threshold, cut_short, table, sampling_work: f64::INFINITY, trial: None };
    if !cut_short && searched && tuner.known.is_empty() {
        journal.save_levels(choices.levels());
    }
    // Work that rests on an unfinished search must not be resumed.
    let control = &Control { journal: (!cut_short).then_some(journal), ..*control };

    let own_exact = Exact::new(system);
    let same = believed.arrivals.taps == system.arrivals.taps
        && believed.arrivals.counts == system.arrivals.counts;
    let exact = believed_exact.as_ref().filter(|_| same).unwrap_or(&own_exact);
    let point = Point { system, detector: &detector, request, control };
    let estimate = match (request.words, request.method) {
        (Some(_), _) | (None, Method::Sample) => point.sample(),
        (None, Method::Exact) => point.sum(exact, f64::INFINITY),
        (None, Method::Rare) => point.weigh(&Rare::new(system), &choices),
        (None, Method::Auto) => point.cheapest(link, exact, &mut choices),
    };
    Ok(Some((estimate, choices)))
}

/// The receiver that [`begin`] tuned, without the search.
pub(super) fn detector(
    subject: &Subject,
    choices: &Choices,
    control: &Control,
) -> Result<Detector> {
    let tuner = Tuner {
        link: &subject.link,
        system: &subject.believed,
        exact: None,
        known: choices.levels(),
        weighs: false,
        key: Key::new(0),
        control: *control,
    };
    Ok(match (tuner.detector()?.0, &choices.table) {
        (Detector::Threshold { levels, decoder }, Some(table)) => {
            let decoder = decoder.with_table(table.clone(), &decoder.scheme().packed_words());
            Detector::Threshold { levels, decoder }
        }
        (detector, _) => detector,
    })
}

/// Goes on with a point for which [`begin`] chose the rare-event method.
pub(super) fn weigh_on(
    subject: &Subject,
    request: &Request,
    choices: &Choices,
    control: &Control,
) -> Result<Estimate> {
    let (system, detector) = (&subject.system, &detector(subject, choices, control)?);
    Ok(Point { system, detector, request, control }.weigh(&Rare::new(system), choices))
}

/// Samples a link with a user's receiver in place of its own.
pub(super) fn estimate_with(
    link: &Link,
    receiver: Arc<dyn CustomReceiver>,
    request: &Request,
    control: &Control,
) -> Result<Estimate> {
    let (system, detector) = (System::actual(link)?, Detector::Custom(receiver));
    let estimate = Point { system: &system, detector: &detector, request, control }.sample();
    Ok(Estimate { seconds: control.started.elapsed().as_secs_f64(), ..estimate })
}

struct Point<'a> {
    system: &'a System,
    detector: &'a Detector,
    request: &'a Request,
    control: &'a Control<'a>,
}

impl Point<'_> {
    fn key(&self, stream: Stream) -> Key {
        stream.key(self.system, self.request.seed)
    }

    fn sample(&self) -> Estimate {
        let Request { precision, words, .. } = *self.request;
        let goal = words.map_or(Goal::Precision { precision, work: f64::INFINITY }, Goal::Words);
        Sampler::new(self.system, self.detector).run(goal, self.key(Stream::Counted), self.control)
    }

    fn sum(&self, exact: &Exact, work: f64) -> Estimate {
        let Detector::Threshold { levels, decoder } = self.detector else {
            unreachable!("other receivers are refused before");
        };
        let (decoding, precision) = (exact.decoding(decoder), self.request.precision);
        let mut estimate = exact.estimate(levels, &decoding, precision, work, self.control);
        if estimate.stop == Stop::Limit && estimate.ber != Rate::TOO_SMALL {
            estimate.warn("the exact method cannot tighten its bounds to the precision asked; the rare method may");
        }
        estimate
    }

    /// The rare-event method, unless sampling is cheaper or, after a trial, it gives no interval.
    fn weigh(&self, rare: &Rare, choices: &Choices) -> Estimate {
        let Self { detector, request, control, .. } = *self;
        let key = self.key(Stream::Runs);
        let weighed =
            rare.estimate(detector, request.precision, choices.sampling_work, key, control);
        let Some(weighed) = weighed else { return choices.or_trial(self.sample()) };
        if weighed.ber == Rate::UNKNOWN && choices.trial.is_some() && control.halted().is_none() {
            return self.sample();
        }
        choices.or_trial(weighed)
    }

    fn cheapest(&self, link: &Link, exact: &Exact, choices: &mut Choices) -> Estimate {
        let precision = self.request.precision;
        if is_quick_to_sum(link, self.system) {
            // The other methods cost the inverse square of the precision.
            let summed = self.sum(exact, EXACT_WORK * (0.05 / precision).powi(2).max(0.25));
            let unbeatable = summed.ber.precision() < 0.003 || summed.ber == Rate::TOO_SMALL;
            if summed.stop != Stop::Limit || unbeatable {
                return summed;
            }
        }
        if rare_obstacle(link).is_some() {
            return self.sample();
        }
        let sampler = Sampler::new(self.system, self.detector);
        let goal = Goal::Precision { precision, work: TRIAL_WORK };
        let unsaved = Control { journal: None, ..*self.control };
        let trial = sampler.run(goal, self.key(Stream::Trial), &unsaved);
        let spent = trial.words().unwrap_or(0) as f64 * sampler.work_per_word();
        let sampling_work = spent * (trial.ber.precision() / precision).powi(2);
        if sampling_work <= CHEAP_SAMPLING || self.control.halted().is_some() {
            return self.sample();
        }
        let rare = Rare::new(self.system);
        if rare.least_work(self.detector) > WORK_PER_SECOND * self.control.max_seconds {
            return self.sample();
        }
        (choices.sampling_work, choices.trial) = (sampling_work, Some(Wire(trial)));
        self.weigh(&rare, choices)
    }
}
