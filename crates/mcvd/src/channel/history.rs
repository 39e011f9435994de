//! Sums over the releases in reach of a slot, a group of taps to a look-up.

use crate::bits::Bits;

/// Taps that are looked up eight at a time. Later ones go four at a time, in small tables.
const NEAR_TAPS: usize = 12 * RUN;
/// Taps whose bits come from one load, and whose look-ups are unrolled.
const RUN: usize = 40;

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
    near: Vec<[[[f64; N]; 256]; RUN / 8]>,
    far: Vec<[[[f64; N]; 16]; RUN / 4]>,
}

fn tables<const N: usize, const SIZE: usize, const GROUPS: usize>(
    weights: &[[f64; N]],
) -> Vec<[[[f64; N]; SIZE]; GROUPS]> {
    let width = RUN / GROUPS;
    let table = |run: &[[f64; N]], group: usize| {
        let weights = run.get(group * width..).unwrap_or_default();
        let sums = by_pattern(width, weights, [0.0; N], |sum, weight| add(*sum, *weight));
        sums.try_into().expect("2^width sums")
    };
    weights.chunks(RUN).map(|run| std::array::from_fn(|group| table(run, group))).collect()
}

#[inline(always)]
fn add<const N: usize>(left: [f64; N], right: [f64; N]) -> [f64; N] {
    std::array::from_fn(|index| left[index] + right[index])
}

#[inline(always)]
fn look_up<const N: usize, const SIZE: usize, const GROUPS: usize>(
    run: &[[[f64; N]; SIZE]; GROUPS],
    sent: &Bits,
    slot: usize,
) -> [f64; N] {
    let bits = recent(sent, slot, 0, RUN);
    let entry =
        |group: usize| run[group][(bits >> (RUN - (group + 1) * (RUN / GROUPS))) as usize % SIZE];
    (1..GROUPS).fold(entry(0), |sum, group| add(sum, entry(group)))
}

impl<const N: usize> HistorySum<N> {
    pub fn new(weights: impl Iterator<Item = [f64; N]>) -> Self {
        let weights: Vec<_> = weights.collect();
        let (near, far) = weights.split_at(weights.len().min(NEAR_TAPS));
        Self { near: tables(near), far: tables(far) }
    }

    /// The same sums with a constant added, at no cost for each.
    pub fn plus(mut self, constant: [f64; N]) -> Self {
        self.near[0][0].iter_mut().for_each(|sum| *sum = add(*sum, constant));
        self
    }

    #[inline(always)]
    pub fn at(&self, sent: &Bits, slot: usize) -> [f64; N] {
        let nearest = look_up(&self.near[0], sent, slot);
        if self.near.len() == 1 {
            nearest
        } else {
            add(nearest, self.beyond_the_first_run(sent, slot))
        }
    }

    fn beyond_the_first_run(&self, sent: &Bits, slot: usize) -> [f64; N] {
        let near = (0..)
            .step_by(RUN)
            .zip(&self.near)
            .skip(1)
            .map(|(lag, run)| look_up(run, sent, slot - lag));
        let far = (NEAR_TAPS..)
            .step_by(RUN)
            .zip(&self.far)
            .map(|(lag, run)| look_up(run, sent, slot - lag));
        near.chain(far).fold([0.0; N], add)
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
