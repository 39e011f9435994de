//! Which methods apply to a link, and why the others do not.

use super::exact;
use super::outcome::Method;
use super::sample::count_work;
use crate::channel::Counts;
use crate::code::Decoder;
use crate::code::decoder::TABLED_LENGTH;
use crate::error::{Result, refuse, require};
use crate::link::Link;
use crate::link::system::System;
use crate::receiver::Receiver;

/// The least that sampling can do at once must fit in this many processor cycles.
const LONGEST_STEP: f64 = 2e10;
/// Past these, the exact method is slower than the others.
const QUICK_TAPS: usize = 100;
const QUICK_WHOLE_MEAN: f64 = 1000.0;

fn has_fixed_levels(link: &Link) -> bool {
    matches!(link.receiver(), Receiver::Threshold | Receiver::PerSlot)
}

fn decoder_uses_counts(link: &Link) -> bool {
    link.decoder() == Decoder::Native && link.code().scheme().fills_empty_words_from().is_some()
}

fn exact_obstacle(link: &Link, system: &System) -> Option<String> {
    if !has_fixed_levels(link) {
        return Some(format!(
            "the {} receiver does not read each slot against a fixed threshold",
            link.receiver()
        ));
    }
    let uses_counts =
        || format!("the native decoder of {} uses the counts, not only the decisions", link.code());
    exact::obstacle(system).or_else(|| decoder_uses_counts(link).then(uses_counts))
}

pub(super) fn rare_obstacle(link: &Link) -> Option<&'static str> {
    if link.receiver() == Receiver::Adaptive {
        return Some("the adaptive receiver's threshold moves with the counts");
    }
    // Heavier words fail by single flips, far sooner than any word fails by such a contest.
    let single_ones = || link.code().mean_weight() < 1.0 + 1e-9;
    (has_fixed_levels(link) && decoder_uses_counts(link) && single_ones())
        .then_some("every word has a single 1, and the decoder finds it by comparing counts")
}

pub(super) fn is_quick_to_sum(link: &Link, system: &System) -> bool {
    let arrivals = &system.arrivals;
    exact_obstacle(link, system).is_none()
        && system.layout.length <= TABLED_LENGTH
        && arrivals.taps.len() <= QUICK_TAPS
        && (arrivals.counts == Counts::Gaussian || arrivals.largest_mean() <= QUICK_WHOLE_MEAN)
}

pub(super) fn has_given_decoder(link: &Link) -> bool {
    link.decoder() == Decoder::Native && link.code().scheme().has_given_decoder()
}

/// The other ways to a threshold start from that of the fewest flips, which may not suit a given
/// decoder at all.
pub(super) fn tunes_by_summing(link: &Link, believed: &System) -> bool {
    link.decoder() == Decoder::Best
        || is_quick_to_sum(link, believed)
        || (has_given_decoder(link)
            && link.code().length() <= TABLED_LENGTH
            && exact_obstacle(link, believed).is_none())
}

/// What the receiver is tuned on. Binomial counts stand in for multinomial ones, which they match
/// in every single slot, and Gaussian counts for whole ones that are too large to convolve.
pub(crate) fn tuning_system(link: &Link) -> Result<System> {
    Ok(for_tuning(link, System::assumed(link)?))
}

fn for_tuning(link: &Link, mut system: System) -> System {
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
    system
}

pub(super) fn check(link: &Link, method: Method) -> Result<()> {
    let [system, assumed] = System::outlines(link)?;
    let adaptive = link.receiver() == Receiver::Adaptive;
    if method == Method::Exact
        && let Some(obstacle) = exact_obstacle(link, &system)
    {
        let others = if rare_obstacle(link).is_some() {
            "the sample method"
        } else {
            "the rare or the sample method"
        };
        refuse!("the exact method does not apply: {obstacle}; use {others}");
    }
    if method == Method::Rare
        && let Some(obstacle) = rare_obstacle(link)
    {
        refuse!("the rare method does not apply: {obstacle}; use the sample method");
    }
    if link.decoder() == Decoder::Best
        && let Some(obstacle) = exact::obstacle(&for_tuning(link, assumed))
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
