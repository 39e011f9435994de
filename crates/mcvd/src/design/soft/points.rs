//! Profiles side by side, and the search for those that lie near each other.

use fearless_simd::{Level, Simd, dispatch, f32x16, prelude::*};

const LANES: usize = 16;
/// Points that share one pass through the others.
const BATCH: usize = 4;

pub(super) struct Points {
    dimensions: usize,
    /// Point after point.
    rows: Vec<f32>,
    /// For sixteen points at a time, coordinate after coordinate. Spare lanes are infinite.
    blocks: Vec<[f32; LANES]>,
}

impl Points {
    pub fn new(rows: Vec<f32>, dimensions: usize) -> Self {
        let blocks = (rows.len() / dimensions).div_ceil(LANES);
        let mut blocks = vec![[f32::INFINITY; LANES]; blocks * dimensions];
        for (point, row) in rows.chunks_exact(dimensions).enumerate() {
            for (line, &coordinate) in blocks[point / LANES * dimensions..].iter_mut().zip(row) {
                line[point % LANES] = coordinate;
            }
        }
        Self { dimensions, rows, blocks }
    }

    pub fn count(&self) -> usize {
        self.rows.len() / self.dimensions
    }

    fn row(&self, point: usize) -> &[f32] {
        &self.rows[point * self.dimensions..][..self.dimensions]
    }

    /// The squared distance, with the rounding that [`Self::near`] has.
    pub fn distance(&self, first: usize, second: usize) -> f32 {
        let pairs = self.row(first).iter().zip(self.row(second));
        pairs.fold(0.0, |sum, (one, other)| sum + (one - other) * (one - other))
    }

    /// Visits each of these points with each of `others` whose squared distance lies below its
    /// reach. That starts as `reach`, and is then what the last visit returned.
    pub fn near(
        &self,
        others: &Self,
        (level, reach): (Level, f32),
        mut visit: impl FnMut(usize, usize, f32) -> f32,
    ) {
        dispatch!(level, simd => self.scan(simd, others, reach, false, &mut visit));
    }

    /// Visits each pair of these points once, if its squared distance lies below `reach`.
    pub fn pairs(&self, (level, reach): (Level, f32), mut visit: impl FnMut(usize, usize, f32)) {
        let mut once = |first, second, distance| {
            if second < first {
                visit(first, second, distance);
            }
            reach
        };
        dispatch!(level, simd => self.scan(simd, self, reach, true, &mut once));
    }

    #[inline(always)]
    fn scan<S: Simd>(
        &self,
        simd: S,
        others: &Self,
        reach: f32,
        only_earlier: bool,
        visit: &mut impl FnMut(usize, usize, f32) -> f32,
    ) {
        let (count, mut batch) = (self.count(), vec![[0.0; BATCH]; self.dimensions]);
        for first in (0..count).step_by(BATCH) {
            let mut reaches = [f32::NEG_INFINITY; BATCH];
            for (place, point) in (first..count).take(BATCH).enumerate() {
                batch.iter_mut().zip(self.row(point)).for_each(|(all, &own)| all[place] = own);
                reaches[place] = reach;
            }
            let blocks = if only_earlier { first / LANES + 1 } else { usize::MAX };
            let blocks = others.blocks.chunks_exact(self.dimensions).take(blocks);
            for (block, lines) in blocks.enumerate() {
                let mut sums = [f32x16::splat(simd, 0.0); BATCH];
                for (line, own) in lines.iter().zip(&batch) {
                    let line = f32x16::load_array_ref(simd, line);
                    for place in 0..BATCH {
                        let gap = line - own[place];
                        sums[place] += gap * gap;
                    }
                }
                for (place, sum) in sums.into_iter().enumerate() {
                    let mut lanes = sum.simd_lt(reaches[place]).to_bitmask();
                    while lanes != 0 {
                        let lane = lanes.trailing_zeros() as usize % LANES;
                        reaches[place] = visit(first + place, block * LANES + lane, sum[lane]);
                        lanes &= lanes - 1;
                    }
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    #[test]
    fn every_width_finds_the_pairs_that_a_plain_loop_does() {
        let mut random = Random::for_test(1);
        let points = Points::new((0..5 * 43).map(|_| random.uniform() as f32).collect(), 5);
        let all = (0..43).flat_map(|first| (0..first).map(move |second| (first, second)));
        let plain: Vec<_> = all
            .map(|(first, second)| (first, second, points.distance(first, second)))
            .filter(|pair| pair.2 < 0.5)
            .collect();
        assert!(plain.len() > 100);
        for width in ["portable", "avx2", "avx512"] {
            let (level, mut found) = (crate::simd::capped(width).unwrap(), Vec::new());
            points.pairs((level, 0.5), |first, second, at| found.push((first, second, at)));
            found.sort_by_key(|pair| (pair.0, pair.1));
            assert_eq!(found, plain);
        }
    }
}
