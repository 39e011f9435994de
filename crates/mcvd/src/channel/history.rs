//! Sums over the releases in reach of a slot, a group of taps to a look-up.

use crate::bits::{Bits, PIECE};

/// Taps that are looked up eight at a time. Later ones go four at a time, in small tables.
const NEAR_TAPS: usize = 9 * PIECE;

/// The bits of the `width` slots that end `lag` before `slot`; the newest is the highest.
#[inline(always)]
pub(crate) fn recent(sent: &Bits, slot: usize, lag: usize, width: usize) -> u64 {
    sent.get(slot + 1 - lag - width, width)
}

/// Combines, for every pattern of a group of taps as [`recent`] gives it, the taps that are on.
pub(crate) fn by_pattern<T: Clone, Tap>(
    width: usize,
    taps: &[Tap],
    none: T,
    add: impl Fn(&T, &Tap) -> T,
) -> Vec<T> {
    let mut table = vec![none];
    for lag in (0..width).rev() {
        for pattern in 0..table.len() {
            let without = &table[pattern];
            table.push(taps.get(lag).map_or_else(|| without.clone(), |tap| add(without, tap)));
        }
    }
    table
}

/// Σ x(t − lag) · weight(lag), for `N` sets of weights at once.
pub(crate) struct HistorySum<const N: usize> {
    near: Vec<[[f64; N]; 256]>,
    far: Vec<[[f64; N]; 16]>,
}

fn tables<const N: usize, const SIZE: usize>(weights: &[[f64; N]]) -> Vec<[[f64; N]; SIZE]> {
    let width = SIZE.ilog2() as usize;
    let table = |group| by_pattern(width, group, [0.0; N], |sum, weight| add(*sum, *weight));
    weights.chunks(width).map(|group| table(group).try_into().expect("2^width sums")).collect()
}

#[inline(always)]
fn add<const N: usize>(left: [f64; N], right: [f64; N]) -> [f64; N] {
    std::array::from_fn(|index| left[index] + right[index])
}

#[inline(always)]
fn look_up<const N: usize, const SIZE: usize>(
    tables: &[[[f64; N]; SIZE]],
    sent: &Bits,
    slot: usize,
) -> [f64; N] {
    let width = SIZE.ilog2() as usize;
    let mut total = [0.0; N];
    for (index, tables) in tables.chunks(PIECE / width).enumerate() {
        let mut bits = recent(sent, slot, index * PIECE, PIECE) << (64 - PIECE);
        let mut sum = [0.0; N];
        for table in tables {
            bits = bits.rotate_left(width as u32);
            sum = add(sum, table[bits as usize % SIZE]);
        }
        total = add(total, sum);
    }
    total
}

impl<const N: usize> HistorySum<N> {
    pub fn new(weights: impl Iterator<Item = [f64; N]>) -> Self {
        let weights: Vec<_> = weights.collect();
        let (near, far) = weights.split_at(weights.len().min(NEAR_TAPS));
        Self { near: tables(near), far: tables(far) }
    }

    #[inline(always)]
    pub fn at(&self, sent: &Bits, slot: usize) -> [f64; N] {
        let near = look_up(&self.near, sent, slot);
        if self.far.is_empty() {
            near
        } else {
            add(near, look_up(&self.far, sent, slot - NEAR_TAPS))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    #[test]
    fn matches_the_plain_sum_at_any_reach() {
        let mut sent = Bits::default();
        Random::for_test(1).fill_bits(&mut sent, 2000);
        for taps in [1, 7, 8, 40, 57, NEAR_TAPS, NEAR_TAPS + 1, 1001] {
            let sum = HistorySum::new((0..taps).map(|lag| [(lag + 1) as f64]));
            for slot in 1500..1520 {
                let plain: usize =
                    (0..taps).filter(|lag| sent.bit(slot - lag)).map(|lag| lag + 1).sum();
                assert_eq!(sum.at(&sent, slot), [plain as f64]);
            }
        }
    }
}
