//! `isi-free:4,2,1`: the message is the word's weight mod 4, and a word opens with the last sent
//! bit, so that molecules which swap neighbouring slots do no harm (after Shih et al.).

use super::scheme::{DecoderMemory, Scheme};
use super::spec::Spec;
use crate::bits::{Bits, reverse};
use crate::error::{Result, require};

/// By last sent bit, then by message value; first-sent bit highest.
const WORDS: [[u64; 4]; 2] = [[0b0000, 0b0001, 0b0011, 0b0111], [0b1111, 0b1000, 0b1100, 0b1110]];

struct IsiFree;

pub(super) fn build(spec: &Spec) -> Result<Box<dyn Scheme>> {
    require!(
        spec.numbers()? == [4, 2, 1],
        "{spec} is not defined; the one ISI-free code is isi-free:4,2,1"
    );
    Ok(Box::new(IsiFree))
}

impl Scheme for IsiFree {
    fn length(&self) -> usize {
        4
    }

    fn message_bits(&self) -> usize {
        2
    }

    fn distance(&self) -> usize {
        1
    }

    /// The two states are equally likely, and their words are each other's complements.
    fn densities(&self) -> Vec<f64> {
        vec![0.5; 4]
    }

    fn state_bits(&self) -> usize {
        1
    }

    fn encode(&self, last_bit: u64, messages: &Bits, at: usize, sent: &mut Bits) -> u64 {
        let word = WORDS[last_bit as usize][reverse(messages.get(at, 2), 2) as usize];
        sent.push(reverse(word, 4), 4);
        word & 1
    }

    fn decode(&self, _: &mut DecoderMemory, received: &Bits, at: usize, messages: &mut Bits) {
        messages.push(reverse(received.weight(at, 4) as u64 % 4, 2), 2);
    }
}
