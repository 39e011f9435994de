//! One point: its receiver is made ready, then a method is chosen and run.

use super::control::Control;
use super::exact::{self, Exact};
use super::outcome::{Estimate, Method, Rate, Stop};
use super::rare::Rare;
use super::sample::{Goal, Sampler, count_work};
use super::tune::Tuner;
use crate::channel::Counts;
use crate::code::Decoder;
use crate::code::decoder::TABLED_LENGTH;
use crate::error::{Result, refuse, require};
use crate::link::Link;
use crate::link::system::System;
use crate::random::Key;
use crate::receiver::{Detector, Receiver, Threshold};

// Work is in processor cycles, roughly. It stands in for time, so that choices repeat.
/// What the automatic choice lets the exact method try, at a precision of 0.05.
const EXACT_WORK: f64 = 1e9;
/// The sample that tells the automatic choice how common errors are.
const TRIAL_WORK: f64 = 2e7;
/// Sampling that needs no more than this is not weighed against the rare-event method.
const CHEAP_SAMPLING: f64 = 3e8;
/// The least that sampling can do at once must fit in this.
const LONGEST_STEP: f64 = 2e10;
/// Past these, the exact method is slower than the others.
const QUICK_TAPS: usize = 100;
const QUICK_WHOLE_MEAN: f64 = 1000.0;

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

fn has_fixed_levels(link: &Link) -> bool {
    matches!(link.receiver(), Receiver::Threshold | Receiver::PerSlot)
}

fn exact_obstacle(link: &Link, system: &System) -> Option<String> {
    match has_fixed_levels(link) {
        true => exact::obstacle(system),
        false => Some(format!(
            "the {} receiver does not read each slot against a fixed threshold",
            link.receiver()
        )),
    }
}

fn is_quick_to_sum(system: &System) -> bool {
    let arrivals = &system.arrivals;
    exact::obstacle(system).is_none()
        && system.layout.length <= TABLED_LENGTH
        && arrivals.taps.len() <= QUICK_TAPS
        && (arrivals.counts == Counts::Gaussian || arrivals.largest_mean() <= QUICK_WHOLE_MEAN)
}

/// What the receiver is tuned on. Binomial counts stand in for multinomial ones, which they match
/// in every single slot, and Gaussian counts for whole ones that are too large to convolve.
fn tuning_system(link: &Link) -> Result<System> {
    let mut system = System::assumed(link)?;
    let arrivals = &mut system.arrivals;
    if has_fixed_levels(link) && arrivals.counts == Counts::Multinomial {
        arrivals.counts = Counts::Binomial;
    }
    if has_fixed_levels(link)
        && arrivals.counts == Counts::Binomial
        && arrivals.largest_mean() > exact::LARGEST_WHOLE_MEAN
    {
        arrivals.counts = Counts::Gaussian;
    }
    Ok(system)
}

pub(super) fn check(link: &Link, request: &Request) -> Result<()> {
    let system = System::actual(link)?;
    let adaptive = link.receiver() == Receiver::Adaptive;
    if request.method == Method::Exact
        && let Some(obstacle) = exact_obstacle(link, &system)
    {
        let others = if adaptive { "the sample method" } else { "the rare or the sample method" };
        refuse!("the exact method does not apply: {obstacle}; use {others}");
    }
    require!(
        !(request.method == Method::Rare && adaptive),
        "the rare method does not apply: the adaptive receiver's threshold moves with the counts; \
         use the sample method"
    );
    if link.decoder() == Decoder::Best
        && let Some(obstacle) = exact::obstacle(&tuning_system(link)?)
    {
        refuse!(
            "the best decoder is built by the exact method, and {obstacle}; use the nearest decoder"
        );
    }
    let (arrivals, stride) = (&system.arrivals, system.layout.stride);
    let split = if arrivals.counts == Counts::Multinomial { 2 * arrivals.taps.len() } else { 0 };
    let fed_back = if has_fixed_levels(link) || adaptive { 0 } else { 4 * arrivals.taps.len() };
    require!(
        (stride + split + fed_back) as f64 * count_work(arrivals) <= LONGEST_STEP,
        "{} taps with {} counts of {} molecules and the {} receiver would take too long for even one \
         word; use fewer taps",
        arrivals.taps.len(),
        arrivals.counts,
        arrivals.molecules,
        link.receiver()
    );
    Ok(())
}

/// `None` if the run was interrupted before there was a result.
pub(super) fn estimate(
    link: &Link,
    request: &Request,
    control: &Control,
) -> Result<Option<Estimate>> {
    let (system, believed) = (System::actual(link)?, tuning_system(link)?);
    let key = system.key(request.seed);
    let sums = link.decoder() == Decoder::Best || is_quick_to_sum(&believed);
    let believed_exact = sums.then(|| Exact::new(&believed));
    let tuner = Tuner {
        link,
        system: &believed,
        exact: believed_exact.as_ref(),
        key: believed.key(request.seed).with(Stream::Tuning as u64),
        control: Control { point: None, max_seconds: 0.6 * control.max_seconds, ..*control },
    };
    let (detector, threshold) = tuner.detector()?;
    let searched = link.decoder() == Decoder::Best
        || (threshold.is_some() && *link.threshold() == Threshold::Auto);
    let cut_short = tuner.control.halted().filter(|_| searched);
    if cut_short == Some(Stop::Interrupted) {
        return Ok(None);
    }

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
        (Some(words), _) => point.sample(Goal::Words(words), Stream::Counted),
        (None, Method::Sample) => point.sample_until(f64::INFINITY, Stream::Counted),
        (None, Method::Exact) => point.sum(f64::INFINITY),
        (None, Method::Rare) => point.weigh(f64::INFINITY),
        (None, Method::Auto) => point.cheapest(),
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
    if link.receiver() == Receiver::Adaptive && link.code().length() == 1 {
        estimate.warn(
            "a word of one slot has no range of counts, so the adaptive receiver always reads 1",
        );
    }
    Ok(Some(Estimate { seconds: control.seconds(), threshold, ..estimate }))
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
    fn sample(&self, goal: Goal, stream: Stream) -> Estimate {
        Sampler::new(self.system, self.detector).run(
            goal,
            self.key.with(stream as u64),
            self.control,
        )
    }

    fn sample_until(&self, work: f64, stream: Stream) -> Estimate {
        self.sample(Goal::Precision { precision: self.precision, work }, stream)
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
    fn weigh(&self, sampling_work: f64) -> Estimate {
        let (rare, key) = (Rare::new(self.system), self.key.with(Stream::Runs as u64));
        let weighed =
            rare.estimate(self.detector, self.precision, sampling_work, key, self.control);
        weighed.unwrap_or_else(|| self.sample_until(f64::INFINITY, Stream::Counted))
    }

    fn cheapest(&self) -> Estimate {
        if matches!(self.detector, Detector::Adaptive { .. }) {
            return self.sample_until(f64::INFINITY, Stream::Counted);
        }
        if matches!(self.detector, Detector::Threshold { .. }) && is_quick_to_sum(self.system) {
            // The other methods cost the inverse square of the precision.
            let summed = self.sum(EXACT_WORK * (0.05 / self.precision).powi(2).max(0.25));
            let unbeatable = summed.ber.precision() < 0.003 || summed.ber == Rate::TOO_SMALL;
            if summed.stop != Stop::Limit || unbeatable {
                return summed;
            }
        }
        let sampler = Sampler::new(self.system, self.detector);
        let goal = Goal::Precision { precision: self.precision, work: TRIAL_WORK };
        let trial = sampler.run(
            goal,
            self.key.with(Stream::Trial as u64),
            &Control { point: None, ..*self.control },
        );
        let spent = trial.words().unwrap_or(0) as f64 * sampler.work_per_word();
        let sampling_work = spent * (trial.ber.precision() / self.precision).powi(2);
        if sampling_work <= CHEAP_SAMPLING || self.control.halted().is_some() {
            return self.sample_until(f64::INFINITY, Stream::Counted);
        }
        let weighed = self.weigh(sampling_work);
        // A bound from the trial says more than a run that gave no interval.
        match (weighed.ber == Rate::UNKNOWN, weighed.stop) {
            (false, _) => weighed,
            (true, _) if self.control.halted().is_none() => {
                self.sample_until(f64::INFINITY, Stream::Counted)
            }
            (true, stop) => Estimate { stop, warning: weighed.warning, ..trial },
        }
    }
}
