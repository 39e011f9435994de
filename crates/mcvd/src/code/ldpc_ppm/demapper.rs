//! The soft decoder of `ldpc-ppm`: it trades odds between the pulses and the outer code's bits.
//!
//! A position's posterior is the channel's odds for its slot, times the outer code's probability
//! for each bit of its label. A bit's odds are the sum of the posteriors where it is 1, over the
//! sum where it is 0, less what the outer code said of that bit.

use fearless_simd::{Level, dispatch, f32x16, prelude::*};

use super::{LdpcPpm, MOST_POSITIONS, gray};
use crate::bits::Bits;
use crate::code::linear::beliefs::Beliefs;
use crate::code::soft::SoftDecoder;
use crate::lanes::{LANES, Line, Real, total};

/// Passes of the outer decoder before the pulses are asked again.
const PASSES_BETWEEN: usize = 2;
/// The outer code's odds are cut to this and its inverse, so that their product is a normal `f32`.
const LEAST_BIT_ODDS: f32 = 1e-4;
/// A position is at least this likely beside the best. The checks can then overrule a detector that
/// was sure of a wrong one.
const LEAST_POSITION_SHARE: f32 = 1e-8;

type Positions = [Line; MOST_POSITIONS / LANES];

pub(super) struct Demapper<'a> {
    code: &'a LdpcPpm,
    level: Level,
    outer: Beliefs<'a>,
    /// By bit of the label, its value at each position.
    labels: Vec<Positions>,
    /// By pulse, the channel's odds for its positions.
    evidence: Vec<Line>,
    /// By position in the outer word: the odds to its decoder, and from it.
    inwards: Vec<f32>,
    outwards: Vec<f32>,
}

impl<'a> Demapper<'a> {
    pub fn new(code: &'a LdpcPpm, level: Level) -> Self {
        let values = |bit: usize| {
            let value = |position| (gray(position) >> bit & 1) as f32;
            std::array::from_fn(|line| Line(std::array::from_fn(|lane| value(line * LANES + lane))))
        };
        let (labels, odds) =
            ((0..code.label_bits).map(values).collect(), vec![1.0; code.interleaver.len()]);
        let evidence = vec![Line::default(); code.pulses.count * code.pulses.lines()];
        Self {
            code,
            level,
            outer: code.outer.beliefs(level),
            labels,
            evidence,
            inwards: odds.clone(),
            outwards: odds,
        }
    }

    fn bit_odds(&self, at: u32) -> f32 {
        self.outwards[at as usize].within(LEAST_BIT_ODDS, 1.0 / LEAST_BIT_ODDS)
    }

    /// Multiplies the weights of the positions by the probabilities of their labels.
    #[inline(always)]
    fn weigh<S: Simd>(&self, simd: S, label: &[u32], weights: &mut [Line]) {
        for (&at, values) in label.iter().zip(&self.labels) {
            let zero = 1.0 / (1.0 + self.bit_odds(at));
            let [zero, one] =
                [f32x16::splat(simd, zero), f32x16::splat(simd, zero * self.bit_odds(at))];
            for (weight, value) in weights.iter_mut().zip(values) {
                *weight = Line::of(weight.load(simd) * value.load(simd).if_below(0.5, zero, one));
            }
        }
    }

    #[inline(always)]
    fn demap<S: Simd>(&mut self, simd: S) {
        let (code, mut weights) = (self.code, Positions::default());
        let weights = &mut weights[..code.pulses.lines()];
        for (pulse, label) in code.interleaver.chunks(code.label_bits).enumerate() {
            weights.copy_from_slice(&self.evidence[pulse * weights.len()..][..weights.len()]);
            self.weigh(simd, label, weights);
            for (&at, values) in label.iter().zip(&self.labels) {
                let [mut zeros, mut ones] = [f32x16::splat(simd, 0.0); 2];
                for (weight, value) in weights.iter().zip(values) {
                    let one = weight.load(simd) * value.load(simd);
                    (zeros, ones) = (zeros + (weight.load(simd) - one), ones + one);
                }
                self.inwards[at as usize] = total(ones) / (total(zeros) * self.bit_odds(at));
            }
        }
    }

    #[inline(always)]
    fn map<S: Simd>(&self, simd: S, extrinsic: &mut [f32]) {
        let (pulses, mut weights) = (self.code.pulses, Positions::default());
        for (pulse, label) in self.code.interleaver.chunks(self.code.label_bits).enumerate() {
            weights[..pulses.lines()].fill(Line([1.0; LANES]));
            self.weigh(simd, label, &mut weights[..pulses.lines()]);
            pulses.scatter(pulse, &weights, extrinsic);
        }
    }
}

impl SoftDecoder for Demapper<'_> {
    fn restart(&mut self, from_rest: bool) {
        self.outer.restart(from_rest);
        self.outwards.fill(1.0);
    }

    fn decode(&mut self, channel: &[f32], passes: usize, extrinsic: Option<&mut [f32]>) -> bool {
        let pulses = self.code.pulses;
        for (pulse, lines) in self.evidence.chunks_mut(pulses.lines()).enumerate() {
            pulses.gather(pulse, channel, LEAST_POSITION_SHARE, lines);
        }
        for done in (0..passes).step_by(PASSES_BETWEEN) {
            dispatch!(self.level, simd => self.demap(simd));
            let passes = PASSES_BETWEEN.min(passes - done);
            if self.outer.decode(&self.inwards, passes, Some(&mut self.outwards)) {
                return true;
            }
        }
        if let Some(extrinsic) = extrinsic {
            dispatch!(self.level, simd => self.map(simd, extrinsic));
        }
        false
    }

    fn read(&self, messages: &mut Bits) {
        self.outer.read(messages);
    }
}
