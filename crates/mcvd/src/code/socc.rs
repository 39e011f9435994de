//! `socc:N,K,M`: self-orthogonal convolutional codes. The K data bits of a word are followed by the
//! XOR of the data bits at fixed delays, up to M. Decoding is by majority logic, one data bit after
//! the other, with feedback into the syndrome.

use super::scheme::{DecoderMemory, Scheme, Structure};
use super::spec::Spec;
use crate::bits::{Bits, mask};
use crate::error::{Result, refuse};

/// `K` is the number of data bits in a word.
struct Socc<const K: usize> {
    /// The largest delay.
    memory: usize,
    /// For each data bit: bit d is set when the parity takes it at delay d.
    delays: [u64; K],
    /// For each data bit: the syndrome bits, newest lowest, that check it at the largest delay.
    checks: [u64; K],
}

pub(super) fn build(spec: &Spec) -> Result<Box<dyn Scheme>> {
    Ok(match spec.numbers()? {
        [2, 1, 6] => Box::new(Socc::new([&[0, 1, 4, 6]])),
        [2, 1, 17] => Box::new(Socc::new([&[0, 2, 7, 13, 16, 17]])),
        [3, 2, 2] => Box::new(Socc::new([&[0, 1], &[0, 2]])),
        [3, 2, 13] => Box::new(Socc::new([&[0, 8, 9, 12], &[0, 6, 11, 13]])),
        _ => refuse!(
            "{spec} is not defined; choose socc:2,1,6, socc:2,1,17, socc:3,2,2 or socc:3,2,13"
        ),
    })
}

impl<const K: usize> Socc<K> {
    fn new(delays: [&[usize]; K]) -> Self {
        let memory = delays.concat().into_iter().max().unwrap_or(0);
        Self {
            memory,
            delays: delays.map(|delays| delays.iter().map(|delay| 1 << delay).sum()),
            checks: delays.map(|delays| delays.iter().map(|delay| 1 << (memory - delay)).sum()),
        }
    }

    fn parity(&self, data: [u64; K]) -> u64 {
        let taken = (0..K).fold(0, |taken, input| taken ^ data[input] & self.delays[input]);
        u64::from(taken.count_ones() % 2)
    }

    /// The encoder's parity bit for these data bits, and its next state.
    fn shift_in(&self, state: u64, bits: u64) -> (u64, u64) {
        let kept = mask(self.memory);
        let data = std::array::from_fn(|input| {
            (state >> (input * self.memory) & kept) << 1 | bits >> input & 1
        });
        (self.parity(data), (0..K).map(|input| (data[input] & kept) << (input * self.memory)).sum())
    }

    /// Shifts in the newest data bits and, if it was received, their parity. Returns the oldest
    /// data bits, corrected.
    fn step(&self, memory: &mut DecoderMemory, bits: u64, parity: Option<u64>) -> u64 {
        let [registers @ .., syndrome] = &mut memory.registers;
        let data = std::array::from_fn(|input| registers[input] << 1 | bits >> input & 1);
        let mut failed = *syndrome << 1 | parity.map_or(0, |parity| parity ^ self.parity(data));
        let mut decided = 0;
        for (input, checks) in self.checks.into_iter().enumerate() {
            let flip = u64::from(2 * (failed & checks).count_ones() > checks.count_ones());
            failed ^= flip * checks;
            decided |= (data[input] >> self.memory ^ flip) << input;
            registers[input] = data[input] & mask(self.memory);
        }
        *syndrome = failed & mask(self.memory);
        decided
    }
}

impl<const K: usize> Scheme for Socc<K> {
    fn length(&self) -> usize {
        K + 1
    }

    fn message_bits(&self) -> usize {
        K
    }

    fn distance(&self) -> usize {
        self.checks[0].count_ones() as usize + 1
    }

    fn densities(&self) -> Vec<f64> {
        vec![0.5; K + 1]
    }

    fn state_bits(&self) -> usize {
        K * self.memory
    }

    fn delay(&self) -> usize {
        self.memory
    }

    fn structure(&self) -> Structure {
        Structure::Automaton
    }

    fn message_positions(&self) -> Option<Vec<usize>> {
        Some((0..K).collect())
    }

    /// Within a word, its data bits so far stand above the state.
    fn branches(&self, node: u64, position: usize) -> [Option<u64>; 2] {
        if position < K {
            return [Some(node), Some(node | 1 << (self.state_bits() + position))];
        }
        let (parity, state) = self.shift_in(node, node >> self.state_bits());
        [0, 1].map(|bit| (bit == parity).then_some(state))
    }

    fn encode(&self, state: u64, messages: &Bits, at: usize, sent: &mut Bits) -> u64 {
        let bits = messages.get(at, K);
        let (parity, state) = self.shift_in(state, bits);
        sent.push(bits | parity << K, K + 1);
        state
    }

    fn decode(&self, memory: &mut DecoderMemory, received: &Bits, at: usize, messages: &mut Bits) {
        let word = received.get(at, K + 1);
        messages.push(self.step(memory, word, Some(word >> K)), K);
    }

    /// Checks past the end of the stream count as passed.
    fn flush(&self, memory: &mut DecoderMemory, messages: &mut Bits) {
        messages.push(self.step(memory, 0, None), K);
    }
}
