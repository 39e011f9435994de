//! One point: its receiver is made ready, then a method is chosen and run.

use std::cell::OnceCell;
use std::sync::Arc;

use super::choices::{Choices, Request, Trial};
use crate::code::Decoder;
use crate::error::Result;
use crate::estimate::applicable::{for_tuning, is_quick_to_sum, rare_obstacle, tunes_by_summing};
use crate::estimate::exact::Exact;
use crate::estimate::rare::Rare;
use crate::estimate::sample::{Goal, Sampler};
use crate::execution::control::Control;
use crate::execution::monitor::Journal;
use crate::key::Key;
use crate::link::Link;
use crate::link::physical::PhysicalLink;
use crate::link::system::System;
use crate::outcome::{Estimate, Method, Rate, Stop};
use crate::receiver::{CustomReceiver, Detector, ReceiverSpec, Threshold};
use crate::tune::Tuner;
use crate::wire::Wire;

// Work is in processor cycles, roughly. It stands in for time, so that choices repeat.
/// What the automatic choice lets the exact method try, at a precision of 0.05.
const EXACT_WORK: f64 = 1e9;
/// What a usual machine does, to tell whether a method can end within the time limit.
const WORK_PER_SECOND: f64 = 2e9;
/// The sample that tells the automatic choice how common errors are.
const TRIAL_WORK: f64 = 2e7;
/// The sample that checks the rare-event method, for a threshold and for a receiver that weighs
/// the counts. It takes a tenth of the time limit at most, and ends sooner at this precision.
const CHECKING_WORK: [f64; 2] = [1e8, 5e8];
const CHECKING_PRECISION: f64 = 0.1;
/// Sampling that needs no more than this is not weighed against the rare-event method.
const CHEAP_SAMPLING: f64 = 3e8;

/// The independent random streams of a point.
#[derive(Clone, Copy)]
pub(crate) enum Stream {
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
pub(crate) fn estimate(
    link: &Link,
    request: &Request,
    journal: &Journal,
    control: &Control,
) -> Result<Option<Estimate>> {
    let link = PhysicalLink::of(link)?;
    let found = begin(&link, request, journal, control)?;
    Ok(found.and_then(|(found, choices)| choices.conclude(&link, found, journal.seconds())))
}

/// What the method gave, and the choices that led to it. `None` if the tuning was interrupted.
pub(crate) fn begin(
    link: &PhysicalLink,
    request: &Request,
    journal: &Journal,
    control: &Control,
) -> Result<Option<(Estimate, Choices)>> {
    let (system, receiver, believed) = (&link.actual, &link.receiver, &for_tuning(link));
    let believed_exact = tunes_by_summing(receiver, believed).then(|| Exact::new(believed));
    let known = journal.resumed_levels();
    let Some((detector, mut choices)) =
        tune(receiver, (believed, believed_exact.as_ref()), known, request.seed, control)?
    else {
        let unready = Estimate::unknown(request.likely_method(), control.reason());
        return Ok(Some((unready, Choices::new(None, false, None))));
    };
    let cut_short = choices.cut_short;
    if cut_short && control.monitor.interrupted() {
        return Ok(None);
    }
    if !cut_short && known.is_empty() && is_searched(receiver, &choices.threshold) {
        journal.save_levels(choices.levels());
    }
    // Work that rests on an unfinished search must not be resumed.
    let control = &Control { journal: (!cut_short).then_some(journal), ..*control };

    let own_exact = Exact::new(system);
    let same = believed.arrivals == system.arrivals;
    let exact = believed_exact.as_ref().filter(|_| same).unwrap_or(&own_exact);
    let point = Point::new(system, &detector, request, control);
    let estimate = match (request.words, request.method) {
        (Some(_), _) | (None, Method::Sample) => point.sample(),
        (None, Method::Exact) => point.sum(exact, f64::INFINITY),
        (None, Method::Rare) => {
            choices.trial = Some(point.check());
            point.weigh(&Rare::new(system), &mut choices)
        }
        (None, Method::Auto) => point.cheapest(receiver, exact, &mut choices),
    };
    Ok(Some((estimate, choices)))
}

fn is_searched(receiver: &ReceiverSpec, found: &Option<Threshold>) -> bool {
    receiver.decoder == Decoder::Best || (found.is_some() && receiver.threshold == Threshold::Auto)
}

/// `None` if halted before there is a receiver.
fn tune(
    receiver: &ReceiverSpec,
    (believed, exact): (&System, Option<&Exact>),
    known: &[f64],
    seed: u64,
    control: &Control,
) -> Result<Option<(Detector, Choices)>> {
    let tuner = Tuner {
        receiver,
        system: believed,
        exact,
        known,
        weighs: rare_obstacle(receiver, &believed.code).is_none(),
        key: Stream::Tuning.key(believed, seed),
        control: Control { journal: None, max_seconds: 0.6 * control.max_seconds, ..*control },
    };
    Ok(tuner.detector()?.map(|(detector, threshold)| {
        let cut_short = tuner.control.halted().is_some() && is_searched(receiver, &threshold);
        let table = match (&detector, receiver.decoder) {
            (Detector::Threshold { decoder, .. }, Decoder::Best) => {
                decoder.table().map(<[_]>::to_vec)
            }
            _ => None,
        };
        (detector, Choices::new(threshold, cut_short, table))
    }))
}

/// The receiver that [`begin`] would tune.
pub(super) fn tuned(
    link: &PhysicalLink,
    seed: u64,
    control: &Control,
) -> Result<Option<(Detector, Choices)>> {
    let believed = for_tuning(link);
    let exact = tunes_by_summing(&link.receiver, &believed).then(|| Exact::new(&believed));
    tune(&link.receiver, (&believed, exact.as_ref()), &[], seed, control)
}

/// The receiver that [`begin`] tuned, without the search. `None` if halted.
pub(crate) fn detector(
    link: &PhysicalLink,
    choices: &Choices,
    control: &Control,
) -> Result<Option<Detector>> {
    let tuner = Tuner {
        receiver: &link.receiver,
        system: &for_tuning(link),
        exact: None,
        known: choices.levels(),
        weighs: false,
        key: Key::new(0),
        control: *control,
    };
    Ok(tuner.detector()?.map(|(detector, _)| match (detector, &choices.table) {
        (Detector::Threshold { levels, decoder }, Some(table)) => {
            let decoder = decoder.with_table(table.clone(), &decoder.scheme().packed_words());
            Detector::Threshold { levels, decoder }
        }
        (detector, _) => detector,
    }))
}

/// Goes on with a point for which [`begin`] chose the rare-event method.
pub(crate) fn weigh_on(
    link: &PhysicalLink,
    request: &Request,
    choices: &mut Choices,
    control: &Control,
) -> Result<Estimate> {
    let Some(detector) = detector(link, choices, control)? else {
        return Ok(choices.or_trial(Estimate::unknown(Method::Rare, control.reason())));
    };
    let system = &link.actual;
    Ok(Point::new(system, &detector, request, control).weigh(&Rare::new(system), choices))
}

/// Samples a link with a user's receiver in place of its own.
pub(crate) fn estimate_with(
    link: &Link,
    receiver: Arc<dyn CustomReceiver>,
    request: &Request,
    control: &Control,
) -> Result<Estimate> {
    let (system, detector) = (PhysicalLink::of(link)?.actual, Detector::Custom(receiver));
    let estimate = Point::new(&system, &detector, request, control).sample();
    Ok(Estimate { seconds: control.started.elapsed().as_secs_f64(), ..estimate })
}

struct Point<'a> {
    system: &'a System,
    detector: &'a Detector,
    request: &'a Request,
    control: &'a Control<'a>,
    sampler: OnceCell<Sampler<'a>>,
}

impl<'a> Point<'a> {
    fn new(
        system: &'a System,
        detector: &'a Detector,
        request: &'a Request,
        control: &'a Control<'a>,
    ) -> Self {
        Self { system, detector, request, control, sampler: OnceCell::new() }
    }

    fn sampler(&self) -> &Sampler<'a> {
        self.sampler.get_or_init(|| Sampler::new(self.system, self.detector))
    }

    fn key(&self, stream: Stream) -> Key {
        stream.key(self.system, self.request.seed)
    }

    fn sample(&self) -> Estimate {
        let Request { precision, words, .. } = *self.request;
        let goal = words.map_or(Goal::Precision { precision, work: f64::INFINITY }, Goal::Words);
        self.sampler().run(goal, self.key(Stream::Counted), self.control)
    }

    fn sum(&self, exact: &Exact, work: f64) -> Estimate {
        let Detector::Threshold { levels, decoder } = self.detector else {
            unreachable!("other receivers are refused before");
        };
        let Some(decoding) = exact.decoding(decoder, self.control) else {
            return Estimate::unknown(Method::Exact, self.control.reason());
        };
        let precision = self.request.precision;
        let mut estimate = exact.estimate(levels, &decoding, precision, work, self.control);
        if estimate.stop == Stop::Limit && estimate.ber != Rate::TOO_SMALL {
            estimate.warn("the exact method cannot tighten its bounds to the precision asked; the rare method may");
        }
        estimate
    }

    /// Importance sampling cannot know of a kind of error that it never draws. A plain sample can.
    fn check(&self) -> Trial {
        let work = CHECKING_WORK[usize::from(matches!(self.detector, Detector::Soft(_)))];
        let work = work.min(0.1 * WORK_PER_SECOND * self.control.max_seconds);
        let goal = Goal::Precision { precision: CHECKING_PRECISION, work };
        let unsaved = Control { journal: None, ..*self.control };
        let (count, stop) = self.sampler().count(goal, self.key(Stream::Trial), &unsaved);
        Trial {
            sample: Wire(count.estimate(stop)),
            least_credible_ber: count.least_credible_ber(),
            may_replace: self.request.method == Method::Auto,
        }
    }

    /// The rare-event method, unless sampling is cheaper or refutes it, or, where the choice is
    /// free, it gives no interval.
    fn weigh(&self, rare: &Rare, choices: &mut Choices) -> Estimate {
        let Self { detector, request, control, .. } = *self;
        let key = self.key(Stream::Runs);
        let weighed =
            rare.estimate(detector, request.precision, choices.sampling_work, key, control);
        let is_free = request.method == Method::Auto;
        let estimate = match weighed {
            Some(weighed) if control.halted().is_some() => weighed,
            Some(weighed) if choices.refutes(&weighed) => {
                choices.refuted = (!is_free).then_some(weighed.ber.high);
                self.sample()
            }
            Some(weighed) if weighed.ber != Rate::UNKNOWN || !is_free => weighed,
            _ => self.sample(),
        };
        choices.or_trial(estimate)
    }

    fn cheapest(&self, receiver: &ReceiverSpec, exact: &Exact, choices: &mut Choices) -> Estimate {
        let precision = self.request.precision;
        if is_quick_to_sum(receiver, self.system) {
            // The other methods cost the inverse square of the precision.
            let summed = self.sum(exact, EXACT_WORK * (0.05 / precision).powi(2).max(0.25));
            let unbeatable = summed.ber.precision() < 0.003 || summed.ber == Rate::TOO_SMALL;
            if summed.stop != Stop::Limit || unbeatable {
                return summed;
            }
        }
        if rare_obstacle(receiver, &self.system.code).is_some() {
            return self.sample();
        }
        let sampler = self.sampler();
        let goal = Goal::Precision { precision, work: TRIAL_WORK };
        let unsaved = Control { journal: None, ..*self.control };
        let trial = sampler.run(goal, self.key(Stream::Trial), &unsaved);
        let spent = trial.words().unwrap_or(0) as f64 * sampler.work_per_word();
        // A few wrong words of a long code leave the BER's interval far wider than more will.
        let is_long = self.system.code.scheme().bounded_distance().is_some();
        let reached = if is_long { trial.wer } else { trial.ber }.precision();
        let sampling_work = spent * (reached / precision).powi(2);
        if let Some(stop) = self.control.halted() {
            return Estimate { stop, ..trial };
        }
        if sampling_work <= CHEAP_SAMPLING {
            return self.sample();
        }
        let rare = Rare::new(self.system);
        if rare.least_work(self.detector) > WORK_PER_SECOND * self.control.max_seconds {
            return self.sample();
        }
        (choices.sampling_work, choices.trial) = (sampling_work, Some(self.check()));
        self.weigh(&rare, choices)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::execution::control::SpareThreads;

    /// The runs are made on the link without its noise, so they miss the errors that noise causes.
    #[test]
    fn runs_that_miss_errors_give_way_to_sampling() {
        let link =
            |noise| Link::builder("uncoded".parse().unwrap()).molecules(900).noise_variance(noise);
        let [noisy, quiet] =
            [400.0, 0.0].map(|noise| PhysicalLink::of(&link(noise).build().unwrap()).unwrap());
        let decoder = noisy.actual.code.word_decoder(Decoder::Native).unwrap().tabulated();
        let detector = Detector::Threshold { levels: vec![205.0], decoder };
        let spare = SpareThreads::new(0);
        let control = Control::new(fearless_simd::Level::new(), &(), &spare);
        for (asked, runs_on, expected) in [
            (Method::Rare, &noisy, Method::Rare),
            (Method::Rare, &quiet, Method::Sample),
            (Method::Auto, &quiet, Method::Sample),
        ] {
            let request = Request { method: asked, precision: 0.1, words: None, seed: 1 };
            let point = Point::new(&noisy.actual, &detector, &request, &control);
            let mut choices =
                Choices { trial: Some(point.check()), ..Choices::new(None, false, None) };
            let found = point.weigh(&Rare::new(&runs_on.actual), &mut choices);
            let found = choices.conclude(&noisy, found, 0.0).unwrap();
            assert_eq!(found.method(), expected);
            let is_warned = found.warning().is_some_and(|warning| warning.contains("had missed"));
            assert_eq!(is_warned, (asked, expected) == (Method::Rare, Method::Sample));
        }
    }
}
