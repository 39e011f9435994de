//! Arithmetic that reads the same for one hypothesis and for sixteen side by side.
//!
//! Every operation is correctly rounded and none is fused, so each width gives the same bits.

use std::f32::consts::{LN_2, LOG2_E};
use std::ops::{Add, Div, Mul, Sub};

use fearless_simd::{f32x16, i32x16, prelude::*};

const IS_WASM: bool = cfg!(target_arch = "wasm32");

pub(crate) const LANES: usize = 16;
const FRACTION_BITS: u32 = f32::MANTISSA_DIGITS - 1;
const HALF_AN_OCTAVE: i32 = 1 << (FRACTION_BITS - 1);
/// 1.5 · 2²³. Added to a small number, it leaves the nearest whole one in the lowest bits.
const ROUNDER: f32 = 12_582_912.0;

/// Sixteen numbers in one line of the cache.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(crate) struct Line(pub [f32; LANES]);

impl Line {
    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S) -> f32x16<S> {
        f32x16::load_array_ref(simd, &self.0)
    }

    #[inline(always)]
    pub fn of<S: Simd>(lanes: f32x16<S>) -> Self {
        Self(lanes.to_array())
    }
}

/// The sum of the lanes, in one order at every width.
#[inline(always)]
pub(crate) fn total<S: Simd>(lanes: f32x16<S>) -> f32 {
    let (low, high) = lanes.split();
    let (low, high) = (low + high).split();
    let [a, b, c, d] = (low + high).to_array();
    (a + c) + (b + d)
}

/// The first of the lanes that hold the least.
#[inline(always)]
pub(crate) fn least_lane<S: Simd>(lanes: f32x16<S>) -> usize {
    lanes.simd_le(lanes.reduce_min()).to_bitmask().trailing_zeros() as usize % LANES
}

pub(crate) trait Real:
    Copy
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Add<f32, Output = Self>
    + Sub<f32, Output = Self>
    + Mul<f32, Output = Self>
{
    /// A constant of the same width.
    fn like(self, value: f32) -> Self;

    fn lesser(self, other: Self) -> Self;

    fn greater(self, other: Self) -> Self;

    fn size(self) -> Self;

    fn if_below(self, bound: f32, then: Self, otherwise: Self) -> Self;

    /// The whole e nearest to log₂(self / other), and other · 2ᵉ. Both are normal and positive.
    fn octaves_above(self, other: Self) -> (Self, Self);

    /// self / 2ⁿ, for the n in the lowest bits of `rounded`. The result must be normal.
    fn halved(self, rounded: Self) -> Self;

    /// e^−x for |x| ≤ 85, as 2⁻ⁿ eʳ. As |r| ≤ 0.35, six terms are right to 1e-5.
    #[inline(always)]
    fn exp_minus(self) -> Self {
        let rounded = self * LOG2_E + ROUNDER;
        let r = (rounded - ROUNDER) * LN_2 - self;
        let series = (((r * (1.0 / 120.0) + 1.0 / 24.0) * r + 1.0 / 6.0) * r + 0.5) * r + 1.0;
        (series * r + 1.0).halved(rounded)
    }

    #[inline(always)]
    fn within(self, least: f32, most: f32) -> Self {
        self.greater(self.like(least)).lesser(self.like(most))
    }

    /// ln(self / other) = e ln 2 + 2 artanh z. As |z| ≤ 0.2, three terms are right to 1e-5 of it.
    #[inline(always)]
    fn ln_over(self, other: Self) -> Self {
        let (octaves, near) = self.octaves_above(other);
        let z = (self - near) / (self + near);
        let square = z * z;
        octaves * LN_2 + z * ((square * 0.4 + 2.0 / 3.0) * square + 2.0)
    }
}

impl Real for f32 {
    #[inline(always)]
    fn like(self, value: f32) -> Self {
        value
    }

    #[inline(always)]
    fn lesser(self, other: Self) -> Self {
        if self < other { self } else { other }
    }

    #[inline(always)]
    fn greater(self, other: Self) -> Self {
        if self > other { self } else { other }
    }

    #[inline(always)]
    fn size(self) -> Self {
        self.abs()
    }

    #[inline(always)]
    fn if_below(self, bound: f32, then: Self, otherwise: Self) -> Self {
        if self < bound { then } else { otherwise }
    }

    #[inline(always)]
    fn halved(self, rounded: Self) -> Self {
        Self::from_bits(self.to_bits().wrapping_sub(rounded.to_bits() << FRACTION_BITS))
    }

    #[inline(always)]
    fn octaves_above(self, other: Self) -> (Self, Self) {
        let [own, other] = [self, other].map(|number| number.to_bits() as i32);
        let octaves = (own + HALF_AN_OCTAVE).wrapping_sub(other) >> FRACTION_BITS;
        (octaves as f32, Self::from_bits(other.wrapping_add(octaves << FRACTION_BITS) as u32))
    }
}

impl<S: Simd> Real for f32x16<S> {
    #[inline(always)]
    fn like(self, value: f32) -> Self {
        Self::splat(self.simd, value)
    }

    #[inline(always)]
    fn lesser(self, other: Self) -> Self {
        // WebAssembly's own min and max take eight instructions on x86, and this form takes one.
        if IS_WASM { self.simd_lt(other).select(self, other) } else { self.min(other) }
    }

    #[inline(always)]
    fn greater(self, other: Self) -> Self {
        if IS_WASM { self.simd_gt(other).select(self, other) } else { self.max(other) }
    }

    #[inline(always)]
    fn size(self) -> Self {
        self.abs()
    }

    #[inline(always)]
    fn if_below(self, bound: f32, then: Self, otherwise: Self) -> Self {
        self.simd_lt(bound).select(then, otherwise)
    }

    #[inline(always)]
    fn halved(self, rounded: Self) -> Self {
        let (own, octaves): (i32x16<S>, i32x16<S>) = (self.bitcast(), rounded.bitcast());
        (own - (octaves << FRACTION_BITS)).bitcast()
    }

    #[inline(always)]
    fn octaves_above(self, other: Self) -> (Self, Self) {
        let (own, other): (i32x16<S>, i32x16<S>) = (self.bitcast(), other.bitcast());
        let octaves = (own + HALF_AN_OCTAVE - other) >> FRACTION_BITS;
        (octaves.to_float(), (other + (octaves << FRACTION_BITS)).bitcast())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_exponential_is_right_to_its_bound() {
        for x in (-8500..=8500).map(|step| step as f32 * 0.01) {
            assert!((f64::from(x.exp_minus()) * f64::from(x).exp() - 1.0).abs() < 1e-5, "{x}");
        }
    }

    #[test]
    fn the_logarithm_of_a_ratio_is_right_to_its_bound() {
        for step in -6000..6000 {
            let (one, other) = (3.7, (f64::from(step) * 0.0111).exp() as f32);
            let expected = (f64::from(one) / f64::from(other)).ln();
            assert!((f64::from(one.ln_over(other)) - expected).abs() < 1.5e-5 * expected.abs());
        }
    }
}
