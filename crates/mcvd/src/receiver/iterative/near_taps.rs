//! The detector for bits that are dense: the BCJR algorithm on the strongest few taps in a row.
//! [`FarTaps`] cancels the others. Where those are known, a branch is weighed by the counts' own
//! likelihood.

use std::ops::Range;

use fearless_simd::{f32x16, prelude::*};

use super::far_taps::{Added, FarTaps};
use super::response::Response;
use super::window::Window;
use crate::bcjr::{ForwardBackward, LEAST_MEMORY, newest_odds, oldest_probability};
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
const LEAST_PRIOR_ODDS: f32 = 1e-9;

#[derive(Clone)]
pub(super) struct NearTaps {
    /// The lag of the first tap in the trellis, and the taps after it.
    pub first: usize,
    pub memory: usize,
    /// The mean and the variance that each branch adds.
    branches: Vec<[Line; 2]>,
    /// By how much that variance falls short of that mean, on average.
    narrowing: f32,
    pub far: FarTaps,
}

#[derive(Default)]
pub(super) struct Scratch {
    trellis: ForwardBackward,
    far: Vec<Added<Line>>,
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
        Self {
            first,
            memory,
            branches: (0..2 << memory).step_by(LANES).map(lines).collect(),
            narrowing: response.density
                * near().map(|[mean, variance]| mean - variance).sum::<f32>(),
            far: FarTaps::new(response, first..first + memory + 1),
        }
    }

    /// Processor cycles for a slot.
    pub fn work(&self) -> f64 {
        (100 + 30 * self.branches.len() + self.far.work()) as f64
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
        for from in slots.clone().step_by(TILE) {
            let tile = from..slots.end.min(from + TILE);
            let (start, steps) = (from - SETTLING, tile.len() + 2 * SETTLING);
            let counts = start + self.first..start + self.first + steps;
            self.far.cancel(simd, window, counts.clone(), &mut scratch.far);
            let Window { prior, evidence, belief, .. } = window;
            let counts = &window.counts[counts];
            scratch.trellis.run(
                simd,
                (self.memory, steps, false),
                #[inline(always)]
                |step, alpha, weights| {
                    let (lines, lane) = (&scratch.far[step / LANES], step % LANES);
                    let mut far = [lines[0].0[lane], lines[1].0[lane], lines[2].0[lane]];
                    if self.far.feeds_back() {
                        let oldest = start + step - self.memory;
                        let tail = self.far.feed_back(simd, &belief[..oldest]);
                        far = [far[0] + tail[0], far[1] + tail[1], far[2] + tail[2]];
                        if tile.contains(&oldest) {
                            belief[oldest] = oldest_probability(simd, alpha);
                        }
                    }
                    self.weigh(
                        simd,
                        response,
                        counts[step],
                        far,
                        sides(prior[start + step]),
                        weights,
                    );
                },
                #[inline(always)]
                |step, branches| {
                    if tile.contains(&(start + step)) {
                        let [zero, one] = sides(prior[start + step]);
                        let odds = newest_odds(simd, branches) * f64::from(zero / one);
                        evidence[start + step] = (odds as f32).within(LEAST_ODDS, MOST_ODDS);
                    }
                },
            );
        }
    }

    #[inline(always)]
    fn weigh<S: Simd>(
        &self,
        simd: S,
        Response { likelihood, .. }: &Response,
        count: f64,
        [mean, variance, spread]: Added<f32>,
        [zero, one]: [f32; 2],
        weights: &mut [Line],
    ) {
        let mut least = f32x16::splat(simd, 0.0);
        if count.is_nan() {
            weights.fill(Line::default());
        } else {
            let observed = likelihood.observe(count);
            let is_wide =
                likelihood.is_widened_by(spread - (self.narrowing + mean - variance), mean);
            least = least.like(f32::INFINITY);
            for (weight, [means, variances]) in weights.iter_mut().zip(&self.branches) {
                let (means, variances) =
                    (means.load(simd) + mean, variances.load(simd) + (variance + spread));
                let metrics = likelihood.soft_metrics(&observed, means, variances, is_wide);
                (*weight, least) = (Line::of(metrics), least.min(metrics));
            }
        }
        let (least, lines) = (least.reduce_min(), weights.len());
        for (line, weight) in weights.iter_mut().enumerate() {
            let metrics = (weight.load(simd) - least).within(0.0, LARGEST_METRIC);
            *weight = Line::of(metrics.exp_minus() * if 2 * line < lines { zero } else { one });
        }
    }
}

/// The probabilities of a 0 and a 1, from the code's odds.
#[inline(always)]
fn sides(odds: f32) -> [f32; 2] {
    let odds = odds.within(LEAST_PRIOR_ODDS, 1.0 / LEAST_PRIOR_ODDS);
    let zero = 1.0 / (1.0 + odds);
    [zero, odds * zero]
}
