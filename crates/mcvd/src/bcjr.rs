//! The forward–backward algorithm of Bahl, Cocke, Jelinek and Raviv on a shift register, which is
//! the trellis both of a convolutional code and of a channel's near taps.
//!
//! A branch is the register's m + 1 bits, the newest highest. It leaves the state of its m lowest
//! bits and enters that of its m highest. With the weight γₜ of each branch,
//!
//! αₜ₊₁(s) = Σ αₜ(left) γₜ over the branches into s, and βₜ(s) = Σ γₜ βₜ₊₁(entered) over those out,
//!
//! and a branch's posterior probability is in proportion to αₜ(left) γₜ βₜ₊₁(entered).

use fearless_simd::{f32x16, prelude::*};

use crate::lanes::{LANES, Line, Real, total};

/// The fewest bits of state, which fill one vector.
pub(crate) const LEAST_MEMORY: usize = LANES.ilog2() as usize;
/// A weight lies from this to 1, and α and β from 1 to [`SPAN`], so every product is a normal `f32`.
pub(crate) const LEAST_WEIGHT: f32 = 1e-24;
const SPAN: f32 = 1e15;

#[derive(Default)]
pub(crate) struct ForwardBackward {
    /// By step: α, then γ.
    steps: Vec<Line>,
    beta: Vec<Line>,
    branches: Vec<Line>,
}

impl ForwardBackward {
    /// `weigh` gets a step's α, and sets the weights of its branches. `collect` then gets their
    /// posteriors, from the last step back. The register starts as zeros if `from_rest`, and else as
    /// anything.
    #[inline(always)]
    pub fn run<S: Simd>(
        &mut self,
        simd: S,
        (memory, steps, from_rest): (usize, usize, bool),
        mut weigh: impl FnMut(usize, &[Line], &mut [Line]),
        mut collect: impl FnMut(usize, &[Line]),
    ) {
        let lines = 1 << (memory - LEAST_MEMORY);
        let Self { steps: stored, beta, branches } = self;
        stored.resize(stored.len().max(3 * lines * (steps + 1)), Line::default());
        stored[..lines].fill(Line([if from_rest { 1.0 } else { SPAN }; LANES]));
        stored[0].0[0] = SPAN;
        for step in 0..steps {
            let (alpha, rest) = stored[3 * lines * step..].split_at_mut(lines);
            let (weights, rest) = rest.split_at_mut(2 * lines);
            weigh(step, alpha, weights);
            for (line, next) in rest[..lines].iter_mut().enumerate() {
                let flow = |at: usize| alpha[at & (lines - 1)].load(simd) * weights[at].load(simd);
                let (even, odd) = flow(2 * line).deinterleave(flow(2 * line + 1));
                *next = Line::of(even + odd);
            }
            rescale(simd, &mut rest[..lines], [1.0, SPAN]);
        }
        beta.clear();
        beta.resize(lines, Line([SPAN; LANES]));
        branches.resize(2 * lines, Line::default());
        for step in (0..steps).rev() {
            let (alpha, weights) = stored[3 * lines * step..][..3 * lines].split_at(lines);
            for (line, beta) in beta.iter().enumerate() {
                let (low, high) = beta.load(simd).interleave(beta.load(simd));
                branches[2 * line] = Line::of(low * weights[2 * line].load(simd));
                branches[2 * line + 1] = Line::of(high * weights[2 * line + 1].load(simd));
            }
            for (line, (beta, alpha)) in beta.iter_mut().zip(alpha).enumerate() {
                let (zero, one) = (branches[line].load(simd), branches[lines + line].load(simd));
                *beta = Line::of(zero + one);
                branches[line] = Line::of(zero * alpha.load(simd));
                branches[lines + line] = Line::of(one * alpha.load(simd));
            }
            rescale(simd, beta, [1.0, SPAN]);
            collect(step, branches);
        }
    }
}

/// Scales the largest state to `most`, and raises any below `least`.
#[inline(always)]
pub(crate) fn rescale<S: Simd>(simd: S, states: &mut [Line], [least, most]: [f32; 2]) {
    let mut largest = f32x16::splat(simd, 0.0);
    for line in &*states {
        largest = largest.max(line.load(simd));
    }
    let scale = most / largest.reduce_max();
    for line in states {
        *line = Line::of((line.load(simd) * scale).greater(largest.like(least)));
    }
}

/// The odds of a 1 for the newest bit, from the posteriors of the branches.
#[inline(always)]
pub(crate) fn newest_odds<S: Simd>(simd: S, branches: &[Line]) -> f64 {
    let mut sums = [f32x16::splat(simd, 0.0); 2];
    let (zeros, ones) = branches.split_at(branches.len() / 2);
    for (zero, one) in zeros.iter().zip(ones) {
        sums = [sums[0] + zero.load(simd), sums[1] + one.load(simd)];
    }
    f64::from(total(sums[1])) / f64::from(total(sums[0]))
}

/// The probability of a 1 for the oldest bit, from the weights of the states.
#[inline(always)]
pub(crate) fn oldest_probability<S: Simd>(simd: S, states: &[Line]) -> f32 {
    let mut sum = f32x16::splat(simd, 0.0);
    for line in states {
        sum += line.load(simd);
    }
    let (_, ones) = sum.deinterleave(sum.like(0.0));
    total(ones) / total(sum)
}
