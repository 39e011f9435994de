//! The parity of a message u: the remainder of u(x)·x^r by a generator of degree r.
//!
//! It is found as a CRC is, by a register that takes in a piece of whole symbols at each step. The
//! step is linear over the bits, so each byte of the piece looks up its own part.

use fearless_simd::dispatch;

use super::field::{Element, Field};
use crate::bits::{Bits, PIECE, reverse};
use crate::simd;

const BYTES: usize = PIECE / 8;

pub(super) struct Divider {
    /// The bits of a step, and of each piece of the register.
    width: usize,
    parity_bits: usize,
    /// By byte and its value, a register.
    tables: Vec<u64>,
}

impl Divider {
    /// The generator is monic, with its highest power first.
    pub fn new(field: &Field, symbol_bits: usize, generator: &[Element]) -> Self {
        let (symbols, lower) = (PIECE / symbol_bits, &generator[1..]);
        let pieces = lower.len().div_ceil(symbols);
        let (mut tables, mut remainder) = (vec![0; BYTES * 256 * pieces], lower.to_vec());
        for bit in (0..symbols * symbol_bits).rev() {
            let factor = 1 << (symbol_bits - 1 - bit % symbol_bits);
            let row = (256 * (bit / 8) + (1 << (bit % 8))) * pieces;
            for (at, &coefficient) in remainder.iter().enumerate() {
                let sent = reverse(field.product(factor, coefficient).into(), symbol_bits);
                tables[row + at / symbols] |= sent << (at % symbols * symbol_bits);
            }
            if bit % symbol_bits == 0 {
                // The symbol before stands one power of x higher.
                let top = remainder.remove(0);
                remainder.push(0);
                remainder.iter_mut().zip(lower).for_each(|(own, &g)| *own ^= field.product(top, g));
            }
        }
        for table in tables.chunks_mut(256 * pieces) {
            for value in (3..256usize).filter(|value| !value.is_power_of_two()) {
                let rest = value & (value - 1);
                for piece in 0..pieces {
                    table[value * pieces + piece] =
                        table[rest * pieces + piece] ^ table[(value ^ rest) * pieces + piece];
                }
            }
        }
        Self { width: symbols * symbol_bits, parity_bits: lower.len() * symbol_bits, tables }
    }

    /// Appends the frames: each a message of whole symbols, then its parity.
    pub fn encode(&self, run: Run, sent: &mut Bits) {
        // A register of a known size stays in the processor's.
        match self.parity_bits.div_ceil(self.width) {
            1 => self.encode_with([[0; 1]], run, sent),
            2 => self.encode_in_pairs::<2>(run, sent),
            3 => self.encode_in_pairs::<3>(run, sent),
            4 => self.encode_in_pairs::<4>(run, sent),
            5 => self.encode_in_pairs::<5>(run, sent),
            pieces => self.encode_with([vec![0; pieces]], run, sent),
        }
    }

    /// Each step waits for the look-ups of the last, so two words take little longer than one.
    fn encode_in_pairs<const PIECES: usize>(&self, run: Run, sent: &mut Bits) {
        let paired = run.count / 2 * 2;
        if paired > 0 {
            let (level, pairs) = (simd::level_or_widest(), Run { count: paired, ..run });
            dispatch!(level, _simd => self.encode_with([[0; PIECES]; 2], pairs, sent));
        }
        let rest = Run { at: run.at + paired * run.length, count: run.count - paired, ..run };
        self.encode_with([[0; PIECES]], rest, sent);
    }

    #[inline(always)]
    fn encode_with<const WORDS: usize>(
        &self,
        mut registers: [impl AsMut<[u64]>; WORDS],
        run: Run,
        sent: &mut Bits,
    ) {
        let (Run { messages, at, length, count, stride }, width) = (run, self.width);
        let (steps, pieces) = ((length - 1) / width, registers[0].as_mut().len());
        let (opening, closing) = (length - steps * width, self.parity_bits - (pieces - 1) * width);
        let tables = &self.tables[..BYTES * 256 * pieces];
        let mut out = sent.appender(count * stride);
        for group in 0..count / WORDS {
            let starts: [_; WORDS] =
                std::array::from_fn(|word| at + (group * WORDS + word) * length);
            for (register, start) in registers.iter_mut().zip(starts) {
                register.as_mut().fill(0);
                step(tables, register, messages.get(start, opening) << (width - opening));
            }
            for offset in (0..steps).map(|step| opening + step * width) {
                for (register, start) in registers.iter_mut().zip(starts) {
                    step(tables, register, messages.get(start + offset, width));
                }
            }
            for (register, start) in registers.iter_mut().zip(starts) {
                let register = register.as_mut();
                out.push(messages.get(start, opening), opening);
                for offset in (0..steps).map(|step| opening + step * width) {
                    out.push(messages.get(start + offset, width), width);
                }
                register[..pieces - 1].iter().for_each(|&piece| out.push(piece, width));
                out.push(register[pieces - 1], closing);
                out.skip(stride - length - self.parity_bits);
            }
        }
    }
}

/// `count` messages of `length` bits from `at` on, each to be sent in a frame of `stride` slots.
#[derive(Clone, Copy)]
pub(super) struct Run<'a> {
    pub messages: &'a Bits,
    pub at: usize,
    pub length: usize,
    pub count: usize,
    pub stride: usize,
}

#[inline(always)]
fn step(tables: &[u64], register: &mut impl AsMut<[u64]>, piece: u64) {
    let register = register.as_mut();
    let (pieces, bytes) = (register.len(), (register[0] ^ piece).to_le_bytes());
    let mut rows = [tables; BYTES];
    for (byte, row) in rows.iter_mut().enumerate() {
        *row = &tables[(256 * byte + usize::from(bytes[byte])) * pieces..][..pieces];
    }
    for at in 0..pieces {
        let shifted = register.get(at + 1).copied().unwrap_or(0);
        register[at] = rows.iter().fold(shifted, |sum, row| sum ^ row[at]);
    }
}
