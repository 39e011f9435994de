//! Rough tail probabilities. They only steer the sampling: an error here costs time, not
//! correctness.

use super::window::TiltedChannel;
use crate::bits::Bits;

/// ln Σ exp(log).
pub(crate) fn log_sum(logs: impl Iterator<Item = f64> + Clone) -> f64 {
    let largest = logs.clone().fold(f64::MIN, f64::max);
    largest + libm::log(logs.map(|log| libm::exp(log - largest)).sum())
}

/// e^x within 6%, for x ≤ 0, and never below 1e-300: it is written straight into a float's bits.
#[inline(always)]
pub(super) fn rough_exp(x: f64) -> f64 {
    let exponent = x.max(-690.0) * std::f64::consts::LOG2_E + 1023.0;
    f64::from_bits((exponent * (1u64 << 52) as f64) as i64 as u64)
}

/// ln x within 0.006, read from the bits of a positive float: a parabola stands for log₂(1 + f).
#[inline(always)]
pub(super) fn rough_log(x: f64) -> f64 {
    let fraction = f64::from_bits(x.to_bits() & ((1 << 52) - 1) | 1023 << 52) - 1.0;
    let exponent = ((x.to_bits() >> 52) as i32 - 1023) as f64;
    (exponent + fraction + 0.3466 * fraction * (1.0 - fraction)) * std::f64::consts::LN_2
}

/// About ln Q(z), given the exponent z² / 2. The rational term is a fit: it gives ln ½ at z = 0,
/// and stays within 0.35 of the truth up to z = 10.
#[inline(always)]
pub(super) fn log_tail_of(exponent: f64) -> f64 {
    -(exponent + 3.0 - 5.75 / (exponent + 2.5))
}

/// The exponent of the probability that a count with these moments lies at `count`. Whole counts
/// are taken as binomial downwards, and upwards as Poisson counts scaled to their variance.
#[inline(always)]
fn exponent(channel: &TiltedChannel, [mean, variance]: [f64; 2], count: f64) -> f64 {
    let noise = channel.noise_variance();
    let (shifted_mean, shifted) = (mean + noise, count + noise);
    if channel.is_gaussian() || (noise > 0.0 && (shifted < 0.5 * noise || mean < 0.1 * noise)) {
        return 0.5 * (count - mean).powi(2) / variance;
    }
    let divergence = |count: f64, mean: f64| match count / mean {
        // Bernstein's form needs no logarithm, and is close while the ratio is moderate.
        0.5..3.0 => 1.5 * (count - mean).powi(2) / (2.0 * mean + count),
        ratio if ratio > 0.0 => count * libm::log(ratio) - count + mean,
        _ => mean - count,
    };
    let (arrived, share) = (divergence(shifted, shifted_mean), 1.0 - variance / shifted_mean);
    if count > mean || share < 0.01 {
        return arrived * shifted_mean / variance;
    }
    // Downwards, a binomial count also pays for the molecules that do not arrive.
    let trials = shifted_mean / share;
    arrived + divergence(trials - shifted, trials - shifted_mean)
}

/// About ln of the probability that a count with these moments reaches `edge`, from below if
/// `upwards`. It is −∞ only where that is impossible.
pub(super) fn rough_log_tail(
    channel: &TiltedChannel,
    moments: [f64; 2],
    edge: f64,
    upwards: bool,
) -> f64 {
    log_tail(moments, edge, upwards, || exponent(channel, moments, edge))
}

/// The same for one slot of known sent bits, which is closer for whole counts.
#[inline(always)]
pub(super) fn slot_log_tail(
    channel: &TiltedChannel,
    sent: &Bits,
    slot: usize,
    moments: [f64; 2],
    edge: f64,
    upwards: bool,
) -> f64 {
    log_tail(moments, edge, upwards, || slot_exponent(channel, sent, slot, moments, edge))
}

/// The exponent of the probability that one slot's count lies at `count`.
#[inline(always)]
pub(super) fn slot_exponent(
    channel: &TiltedChannel,
    sent: &Bits,
    slot: usize,
    moments: [f64; 2],
    count: f64,
) -> f64 {
    match &channel.chernoff {
        Some(chernoff) if moments[0] > 0.0 => {
            chernoff.exponent(sent, slot + channel.arrivals.lead, moments[0], count)
        }
        _ => exponent(channel, moments, count),
    }
}

/// A slot that may cross its threshold.
#[derive(Clone, Copy, Default)]
pub(super) struct Crossing {
    pub slot: usize,
    pub variance: f64,
    pub log_probability: f64,
    pub upwards: bool,
}

/// About ln of how much likelier two flips are together than if they were independent.
///
/// For normal counts of correlation ρ, each z deviations from its edge, the sum z₁x₁ + z₂x₂ must
/// reach z₁² + z₂². That gives the exponent (I₁ + I₂)² / (I₁ + I₂ + 2ρ √(I₁ I₂)), with I = z² / 2.
pub(super) fn log_coupling(
    channel: &TiltedChannel,
    sent: &Bits,
    [first, second]: [Crossing; 2],
) -> f64 {
    let [one, other] = [first, second].map(|crossing| -crossing.log_probability);
    if one.min(other) <= 1.0 || one.max(other) >= 1e100 {
        return 0.0;
    }
    let correlation =
        channel.correlation(sent, (first.slot, first.variance), (second.slot, second.variance));
    let along = if first.upwards == second.upwards { correlation } else { -correlation };
    let apart = one + other;
    let together = apart * apart / (apart + 2.0 * along.max(-0.5) * (one * other).sqrt());
    apart - together.max(one).max(other)
}

#[inline(always)]
fn log_tail(moments: [f64; 2], edge: f64, upwards: bool, exponent: impl FnOnce() -> f64) -> f64 {
    let [mean, variance] = moments;
    if variance <= 0.0 {
        let reached = if upwards { mean >= edge } else { mean <= edge };
        return if reached { 0.0 } else { f64::NEG_INFINITY };
    }
    let log_tail = log_tail_of(exponent().min(1e200));
    if (edge > mean) == upwards { log_tail } else { libm::log1p(-libm::exp(log_tail)) }
}
