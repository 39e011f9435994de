//! Draws the count of many light taps at once.
//!
//! Each molecule of each tap is hit a Poisson number of times, with mean −ln(1 − p), and arrives if
//! it is hit at all. So the hits of all taps are one Poisson count. Most of its mean lies on a
//! [`Staircase`], whose sum chooses a row of a table. The few other hits each draw a lag, and count
//! if a release lies there. For binomial counts, [`Repeats`] then takes off the second hits.

use std::ops::Range;

use super::alias::{AliasTable, CUTOFF, LANES, NO_KEYS, Passes, TILE};
use super::digits::DigitTables;
use super::repeats::Repeats;
use super::staircase::{RunningOnes, Staircase};
use super::tap_law::TapLaw;
use crate::bits::Bits;
use crate::random::Random;

/// The mean of all taps together must stay below this, or its table would be too wide.
pub(super) const LARGEST_MEAN: f64 = 1.5e5;
/// A step of the staircase costs as much as this many hits.
const STEP_COST: f64 = 0.012;

pub(super) struct FarTaps {
    taps: usize,
    staircase: Staircase,
    stair_hits: DigitTables,
    /// The hits off the staircase, if every slot had a release: their mean, number and lags.
    other_mean: f64,
    other_hits: AliasTable,
    other_lags: AliasTable,
    repeats: Option<Repeats>,
}

#[derive(Default)]
pub(super) struct FarScratch {
    ones: RunningOnes,
    stair_sums: Vec<u16>,
    halves: Vec<u16>,
    lags: Vec<u32>,
}

impl FarTaps {
    /// `None` if nothing can arrive.
    pub fn new(laws: &[TapLaw]) -> Option<Self> {
        let hazards: Vec<_> = laws.iter().map(|law| -law.cumulant(-1.0)).collect();
        if hazards.iter().sum::<f64>() <= CUTOFF {
            return None;
        }
        let (unit, mut rest) = (Staircase::finest_unit(&hazards), hazards.clone());
        let staircase = Staircase::take(&mut rest, unit, STEP_COST);
        let molecules = laws.iter().find_map(|law| match *law {
            TapLaw::Binomial { molecules, .. } => Some(molecules),
            TapLaw::Poisson { .. } => None,
        });
        let repeats = molecules.map(|molecules| Repeats::new(molecules, hazards, &rest, unit));
        let other_mean = rest.iter().sum();
        let stair_law = |units| TapLaw::Poisson { mean: units as f64 * unit };
        Some(Self {
            taps: laws.len(),
            staircase,
            stair_hits: DigitTables::new(0, 16, stair_law).expect("a mean below the largest"),
            other_mean,
            other_hits: AliasTable::new(vec![TapLaw::Poisson { mean: other_mean }.pmf(CUTOFF)]),
            other_lags: AliasTable::of_weights(if other_mean > 0.0 { rest } else { vec![1.0] }),
            repeats,
        })
    }

    /// The count of one slot, which `ones` covers.
    pub fn draw_one(
        &self,
        sent: &Bits,
        ones: &RunningOnes,
        slot: usize,
        random: &mut Random,
    ) -> u32 {
        let stair_sum = self.staircase.at(ones, slot);
        let mut hits = self.stair_hits.draw(stair_sum, random);
        for _ in 0..self.other_hits.draw(0, random) {
            hits += u32::from(sent.bit(slot - self.other_lags.draw(0, random) as usize));
        }
        let Some(repeats) = &self.repeats else { return hits };
        repeats.arrivals(sent, slot, hits, stair_sum, random.uniform(), random)
    }

    /// Draws at most a tile of slots into `counts`, which are zeros, as for
    /// [`AliasTable::add_draws`].
    pub fn draw(
        &self,
        sent: &Bits,
        slots: Range<usize>,
        counts: &mut [u32],
        random: &mut Random,
        (scratch, passes): (&mut FarScratch, &mut Passes),
    ) {
        let FarScratch { ones, stair_sums, halves, lags } = scratch;
        ones.cover(random.level(), sent, slots.clone(), self.taps);
        self.staircase.fill(random.level(), ones, slots.clone(), stair_sums);
        self.stair_hits.add_draws(stair_sums, counts, random, passes);

        // The other hits fall evenly on a power of two of slots.
        let (counts, span) = (&mut counts[..slots.len()], slots.len().next_power_of_two());
        let mut left =
            TapLaw::Poisson { mean: self.other_mean * span as f64 }.draw(random) as usize;
        while left > 0 {
            let hits = left.min(TILE);
            lags.clear();
            lags.resize(hits.next_multiple_of(LANES), 0);
            self.other_lags.add_draws((&NO_KEYS, 0), lags, random, passes);
            random.fill_words(halves, hits);
            for (&lag, &half) in lags[..hits].iter().zip(&*halves) {
                let offset = usize::from(half) & (span - 1);
                if let Some(count) = counts.get_mut(offset) {
                    *count += u32::from(sent.bit(slots.start + offset - lag as usize));
                }
            }
            left -= hits;
        }
        if let Some(repeats) = &self.repeats {
            repeats.take_off(sent, slots.start, counts, stair_sums, random, halves);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::channel::fit::assert_fits;
    use crate::channel::pmf::Pmf;

    /// With few molecules and large shares, second hits are common, and so is each way to find them.
    #[test]
    fn far_taps_have_the_distribution_of_a_draw_for_each() {
        let (mut sent, mut random) = (Bits::default(), Random::for_test(2));
        (0..1200).for_each(|_| sent.push(0b01101, 5));
        let cases = [(1, 0.45, 4), (2, 0.4, 3), (1, 0.1, 60), (6, 0.12, 40), (900, 0.004, 300)];
        for ((molecules, first, taps), poisson) in
            cases.iter().flat_map(|&it| [(it, false), (it, true)])
        {
            let law = |lag: usize| match first / (1.0 + 0.1 * lag as f64) {
                share if poisson => TapLaw::Poisson { mean: molecules as f64 * share },
                share => TapLaw::Binomial { molecules, share },
            };
            let far = FarTaps::new(&(0..taps).map(law).collect::<Vec<_>>()).unwrap();
            let (mut scratch, mut passes) = (FarScratch::default(), Passes::default());
            let mut counts = vec![0; 400 * 3008];
            for counts in counts.chunks_mut(3008) {
                far.draw(&sent, 1000..4000, counts, &mut random, (&mut scratch, &mut passes));
            }
            for slot in 1000..1005 {
                let on = (0..taps).filter(|lag| sent.bit(slot - lag));
                let pmf = on.fold(Pmf::zero(), |sum, lag| sum.plus(&law(lag).pmf(CUTOFF), CUTOFF));
                let alike =
                    counts.chunks(3008).flat_map(|tile| tile[slot - 1000..3000].iter().step_by(5));
                assert_fits(alike.copied(), &pmf);
                let single = |_| far.draw_one(&sent, &scratch.ones, slot, &mut random);
                assert_fits((0..100_000).map(single), &pmf);
            }
        }
    }
}
