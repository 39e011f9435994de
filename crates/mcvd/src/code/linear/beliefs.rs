//! A linear code's decoder by belief propagation, for soft values and for bits alone.

use super::Linear;
use super::propagation::Propagation;
use crate::bits::Bits;
use crate::code::soft::SoftDecoder;

/// Passes over a word of bits.
pub(super) const HARD_PASSES: usize = 50;
/// The probability of a flip is taken to lie within these.
const FLIP_RANGE: [f64; 2] = [1e-3, 0.25];

pub(in crate::code) struct Beliefs<'a> {
    pub(super) code: &'a Linear,
    pub(super) propagation: Propagation<'a>,
}

impl Beliefs<'_> {
    /// Bits come without a channel, so the failed checks must tell the probability p of a flip: a
    /// check of w bits fails with probability (1 − (1 − 2p)ʷ) / 2.
    pub fn decode_bits(&mut self, received: &Bits, at: usize) {
        let checks = &self.code.checks;
        let fails = |row: &&Vec<u32>| {
            row.iter().fold(false, |sum, &position| sum ^ received.bit(at + position as usize))
        };
        let rows = checks.rows.len().max(1) as f64;
        let failed = checks.rows.iter().filter(fails).count() as f64 / rows;
        let kept = libm::pow((1.0 - 2.0 * failed).max(0.0), rows / checks.ones().max(1) as f64);
        let flip = (0.5 - 0.5 * kept).clamp(FLIP_RANGE[0], FLIP_RANGE[1]) as f32;
        let odds = [flip / (1.0 - flip), (1.0 - flip) / flip];
        let slots = at..at + checks.length;
        let channel: Vec<_> = slots.map(|slot| odds[usize::from(received.bit(slot))]).collect();
        self.decode(&channel, HARD_PASSES, None);
    }
}

impl SoftDecoder for Beliefs<'_> {
    fn restart(&mut self, _: bool) {
        self.propagation.restart();
    }

    fn decode(&mut self, channel: &[f32], passes: usize, extrinsic: Option<&mut [f32]>) -> bool {
        let is_valid = self.propagation.run(channel, passes);
        if let Some(extrinsic) = extrinsic {
            self.propagation.extrinsic(is_valid, extrinsic);
        }
        is_valid
    }

    fn read(&self, messages: &mut Bits) {
        self.code.reading.read(|position| self.propagation.bit(position), messages);
    }
}
