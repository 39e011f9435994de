//! `repetition:N`: N copies of the bit, decoded by majority; a tie reads 0. One copy is `uncoded`.

use super::scheme::{DecoderMemory, Scheme};
use super::spec::Spec;
use crate::bits::{Bits, pieces};
use crate::error::{Result, require};

struct Repetition {
    copies: usize,
}

pub(super) fn build(spec: &Spec) -> Result<Box<dyn Scheme>> {
    let [copies] = spec.numbers()?;
    require!(copies >= 1, "{spec} sends nothing; it needs at least one copy (try repetition:3)");
    spec.check_long_length(copies)?;
    Ok(Box::new(Repetition { copies }))
}

pub(super) fn build_uncoded(spec: &Spec) -> Result<Box<dyn Scheme>> {
    let [] = spec.numbers()?;
    Ok(Box::new(Repetition { copies: 1 }))
}

impl Scheme for Repetition {
    fn length(&self) -> usize {
        self.copies
    }

    fn message_bits(&self) -> usize {
        1
    }

    fn distance(&self) -> usize {
        self.copies
    }

    fn densities(&self) -> Vec<f64> {
        vec![0.5; self.copies]
    }

    fn encode(&self, _: u64, messages: &Bits, at: usize, sent: &mut Bits) -> u64 {
        let copies = messages.get(at, 1).wrapping_neg();
        pieces(self.copies).for_each(|(_, width)| sent.push(copies, width));
        0
    }

    fn decode(&self, _: &mut DecoderMemory, received: &Bits, at: usize, messages: &mut Bits) {
        messages.push(u64::from(2 * received.weight(at, self.copies) > self.copies), 1);
    }
}
