//! Splits each release over the slots, so that a molecule arrives once.
//!
//! Taps that take many molecules are drawn in turn, each a binomial of the molecules left. One
//! more such draw gives the molecules of all light taps, and those are placed one by one.

use std::ops::Range;

use super::alias::{AliasTables, CUTOFF};
use super::arrivals::Arrivals;
use super::pmf::Pmf;
use super::tap_law::TapLaw;
use crate::bits::Bits;
use crate::random::Random;

/// Above this mean, one binomial draw for a tap is cheaper than placing its molecules.
const HEAVY_MEAN: f64 = 2.5;
/// Bounds the cells of all tables together.
const TABLED_CELLS: f64 = 1_500_000.0;
/// Releases that go through each stage together, so that their look-ups overlap.
const BATCH: usize = 512;

/// A binomial draw from the molecules that earlier stages left.
struct Stage {
    share: f64,
    /// The molecules left that the first row of `tables` is for.
    fewest: u64,
    tables: AliasTables,
}

impl Stage {
    /// `kept` is the share of a release that gets as far as this stage, `taken` what it takes.
    fn new(molecules: u64, kept: f64, taken: f64, cells: &mut f64) -> Self {
        let share = if kept > taken { taken / kept } else { 1.0 };
        let left = TapLaw::Binomial { molecules, share: kept.clamp(0.0, 1.0) };
        let reach = 4.5 * left.variance().sqrt();
        let fewest = (left.mean() - reach) as u64;
        let most = ((left.mean() + reach).ceil() as u64).min(molecules);
        let law = |molecules| TapLaw::Binomial { molecules, share };
        let size = (most - fewest + 1) as f64 * (14.0 + 19.0 * law(most).variance().sqrt());
        let mut tables = AliasTables::default();
        if *cells + size <= TABLED_CELLS {
            *cells += size;
            (fewest..=most).for_each(|left| tables.push(&law(left).pmf(CUTOFF)));
        }
        Self { share, fewest, tables }
    }

    #[inline(always)]
    fn draw(&self, left: u64, random: &mut Random) -> u64 {
        match left.wrapping_sub(self.fewest) as usize {
            row if row < self.tables.rows() => self.tables.draw(row, random.word()),
            _ => TapLaw::Binomial { molecules: left, share: self.share }.draw(random),
        }
    }
}

pub(crate) struct Multinomial {
    molecules: u64,
    reach: usize,
    heavy: Vec<(usize, Stage)>,
    light_total: Stage,
    /// One row: the lag of a molecule that arrives at a light tap.
    light_lags: AliasTables,
}

impl Multinomial {
    pub fn new(arrivals: &Arrivals) -> Self {
        let (molecules, mut light) = (arrivals.molecules, arrivals.taps.clone());
        let (mut heavy, mut kept, mut cells) = (Vec::new(), 1.0, 0.0);
        for (lag, share) in light.iter_mut().enumerate() {
            if molecules as f64 * *share > HEAVY_MEAN {
                heavy.push((lag, Stage::new(molecules, kept, *share, &mut cells)));
                kept -= std::mem::take(share);
            }
        }
        let light_share: f64 = light.iter().sum();
        let mut light_lags = AliasTables::default();
        if light_share > f64::MIN_POSITIVE {
            light.iter_mut().for_each(|share| *share /= light_share);
            light_lags.push(&Pmf { start: 0, chances: light });
        }
        let light_total = Stage::new(molecules, kept, light_share, &mut cells);
        Self { molecules, reach: arrivals.taps.len(), heavy, light_total, light_lags }
    }

    /// The counts of the given slots.
    pub fn draw(
        &self,
        sent: &Bits,
        slots: Range<usize>,
        random: &mut Random,
    ) -> impl Iterator<Item = u64> + use<> {
        let first = slots.start + 1 - self.reach;
        let mut arrived = vec![0u64; slots.end - first + self.reach];
        let mut releases = [(0, 0); BATCH];
        for start in (first..slots.end).step_by(BATCH) {
            let mut found = 0;
            for slot in start..slots.end.min(start + BATCH) {
                releases[found % BATCH] = (slot - first, self.molecules);
                found += usize::from(sent.bit(slot));
            }
            self.split(&mut releases[..found], &mut arrived, random);
        }
        arrived.into_iter().skip(self.reach - 1).take(slots.len())
    }

    /// Each release is its slot and the molecules that it has left.
    fn split(&self, releases: &mut [(usize, u64)], arrived: &mut [u64], random: &mut Random) {
        for (lag, stage) in &self.heavy {
            for (slot, left) in releases.iter_mut() {
                let taken = stage.draw(*left, random);
                *left -= taken;
                arrived[*slot + lag] += taken;
            }
        }
        if self.light_lags.rows() == 0 {
            return;
        }
        for (_, left) in releases.iter_mut() {
            *left = self.light_total.draw(*left, random);
        }
        for &(slot, light) in releases.iter() {
            for _ in 0..light {
                arrived[slot + self.light_lags.draw(0, random.word()) as usize] += 1;
            }
        }
    }
}
