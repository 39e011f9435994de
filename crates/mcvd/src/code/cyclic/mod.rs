//! `bch:N,K` and `rs:N,K`: the multiples of a generator with the roots α, α², …, α^(δ−1).
//!
//! A word is the message, then its remainder, each with its highest power first. A symbol is one
//! bit in a BCH code, and in a Reed–Solomon code the m bits of a field element, highest first. The
//! decoder finds the codeword within t = ⌊(δ − 1)/2⌋ symbols. Without one, it leaves the message
//! as it was received.

mod distance;
mod divider;
mod errors;
mod field;
mod sizes;

use std::ops::Range;
use std::sync::OnceLock;

use self::divider::{Divider, Run};
use self::field::{Element, Field};
pub(super) use self::sizes::{build_bch, build_rs};
use super::scheme::{BoundedDistance, DecoderMemory, Scheme, Structure};
use crate::bits::{Bits, pieces, reverse};

struct Cyclic {
    field: Field,
    symbol_bits: usize,
    symbols: usize,
    /// Highest power first.
    generator: Vec<Element>,
    /// δ.
    designed_distance: usize,
    divider: Divider,
    distance: OnceLock<Option<usize>>,
}

impl Cyclic {
    /// The roots are powers of α in GF(2^degree).
    fn new(
        degree: usize,
        symbol_bits: usize,
        symbols: usize,
        roots: &[usize],
        designed_distance: usize,
    ) -> Self {
        let field = Field::new(degree);
        let generator = field.with_roots(roots.iter().copied());
        let (divider, distance) = (Divider::new(&field, symbol_bits, &generator), OnceLock::new());
        Self { field, symbol_bits, symbols, generator, designed_distance, divider, distance }
    }

    fn parity_bits(&self) -> usize {
        (self.generator.len() - 1) * self.symbol_bits
    }

    fn known_distance(&self) -> Option<usize> {
        *self.distance.get_or_init(|| distance::least(self))
    }

    /// The `length` bits from `at` on, then their parity.
    fn extended(&self, messages: &Bits, at: usize, length: usize) -> Bits {
        let (mut word, stride) = (Bits::default(), length + self.parity_bits());
        self.divider.encode(Run { messages, at, length, count: 1, stride }, &mut word);
        word
    }

    /// The power of x and the value of each wrong symbol. `None` if the decoder fails.
    fn errors(&self, received: &Bits, at: usize) -> Option<Vec<(usize, Element)>> {
        let Self { field, symbol_bits, .. } = self;
        let (message_bits, length) = (self.message_bits(), self.length());
        let own = self.extended(received, at, message_bits);
        if own.distance(message_bits, received, at + message_bits, length - message_bits) == 0 {
            return Some(Vec::new());
        }
        // At a root of the generator, a word has the value of its remainder.
        let mut syndromes = vec![0; self.designed_distance - 1];
        for (power, offset) in (message_bits..length).step_by(*symbol_bits).rev().enumerate() {
            let sent = own.get(offset, *symbol_bits) ^ received.get(at + offset, *symbol_bits);
            let first = field.product(reverse(sent, *symbol_bits) as Element, field.power(power));
            field.add_progression(&mut syndromes, first, power);
        }
        errors::find(field, &syndromes, self.symbols)
    }
}

impl Scheme for Cyclic {
    fn length(&self) -> usize {
        self.symbols * self.symbol_bits
    }

    fn message_bits(&self) -> usize {
        self.length() - self.parity_bits()
    }

    fn distance(&self) -> usize {
        self.known_distance().unwrap_or(self.designed_distance)
    }

    fn distance_is_lower_bound(&self) -> bool {
        self.known_distance().is_none()
    }

    fn corrects(&self) -> usize {
        (self.designed_distance - 1) / 2
    }

    /// The shifts of the generator span the code. One that is cut very short has slots that none
    /// of them reaches.
    fn densities(&self) -> Vec<f64> {
        let degree = self.generator.len() - 1;
        let density = |slot: usize| {
            let symbol = slot / self.symbol_bits;
            let reaching = (symbol + degree + 1).saturating_sub(self.symbols)..=symbol.min(degree);
            if self.generator[reaching].iter().any(|&it| it != 0) { 0.5 } else { 0.0 }
        };
        (0..self.length()).map(density).collect()
    }

    fn structure(&self) -> Structure {
        Structure::Linear
    }

    fn message_positions(&self) -> Option<Vec<usize>> {
        Some((0..self.message_bits()).collect())
    }

    fn bounded_distance(&self) -> Option<&dyn BoundedDistance> {
        Some(self)
    }

    fn encode(&self, _: u64, messages: &Bits, at: usize, sent: &mut Bits) -> u64 {
        let (length, stride) = (self.message_bits(), self.length());
        self.divider.encode(Run { messages, at, length, count: 1, stride }, sent);
        0
    }

    fn encode_frames(
        &self,
        _: u64,
        messages: &Bits,
        words: Range<usize>,
        stride: usize,
        sent: &mut Bits,
    ) -> u64 {
        let (length, count) = (self.message_bits(), words.len());
        self.divider
            .encode(Run { messages, at: words.start * length, length, count, stride }, sent);
        0
    }

    fn decode(&self, _: &mut DecoderMemory, received: &Bits, at: usize, messages: &mut Bits) {
        let (first, message_bits) = (messages.len(), self.message_bits());
        messages.append(received, at, message_bits);
        for (power, value) in self.errors(received, at).unwrap_or_default() {
            let offset = (self.symbols - 1 - power) * self.symbol_bits;
            if offset < message_bits {
                messages.xor(first + offset, reverse(value.into(), self.symbol_bits));
            }
        }
    }
}

impl BoundedDistance for Cyclic {
    fn symbol_bits(&self) -> usize {
        self.symbol_bits
    }

    /// Before it was shortened the code was cyclic, so any run of symbols can be its parity.
    fn complete(&self, word: &mut Bits, first_symbol: usize) {
        let (length, parity_bits) = (self.length(), self.parity_bits());
        let (start, full) =
            (first_symbol * self.symbol_bits, self.field.order() * self.symbol_bits);
        let mut turned = Bits::default();
        turned.append(word, start + parity_bits, length - start - parity_bits);
        turned.resize(turned.len() + full - length);
        turned.append(word, 0, start);
        let parity = self.extended(&turned, 0, turned.len());
        for (offset, width) in pieces(parity_bits) {
            let wanted = parity.get(turned.len() + offset, width);
            word.xor(start + offset, wanted ^ word.get(start + offset, width));
        }
    }
}
