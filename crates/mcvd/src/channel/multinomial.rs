//! Splits each release over the slots, so that a molecule arrives once.
//!
//! Taps that take many molecules are drawn in turn, each a binomial of the molecules left. One
//! more such draw gives the molecules of all light taps, and those are placed one by one.

use std::ops::Range;

use super::alias::{AliasTables, CUTOFF, QuickTable};
use super::arrivals::Arrivals;
use super::background::Background;
use super::tap_law::TapLaw;
use crate::bits::{Bits, pieces};
use crate::halt::Proceed;
use crate::random::Random;

/// Above this mean, one binomial draw for a tap is cheaper than placing its molecules.
const HEAVY_MEAN: f64 = 3.0;
/// Bounds the cells of all tables together.
const TABLED_CELLS: f64 = 1_500_000.0;
/// Releases that go through each stage together, so that their look-ups overlap.
const BATCH: usize = 2048;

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
    fn draw(&self, left: u32, word: u64, random: &mut Random) -> u32 {
        match u64::from(left).wrapping_sub(self.fewest) as usize {
            row if row < self.tables.rows() => self.tables.draw(row, word) as u32,
            _ => self.draw_untabled(left, random),
        }
    }

    #[cold]
    fn draw_untabled(&self, left: u32, random: &mut Random) -> u32 {
        TapLaw::Binomial { molecules: left.into(), share: self.share }.draw(random) as u32
    }
}

pub(crate) struct Multinomial {
    molecules: u64,
    reach: usize,
    heavy: Vec<(usize, Stage)>,
    light_total: Stage,
    /// The lag of a molecule that arrives at a light tap.
    light_lags: Option<QuickTable>,
    background: Background,
}

#[derive(Default)]
struct RandomBits {
    words: Vec<u64>,
    halves: Vec<u16>,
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
        let light_lags = (light_share > 0.0).then(|| QuickTable::new(&light));
        let light_total = Stage::new(molecules, kept, light_share, &mut cells);
        let background = Background::new(arrivals.background);
        Self { molecules, reach: arrivals.taps.len(), heavy, light_total, light_lags, background }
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
        let first = slots.start + 1 - self.reach;
        let mut arrived = vec![0; slots.end - first + self.reach];
        let (mut releases, mut bits) = (Vec::new(), RandomBits::default());
        for (offset, width) in pieces(slots.end - first) {
            let mut ones = sent.get(first + offset, width);
            releases.extend((0..ones.count_ones()).map(|_| {
                let slot = offset as u32 + ones.trailing_zeros();
                ones &= ones - 1;
                (slot, self.molecules as u32)
            }));
            if releases.len() >= BATCH || first + offset + width == slots.end {
                self.split(&mut releases, &mut arrived, random, &mut bits, proceed)?;
                releases.clear();
            }
        }
        counts.extend(
            arrived[self.reach - 1..][..slots.len()]
                .iter()
                .map(|&count| f64::from(count) + self.background.draw(random) as i64 as f64),
        );
        Some(())
    }

    /// Each release is its slot and the molecules that it has left.
    fn split(
        &self,
        releases: &mut [(u32, u32)],
        arrived: &mut [u32],
        random: &mut Random,
        bits: &mut RandomBits,
        proceed: Proceed,
    ) -> Option<()> {
        for (lag, stage) in &self.heavy {
            proceed()?;
            random.fill_words(&mut bits.words, releases.len());
            let arrived = &mut arrived[*lag..];
            for ((slot, left), &word) in releases.iter_mut().zip(&bits.words) {
                let taken = stage.draw(*left, word, random);
                *left -= taken;
                arrived[*slot as usize] += taken;
            }
        }
        let Some(light_lags) = &self.light_lags else { return Some(()) };
        random.fill_words(&mut bits.words, releases.len());
        for ((_, left), &word) in releases.iter_mut().zip(&bits.words) {
            *left = self.light_total.draw(*left, word, random);
        }
        for releases in releases.chunks(64) {
            if self.reach > BATCH {
                proceed()?;
            }
            random.fill_words(
                &mut bits.halves,
                releases.iter().map(|&(_, light)| light as usize).sum(),
            );
            let mut unused = bits.halves.as_slice();
            for &(slot, light) in releases {
                let (arrived, own) =
                    (&mut arrived[slot as usize..], unused.split_off(..light as usize));
                for &bits in own.expect("bits for every molecule") {
                    arrived[light_lags.draw(bits, || random.word())] += 1;
                }
            }
        }
        Some(())
    }
}
