//! The soft decoder of a convolutional code: the posterior of each bit, by the BCJR algorithm.

use fearless_simd::{Level, dispatch, f32x16, prelude::*};

use super::Convolutional;
use crate::bcjr::{ForwardBackward, LEAST_MEMORY, LEAST_WEIGHT, newest_odds};
use crate::bits::Bits;
use crate::code::soft::SoftDecoder;
use crate::lanes::{LANES, Line, Real, total};

/// The odds of a slot are cut to this and its inverse, so that no branch is lost below
/// [`LEAST_WEIGHT`] by one slot alone.
const LEAST_SLOT_ODDS: f32 = 1e-12;

pub(super) struct MapDecoder {
    level: Level,
    /// A short register is lengthened to fill a vector.
    memory: usize,
    /// By generator, the bit that each branch sends.
    sent: Vec<Vec<Line>>,
    from_rest: bool,
    trellis: ForwardBackward,
    decided: Vec<bool>,
}

impl MapDecoder {
    pub fn new(code: &Convolutional, level: Level) -> Self {
        let memory = code.memory.max(LEAST_MEMORY);
        let bits = |slot: usize| {
            let bit = |branch: usize| code.words[branch >> (memory - code.memory)] >> slot & 1;
            let line = |first| Line(std::array::from_fn(|lane| bit(first + lane).into()));
            (0..2 << memory).step_by(LANES).map(line).collect()
        };
        let (sent, trellis) = ((0..code.length).map(bits).collect(), ForwardBackward::default());
        Self { level, memory, sent, from_rest: true, trellis, decided: Vec::new() }
    }

    #[inline(always)]
    fn run<S: Simd>(
        &mut self,
        simd: S,
        channel: &[f32],
        mut extrinsic: Option<&mut [f32]>,
    ) -> bool {
        let Self { memory, sent, from_rest, trellis, decided, .. } = self;
        let (length, words) = (sent.len(), channel.len() / sent.len());
        let mut is_unchanged = decided.len() == words;
        decided.resize(words, false);
        let odds = |slot: usize| channel[slot].within(LEAST_SLOT_ODDS, 1.0 / LEAST_SLOT_ODDS);
        trellis.run(
            simd,
            (*memory, words, *from_rest),
            #[inline(always)]
            |word, _, weights| {
                weights.fill(Line([1.0; LANES]));
                for (slot, sent) in (word * length..).zip(&*sent) {
                    let odds = odds(slot);
                    let (zero, one) = ((1.0 / odds).lesser(1.0), odds.lesser(1.0));
                    for (weight, sent) in weights.iter_mut().zip(sent) {
                        let sent = sent.load(simd);
                        let factor = sent.if_below(0.5, sent.like(zero), sent.like(one));
                        *weight = Line::of((weight.load(simd) * factor).within(LEAST_WEIGHT, 1.0));
                    }
                }
            },
            #[inline(always)]
            |word, branches| {
                let bit = newest_odds(simd, branches) > 1.0;
                is_unchanged &= std::mem::replace(&mut decided[word], bit) == bit;
                let Some(extrinsic) = &mut extrinsic else { return };
                for (slot, sent) in (word * length..).zip(&*sent) {
                    let [mut zeros, mut ones] = [f32x16::splat(simd, 0.0); 2];
                    for (branch, sent) in branches.iter().zip(sent) {
                        let (branch, one) =
                            (branch.load(simd), branch.load(simd) * sent.load(simd));
                        (zeros, ones) = (zeros + (branch - one), ones + one);
                    }
                    let posterior = f64::from(total(ones)) / f64::from(total(zeros));
                    extrinsic[slot] = (posterior / f64::from(odds(slot))) as f32;
                }
            },
        );
        is_unchanged
    }
}

impl SoftDecoder for MapDecoder {
    fn restart(&mut self, from_rest: bool) {
        self.from_rest = from_rest;
        self.decided.clear();
    }

    /// Any inputs give valid words, so it has settled once a round changes none of them.
    fn decode(&mut self, channel: &[f32], _: usize, extrinsic: Option<&mut [f32]>) -> bool {
        dispatch!(self.level, simd => self.run(simd, channel, extrinsic))
    }

    fn read(&self, messages: &mut Bits) {
        self.decided.iter().for_each(|&bit| messages.push(bit.into(), 1));
    }
}
