//! The Walsh–Hadamard transform, F(u) = Σₓ (−1)^(u·x) f(x), and the search of all words by it.

use std::num::Wrapping;
use std::ops::{Add, Sub};

use crate::limits::CODE_LENGTH;

/// In place, on a power of two of values. Done twice, it multiplies them by their number.
pub(super) fn transform<T: Copy + Add<Output = T> + Sub<Output = T>>(values: &mut [T]) {
    #[inline(always)]
    fn stage<T: Copy + Add<Output = T> + Sub<Output = T>>(values: &mut [T], half: usize) {
        for block in values.chunks_exact_mut(2 * half) {
            let (low, high) = block.split_at_mut(half);
            for (low, high) in low.iter_mut().zip(high) {
                (*low, *high) = (*low + *high, *low - *high);
            }
        }
    }
    // Constant strides let the compiler unroll the blocks that are shorter than a vector.
    stage(values, 1);
    stage(values, 2);
    stage(values, 4);
    (3..values.len().ilog2()).for_each(|power| stage(values, 1 << power));
}

const _: () = assert!(CODE_LENGTH <= i16::MAX as usize, "a correlation must fit");

/// For each message value u, the length less twice the distance from its word to `received`.
///
/// Bit j of that word is u·gⱼ, for column gⱼ of the generator. So the wanted Σⱼ (−1)^(rⱼ + u·gⱼ) is
/// the transform of the f that has (−1)^rⱼ at each gⱼ. That is k·2^k additions at any length.
pub(super) fn correlations(
    columns: &[u32],
    message_bits: usize,
    received: impl Fn(usize) -> bool,
) -> Vec<Wrapping<i16>> {
    let mut values = vec![Wrapping(0); 1 << message_bits];
    for (position, &column) in columns.iter().enumerate() {
        values[column as usize] += 1 - 2 * i16::from(received(position));
    }
    transform(&mut values);
    values
}
