//! The fields GF(2^m), by tables of the powers of the primitive element α.

use std::ops::RangeInclusive;

/// The values of m.
pub(super) const DEGREES: RangeInclusive<usize> = 3..=12;
const POLYNOMIALS: [u16; 10] = [11, 19, 37, 67, 137, 285, 529, 1033, 2053, 4179];

/// Bit i is the coefficient of αⁱ.
pub(super) type Element = u16;

pub(super) struct Field {
    /// Two periods, so that logarithms add without a remainder.
    powers: Vec<Element>,
    logs: Vec<u16>,
}

impl Field {
    pub fn new(degree: usize) -> Self {
        let (polynomial, order) = (POLYNOMIALS[degree - DEGREES.start()], (1 << degree) - 1);
        let times_alpha = |&power: &Element| Some((power << 1).min(power << 1 ^ polynomial));
        let powers: Vec<_> = std::iter::successors(Some(1), times_alpha).take(2 * order).collect();
        let mut logs = vec![0; order + 1];
        (0..).zip(&powers[..order]).for_each(|(log, &power)| logs[usize::from(power)] = log);
        Self { powers, logs }
    }

    /// The order of α, 2^m − 1.
    pub fn order(&self) -> usize {
        self.logs.len() - 1
    }

    /// α to a power below twice the order.
    #[inline]
    pub fn power(&self, exponent: usize) -> Element {
        self.powers[exponent]
    }

    /// Of a nonzero element.
    #[inline]
    pub fn log(&self, element: Element) -> usize {
        self.logs[usize::from(element)].into()
    }

    #[inline]
    pub fn product(&self, left: Element, right: Element) -> Element {
        if left == 0 || right == 0 { 0 } else { self.power(self.log(left) + self.log(right)) }
    }

    /// The divisor is not zero.
    pub fn quotient(&self, dividend: Element, divisor: Element) -> Element {
        self.product(dividend, self.power(self.order() - self.log(divisor)))
    }

    /// Adds `first`, `first`·α^step, `first`·α^(2·step), … to `sums`. The step is below the order.
    #[inline]
    pub fn add_progression(&self, sums: &mut [Element], first: Element, step: usize) {
        if first == 0 {
            return;
        }
        let (mut log, order) = (self.log(first), self.order());
        for sum in sums {
            *sum ^= self.power(log);
            log += step;
            log -= if log >= order { order } else { 0 };
        }
    }

    /// Π (x − α^root), highest power first.
    pub fn with_roots(&self, roots: impl Iterator<Item = usize>) -> Vec<Element> {
        roots.fold(vec![1], |mut polynomial, root| {
            polynomial.push(0);
            for at in (1..polynomial.len()).rev() {
                polynomial[at] ^= self.product(polynomial[at - 1], self.power(root));
            }
            polynomial
        })
    }
}
