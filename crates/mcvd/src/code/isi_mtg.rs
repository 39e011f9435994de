//! `isi-mtg:N,S`: the S lightest nonzero words of length N that open with a 0 and have no two 1s
//! side by side, smaller values first among equals. Messages take them in rising value.

use super::scheme::{DecoderMemory, Scheme};
use super::spec::Spec;
use crate::bits::{Bits, PIECE, reverse};
use crate::error::{Result, require};
use crate::limits::LISTED_WORDS;

struct IsiMtg {
    length: usize,
    /// Values in rising order, first-sent bit highest.
    words: Vec<u64>,
}

pub(super) fn build(spec: &Spec) -> Result<Box<dyn Scheme>> {
    let [length, size] = spec.numbers()?;
    require!(
        size >= 2 && size.is_power_of_two(),
        "{spec} has {size} words; the size must be a power of two from 2 up (try isi-mtg:4,4)"
    );
    require!(size <= LISTED_WORDS, "{spec} has {size} words; the limit is {LISTED_WORDS}");
    require!(length <= PIECE, "{spec} has length {length}; the limit for isi-mtg is {PIECE}");
    let mut words = Vec::new();
    for weight in 1..=length / 2 {
        list(0, length - 1, weight, size, &mut words);
    }
    require!(
        words.len() == size,
        "{spec} needs {size} words, but length {length} allows only {}; make it longer",
        words.len()
    );
    words.sort_unstable();
    Ok(Box::new(IsiMtg { length, words }))
}

/// Lists, in rising value, the ways to add `weight` spaced ones to the lowest `room` bits.
fn list(word: u64, room: usize, weight: usize, size: usize, words: &mut Vec<u64>) {
    if weight == 0 {
        return words.push(word);
    }
    for highest in 2 * (weight - 1)..room {
        if words.len() < size {
            list(word | 1 << highest, highest.saturating_sub(1), weight - 1, size, words);
        }
    }
}

impl Scheme for IsiMtg {
    fn length(&self) -> usize {
        self.length
    }

    fn message_bits(&self) -> usize {
        self.words.len().ilog2() as usize
    }

    /// A heavier word is one flip from a lighter one; words of one 1 are two flips apart.
    fn distance(&self) -> usize {
        if self.words.iter().all(|word| word.is_power_of_two()) { 2 } else { 1 }
    }

    fn densities(&self) -> Vec<f64> {
        let ones = |bit| self.words.iter().filter(|&word| word >> bit & 1 == 1).count();
        (0..self.length).rev().map(|bit| ones(bit) as f64 / self.words.len() as f64).collect()
    }

    fn encode(&self, _: u64, messages: &Bits, at: usize, sent: &mut Bits) -> u64 {
        let message = reverse(messages.get(at, self.message_bits()), self.message_bits());
        sent.push(reverse(self.words[message as usize], self.length), self.length);
        0
    }

    fn decode(&self, _: &mut DecoderMemory, received: &Bits, at: usize, messages: &mut Bits) {
        let mut word = 0;
        for position in 1..self.length {
            word = word << 1 | u64::from(received.bit(at + position)) & !word;
        }
        let message = loop {
            match self.words.binary_search(&word) {
                Ok(message) => break message,
                Err(_) if word == 0 => break 0,
                Err(_) => word &= word - 1,
            }
        };
        messages.push(reverse(message as u64, self.message_bits()), self.message_bits());
    }
}
