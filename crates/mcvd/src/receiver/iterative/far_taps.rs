//! Soft cancellation of the taps that a trellis leaves out.
//!
//! A bit that is 1 with probability p, behind a tap of mean μ and variance v, adds pμ to the mean of
//! the count, pv to its variance, and the spread p(1 − p)μ² on top of that.
//!
//! The p are those of the last round. Where a strong tail follows the trellis, that converges slowly
//! or not at all, so its bits are fed back at once as they leave the trellis.

use std::ops::Range;

use fearless_simd::{f32x16, prelude::*};

use super::response::Response;
use super::window::Window;
use crate::lanes::{LANES, Line, Real, total};

/// A tail is strong if unknown bits in it would add this share to the variance of a count.
const STRONG_SPREAD: f32 = 0.1;

/// The mean, the variance and the spread.
pub(super) type Added<T> = [T; 3];

#[derive(Clone)]
pub(super) struct FarTaps {
    /// Those that go by the last round, with their lags.
    taps: Vec<(usize, [f32; 2])>,
    /// The means and the variances of a strong tail, the oldest first.
    tail: Vec<[Line; 2]>,
}

impl FarTaps {
    pub fn new(response: &Response, near: Range<usize>) -> Self {
        let (density, all) = (response.density, &response.taps);
        let mut tail = all.get(near.end..).unwrap_or_default();
        let spread =
            density * (1.0 - density) * tail.iter().map(|[mean, _]| mean * mean).sum::<f32>();
        let variance = density * all.iter().map(|[_, variance]| variance).sum::<f32>()
            + response.steady(usize::MAX)
            + response.likelihood.noise_variance() as f32;
        if spread <= STRONG_SPREAD * variance {
            tail = &[];
        }
        let is_far = |(lag, [mean, _]): &(usize, [f32; 2])| !near.contains(lag) && *mean > 0.0;
        let lines = |taps: &[[f32; 2]]| {
            [0, 1].map(|at| {
                Line(std::array::from_fn(|lane| {
                    taps.get(LANES - 1 - lane).map_or(0.0, |tap| tap[at])
                }))
            })
        };
        Self {
            taps: all[..all.len() - tail.len()]
                .iter()
                .copied()
                .enumerate()
                .filter(is_far)
                .collect(),
            tail: tail.chunks(LANES).rev().map(lines).collect(),
        }
    }

    pub fn feeds_back(&self) -> bool {
        !self.tail.is_empty()
    }

    /// Processor cycles for a slot.
    pub fn work(&self) -> usize {
        self.taps.len() / 4 + if self.feeds_back() { 100 + 4 * self.tail.len() } else { 0 }
    }

    /// For each sixteen of these counts, all but a strong tail.
    #[inline(always)]
    pub fn cancel<S: Simd>(
        &self,
        simd: S,
        window: &Window,
        counts: Range<usize>,
        added: &mut Vec<Added<Line>>,
    ) {
        added.clear();
        for at in counts.step_by(LANES) {
            let steady = f32x16::from_slice(simd, &window.steady[at..at + LANES]);
            let mut sums = [steady, steady, steady.like(0.0)];
            for &(lag, [mean, variance]) in &self.taps {
                let belief = f32x16::from_slice(simd, &window.belief[at - lag..at - lag + LANES]);
                add(&mut sums, belief, belief.like(mean), belief.like(variance));
            }
            added.push([Line::of(sums[0]), Line::of(sums[1]), Line::of(sums[2])]);
        }
    }

    /// A strong tail, for the count whose trellis holds the bits after these.
    #[inline(always)]
    pub fn feed_back<S: Simd>(&self, simd: S, beliefs: &[f32]) -> Added<f32> {
        let mut sums = [f32x16::splat(simd, 0.0); 3];
        let (beliefs, _) = beliefs[beliefs.len() - LANES * self.tail.len()..].as_chunks();
        for (belief, [means, variances]) in beliefs.iter().zip(&self.tail) {
            add(
                &mut sums,
                f32x16::load_array_ref(simd, belief),
                means.load(simd),
                variances.load(simd),
            );
        }
        [total(sums[0]), total(sums[1]), total(sums[2])]
    }
}

#[inline(always)]
fn add<R: Real>(sums: &mut Added<R>, belief: R, mean: R, variance: R) {
    let added = belief * mean;
    *sums = [sums[0] + added, sums[1] + belief * variance, sums[2] + added * (mean - added)];
}
