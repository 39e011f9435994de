//! The detector for bits that are dense: the BCJR algorithm on the strongest few taps in a row.
//!
//! Every other tap is cancelled softly. A bit that is 1 with probability p, behind a tap of mean μ
//! and variance v, adds pμ to the mean of the count, pv to its variance, and the spread p(1 − p)μ²
//! on top of that. Without spread, a branch is weighed by the counts' own likelihood.

use std::ops::Range;

use fearless_simd::{f32x16, prelude::*};

use super::response::Response;
use super::window::Window;
use crate::bcjr::{ForwardBackward, LEAST_MEMORY, newest_odds};
use crate::code::soft::{LEAST_ODDS, MOST_ODDS};
use crate::lanes::{LANES, Line, Real};

/// The trellis grows to this many bits of state, while a tap more holds this share of its energy.
const MOST_MEMORY: usize = 6;
const WORTHWHILE_SHARE: f64 = 0.01;
/// Slots of one run of the trellis, which stays in the cache, and the slots on either side of them
/// in which it settles.
const TILE: usize = 1024;
pub(super) const SETTLING: usize = 16;
/// A branch is at least e to minus this as likely as the best. With the least prior, that is
/// [`crate::bcjr::LEAST_WEIGHT`].
const LARGEST_METRIC: f32 = 34.0;

#[derive(Clone)]
pub(super) struct NearTaps {
    /// The lag of the first tap in the trellis, and the taps after it.
    pub first: usize,
    pub memory: usize,
    /// The mean and the variance that each branch adds.
    branches: Vec<[Line; 2]>,
    /// By how much that variance falls short of that mean, on average.
    narrowing: f32,
    /// The other taps, with their lags.
    far: Vec<(usize, [f32; 2])>,
}

#[derive(Default)]
pub(super) struct Scratch {
    trellis: ForwardBackward,
    /// For each sixteen counts: the mean, the variance and the spread from outside the trellis.
    far: Vec<[Line; 3]>,
}

impl NearTaps {
    pub fn new(response: &Response) -> Self {
        let energy = |memory: usize| response.strongest(memory + 1).1;
        let suffices = |&memory: &usize| {
            let gain = WORTHWHILE_SHARE * (MOST_MEMORY - memory) as f64;
            energy(MOST_MEMORY) <= (1.0 + gain) * energy(memory)
        };
        let memory = (LEAST_MEMORY..MOST_MEMORY).find(suffices).unwrap_or(MOST_MEMORY);
        let (first, _) = response.strongest(memory + 1);
        let near = || response.taps[first..].iter().take(memory + 1);
        let moment = |branch: usize, at: usize| {
            let sent = near().enumerate().filter(|(lag, _)| branch >> (memory - lag) & 1 == 1);
            sent.map(|(_, tap)| tap[at]).sum()
        };
        let lines =
            |from| [0, 1].map(|at| Line(std::array::from_fn(|lane| moment(from + lane, at))));
        let is_far = |(lag, [mean, _]): &(usize, [f32; 2])| {
            !(first..=first + memory).contains(lag) && *mean > 0.0
        };
        Self {
            first,
            memory,
            branches: (0..2 << memory).step_by(LANES).map(lines).collect(),
            narrowing: response.density
                * near().map(|[mean, variance]| mean - variance).sum::<f32>(),
            far: response.taps.iter().copied().enumerate().filter(is_far).collect(),
        }
    }

    /// Processor cycles for a slot.
    pub fn work(&self) -> f64 {
        (100 + 30 * self.branches.len() + self.far.len() / 4) as f64
    }

    /// Sets the evidence of these slots.
    #[inline(always)]
    pub fn detect<S: Simd>(
        &self,
        simd: S,
        response: &Response,
        window: &mut Window,
        slots: Range<usize>,
        scratch: &mut Scratch,
    ) {
        let (likelihood, mut evidence) =
            (response.likelihood, std::mem::take(&mut window.evidence));
        for from in slots.clone().step_by(TILE) {
            let tile = from..slots.end.min(from + TILE);
            let (start, steps) = (from - SETTLING, tile.len() + 2 * SETTLING);
            self.cancel(
                simd,
                window,
                start + self.first..start + self.first + steps,
                &mut scratch.far,
            );
            scratch.trellis.run(
                simd,
                (self.memory, steps, false),
                #[inline(always)]
                |step, weights| {
                    let (count, far) =
                        (window.counts[start + self.first + step], &scratch.far[step / LANES]);
                    let [mean, variance, spread] =
                        [far[0].0[step % LANES], far[1].0[step % LANES], far[2].0[step % LANES]];
                    let ([zero, one], lines) = (window.prior_sides(start + step), weights.len());
                    let mut least = f32x16::splat(simd, 0.0);
                    if count.is_nan() {
                        weights.fill(Line::default());
                    } else {
                        let observed = likelihood.observe(count);
                        let excess = spread - (self.narrowing + mean - variance);
                        let is_wide = likelihood.is_widened_by(excess, mean);
                        least = least.like(f32::INFINITY);
                        for (weight, [means, variances]) in weights.iter_mut().zip(&self.branches) {
                            let means = means.load(simd) + mean;
                            let variances = variances.load(simd) + (variance + spread);
                            let metrics =
                                likelihood.soft_metrics(&observed, means, variances, is_wide);
                            (*weight, least) = (Line::of(metrics), least.min(metrics));
                        }
                    }
                    let least = least.reduce_min();
                    for (line, weight) in weights.iter_mut().enumerate() {
                        let metrics = (weight.load(simd) - least).within(0.0, LARGEST_METRIC);
                        *weight = Line::of(
                            metrics.exp_minus() * if 2 * line < lines { zero } else { one },
                        );
                    }
                },
                #[inline(always)]
                |step, branches| {
                    if tile.contains(&(start + step)) {
                        let [zero, one] = window.prior_sides(start + step);
                        let odds = newest_odds(simd, branches) * f64::from(zero / one);
                        evidence[start + step] = (odds as f32).within(LEAST_ODDS, MOST_ODDS);
                    }
                },
            );
        }
        window.evidence = evidence;
    }

    #[inline(always)]
    fn cancel<S: Simd>(
        &self,
        simd: S,
        window: &Window,
        counts: Range<usize>,
        far: &mut Vec<[Line; 3]>,
    ) {
        far.clear();
        for at in counts.step_by(LANES) {
            let steady = f32x16::from_slice(simd, &window.steady[at..at + LANES]);
            let [mut mean, mut variance, mut spread] = [steady, steady, steady.like(0.0)];
            for &(lag, [tap_mean, tap_variance]) in &self.far {
                let belief = f32x16::from_slice(simd, &window.belief[at - lag..at - lag + LANES]);
                let added = belief * tap_mean;
                (mean, variance) = (mean + added, variance + belief * tap_variance);
                spread += added * (added.like(tap_mean) - added);
            }
            far.push([Line::of(mean), Line::of(variance), Line::of(spread)]);
        }
    }
}
