//! The vector kernel that scores sixteen words at once by their Gaussian likelihood.
//!
//! It uses only correctly rounded operations in a fixed order, so every width gives the same bits.

use fearless_simd::{f32x16, i32x16, prelude::*};

pub(super) const LANES: usize = 16;

/// Variances are at most about 1 in the kernel's units, and this keeps them above 0. A product of
/// four then stays within the range of an `f32`.
pub(super) const LEAST_VARIANCE: f64 = 1e-8;

/// The mean and the variance that each of sixteen words puts into one of its own slots.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(super) struct SlotMoments {
    pub means: [f32; LANES],
    pub variances: [f32; LANES],
}

/// Writes Σ (count − mean)² / variance + ln variance for each word, and returns the least.
///
/// `slots` holds, for each slot, the count less the mean from earlier words, and their variance.
#[inline(always)]
pub(super) fn score<S: Simd>(
    simd: S,
    words: &[SlotMoments],
    slots: &[[f32; 2]],
    scores: &mut [[f32; LANES]],
) -> f32 {
    const ONE: i32 = 127 << 23;
    let mut least = f32x16::splat(simd, f32::INFINITY);
    for (words, scores) in words.chunks_exact(slots.len()).zip(scores) {
        let mut squares = f32x16::splat(simd, 0.0);
        // The product of the variances, as a mantissa and a power of two: one logarithm serves all.
        let mut product = f32x16::splat(simd, 1.0);
        let mut exponent = i32x16::splat(simd, 0);
        for (words, slots) in words.chunks(4).zip(slots.chunks(4)) {
            for (word, &[count, earlier]) in words.iter().zip(slots) {
                let miss = f32x16::load_array_ref(simd, &word.means) - count;
                let variance = f32x16::load_array_ref(simd, &word.variances) + earlier;
                squares += miss * miss / variance;
                product *= variance;
            }
            let bits: i32x16<S> = product.bitcast();
            exponent += (bits - ONE) >> 23;
            product = (bits & ((1 << 23) - 1) | ONE).bitcast();
        }
        // ln x = 2 artanh((x − 1) / (x + 1)), to 1e-6 on [1, 2).
        let ratio = (product - 1.0) / (product + 1.0);
        let square = ratio * ratio;
        let series = (((square * (2.0 / 9.0) + 2.0 / 7.0) * square + 0.4) * square + 2.0 / 3.0)
            * square
            + 2.0;
        let powers: f32x16<S> = exponent.to_float();
        let total = squares + ratio * series + powers * std::f32::consts::LN_2;
        total.store_array(scores);
        least = least.min(total);
    }
    least.reduce_min()
}

#[cfg(test)]
mod tests {
    use fearless_simd::dispatch;

    use super::*;

    #[test]
    fn scores_are_the_log_likelihood_and_the_same_at_every_width() {
        let slots: Vec<_> =
            (0..11).map(|slot| [slot as f32 * 0.7, 0.01 + slot as f32 * 0.02]).collect();
        let moments = |slot: usize| SlotMoments {
            means: std::array::from_fn(|lane| (lane * slot % 7) as f32),
            variances: std::array::from_fn(|lane| (lane + slot) as f32 / 30.0),
        };
        let words: Vec<_> = (0..11).map(moments).collect();
        let [portable, avx2, widest] = ["portable", "avx2", "avx512"].map(|cap| {
            let mut scores = [[0.0; LANES]];
            dispatch!(crate::simd::capped(cap).unwrap(), simd => score(simd, &words, &slots, &mut scores));
            scores[0]
        });
        assert_eq!((portable, avx2), (widest, widest));
        for (lane, score) in widest.into_iter().enumerate() {
            let term = |(word, [count, earlier]): (&SlotMoments, &[f32; 2])| {
                let variance = f64::from(word.variances[lane] + earlier);
                f64::from(count - word.means[lane]).powi(2) / variance + variance.ln()
            };
            let plain: f64 = words.iter().zip(&slots).map(term).sum();
            assert!(
                (f64::from(score) - plain).abs() < 1e-6 * plain.abs() + 1e-5,
                "{score} for {plain}"
            );
        }
    }
}
