//! The sums of a [`HistorySum`](super::history::HistorySum) of two weights, for a stretch of slots
//! at once, by the fast Fourier transform. The weights are the two parts of a complex number.
//!
//! A cyclic convolution is a product modulo xᴺ − 1. A remainder modulo x²ⁿ − w² splits into those
//! modulo xⁿ − w and xⁿ + w. The splits stop at 8 coefficients, which are multiplied out, so the
//! lanes of a vector never mix, and every width gives the same result.

use std::f64::consts::PI;

use fearless_simd::{Level, dispatch, f64x8, prelude::*};

use crate::bits::Bits;

/// The real and the imaginary parts of 8 coefficients.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(super) struct Octet(pub [[f64; 8]; 2]);

/// The bits of each nibble.
static DIGITS: [[f64; 4]; 16] = {
    let (mut table, mut index) = ([[0.0; 4]; 16], 0);
    while index < 64 {
        table[index / 4][index % 4] = ((index / 4) >> (index % 4) & 1) as f64;
        index += 1;
    }
    table
};

pub(super) struct Convolution {
    /// Bytes of sent bits before the first slot that is summed.
    history: usize,
    /// The w of each split.
    roots: Vec<[f64; 2]>,
    /// Each remainder h of the weights modulo x⁸ − c, as the parts of the coefficients of c h and h.
    remainders: Vec<[[f64; 16]; 2]>,
}

impl Convolution {
    pub fn new(weights: &[[f64; 2]]) -> Self {
        let history = weights.len().div_ceil(8);
        let size = (3 * history).next_power_of_two().max(128);
        let root = |split: usize| {
            let (sine, cosine) =
                libm::sincos(PI * libm::scalbn((split as u32).reverse_bits().into(), -32));
            [cosine, sine]
        };
        let roots: Vec<_> = (0..size / 2).map(root).collect();
        let mut octets = vec![Octet::default(); size];
        for (lag, weight) in weights.iter().enumerate() {
            (0..2).for_each(|part| octets[lag / 8].0[part][lag % 8] = weight[part] / size as f64);
        }
        dispatch!(Level::new(), simd => split(simd, &roots, &mut octets));
        let remainders = octets.iter().enumerate().map(|(index, Octet([real, imaginary]))| {
            let [x, y] = roots[index / 2].map(|part| if index % 2 == 0 { part } else { -part });
            let wrapped =
                |at: usize| [x * real[at] - y * imaginary[at], x * imaginary[at] + y * real[at]];
            [(0, real), (1, imaginary)].map(|(part, own)| {
                std::array::from_fn(|at| if at < 8 { wrapped(at)[part] } else { own[at - 8] })
            })
        });
        Self { history, remainders: remainders.collect(), roots }
    }

    /// The slots that a transform takes, with those before the first sum.
    pub fn size(&self) -> usize {
        8 * self.remainders.len()
    }

    /// The sums of the slots of some bytes of `sent`, from `first_byte` on.
    pub fn sums<'a>(
        &self,
        level: Level,
        sent: &Bits,
        first_byte: usize,
        octets: &'a mut Vec<Octet>,
    ) -> &'a mut [Octet] {
        let bytes = sent.bytes()[first_byte - self.history..].iter().take(self.remainders.len());
        octets.clear();
        octets.extend(bytes.map(|&byte| {
            let digits = [DIGITS[usize::from(byte % 16)], DIGITS[usize::from(byte / 16)]];
            Octet([bytemuck::cast(digits), [0.0; 8]])
        }));
        octets.resize(self.remainders.len(), Octet::default());
        dispatch!(level, simd => {
            split(simd, &self.roots, octets);
            for (octet, [real, imaginary]) in octets.iter_mut().zip(&self.remainders) {
                let mut sum = [f64x8::splat(simd, 0.0); 2];
                for at in 0..8 {
                    let shifted = [
                        f64x8::from_slice(simd, &real[8 - at..16 - at]),
                        f64x8::from_slice(simd, &imaginary[8 - at..16 - at]),
                    ];
                    let term = times(shifted, [octet.0[0][at], octet.0[1][at]]);
                    sum = [sum[0] + term[0], sum[1] + term[1]];
                }
                store(sum, octet);
            }
            join(simd, &self.roots, octets);
        });
        &mut octets[self.history..]
    }
}

#[inline(always)]
fn load<S: Simd>(simd: S, octet: &Octet) -> [f64x8<S>; 2] {
    [f64x8::load_array_ref(simd, &octet.0[0]), f64x8::load_array_ref(simd, &octet.0[1])]
}

#[inline(always)]
fn store<S: Simd>([real, imaginary]: [f64x8<S>; 2], octet: &mut Octet) {
    real.store_array(&mut octet.0[0]);
    imaginary.store_array(&mut octet.0[1]);
}

#[inline(always)]
fn times<S: Simd>([real, imaginary]: [f64x8<S>; 2], [x, y]: [f64; 2]) -> [f64x8<S>; 2] {
    [real * x - imaginary * y, real * y + imaginary * x]
}

/// Each part is split as far as it goes before the next, so that it stays in the cache.
#[inline(always)]
fn split<S: Simd>(simd: S, roots: &[[f64; 2]], octets: &mut [Octet]) {
    for first in (0..octets.len()).step_by(2) {
        for depth in (1..=(first | octets.len()).trailing_zeros()).rev() {
            let (lows, highs) = octets[first..][..1 << depth].split_at_mut(1 << (depth - 1));
            let root = roots[first >> depth];
            for (low, high) in lows.iter_mut().zip(highs) {
                let (kept, turned) = (load(simd, low), times(load(simd, high), root));
                store([kept[0] + turned[0], kept[1] + turned[1]], low);
                store([kept[0] - turned[0], kept[1] - turned[1]], high);
            }
        }
    }
}

/// Undoes [`split`], but for a factor of the number of octets.
#[inline(always)]
fn join<S: Simd>(simd: S, roots: &[[f64; 2]], octets: &mut [Octet]) {
    for end in (2..=octets.len()).step_by(2) {
        for depth in 1..=end.trailing_zeros() {
            let (lows, highs) = octets[end - (1 << depth)..end].split_at_mut(1 << (depth - 1));
            let [x, y] = roots[(end >> depth) - 1];
            for (low, high) in lows.iter_mut().zip(highs) {
                let (first, second) = (load(simd, low), load(simd, high));
                store([first[0] + second[0], first[1] + second[1]], low);
                store(times([first[0] - second[0], first[1] - second[1]], [x, -y]), high);
            }
        }
    }
}
