//! The few long-integer steps of ranking, in place. A general library would divide in hardware
//! at every slot; these divisions are exact, so a multiplication does them.

use num_bigint::BigUint;

/// A small divisor, split into a power of two and an odd part.
pub(super) struct Divisor {
    twos: u32,
    odd: u64,
    /// The inverse of `odd` modulo 2^64.
    inverse: u64,
}

impl Divisor {
    pub fn new(divisor: usize) -> Self {
        let twos = divisor.trailing_zeros();
        let odd = (divisor >> twos) as u64;
        // An odd number inverts itself to 3 bits, and each Newton step doubles them.
        let inverse =
            (0..5).fold(odd, |x, _| x.wrapping_mul(2u64.wrapping_sub(odd.wrapping_mul(x))));
        Self { twos, odd, inverse }
    }
}

/// A natural number, lowest limb first, with no zero limb on top.
#[derive(Clone)]
pub(super) struct Limbs(Vec<u64>);

impl From<&BigUint> for Limbs {
    fn from(value: &BigUint) -> Self {
        Self(value.to_u64_digits())
    }
}

impl Limbs {
    /// The number of at most `width` bits that is the sum of disjoint (shift, value) pieces.
    pub fn from_pieces(width: usize, pieces: impl Iterator<Item = (usize, u64)>) -> Self {
        let mut limbs = Self(vec![0; width / 64 + 2]);
        for (shift, value) in pieces {
            let wide = u128::from(value) << (shift % 64);
            limbs.0[shift / 64] |= wide as u64;
            limbs.0[shift / 64 + 1] |= (wide >> 64) as u64;
        }
        limbs.trim();
        limbs
    }

    fn trim(&mut self) {
        while self.0.pop_if(|top| *top == 0).is_some() {}
    }

    pub fn width(&self) -> usize {
        self.0.last().map_or(0, |top| 64 * self.0.len() - top.leading_zeros() as usize)
    }

    /// The 64 bits from `shift` up.
    pub fn bits_from(&self, shift: usize) -> u64 {
        let limb = |index| u128::from(self.0.get(index).copied().unwrap_or(0));
        ((limb(shift / 64) | limb(shift / 64 + 1) << 64) >> (shift % 64)) as u64
    }

    #[inline]
    pub fn is_below(&self, other: &Self) -> bool {
        let by_limbs = || self.0.iter().rev().cmp(other.0.iter().rev());
        self.0.len().cmp(&other.0.len()).then_with(by_limbs).is_lt()
    }

    #[inline]
    pub fn add(&mut self, other: &Self) {
        self.0.resize(self.0.len().max(other.0.len()) + 1, 0);
        self.ripple(other, u64::carrying_add);
    }

    /// `other` must be no larger.
    #[inline]
    pub fn subtract(&mut self, other: &Self) {
        self.ripple(other, u64::borrowing_sub);
    }

    #[inline(always)]
    fn ripple(&mut self, other: &Self, step: impl Fn(u64, u64, bool) -> (u64, bool)) {
        let (low, high) = self.0.split_at_mut(other.0.len());
        let mut carry = false;
        for (limb, &operand) in low.iter_mut().zip(&other.0) {
            (*limb, carry) = step(*limb, operand, carry);
        }
        for limb in high {
            (*limb, carry) = step(*limb, 0, carry);
        }
        self.trim();
    }

    /// Multiplies by `factor / divisor`, which must leave a whole number.
    #[inline]
    pub fn scale(&mut self, factor: u64, divisor: &Divisor) {
        self.0.push(0);
        let (mut carry, mut owed) = (0, 0);
        let mut quotient_of = |limb: u64| {
            let product;
            (product, carry) = limb.carrying_mul(factor, carry);
            let (rest, borrowed) = product.overflowing_sub(owed);
            let quotient = rest.wrapping_mul(divisor.inverse);
            owed = quotient.carrying_mul(divisor.odd, 0).1 + u64::from(borrowed);
            quotient
        };
        let limbs = self.0.as_mut_slice();
        let mut lower = quotient_of(limbs[0]);
        for index in 1..limbs.len() {
            let upper = quotient_of(limbs[index]);
            limbs[index - 1] = lower >> divisor.twos | upper << 1 << (63 - divisor.twos);
            lower = upper;
        }
        limbs[limbs.len() - 1] = lower >> divisor.twos;
        self.trim();
    }
}
