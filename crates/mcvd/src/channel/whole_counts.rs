//! Draws binomial or Poisson counts, without a draw for each tap.
//!
//! Near taps go in groups, whose sent bits choose a row of a table. [`FarTaps`] has the others.

use std::ops::Range;

use fearless_simd::{Level, dispatch, prelude::*, u16x8};

use super::alias::{AliasTable, CUTOFF, LANES, Passes, TILE, pmf_length, row_bits};
use super::background::Background;
use super::far_taps::{FarScratch, FarTaps, LARGEST_MEAN};
use super::history::{by_pattern, recent};
use super::pmf::Pmf;
use super::staircase::RunningOnes;
use super::tap_law::TapLaw;
use crate::bits::Bits;
use crate::halt::Proceed;
use crate::random::Random;

/// The most taps that share one draw.
const GROUP: usize = 8;
/// Taps that are tabulated however light they are, and the most that are so if none are left.
const NEAR_TAPS: [usize; 2] = [40, 72];
/// Bounds the work of making one table: its rows, times their length squared.
const TABLE_WORK: f64 = 1.2e7;
/// Bounds the probabilities of all tables together.
const TABLED_CELLS: f64 = 600_000.0;
const MOST_TABLES: usize = 64;
/// So that the tabulated counts add up within 32 bits.
const TABLED_MEAN: f64 = 1e7;
/// What a tap costs in a table, and drawn by itself, in hits placed by [`super::repeats`].
const TAP_COSTS: [f64; 2] = [0.02, 5.0];
/// Slots times taps that are drawn between two looks at the clock.
const UNWATCHED: usize = 1 << 18;

struct Group {
    lag: usize,
    width: usize,
    table: AliasTable,
}

pub(super) struct WholeCounts {
    groups: Vec<Group>,
    /// Taps too heavy for a table, by lag.
    heavy: Vec<(usize, TapLaw)>,
    far: Option<FarTaps>,
    background: Background,
    tile: usize,
}

impl WholeCounts {
    pub fn new(laws: impl Iterator<Item = TapLaw>, background: f64) -> Self {
        let laws: Vec<_> = laws.collect();
        let mut far = vec![TapLaw::Poisson { mean: 0.0 }; laws.len()];
        let (mut groups, mut heavy, mut cells, mut lag) = (Vec::new(), Vec::new(), 0.0, 0);
        let near = if laws.len() <= NEAR_TAPS[1] { laws.len() } else { NEAR_TAPS[0] };
        // Of the taps that are or may yet be far.
        let mut far_mean: f64 = laws.iter().map(|law| law.mean()).sum();
        while let Some(&law) = laws.get(lag) {
            // Below a share of 0.45, the mean of the molecules is over 0.7 of that of the hits.
            let far_cost = match law {
                _ if far_mean.min(law.mean() * laws.len() as f64) > 0.7 * LARGEST_MEAN => {
                    f64::INFINITY
                }
                TapLaw::Binomial { share: 0.45.., .. } => f64::INFINITY,
                TapLaw::Binomial { share, .. } => 0.5 * law.mean() * share * (far_mean + 10.0),
                TapLaw::Poisson { .. } => 0.0,
            };
            let wants_table = law.mean() > 0.0 && (lag < near || far_cost > TAP_COSTS[0]);
            let group = (wants_table && groups.len() < MOST_TABLES)
                .then(|| group_pmfs(&laws[lag..], &mut cells))
                .flatten()
                .map(|pmfs| Group {
                    lag,
                    width: pmfs.len().ilog2() as usize,
                    table: AliasTable::new(pmfs),
                });
            let width = group.as_ref().map_or(1, |group| group.width);
            if group.is_none() && far_cost <= TAP_COSTS[1] {
                far[lag] = law;
            } else {
                far_mean -= laws[lag..lag + width].iter().map(|law| law.mean()).sum::<f64>();
                heavy.extend(group.is_none().then_some((lag, law)));
                groups.extend(group);
            }
            lag += width;
        }
        let slow_draws = heavy.len() + far.iter().map(|law| law.mean()).sum::<f64>() as usize;
        let tile = UNWATCHED.div_ceil(slow_draws + 1).next_power_of_two().min(TILE);
        let (far, background) = (FarTaps::new(&far), Background::new(background));
        Self { groups, heavy, far, background, tile }
    }

    /// The count of one slot, which `ones` covers if [`Self::has_far_taps`].
    #[inline(always)]
    pub fn draw_one(
        &self,
        sent: &Bits,
        ones: &RunningOnes,
        slot: usize,
        random: &mut Random,
    ) -> u64 {
        let mut count = self.far.as_ref().map_or(0, |far| far.draw_one(sent, ones, slot, random));
        for Group { lag, width, table } in &self.groups {
            count += table.draw(recent(sent, slot, *lag, *width) as usize, random);
        }
        u64::from(count) + self.background.draw_one(random) + self.draw_heavy(sent, slot, random)
    }

    pub fn has_far_taps(&self) -> bool {
        self.far.is_some()
    }

    #[inline(always)]
    fn draw_heavy(&self, sent: &Bits, slot: usize, random: &mut Random) -> u64 {
        let released = self.heavy.iter().filter(|(lag, _)| sent.bit(slot - lag));
        released.map(|(_, law)| law.draw(random)).sum()
    }

    /// Appends the counts of the given slots. `None` if halted.
    pub fn draw(
        &self,
        sent: &Bits,
        slots: Range<usize>,
        random: &mut Random,
        counts: &mut Vec<f64>,
        proceed: Proceed,
    ) -> Option<()> {
        let (mut scratch, mut passes) = (FarScratch::default(), Passes::default());
        let (mut sums, mut patterns) = (Vec::new(), Vec::new());
        let reach = self.groups.last().map_or(0, |group| group.lag);
        for first in slots.clone().step_by(self.tile) {
            proceed()?;
            let slots = first..slots.end.min(first + self.tile);
            sums.clear();
            sums.resize(slots.len().next_multiple_of(LANES), 0);
            if let Some(far) = &self.far {
                far.draw(sent, slots.clone(), &mut sums, random, (&mut scratch, &mut passes));
            }
            let bytes = (first - reach) / 8..(first + sums.len()).div_ceil(8);
            fill_patterns(random.level(), sent, bytes.clone(), &mut patterns);
            for Group { lag, width, table } in &self.groups {
                let keys = &patterns.as_flattened()[first - lag - 8 * bytes.start..];
                table.add_draws((keys, 16 - *width as u32), &mut sums, random, &mut passes);
            }
            let counts =
                self.background.append(&mut sums, slots.len(), random, &mut passes, counts);
            if !self.heavy.is_empty() {
                for (count, slot) in counts.iter_mut().zip(slots) {
                    *count += self.draw_heavy(sent, slot, random) as f64;
                }
            }
        }
        Some(())
    }
}

/// The count of as many of the first taps as fit a table, for each pattern of releases. `cells`
/// counts the probabilities of all tables.
pub(super) fn group_pmfs(laws: &[TapLaw], cells: &mut f64) -> Option<Vec<Pmf>> {
    let (laws, size) = (1..=GROUP).rev().find_map(|width| {
        let laws = laws.get(..width)?;
        let variance = laws.iter().map(|law| law.variance()).sum();
        let size = f64::from(1 << width) * pmf_length(variance);
        let fits = row_bits(variance)? >= width as u32
            && (width == 1 || size * pmf_length(variance) <= TABLE_WORK)
            && *cells + size <= TABLED_CELLS
            && laws.iter().map(|law| law.mean()).sum::<f64>() <= TABLED_MEAN;
        fits.then_some((laws, size))
    })?;
    *cells += size;
    let pmfs: Vec<_> = laws.iter().map(|law| law.pmf(CUTOFF)).collect();
    Some(by_pattern(laws.len(), &pmfs, Pmf::zero(), |sum, tap| sum.plus(tap, CUTOFF)))
}

/// For each slot of the given bytes, its bit and at least eight before it; the newest is highest.
fn fill_patterns(level: Level, sent: &Bits, bytes: Range<usize>, patterns: &mut Vec<[u16; 8]>) {
    patterns.resize(bytes.len(), [0; 8]);
    let pairs = sent.bytes()[bytes.start - 1..bytes.end].array_windows();
    dispatch!(level, simd => {
        let shifts = u16x8::load_array(simd, [128, 64, 32, 16, 8, 4, 2, 1]);
        for (patterns, &pair) in patterns.iter_mut().zip(pairs) {
            (shifts * u16::from_le_bytes(pair)).store_array(patterns);
        }
    });
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::channel::Channel;
    use crate::channel::fit::assert_fits;
    use crate::halt::to_the_end;

    /// Groups of every width, far taps, heavy taps and a background.
    #[test]
    fn counts_have_the_distribution_of_a_draw_for_each_tap() {
        let (mut sent, mut random) = (Bits::default(), Random::for_test(3));
        (0..50_000).for_each(|_| sent.push(0b0110100, 7));
        let cases =
            [(275, 40, 0.0), (275, 300, 3.0), (4, 90, 0.0), (9000, 150, 0.0), (3_000_000, 3, 2e6)];
        for (molecules, memory, background) in cases {
            let taps = Channel::default().with_memory(memory).taps().unwrap();
            let law = |lag: usize| TapLaw::Binomial { molecules, share: taps[lag] };
            let (whole, mut counts) = (WholeCounts::new((0..memory).map(law), background), vec![]);
            to_the_end(|go_on| whole.draw(&sent, 701..350_000, &mut random, &mut counts, go_on));
            let mut ones = RunningOnes::default();
            ones.cover(random.level(), &sent, 701..708, memory);
            for slot in 701..if memory == 3 { 702 } else { 708 } {
                let on = (0..memory).filter(|lag| sent.bit(slot - lag));
                let stray = TapLaw::Poisson { mean: background }.pmf(CUTOFF);
                let pmf = on.fold(stray, |sum, lag| sum.plus(&law(lag).pmf(CUTOFF), CUTOFF));
                assert_fits(counts[slot - 701..].iter().step_by(7).map(|&it| it as u32), &pmf);
                let single = |_| whole.draw_one(&sent, &ones, slot, &mut random) as u32;
                assert_fits((0..20_000).map(single), &pmf);
            }
        }
    }
}
