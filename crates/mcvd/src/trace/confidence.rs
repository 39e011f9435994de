//! Whether the pilot fits, and how far the decisions can be trusted.

use std::f64::consts::LN_2;

use libm::{erfc, lgamma, log};

use super::detector::detect;
use super::drift::{GAIN, TIME};
use super::fit::{Fit, LEAD};
use super::learn::Found;
use super::linear::mean;
use super::readings::SLOT_TOLERANCE;
use super::response::{MEMORY, Phase};
use super::search::Candidate;
use super::smoother::Departure;
use super::words::Grammar;

/// The log likelihood ratio that a pilot needs, beyond the log of the places that were tried.
const LEAST_EVIDENCE: f64 = 3.0;
/// Minus the log of the probability that random bits agree as well with a pilot that has errors.
const LEAST_RARITY: f64 = 12.0;
/// The slots that show at which level the sender rests, and the log likelihood ratio that decides.
const OPENING_SLOTS: usize = 96;
const CLEARLY: f64 = 20.0;
/// The share of the pilot that may differ, beyond twice what the noise explains, and in any case.
const TOLERATED: f64 = 0.08;
const MOST_TOLERATED: f64 = 0.3;
/// The clock has jumped where so many slots are off by this share of one, and this many deviations.
const CLOCK_SLOTS: usize = 8;
const CLOCK_OFFSET: f64 = 0.1;
const CLOCK_DEVIATIONS: f64 = 5.0;
/// Bits that are easily taken for each other: the latest is the lowest.
const CONFUSIONS: [(u64, u64); 4] = [(0b1, 0b0), (0b10, 0b01), (0b101, 0b010), (0b1001, 0b0110)];

/// Why a pilot is refused.
#[derive(Clone, Copy)]
pub(super) enum Misfit {
    NotFound,
    Strays,
    Differs { wrong: usize, of: usize },
}

pub(super) fn stands_out(found: &Found) -> bool {
    let places = (1.0 + found.fit.readings.end()) * found.fit.slots() as f64;
    found.evidence >= LEAST_EVIDENCE + log(places)
}

/// The clock runs away where it has no signal to hold on to.
pub(super) fn check_slot(fit: &Fit) -> Result<(), Misfit> {
    let (first, last) = (fit.path[LEAD][TIME], fit.path[fit.bits.len()][TIME]);
    let is_near = ((last - first) / fit.slots() as f64 - 1.0).abs() <= 1.5 * SLOT_TOLERANCE;
    if is_near { Ok(()) } else { Err(Misfit::Strays) }
}

/// The slots of the pilot that read otherwise when the detector is not told them.
pub(super) fn reread(fit: &Fit, pilot: &[u8]) -> Result<Vec<usize>, Misfit> {
    check_slot(fit)?;
    let mut free = Grammar::new(&[], usize::MAX, None);
    let mut blind = detect(fit, &mut free, fit.slots(), &|_| true).ok_or(Misfit::NotFound)?;
    // The noise is judged under these bits, as a wrong pilot would pass for noise.
    blind.follow_drift();
    blind.improve();
    let probabilities = error_probabilities(&blind, &blind.weigh(&blind.place()).0);
    let seen = || (0..pilot.len()).zip(&probabilities).filter_map(|(slot, &it)| Some((slot, it?)));
    let differs = |&slot: &usize| blind.bits[LEAD + slot] != pilot[slot];
    let wrong: Vec<_> = seen().map(|(slot, _)| slot).filter(differs).collect();
    let (count, of) = (wrong.len() as f64, seen().count() as f64);
    let tolerated =
        (TOLERATED + 2.0 * mean(seen().map(|(_, probability)| probability))).min(MOST_TOLERATED);
    let rarity = of * LN_2 - lgamma(of + 1.0) + lgamma(count + 1.0) + lgamma(of - count + 1.0);
    // A pilot of long runs says less than its length suggests.
    let variety = (3.0 * pilot.chunk_by(u8::eq).count() as f64 / pilot.len() as f64).min(1.0);
    if count > tolerated * of || (count > 0.0 && variety * rarity < LEAST_RARITY) {
        return Err(Misfit::Differs { wrong: wrong.len(), of: seen().count() });
    }
    Ok(wrong)
}

/// Whether the sender rests at the level of the 1s. Only that tells inverted bits from an inverted
/// sensor.
pub(super) fn rests_at_one(fit: &Fit) -> bool {
    let bits = &fit.bits[LEAD..][..fit.slots().min(OPENING_SLOTS)];
    let (start, end) = (fit.path[LEAD][TIME], fit.path[LEAD + bits.len()][TIME]);
    let at = Candidate { start, slot: (end - start) / bits.len() as f64 };
    let evidence = |flip: u8| {
        let bits: Vec<_> = bits.iter().map(|bit| bit ^ flip).collect();
        let mut fit = Fit::new(fit.readings, &bits, at)?;
        fit.sketch();
        (0..3).for_each(|_| fit.improve());
        Some(fit.evidence())
    };
    let level = |from, to| mean(fit.readings.between(from, to).iter().map(|it| it.value));
    let rest = level(start - LEAD as f64, start) - level(start, end);
    let is_beyond = rest * fit.response.sum(Phase::new(0.5), 0xff).value > 0.0;
    is_beyond
        && fit.readings.between(start - LEAD as f64, start).len() >= 2
        && evidence(1).zip(evidence(0)).is_some_and(|(one, zero)| one > zero + CLEARLY)
}

/// The slots, from the first sent, around which the pulses come well off the followed clock.
pub(super) fn clock_jumps(fit: &Fit, departures: &[Departure]) -> impl Iterator<Item = usize> {
    // For each slot: the pull of its readings on the clock, and their precision for it.
    let mut sums = vec![(0.0, 0.0); fit.bits.len()];
    for it in departures {
        let (sum, weight) = (&mut sums[it.slot], it.sensitivity[TIME] / it.variance);
        *sum = (sum.0 + weight * it.value, sum.1 + weight * it.sensitivity[TIME]);
    }
    let is_off = |slots: &[(f64, f64)]| {
        let (pull, precision) = slots.iter().fold((0.0, 0.0), |a, b| (a.0 + b.0, a.1 + b.1));
        // An offset of more than a slot only means that there are no pulses to time.
        (CLOCK_OFFSET..1.0).contains(&(pull / precision).abs())
            && pull.abs() > CLOCK_DEVIATIONS * precision.sqrt()
    };
    let off: Vec<_> = sums[LEAD..].windows(CLOCK_SLOTS).map(is_off).collect();
    (CLOCK_SLOTS / 2..).zip(off).filter_map(|(slot, is_off)| is_off.then_some(slot))
}

/// Roughly the probability that each slot reads wrong, with no code. `None` where no reading shows
/// it.
pub(super) fn error_probabilities(fit: &Fit, departures: &[Departure]) -> Vec<Option<f64>> {
    // The inverse variance of each slot's readings, added up.
    let mut precisions = vec![0.0; fit.bits.len()];
    departures.iter().for_each(|it| precisions[it.slot] += 1.0 / it.variance);
    let energies = CONFUSIONS.map(|bits| whitened_energies(fit, bits));
    let main_lag = (0..MEMORY).max_by(|&a, &b| energies[0][a].total_cmp(&energies[0][b]));
    let probability = |slot: usize| {
        let distance = |energies: &Vec<f64>| {
            let ahead = energies.iter().zip(&precisions[slot..]);
            fit.path[slot][GAIN] * ahead.map(|(energy, it)| energy * it).sum::<f64>().sqrt()
        };
        // A confusion of w bits is open to 2^(1−w) of the sequences, and costs w errors.
        let shares = [1.0, 1.0, 0.75, 0.5];
        let terms = energies.iter().zip(shares);
        let sum: f64 =
            terms.map(|(it, share)| share * erfc(distance(it) / 8f64.sqrt()) / 2.0).sum();
        let (start, lag) = (fit.path[slot][TIME], main_lag.unwrap_or(0) as f64);
        let is_seen = !fit.readings.between(start + lag - 0.25, start + lag + 1.25).is_empty();
        is_seen.then_some(sum.min(0.5))
    };
    let mut probabilities: Vec<_> = (LEAD..fit.bits.len()).map(probability).collect();
    // The last pulses lie beyond the fitted slots.
    let judged = probabilities.len().saturating_sub(main_lag.unwrap_or(0) + 4).max(1);
    let last = probabilities[..judged].iter().rev().find_map(|&probability| probability);
    probabilities[judged..].iter_mut().filter(|it| it.is_some()).for_each(|it| *it = last.or(*it));
    probabilities
}

/// For each slot from the first of these bits, the mean square of the whitened difference.
fn whitened_energies(fit: &Fit, (one, other): (u64, u64)) -> Vec<f64> {
    let length = u64::BITS - one.leading_zeros();
    let difference = |age: f64| {
        let history = |bits: u64| ((u128::from(bits) << age as u32) >> (length - 1)) as u64;
        let level = |bits| fit.response.sum(Phase::new(age.fract()), history(bits)).value;
        if age < 0.0 { 0.0 } else { level(one) - level(other) }
    };
    let white = |age: f64| {
        let earlier = (1..).zip(fit.noise.weights(usize::MAX));
        let predicted = earlier
            .map(|(lag, weight)| weight * difference(age - f64::from(lag) * fit.readings.spacing));
        difference(age) - predicted.sum::<f64>()
    };
    let phases = || (0..8).map(|phase| (f64::from(phase) + 0.5) / 8.0);
    (0..MEMORY).map(|lag| mean(phases().map(|phase| white(lag as f64 + phase).powi(2)))).collect()
}
