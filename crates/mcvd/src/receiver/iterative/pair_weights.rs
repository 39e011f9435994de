//! The likelihood γ(p, q) of one period's counts, for each position p of the pulse before and q of
//! the period's own.
//!
//! Few whole counts have the Poisson law, whose likelihood is e^−Σμ times the mean μ of its slot for
//! each molecule. That takes one logarithm for several molecules, and none for an empty slot. Other
//! counts are weighed slot by slot.

use fearless_simd::{f32x16, prelude::*};

use crate::code::soft::Pulses;
use crate::lanes::{LANES, Line, Real};
use crate::receiver::soft::Likelihood;

/// A pair is at least e to minus this as likely as the best.
const LARGEST_METRIC: f32 = 34.0;
/// Counts are few up to this many molecules a slot.
const FEW_MOLECULES: f64 = 4.0;
/// Molecules whose means are multiplied, and the least share of the largest that one has. Their
/// product is a normal `f32`.
const GROUP: usize = 8;
const LEAST_MEAN_SHARE: f32 = 3e-5;

/// By slot of the period and by position: the mean and the variance that a pulse adds.
#[derive(Clone)]
struct Shifts {
    moments: [Vec<Line>; 2],
    /// By slot, the largest of those means.
    largest: Vec<f32>,
}

#[derive(Clone)]
pub(super) struct PairWeights {
    pulses: Pulses,
    likelihood: Likelihood,
    /// Of the pulse before, of the period's own, and of none.
    shifts: [Shifts; 3],
}

/// A molecule: its slot, the mean there but for the pair, and the inverse of the largest mean.
#[derive(Clone, Copy)]
struct Molecule {
    slot: usize,
    mean: f32,
    scale: f32,
}

impl PairWeights {
    pub fn new(taps: &[[f32; 2]], pulses: Pulses, likelihood: Likelihood) -> Self {
        let shifts = |age: usize, taps: &[[f32; 2]]| {
            // Spare lanes repeat the last position, so that they are never the likeliest alone.
            let tap = |slot: usize, position: usize| {
                let lag =
                    (age + slot).checked_sub(pulses.slot(0, position.min(pulses.positions - 1)));
                lag.and_then(|lag| taps.get(lag)).copied().unwrap_or_default()
            };
            let lines = |at: usize| -> Vec<_> {
                let line = |slot, line| {
                    Line(std::array::from_fn(|lane| tap(slot, line * LANES + lane)[at]))
                };
                (0..pulses.period * pulses.lines())
                    .map(|it| line(it / pulses.lines(), it % pulses.lines()))
                    .collect()
            };
            let largest = |slot| {
                (0..pulses.positions).map(|position| tap(slot, position)[0]).fold(0.0, f32::max)
            };
            Shifts {
                moments: [lines(0), lines(1)],
                largest: (0..pulses.period).map(largest).collect(),
            }
        };
        Self {
            pulses,
            likelihood,
            shifts: [shifts(pulses.period, taps), shifts(0, taps), shifts(0, &[])],
        }
    }

    /// `others` holds the mean and the spread that all else brings to each count.
    #[inline(always)]
    pub fn fill<S: Simd>(
        &self,
        simd: S,
        counts: &[f64],
        others: [&[f32]; 2],
        are_sent: [bool; 2],
        weights: &mut [Line],
    ) {
        let pair = [0, 1].map(|at| &self.shifts[if are_sent[at] { at } else { 2 }]);
        // Not a number if a count is missing.
        let molecules: f64 = counts.iter().sum();
        let is_few =
            molecules <= FEW_MOLECULES * counts.len() as f64 && self.likelihood.is_nearly_poisson();
        if is_few && counts.iter().all(|&count| f64::from(count as u32) == count) {
            self.by_molecule(simd, counts, others[0], pair, weights);
        } else {
            self.by_slot(simd, counts, others, pair, weights);
        }
        let mut least = f32x16::splat(simd, f32::INFINITY);
        for metrics in &*weights {
            least = least.min(metrics.load(simd));
        }
        let least = least.reduce_min();
        for weight in weights {
            *weight = Line::of((weight.load(simd) - least).within(0.0, LARGEST_METRIC).exp_minus());
        }
    }

    #[inline(always)]
    fn by_molecule<S: Simd>(
        &self,
        simd: S,
        counts: &[f64],
        means: &[f32],
        [before, own]: [&Shifts; 2],
        metrics: &mut [Line],
    ) {
        let lines = self.pulses.lines();
        let mut molecules = Vec::with_capacity(2 * counts.len());
        for (slot, (&count, &mean)) in counts.iter().zip(means).enumerate() {
            let largest =
                (mean + before.largest[slot] + own.largest[slot]).greater(LEAST_MEAN_SHARE);
            let mean = mean.greater(LEAST_MEAN_SHARE * largest);
            molecules.extend((0..count as u32).map(|_| Molecule {
                slot,
                mean,
                scale: 1.0 / largest,
            }));
        }
        let one = f32x16::splat(simd, 1.0);
        for (line, rows) in metrics.chunks_mut(LANES * lines).enumerate() {
            let earlier = before.sum(simd, line, lines).to_array();
            for own_line in 0..lines {
                let later = own.sum(simd, own_line, lines);
                for (row, earlier) in rows.chunks_exact_mut(lines).zip(earlier) {
                    row[own_line] = Line::of(later + earlier);
                }
                for group in molecules.chunks(GROUP) {
                    // A group that is not full has factors of 1.
                    let (mut later, mut earlier) = ([one; GROUP], [Line::default(); GROUP]);
                    for (at, &Molecule { slot, mean, scale }) in group.iter().enumerate() {
                        later[at] =
                            (own.moments[0][slot * lines + own_line].load(simd) + mean) * scale;
                        earlier[at] =
                            Line::of(before.moments[0][slot * lines + line].load(simd) * scale);
                    }
                    for (lane, row) in rows.chunks_exact_mut(lines).enumerate() {
                        let mut products = [one; 2];
                        for at in 0..GROUP {
                            products[at % 2] *= later[at] + earlier[at].0[lane % LANES];
                        }
                        row[own_line] = Line::of(
                            row[own_line].load(simd) - (products[0] * products[1]).ln_over(one),
                        );
                    }
                }
            }
        }
    }

    #[inline(always)]
    fn by_slot<S: Simd>(
        &self,
        simd: S,
        counts: &[f64],
        [means, spreads]: [&[f32]; 2],
        [before, own]: [&Shifts; 2],
        metrics: &mut [Line],
    ) {
        let (lines, likelihood) = (self.pulses.lines(), self.likelihood);
        metrics.fill(Line::default());
        for (slot, &count) in counts.iter().enumerate().filter(|(_, count)| !count.is_nan()) {
            let (observed, mean, spread) = (likelihood.observe(count), means[slot], spreads[slot]);
            let is_wide = likelihood.is_widened_by(spread, mean);
            for (position, row) in metrics.chunks_exact_mut(lines).enumerate() {
                let (at, lane) = (slot * lines + position / LANES, position % LANES);
                let [mean, variance] = [
                    mean + before.moments[0][at].0[lane],
                    mean + spread + before.moments[1][at].0[lane],
                ];
                for (at, metrics) in (slot * lines..).zip(row) {
                    let (means, variances) = (
                        own.moments[0][at].load(simd) + mean,
                        own.moments[1][at].load(simd) + variance,
                    );
                    *metrics = Line::of(
                        metrics.load(simd)
                            + likelihood.soft_metrics(&observed, means, variances, is_wide),
                    );
                }
            }
        }
    }
}

impl Shifts {
    /// The mean molecules that a pulse brings in the whole period, for one vector of positions.
    #[inline(always)]
    fn sum<S: Simd>(&self, simd: S, line: usize, lines: usize) -> f32x16<S> {
        let mut sum = f32x16::splat(simd, 0.0);
        for slot in self.moments[0].chunks_exact(lines) {
            sum += slot[line].load(simd);
        }
        sum
    }
}
