//! The Walsh–Hadamard transform, F(u) = Σₓ (−1)^(u·x) f(x), and the search of all words by it.

use std::num::Wrapping;
use std::ops::{Add, Sub};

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

/// Of the message values u from `first` on, the lowest whose word is nearest to `received`, and the
/// length less twice that distance.
///
/// Bit j of that word is u·gⱼ, for column gⱼ of the generator. So the wanted Σⱼ (−1)^(rⱼ + u·gⱼ) is
/// the transform of the f that has (−1)^rⱼ at each gⱼ. That is k·2^k additions at any length.
pub(super) fn best_word(
    columns: &[u32],
    message_bits: usize,
    first: usize,
    received: impl Fn(usize) -> bool,
) -> (u64, isize) {
    match i16::try_from(columns.len()) {
        Ok(_) => best_by::<i16>(columns, message_bits, first, received),
        Err(_) => best_by::<i32>(columns, message_bits, first, received),
    }
}

fn best_by<T: Copy + Ord + From<i8> + Into<i32>>(
    columns: &[u32],
    message_bits: usize,
    first: usize,
    received: impl Fn(usize) -> bool,
) -> (u64, isize)
where
    Wrapping<T>: Add<Output = Wrapping<T>> + Sub<Output = Wrapping<T>>,
{
    let mut values = vec![Wrapping(T::from(0)); 1 << message_bits];
    for (position, &column) in columns.iter().enumerate() {
        let value = &mut values[column as usize];
        *value = *value + Wrapping(T::from(1 - 2 * i8::from(received(position))));
    }
    transform(&mut values);
    let largest = values[first..].iter().copied().max().unwrap_or(values[0]);
    let best = values[first..].iter().position(|&each| each == largest).unwrap_or(0);
    ((first + best) as u64, largest.0.into() as isize)
}
