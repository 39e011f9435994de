//! Splits each release over the slots, so that a molecule arrives once.
//!
//! Taps that take many molecules are drawn in turn, each a binomial of the molecules left. One
//! more such draw gives the molecules of all light taps, and those are placed one by one.

use std::ops::Range;

use fearless_simd::dispatch;

use super::alias::{AliasTable, LANES, NO_KEYS, Passes, TILE, pmf_length};
use super::arrivals::Arrivals;
use super::background::Background;
use super::digits::DigitTables;
use super::tap_law::TapLaw;
use crate::bits::{Bits, pieces};
use crate::halt::Proceed;
use crate::random::Random;

/// Above this mean, one binomial draw for a tap is cheaper than placing its molecules: from a
/// table, and without one.
const HEAVY_MEANS: [f64; 2] = [1.4, 40.0];
/// Bounds the probabilities of all tables together.
const TABLED_CELLS: f64 = 1_500_000.0;
const MOST_TABLED_STAGES: usize = 100;
/// Releases that go through each stage together.
const BATCH: usize = 2048;

/// A binomial draw from the molecules that earlier stages left.
struct Stage {
    share: f64,
    /// The tables serve 2^`bits` numbers of molecules left, from `fewest` on.
    fewest: u32,
    bits: u32,
    tables: Option<DigitTables>,
}

/// Releases on their way through the stages. All but `slots` are padded to whole vectors.
#[derive(Default)]
struct Batch {
    slots: Vec<u32>,
    left: Vec<u32>,
    taken: Vec<u32>,
    keys: Vec<u16>,
    /// For molecules of the light taps: the slot of the release, and then that of the arrival.
    places: Vec<u32>,
    passes: Passes,
}

impl Stage {
    /// `kept` is the share of a release that gets as far as this stage, `taken` what it takes.
    /// `cells` counts those of all tables.
    fn new(molecules: u64, kept: f64, taken: f64, cells: &mut f64) -> Self {
        let share = if kept > taken { taken / kept } else { 1.0 };
        let left = TapLaw::Binomial { molecules, share: kept.clamp(0.0, 1.0) };
        let span = ((7.0 * left.variance().sqrt()).ceil() as u32).next_power_of_two();
        let fewest = (left.mean().round() as u32).saturating_sub(span / 2);
        let law = |molecules| TapLaw::Binomial { molecules, share };
        let size = f64::from(span.min(256)) * pmf_length(law((fewest + span).into()).variance());
        let tables = (*cells + size <= TABLED_CELLS && span <= 1 << 16)
            .then(|| DigitTables::new(fewest.into(), span.ilog2(), law))
            .flatten();
        *cells += if tables.is_some() { size } else { 0.0 };
        Self { share, fewest, bits: span.ilog2(), tables }
    }

    /// Takes `batch.taken` off what is left, and draws it anew.
    fn draw(&self, batch: &mut Batch, random: &mut Random) {
        let Batch { slots, left, taken, keys, passes, .. } = batch;
        let (fewest, count) = (self.fewest, slots.len());
        let all_keys = dispatch!(random.level(), _simd => {
            let mut all_keys = 0;
            for ((left, taken), key) in left[..count].iter_mut().zip(&*taken).zip(&mut *keys) {
                *left = left.wrapping_sub(*taken);
                *key = left.wrapping_sub(fewest) as u16;
                all_keys |= left.wrapping_sub(fewest);
            }
            all_keys
        });
        taken.fill(0);
        if let Some(tables) = &self.tables {
            tables.add_draws(keys, taken, random, passes);
            if all_keys >> self.bits == 0 {
                return;
            }
        }
        for (&left, taken) in left[..count].iter().zip(taken) {
            if self.tables.is_none() || left.wrapping_sub(fewest) >> self.bits != 0 {
                let law = TapLaw::Binomial { molecules: left.into(), share: self.share };
                *taken = law.draw(random) as u32;
            }
        }
    }
}

pub(super) struct Multinomial {
    molecules: u64,
    reach: usize,
    heavy: Vec<(usize, Stage)>,
    /// The molecules that arrive at light taps, and the lag of one.
    light: Option<(Stage, AliasTable)>,
    background: Background,
}

impl Multinomial {
    pub fn new(arrivals: &Arrivals) -> Self {
        let (molecules, mut light) = (arrivals.molecules, arrivals.taps.clone());
        let (mut heavy, mut kept, mut cells) = (Vec::new(), 1.0, 0.0);
        for (lag, share) in light.iter_mut().enumerate() {
            let mean = molecules as f64 * *share;
            if mean > HEAVY_MEANS[0] {
                let mut full = TABLED_CELLS;
                let cells = if heavy.len() < MOST_TABLED_STAGES { &mut cells } else { &mut full };
                let stage = Stage::new(molecules, kept, *share, cells);
                if stage.tables.is_some() || mean > HEAVY_MEANS[1] {
                    heavy.push((lag, stage));
                    kept -= std::mem::take(share);
                }
            }
        }
        let light_share: f64 = light.iter().sum();
        let light = (light_share > 0.0).then(|| {
            (Stage::new(molecules, kept, light_share, &mut 0.0), AliasTable::of_weights(light))
        });
        let background = Background::new(arrivals.background);
        Self { molecules, reach: arrivals.taps.len(), heavy, light, background }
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
        let mut arrived = vec![0; slots.end - first + self.reach + LANES];
        let mut batch = Batch::default();
        for (offset, width) in pieces(slots.end - first) {
            let mut ones = sent.get(first + offset, width);
            batch.slots.extend((0..ones.count_ones()).map(|_| {
                let slot = offset as u32 + ones.trailing_zeros();
                ones &= ones - 1;
                slot
            }));
            if batch.slots.len() >= BATCH || first + offset + width == slots.end {
                self.split(&mut batch, &mut arrived, random, proceed)?;
                batch.slots.clear();
            }
        }
        for offset in (0..slots.len()).step_by(TILE) {
            let length = TILE.min(slots.len() - offset);
            let sums = &mut arrived[self.reach - 1 + offset..][..length.next_multiple_of(LANES)];
            self.background.append(sums, length, random, &mut batch.passes, counts);
        }
        Some(())
    }

    fn split(
        &self,
        batch: &mut Batch,
        arrived: &mut [u32],
        random: &mut Random,
        proceed: Proceed,
    ) -> Option<()> {
        let padded = batch.slots.len().next_multiple_of(LANES);
        for (values, value) in [(&mut batch.left, self.molecules as u32), (&mut batch.taken, 0)] {
            values.clear();
            values.resize(padded, value);
        }
        batch.keys.resize(padded, 0);
        for (lag, stage) in &self.heavy {
            proceed()?;
            stage.draw(batch, random);
            let arrived = &mut arrived[*lag..];
            for (&slot, &taken) in batch.slots.iter().zip(&batch.taken) {
                arrived[slot as usize] += taken;
            }
        }
        let Some((stage, lags)) = &self.light else { return Some(()) };
        stage.draw(batch, random);
        let Batch { slots, taken, places, passes, .. } = batch;
        places.resize(TILE, 0);
        let mut next = 0;
        while next < slots.len() {
            proceed()?;
            let count = dispatch!(random.level(), _simd => list(slots, taken, &mut next, places));
            lags.add_draws(
                (&NO_KEYS, 0),
                &mut places[..count.next_multiple_of(LANES)],
                random,
                passes,
            );
            // From four releases in turn, since molecules of one would wait for the same count.
            let (quarter, places) = (count / 4, &places[..count]);
            let part = |index: usize| &places[index * quarter..][..quarter];
            for (((&a, &b), &c), &d) in part(0).iter().zip(part(1)).zip(part(2)).zip(part(3)) {
                [a, b, c, d].into_iter().for_each(|place| arrived[place as usize] += 1);
            }
            places[4 * quarter..].iter().for_each(|&place| arrived[place as usize] += 1);
        }
        Some(())
    }
}

/// Lists each slot once for each of its `molecules`, from release `next` on, until `places` is full.
/// Takes off those listed, and returns their number.
#[inline(always)]
fn list(slots: &[u32], molecules: &mut [u32], next: &mut usize, places: &mut [u32]) -> usize {
    let (mut count, mut release) = (0, *next);
    while let (Some(&slot), Some(room)) = (slots.get(release), places[count..].first_chunk_mut()) {
        // A whole vector is written, whatever is kept of it: a loop for each release mispredicts.
        *room = [slot; LANES];
        match molecules[release] as usize {
            few @ ..=LANES => (count, release) = (count + few, release + 1),
            many => (count, molecules[release]) = (count + LANES, (many - LANES) as u32),
        }
    }
    *next = release;
    count
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::channel::alias::CUTOFF;
    use crate::channel::fit::assert_fits;
    use crate::channel::{Channel, Counts};
    use crate::halt::to_the_end;

    /// The slots of any stretch hold a binomial share of a lone release.
    #[test]
    fn a_release_is_split_with_one_arrival_for_each_molecule() {
        let (mut sent, mut random) = (Bits::zeros(128), Random::for_test(4));
        (0..60_000).for_each(|_| sent.push(1, 50));
        for molecules in [2, 30, 275, 1500, 40_000, 20_000_000] {
            let taps = Channel::default().with_memory(50).taps().unwrap();
            let counts = Counts::Multinomial;
            let arrivals =
                Arrivals { counts, molecules, taps, lead: 0, background: 0.0, noise_variance: 0.0 };
            let (split, mut counts) = (Multinomial::new(&arrivals), Vec::new());
            to_the_end(|go_on| split.draw(&sent, 128..sent.len(), &mut random, &mut counts, go_on));
            for lags in [0..1, 1..2, 0..3, 5..6, 4..30, 49..50, 0..50] {
                let share = arrivals.taps[lags.clone()].iter().sum();
                let sums =
                    counts.chunks(50).map(|own| own[lags.clone()].iter().sum::<f64>() as u32);
                assert_fits(sums, &TapLaw::Binomial { molecules, share }.pmf(CUTOFF));
            }
        }
    }

    #[test]
    fn a_stage_draws_from_more_or_fewer_molecules_than_its_tables_serve() {
        let (stage, mut random) = (Stage::new(275, 0.7, 0.2, &mut 0.0), Random::for_test(5));
        let (lefts, count) = ([20, stage.fewest, stage.fewest + (1 << stage.bits), 275], 1 << 17);
        let (slots, taken, keys) = (vec![0; count], vec![0; count], vec![0; count]);
        let mut batch =
            Batch { slots, taken, keys, left: lefts.repeat(count / 4), ..Batch::default() };
        stage.draw(&mut batch, &mut random);
        for (index, left) in lefts.into_iter().enumerate() {
            let law = TapLaw::Binomial { molecules: left.into(), share: 0.2 / 0.7 };
            assert_fits(batch.taken[index..].iter().step_by(4).copied(), &law.pmf(CUTOFF));
        }
    }
}
