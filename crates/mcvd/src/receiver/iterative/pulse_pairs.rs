//! The detector for a train of pulses: the BCJR algorithm over the positions of two in a row.
//!
//! The counts of period i hang mostly on pulses i − 1 and i, and weigh each pair of their positions
//! by γᵢ(p, q). Older pulses are cancelled softly, by the mean and the spread of their tails, each
//! as soon as the forward recursion has passed it. With the priors π,
//!
//! αᵢ(q) = πᵢ(q) Σₚ αᵢ₋₁(p) γᵢ(p, q) and βᵢ₋₁(p) = Σ_q γᵢ(p, q) πᵢ(q) βᵢ(q),
//!
//! and the evidence for position q of pulse i is αᵢ(q) βᵢ(q) / πᵢ(q).

use fearless_simd::{f32x16, prelude::*};

use super::pair_weights::PairWeights;
use super::response::Response;
use super::window::Window;
use crate::code::soft::Pulses;
use crate::lanes::{LANES, Line, Real, total};

/// A pulse's response starts at the first tap that has this share of the strongest.
const ONSET_SHARE: f32 = 0.05;
/// The least π, and the least α or β, beside the largest. With the least γ, products stay normal.
const LEAST_PRIOR: f32 = 1e-6;
const LEAST_STATE: f32 = 1e-8;
/// A position that is less probable is left out of the tail that is cancelled.
const NEGLIGIBLE_BELIEF: f32 = 1e-3;

#[derive(Clone)]
pub(super) struct PulsePairs {
    pulses: Pulses,
    /// The lag at which the response starts, and the mean count that the taps before it bring.
    pub onset: usize,
    early: f32,
    /// The mean count from there on.
    tail: Vec<f32>,
    weights: PairWeights,
}

#[derive(Default)]
pub(super) struct Scratch {
    /// By period: γ by p and q; then by q, α / π, π, and β as the last round left it.
    weights: Vec<Line>,
    forward: Vec<Line>,
    priors: Vec<Line>,
    backward: Vec<Line>,
    /// By count, the mean and the spread that the older pulses and all else bring.
    others: [Vec<f32>; 2],
    /// The first two moments of one pulse's tail.
    moments: [Vec<f32>; 2],
}

impl PulsePairs {
    pub fn new(response: &Response, pulses: Pulses) -> Self {
        let strongest = response.taps.iter().fold(0.0, |most, [mean, _]| most.greater(*mean));
        let onset =
            response.taps.iter().position(|tap| tap[0] >= ONSET_SHARE * strongest).unwrap_or(0);
        let (early, taps) = response.taps.split_at(onset);
        Self {
            pulses,
            onset,
            early: response.density * early.iter().map(|[mean, _]| mean).sum::<f32>(),
            tail: taps.iter().map(|[mean, _]| *mean).collect(),
            weights: PairWeights::new(taps, pulses, response.likelihood),
        }
    }

    /// Processor cycles for a slot.
    pub fn work(&self) -> f64 {
        (30 + 3 * self.pulses.positions * self.pulses.lines() + self.tail.len() / 8) as f64
    }

    /// Sets the evidence of the word that opens at `start`, in its first round or a later one.
    #[inline(always)]
    pub fn detect<S: Simd>(
        &self,
        simd: S,
        window: &mut Window,
        start: usize,
        is_first: bool,
        scratch: &mut Scratch,
    ) {
        let (pulses, lines) = (self.pulses, self.pulses.lines());
        let (periods, pairs) = (pulses.periods(), pulses.positions * lines);
        let Scratch { weights, forward, priors, backward, others, moments } = scratch;
        weights.resize(periods * pairs, Line::default());
        forward.resize(periods * lines, Line::default());
        if is_first {
            backward.clear();
            backward.resize(periods * lines, Line([1.0; LANES]));
        }
        priors.clear();
        priors.resize(periods * lines, Line::default());
        for (pulse, prior) in priors.chunks_mut(lines).enumerate() {
            match pulse < pulses.count {
                true => pulses.gather(pulse, &window.prior[start..], LEAST_PRIOR, prior),
                false => prior[0].0[0] = 1.0,
            }
        }
        self.open(window, start, others);

        // Before the first pulse there is none, so any one position stands for it.
        let [mut alpha, mut beta, mut onward, mut belief] =
            [(); 4].map(|()| vec![Line::default(); lines]);
        alpha[0].0[0] = 1.0;
        for period in 0..periods {
            let (own, slots) = (
                period * lines..(period + 1) * lines,
                period * pulses.period..(period + 1) * pulses.period,
            );
            let (weights, forward) =
                (&mut weights[period * pairs..][..pairs], &mut forward[own.clone()]);
            let counts = &window.counts[start + self.onset..][slots.clone()];
            let are_sent = [period > 0, period < pulses.count];
            self.weights.fill(
                simd,
                counts,
                [&others[0][slots.clone()], &others[1][slots.clone()]],
                are_sent,
                weights,
            );
            for (line, forward) in forward.iter_mut().enumerate() {
                let mut sum = f32x16::splat(simd, 0.0);
                for (position, row) in weights.chunks_exact(lines).enumerate() {
                    sum += row[line].load(simd) * alpha[position / LANES].0[position % LANES];
                }
                *forward = Line::of(sum);
            }
            if period > 0 {
                multiply(simd, &priors[own.clone()], &backward[own.clone()], &mut onward);
                self.step_back(simd, weights, &onward, &mut beta);
                multiply(simd, &alpha, &beta, &mut belief);
                self.cancel(&belief, moments, others, slots.end);
            }
            multiply(simd, forward, &priors[own], &mut alpha);
            rescale(simd, &mut alpha);
        }
        for period in (1..periods).rev() {
            let (earlier, later) = backward.split_at_mut(period * lines);
            multiply(simd, &priors[period * lines..], later, &mut onward);
            self.step_back(
                simd,
                &weights[period * pairs..][..pairs],
                &onward,
                &mut earlier[(period - 1) * lines..],
            );
        }
        for pulse in 0..pulses.count {
            multiply(simd, &forward[pulse * lines..], &backward[pulse * lines..], &mut belief);
            pulses.scatter(pulse, &belief, &mut window.evidence[start..]);
        }
    }

    /// Starts the counts with what is steady, and with the slots before the word, each by itself.
    #[inline(always)]
    fn open(&self, window: &Window, start: usize, [means, spreads]: &mut [Vec<f32>; 2]) {
        let slots = self.pulses.periods() * self.pulses.period;
        means.clear();
        means.extend(
            window.steady[start + self.onset..][..slots].iter().map(|mean| mean + self.early),
        );
        spreads.clear();
        spreads.resize(slots, 0.0);
        for age in 1..self.tail.len() {
            let belief = window.belief[start - age];
            for ((mean, spread), tap) in means.iter_mut().zip(&mut *spreads).zip(&self.tail[age..])
            {
                *mean += belief * tap;
                *spread += belief * (1.0 - belief) * tap * tap;
            }
        }
    }

    /// Adds a pulse with these weights for its positions to the counts from two periods after its
    /// first, which is at `from`.
    #[inline(always)]
    fn cancel(
        &self,
        belief: &[Line],
        moments: &mut [Vec<f32>; 2],
        others: &mut [Vec<f32>; 2],
        from: usize,
    ) {
        let Pulses { positions, spacing, period, .. } = self.pulses;
        let beliefs = || belief.iter().flat_map(|line| line.0).take(positions).enumerate();
        let least =
            NEGLIGIBLE_BELIEF * beliefs().fold(0.0, |most, (_, belief)| most.greater(belief));
        let reach = (self.tail.len() + spacing * positions).saturating_sub(2 * period);
        let [firsts, seconds] = moments;
        for moments in [&mut *firsts, &mut *seconds] {
            moments.clear();
            moments.resize(reach, 0.0);
        }
        let mut sum = 0.0;
        for (position, belief) in beliefs().filter(|(_, belief)| *belief >= least) {
            let tail = self.tail.get(2 * period - spacing * position..).unwrap_or_default();
            for ((first, second), tap) in firsts.iter_mut().zip(&mut *seconds).zip(tail) {
                *first += belief * tap;
                *second += belief * tap * tap;
            }
            sum += belief;
        }
        let ([means, spreads], scale) = (others, 1.0 / sum);
        let counts = means[from..].iter_mut().zip(&mut spreads[from..]);
        for ((mean, spread), (first, second)) in counts.zip(firsts.iter().zip(&*seconds)) {
            *mean += first * scale;
            *spread += (second * scale - (first * scale) * (first * scale)).greater(0.0);
        }
    }

    /// Σ_q γ(p, q) `onward`(q) for each p, rescaled.
    #[inline(always)]
    fn step_back<S: Simd>(&self, simd: S, weights: &[Line], onward: &[Line], sums: &mut [Line]) {
        sums.fill(Line::default());
        for (position, row) in weights.chunks_exact(onward.len()).enumerate() {
            let mut sum = f32x16::splat(simd, 0.0);
            for (weight, onward) in row.iter().zip(onward) {
                sum += weight.load(simd) * onward.load(simd);
            }
            sums[position / LANES].0[position % LANES] = total(sum);
        }
        rescale(simd, sums);
    }
}

#[inline(always)]
fn multiply<S: Simd>(simd: S, one: &[Line], other: &[Line], product: &mut [Line]) {
    for (product, (one, other)) in product.iter_mut().zip(one.iter().zip(other)) {
        *product = Line::of(one.load(simd) * other.load(simd));
    }
}

#[inline(always)]
fn rescale<S: Simd>(simd: S, states: &mut [Line]) {
    crate::bcjr::rescale(simd, states, [LEAST_STATE, 1.0]);
}
