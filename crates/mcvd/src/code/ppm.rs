//! `ppm:Q`: pulse-position modulation. Message u is a lone 1 in slot u + 1 of Q.

use super::scheme::{DecoderMemory, LargestCounts, Scheme, Structure};
use super::spec::Spec;
use crate::bits::{Bits, pieces};
use crate::error::{Result, refuse};

struct Ppm {
    message_bits: usize,
}

pub(super) fn build(spec: &Spec) -> Result<Box<dyn Scheme>> {
    let [slots] = spec.numbers()?;
    spec.check_long_length(slots)?;
    if slots < 2 {
        refuse!("{spec} names no code: Q is a power of two from 2 up; the nearest is ppm:2");
    }
    if !slots.is_power_of_two() {
        let above = slots.next_power_of_two();
        refuse!(
            "{spec} names no code: Q is a power of two; the nearest are ppm:{} and ppm:{above}",
            above / 2
        );
    }
    Ok(Box::new(Ppm { message_bits: slots.ilog2() as usize }))
}

impl Scheme for Ppm {
    fn length(&self) -> usize {
        1 << self.message_bits
    }

    fn message_bits(&self) -> usize {
        self.message_bits
    }

    fn distance(&self) -> usize {
        2
    }

    fn densities(&self) -> Vec<f64> {
        vec![1.0 / self.length() as f64; self.length()]
    }

    fn structure(&self) -> Structure {
        Structure::Automaton
    }

    /// A node is 1 once the pulse is sent.
    fn branches(&self, node: u64, position: usize) -> [Option<u64>; 2] {
        match (node == 1, position + 1 == self.length()) {
            (false, false) => [Some(0), Some(1)],
            (false, true) => [None, Some(0)],
            (true, is_last) => [Some(u64::from(!is_last)), None],
        }
    }

    fn encode(&self, _: u64, messages: &Bits, at: usize, sent: &mut Bits) -> u64 {
        let first = sent.len();
        sent.resize(first + self.length());
        sent.flip_if(first + messages.value(at, self.message_bits) as usize, true);
        0
    }

    /// The first 1 gives the message, and a word without any is message 0.
    fn decode(&self, _: &mut DecoderMemory, received: &Bits, at: usize, messages: &mut Bits) {
        let pulse = pieces(self.length()).find_map(|(offset, width)| {
            let piece = received.get(at + offset, width);
            (piece != 0).then(|| offset + piece.trailing_zeros() as usize)
        });
        messages.push_value(pulse.unwrap_or(0) as u128, self.message_bits);
    }

    fn decodes_to_nearest(&self) -> bool {
        true
    }

    fn largest_counts(&self) -> Option<&dyn LargestCounts> {
        Some(self)
    }
}

impl LargestCounts for Ppm {
    fn choose(&self, counts: &[f64], ones: &mut Vec<usize>) {
        let larger = |(best, most), (position, &count): (usize, &f64)| {
            if count > most { (position, count) } else { (best, most) }
        };
        ones.clear();
        ones.push(counts.iter().enumerate().fold((0, f64::NEG_INFINITY), larger).0);
    }
}
