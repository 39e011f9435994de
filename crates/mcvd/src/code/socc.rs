//! `socc:2,1,6`: a self-orthogonal convolutional code. Each data bit is followed by the XOR of the
//! data bits at fixed delays. Decoding is by majority logic, with feedback into the syndrome.

use super::scheme::{DecoderMemory, Scheme};
use super::spec::Spec;
use crate::bits::{Bits, mask};
use crate::error::{Result, require};

struct Socc {
    /// The largest delay.
    memory: usize,
    /// Bit d is set when the parity takes the data bit at delay d.
    delays: u64,
    /// Which syndrome bits, newest lowest, check the data bit at the largest delay.
    checks: u64,
}

pub(super) fn build(spec: &Spec) -> Result<Box<dyn Scheme>> {
    require!(
        spec.numbers()? == [2, 1, 6],
        "{spec} is not defined; the one convolutional code is socc:2,1,6"
    );
    Ok(Box::new(Socc::new(&[0, 1, 4, 6])))
}

impl Socc {
    fn new(delays: &[usize]) -> Self {
        let memory = delays.iter().copied().max().unwrap_or(0);
        Self {
            memory,
            delays: delays.iter().map(|delay| 1 << delay).sum(),
            checks: delays.iter().map(|delay| 1 << (memory - delay)).sum(),
        }
    }

    fn parity(&self, data: u64) -> u64 {
        u64::from((data & self.delays).count_ones() % 2)
    }

    /// Shifts in the newest data and syndrome bits, and decides the oldest data bit.
    fn step(&self, [data, syndrome, _]: &mut DecoderMemory, bit: u64, failed: u64) -> u64 {
        *data = *data << 1 | bit;
        *syndrome = *syndrome << 1 | failed;
        let flip = 2 * (*syndrome & self.checks).count_ones() > self.checks.count_ones();
        if flip {
            *syndrome ^= self.checks;
        }
        let decided = *data >> self.memory ^ u64::from(flip);
        *data &= mask(self.memory);
        *syndrome &= mask(self.memory);
        decided
    }
}

impl Scheme for Socc {
    fn length(&self) -> usize {
        2
    }

    fn message_bits(&self) -> usize {
        1
    }

    fn distance(&self) -> usize {
        self.checks.count_ones() as usize + 1
    }

    fn densities(&self) -> Vec<f64> {
        vec![0.5; 2]
    }

    fn state_bits(&self) -> usize {
        self.memory
    }

    fn delay(&self) -> usize {
        self.memory
    }

    fn encode(&self, state: u64, messages: &Bits, at: usize, sent: &mut Bits) -> u64 {
        let data = state << 1 | messages.get(at, 1);
        sent.push(data & 1 | self.parity(data) << 1, 2);
        data & mask(self.memory)
    }

    fn decode(&self, memory: &mut DecoderMemory, received: &Bits, at: usize, messages: &mut Bits) {
        let (bit, parity) = (received.get(at, 1), received.get(at + 1, 1));
        let failed = parity ^ self.parity(memory[0] << 1 | bit);
        messages.push(self.step(memory, bit, failed), 1);
    }

    /// Checks past the end of the stream count as passed.
    fn flush(&self, memory: &mut DecoderMemory, messages: &mut Bits) {
        messages.push(self.step(memory, 0, 0), 1);
    }
}
