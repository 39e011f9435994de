//! Which methods apply to a link, and why the others do not.

use super::exact;
use super::work::count_work;
use crate::channel::Counts;
use crate::code::decoder::TABLED_LENGTH;
use crate::code::{Code, Decoder};
use crate::error::{Result, refuse, require};
use crate::link::Link;
use crate::link::physical::PhysicalLink;
use crate::link::system::System;
use crate::outcome::Method;
use crate::receiver::{ReceiverSpec, Rule};

/// The least that sampling can do at once must fit in this many processor cycles.
const LONGEST_STEP: f64 = 2e10;
/// Past these, the exact method is slower than the others.
const QUICK_TAPS: usize = 100;
const QUICK_WHOLE_MEAN: f64 = 1000.0;

fn has_fixed_levels(receiver: &ReceiverSpec) -> bool {
    match receiver.kind.rule() {
        Rule::Thresholds { .. } => true,
        Rule::Adaptive | Rule::Soft { .. } | Rule::Iterative => false,
    }
}

fn decoder_uses_counts(receiver: &ReceiverSpec, code: &Code) -> bool {
    receiver.decoder == Decoder::Native && code.scheme().decoder_uses_counts()
}

fn exact_obstacle(receiver: &ReceiverSpec, system: &System) -> Option<String> {
    if !has_fixed_levels(receiver) {
        let kind = receiver.kind;
        return Some(format!(
            "the {kind} receiver does not read each slot against a fixed threshold"
        ));
    }
    let code = &system.code;
    let uses_counts =
        || format!("the native decoder of {code} uses the counts, not only the decisions");
    exact::obstacle(system).or_else(|| decoder_uses_counts(receiver, code).then(uses_counts))
}

pub(crate) fn rare_obstacle(receiver: &ReceiverSpec, code: &Code) -> Option<&'static str> {
    let of_decoder = code.scheme().rare_obstacle().filter(|_| receiver.decoder == Decoder::Native);
    match receiver.kind.rule() {
        _ if receiver.takes_largest(code) => None,
        Rule::Iterative => Some("it cannot find the counts on which iterative decoding fails"),
        Rule::Thresholds { .. } if of_decoder.is_some() => of_decoder,
        // Heavier words fail by single flips, far sooner than any word fails by such a contest.
        Rule::Thresholds { .. } => (decoder_uses_counts(receiver, code)
            && code.mean_weight() < 1.0 + 1e-9)
            .then_some("every word has a single 1, and the decoder finds it by comparing counts"),
        Rule::Adaptive => Some("the adaptive receiver's threshold moves with the counts"),
        Rule::Soft { .. } => None,
    }
}

pub(crate) fn is_quick_to_sum(receiver: &ReceiverSpec, system: &System) -> bool {
    let arrivals = &system.arrivals;
    exact_obstacle(receiver, system).is_none()
        && system.layout.length <= TABLED_LENGTH
        && arrivals.taps.len() <= QUICK_TAPS
        && (arrivals.counts == Counts::Gaussian || arrivals.largest_mean() <= QUICK_WHOLE_MEAN)
}

pub(crate) fn has_given_decoder(receiver: &ReceiverSpec, code: &Code) -> bool {
    receiver.decoder == Decoder::Native && code.scheme().has_given_decoder()
}

/// The other ways to a threshold start from that of the fewest flips, which may not suit a given
/// decoder at all.
pub(crate) fn tunes_by_summing(receiver: &ReceiverSpec, believed: &System) -> bool {
    receiver.decoder == Decoder::Best
        || is_quick_to_sum(receiver, believed)
        || (has_given_decoder(receiver, &believed.code)
            && believed.code.length() <= TABLED_LENGTH
            && exact_obstacle(receiver, believed).is_none())
}

pub(crate) fn tuning_system(link: &Link) -> Result<System> {
    Ok(for_tuning(&PhysicalLink::of(link)?))
}

/// What the receiver is tuned on. Binomial counts stand in for multinomial ones, which they match
/// in every single slot, and Gaussian counts for whole ones that are too large to convolve.
pub(crate) fn for_tuning(link: &PhysicalLink) -> System {
    let mut system = link.assumed.clone();
    let (arrivals, is_fixed) = (&mut system.arrivals, has_fixed_levels(&link.receiver));
    if is_fixed && arrivals.counts == Counts::Multinomial {
        arrivals.counts = Counts::Binomial;
    }
    if is_fixed
        && arrivals.counts == Counts::Binomial
        && arrivals.largest_mean() > exact::LARGEST_WHOLE_MEAN
    {
        arrivals.counts = Counts::Gaussian;
    }
    system
}

pub(crate) fn check(link: &Link, method: Method) -> Result<()> {
    let outline = PhysicalLink::outline(link)?;
    let PhysicalLink { actual: system, receiver, .. } = &outline;
    let rare_obstacle = || rare_obstacle(receiver, &system.code);
    if method == Method::Exact
        && let Some(obstacle) = exact_obstacle(receiver, system)
    {
        let others = if rare_obstacle().is_some() {
            "the sample method"
        } else {
            "the rare or the sample method"
        };
        refuse!("the exact method does not apply: {obstacle}; use {others}");
    }
    if method == Method::Rare
        && let Some(obstacle) = rare_obstacle()
    {
        refuse!("the rare method does not apply: {obstacle}; use the sample method");
    }
    if receiver.decoder == Decoder::Best
        && let Some(obstacle) = exact::obstacle(&for_tuning(&outline))
    {
        refuse!(
            "the best decoder is built by the exact method, and {obstacle}; use the nearest decoder"
        );
    }
    let (arrivals, stride) = (&system.arrivals, system.layout.stride);
    let split = if arrivals.counts == Counts::Multinomial { 2 * arrivals.taps.len() } else { 0 };
    let fed_back = match receiver.kind.rule() {
        Rule::Thresholds { .. } | Rule::Adaptive => 0,
        Rule::Soft { .. } | Rule::Iterative => 4 * arrivals.taps.len(),
    };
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
