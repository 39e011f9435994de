//! `hamming:N,K`: the systematic cyclic Hamming codes of length 7, 15 and 31. The message comes
//! first, then the remainder of its polynomial by the generator, highest power first.

use super::scheme::{DecoderMemory, Scheme, Structure};
use super::spec::Spec;
use crate::bits::{Bits, reverse};
use crate::error::{Result, refuse};

struct Hamming {
    message_bits: usize,
    /// For each parity bit, the packed message bits that it sums.
    checks: Vec<u64>,
    /// For each packed syndrome, the packed message bit that it blames, if any.
    blamed: Vec<u64>,
}

pub(super) fn build(spec: &Spec) -> Result<Box<dyn Scheme>> {
    let [length, message_bits] = spec.numbers()?;
    let generator: u64 = match [length, message_bits] {
        [7, 4] => 0b1011,
        [15, 11] => 0b1_0011,
        [31, 26] => 0b10_0101,
        _ => refuse!("{spec} is not defined; choose hamming:7,4, hamming:15,11 or hamming:31,26"),
    };
    let parity_bits = length - message_bits;
    let (mut checks, mut blamed) = (vec![0; parity_bits], vec![0; 1 << parity_bits]);
    let mut remainder = 1 << (parity_bits - 1);
    for position in (0..message_bits).rev() {
        remainder = (remainder << 1).min(remainder << 1 ^ generator);
        let syndrome = reverse(remainder, parity_bits);
        blamed[syndrome as usize] = 1 << position;
        (0..parity_bits).for_each(|bit| checks[bit] |= (syndrome >> bit & 1) << position);
    }
    Ok(Box::new(Hamming { message_bits, checks, blamed }))
}

impl Hamming {
    fn parity(&self, message: u64) -> u64 {
        self.checks
            .iter()
            .rev()
            .fold(0, |parity, check| parity << 1 | u64::from((message & check).count_ones() % 2))
    }
}

impl Scheme for Hamming {
    fn length(&self) -> usize {
        self.message_bits + self.checks.len()
    }

    fn message_bits(&self) -> usize {
        self.message_bits
    }

    fn distance(&self) -> usize {
        3
    }

    fn densities(&self) -> Vec<f64> {
        vec![0.5; self.length()]
    }

    fn structure(&self) -> Structure {
        Structure::Linear
    }

    fn message_positions(&self) -> Option<Vec<usize>> {
        Some((0..self.message_bits).collect())
    }

    fn encode(&self, _: u64, messages: &Bits, at: usize, sent: &mut Bits) -> u64 {
        let message = messages.get(at, self.message_bits);
        sent.push(message | self.parity(message) << self.message_bits, self.length());
        0
    }

    fn decode(&self, _: &mut DecoderMemory, received: &Bits, at: usize, messages: &mut Bits) {
        let message = received.get(at, self.message_bits);
        let syndrome =
            self.parity(message) ^ received.get(at + self.message_bits, self.checks.len());
        messages.push(message ^ self.blamed[syndrome as usize], self.message_bits);
    }
}
