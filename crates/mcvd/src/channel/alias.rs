//! Walker's alias method on 16 random bits: a draw from a tabulated distribution in one look-up.
//!
//! A value of probability p owns ⌊65536 p⌋ of the 65536 outcomes. The few outcomes that are left
//! escape to a search of the remainders, so the draw is exact, in the far tails too.

use std::hint::select_unpredictable;

use fearless_simd::{dispatch, prelude::*, u8x64, u16x32, u32x16};

use super::pmf::Pmf;
use crate::random::Random;

/// Probabilities below this are left out of the tables.
pub(super) const CUTOFF: f64 = 1e-19;
/// Draws are made in multiples of this.
pub(super) const LANES: usize = 32;
/// Draws that go through one table together, so that it stays in the cache.
pub(super) const TILE: usize = 4096;
/// The keys for a table of one row.
pub(super) static NO_KEYS: [u16; TILE] = [0; TILE];

const OUTCOMES: usize = 1 << 16;
/// In a wider row, too many outcomes would escape.
const WIDEST_ROW: usize = 1 << 12;
const GUIDED_ROW: usize = 300;

/// A power of two of distributions.
pub(super) struct AliasTable {
    /// The lowest bits of an outcome choose its cell, and those of a cell hold its alias. The
    /// others are compared. The last value of a row is the escape.
    value_bits: u32,
    cells: Box<[u16; OUTCOMES]>,
    rows: Vec<Row>,
    same_starts: bool,
}

struct Row {
    /// The value of the first cell.
    start: u32,
    /// The running sum of what the cells leave of the probabilities.
    remainders: Pmf,
    /// In a long row: where that sum reaches each of as many equal steps as it has values.
    guide: Vec<u32>,
}

/// Room for the passes of [`AliasTable::add_draws`].
#[derive(Default)]
pub(super) struct Passes {
    outcomes: Vec<[u16; LANES]>,
    cells: Vec<[u16; LANES]>,
}

/// The base-2 logarithm of the most rows that a table of bell shapes of this variance holds.
/// `None` if they are too wide.
pub(super) fn row_bits(variance: f64) -> Option<u32> {
    let width = 10.0 + 8.4 * variance.sqrt();
    (width <= WIDEST_ROW as f64).then(|| 16 - (width as usize).next_power_of_two().ilog2())
}

/// Roughly how many probabilities of a bell shape lie above [`CUTOFF`].
pub(super) fn pmf_length(variance: f64) -> f64 {
    14.0 + 19.0 * variance.sqrt()
}

impl AliasTable {
    /// The probabilities of a row need not add up to 1. Values must fit 32 bits.
    pub fn new(mut pmfs: Vec<Pmf>) -> Self {
        assert!(pmfs.len().is_power_of_two());
        let room = WIDEST_ROW.min(OUTCOMES / pmfs.len());
        let spans: Vec<_> = pmfs.iter_mut().map(|pmf| scale(pmf, room - 1)).collect();
        let size_of = |[least, most]: [u64; 2]| (most - least + 2).next_power_of_two() as usize;
        let all = spans.iter().fold(spans[0], |all, own| [all[0].min(own[0]), all[1].max(own[1])]);
        let widest = spans.iter().copied().map(size_of).max().expect("a row");
        let same_starts = size_of(all) <= room.min(2 * widest);
        let size = if same_starts { size_of(all) } else { widest };

        let mut cells = vec![0; OUTCOMES];
        let (mut owned, mut lists) = (vec![0; size], [(); 2].map(|()| vec![0; size + 1]));
        let rows = pmfs.into_iter().zip(spans).zip(cells.chunks_mut(size));
        let rows = rows.map(|((mut pmf, [least, most]), cells)| {
            let (start, mut sum) = (if same_starts { all[0] } else { least }, 0.0);
            owned.fill(0);
            for (value, outcomes) in (pmf.start..).zip(&mut pmf.probabilities) {
                if (least..=most).contains(&value) {
                    owned[(value - start) as usize] = *outcomes as u32;
                    *outcomes -= f64::from(*outcomes as u32);
                }
                sum += *outcomes;
                *outcomes = sum;
            }
            owned[size - 1] = OUTCOMES as u32 - owned.iter().sum::<u32>();
            pair_up(&mut owned, &mut lists, cells);
            Row { start: start as u32, guide: guide(&pmf.probabilities), remainders: pmf }
        });
        let rows = rows.collect();
        let cells = cells.try_into().expect("all cells");
        Self { value_bits: size.ilog2(), cells, rows, same_starts }
    }

    /// Of one row, for the values from 0 on.
    pub fn of_weights(probabilities: Vec<f64>) -> Self {
        Self::new(vec![Pmf { start: 0, probabilities }])
    }

    /// Only the bits of `row` that number a row count.
    #[inline(always)]
    pub fn draw(&self, row: usize, random: &mut Random) -> u32 {
        let (row, outcome) = (row & (self.rows.len() - 1), random.word() as u16);
        let mask = (1 << self.value_bits) - 1;
        let cell = self.cells[usize::from((row << self.value_bits) as u16 | outcome & mask)];
        match select_unpredictable(outcome | mask < cell, outcome, cell) & mask {
            value if value == mask => self.escape(row, random),
            value => self.rows[row].start + u32::from(value),
        }
    }

    #[cold]
    fn escape(&self, row: usize, random: &mut Random) -> u32 {
        let Row { remainders: Pmf { start, probabilities: sums }, guide, .. } = &self.rows[row];
        let uniform = random.uniform();
        let step = (uniform * sums.len() as f64) as usize;
        let (first, end) = match guide.get(step.saturating_sub(1)..step + 3) {
            Some(&[first, .., last]) => (first as usize, last as usize),
            _ => (0, sums.len()),
        };
        let target = uniform * sums[sums.len() - 1];
        *start as u32 + (first + sums[first..end].partition_point(|&sum| sum < target)) as u32
    }

    /// Adds a draw to each of `sums`, whose length is a multiple of [`LANES`]. Its row is in the
    /// bits of its key from `shift` up.
    pub fn add_draws(
        &self,
        (keys, shift): (&[u16], u32),
        sums: &mut [u32],
        random: &mut Random,
        passes: &mut Passes,
    ) {
        let (keys, blocks) = (&keys[..sums.len()], sums.len() / LANES);
        if passes.cells.len() < blocks {
            passes.outcomes.resize(blocks, [0; LANES]);
            passes.cells.resize(blocks, [0; LANES]);
        }
        let (outcomes, cells) = (&mut passes.outcomes[..blocks], &mut passes.cells[..blocks]);
        let (bits, last_row) = (self.value_bits, (self.rows.len() - 1) as u16);
        let mask = (1u16 << bits) - 1;
        let row_of = |key: u16| usize::from(key >> shift & last_row);
        dispatch!(random.level(), simd => {
            let mut lanes = random.lanes(simd);
            for ((keys, outcomes), cells) in keys.as_chunks().0.iter().zip(&mut *outcomes).zip(&mut *cells) {
                let outcome: u16x32<_> = lanes.next().bitcast();
                let row = u16x32::load_array_ref(simd, keys) >> shift & last_row;
                outcome.store_array(outcomes);
                (row << bits | outcome & mask).store_array(cells);
            }
            random.put_back(lanes);
        });
        match self.cells.first_chunk().filter(|_| self.rows.len() << bits <= 2 * LANES) {
            Some(table) => dispatch!(random.level(), simd => shuffle(simd, table, cells)),
            None => look_up(&self.cells, cells),
        }
        let start = if self.same_starts { self.rows[0].start } else { 0 };
        dispatch!(random.level(), simd => {
            let drawn = outcomes.iter().zip(&*cells).zip(sums.as_chunks_mut::<LANES>().0);
            for (block, ((outcomes, cells), sums)) in drawn.enumerate() {
                let outcome = u16x32::load_array_ref(simd, outcomes);
                let cell = u16x32::load_array_ref(simd, cells);
                let value = (outcome | mask).simd_lt(cell).select(outcome, cell) & mask;
                let ((early, late), halves) = (value.widen(), sums.as_chunks_mut().0);
                (u32x16::load_array_ref(simd, &halves[0]) + early + start).store_array(&mut halves[0]);
                (u32x16::load_array_ref(simd, &halves[1]) + late + start).store_array(&mut halves[1]);
                let mut escaped = value.simd_eq(mask).to_bitmask();
                while escaped != 0 {
                    let lane = escaped.trailing_zeros() as usize;
                    let row = row_of(keys[block * LANES + lane]);
                    let added = self.rows[row].start + u32::from(mask);
                    sums[lane] = sums[lane].wrapping_add(self.escape(row, random).wrapping_sub(added));
                    escaped &= escaped - 1;
                }
            }
        });
        if !self.same_starts {
            for (sum, &key) in sums.iter_mut().zip(keys) {
                *sum = sum.wrapping_add(self.rows[row_of(key)].start);
            }
        }
    }
}

/// Apart from the vector kernels, since plain loads are faster than the processors' gathers.
#[inline(never)]
fn look_up(table: &[u16; OUTCOMES], places: &mut [[u16; LANES]]) {
    for places in places {
        places.iter_mut().for_each(|place| *place = table[usize::from(*place)]);
    }
}

/// [`look_up`] in a table that fits the registers.
#[inline(always)]
fn shuffle<S: Simd>(simd: S, table: &[u16; 2 * LANES], places: &mut [[u16; LANES]]) {
    let lows = u8x64::load_array(simd, table.map(|cell| cell as u8));
    let highs = u8x64::load_array(simd, table.map(|cell| (cell >> 8) as u8));
    for pair in places.chunks_mut(2) {
        let last = pair.len() - 1;
        let (early, late) =
            (u16x32::load_array(simd, pair[0]), u16x32::load_array(simd, pair[last]));
        let places = (early | late << 8).to_bytes();
        let low: u16x32<S> = lows.swizzle_dyn(places).bitcast();
        let high: u16x32<S> = highs.swizzle_dyn(places).bitcast();
        (low & 0xff | high << 8).store_array(&mut pair[0]);
        (low >> 8 | high & 0xff00).store_array(&mut pair[last]);
    }
}

/// Turns probabilities into outcomes. Gives the first and last of at most `room` values that get
/// cells.
fn scale(pmf: &mut Pmf, room: usize) -> [u64; 2] {
    let (outcomes, start) = (&mut pmf.probabilities, pmf.start);
    let total: f64 = outcomes.iter().sum();
    outcomes.iter_mut().for_each(|share| *share = *share / total * OUTCOMES as f64);
    let mut first = outcomes.iter().position(|&owned| owned >= 1.0).unwrap_or(0);
    let mut last = outcomes.iter().rposition(|&owned| owned >= 1.0).unwrap_or(0);
    while last - first >= room {
        if outcomes[first] < outcomes[last] { first += 1 } else { last -= 1 }
    }
    [start + first as u64, start + last as u64]
}

fn guide(sums: &[f64]) -> Vec<u32> {
    let (steps, mut index) = (if sums.len() < GUIDED_ROW { 0 } else { sums.len() }, 0);
    let reaching = |step: usize| {
        let target = step as f64 / steps as f64 * sums[steps - 1];
        index += sums[index..].iter().take_while(|&&sum| sum < target).count();
        index as u32
    };
    (0..steps).map(reaching).collect()
}

/// Fills each cell whose value owns too few outcomes from a value that owns too many.
fn pair_up(owned: &mut [u32], [poor, rich]: &mut [Vec<u16>; 2], cells: &mut [u16]) {
    let (bits, full) = (cells.len().ilog2(), (OUTCOMES / cells.len()) as u32);
    let (mut poor_count, mut rich_count) = (0, 0);
    for (value, (cell, &owned)) in (0..).zip(cells.iter_mut().zip(&*owned)) {
        (*cell, poor[poor_count], rich[rich_count]) = (value, value, value);
        poor_count += usize::from(owned < full);
        rich_count += usize::from(owned >= full);
    }
    while poor_count > 0 {
        let (value, donor) = (usize::from(poor[poor_count - 1]), rich[rich_count - 1]);
        cells[value] = (owned[value] << bits) as u16 | donor;
        owned[usize::from(donor)] -= full - owned[value];
        if owned[usize::from(donor)] < full {
            poor[poor_count - 1] = donor;
            rich_count -= 1;
        } else {
            poor_count -= 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::channel::fit::assert_fits;
    use crate::channel::tap_law::TapLaw;

    /// Rows that fit the registers, that share their start, that do not, and that are too wide.
    fn cases() -> [Vec<Pmf>; 4] {
        let pmf = |molecules| TapLaw::Binomial { molecules, share: 0.2344 }.pmf(CUTOFF);
        [
            vec![pmf(9), pmf(50)],
            vec![pmf(0), pmf(275)],
            vec![pmf(90), pmf(20_000)],
            vec![pmf(30_000_000)],
        ]
    }

    #[test]
    fn a_table_holds_its_probabilities_far_into_the_tail() {
        for pmfs in cases() {
            let table = AliasTable::new(pmfs.clone());
            let size = 1 << table.value_bits;
            for ((pmf, row), cells) in pmfs.iter().zip(&table.rows).zip(table.cells.chunks(size)) {
                let mut owned = vec![0.0; size];
                for (own, &cell) in cells.iter().enumerate() {
                    let stays = usize::from(cell) / size;
                    owned[own] += stays as f64;
                    owned[usize::from(cell) % size] += (OUTCOMES / size - stays) as f64;
                }
                let (escapes, sums) = (owned.pop().unwrap(), &row.remainders.probabilities);
                for (index, probability) in pmf.probabilities.iter().enumerate() {
                    let cell = (pmf.start as usize + index).wrapping_sub(row.start as usize);
                    let left = sums[index] - index.checked_sub(1).map_or(0.0, |last| sums[last]);
                    let escaping = escapes * left / sums[sums.len() - 1].max(1e-300);
                    let held = (owned.get(cell).unwrap_or(&0.0) + escaping) / OUTCOMES as f64;
                    let allowed = 2e-16 * escapes / OUTCOMES as f64 + 1e-11 * probability;
                    assert!((held - probability).abs() <= allowed, "{held} for {probability}");
                }
            }
        }
    }

    #[test]
    fn single_and_bulk_draws_follow_their_rows() {
        let mut random = Random::for_test(1);
        for pmfs in cases() {
            let (table, mut sums) = (AliasTable::new(pmfs.clone()), vec![7; (1 << 21) + LANES]);
            let keys: Vec<_> = (0..sums.len()).map(|index| (index << 3) as u16 | 5).collect();
            table.add_draws((&keys, 3), &mut sums, &mut random, &mut Passes::default());
            for (row, pmf) in pmfs.iter().enumerate() {
                assert_fits(sums[row..].iter().step_by(pmfs.len()).map(|sum| sum - 7), pmf);
                assert_fits((0..1 << 20).map(|_| table.draw(row, &mut random)), pmf);
            }
        }
    }
}
