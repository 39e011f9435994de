//! Draws binomial or Poisson counts, without a draw for each tap.

use super::alias::{AliasTables, CUTOFF};
use super::background::Background;
use super::history::{by_pattern, recent};
use super::pmf::Pmf;
use super::tap_law::TapLaw;
use crate::bits::Bits;
use crate::random::Random;

/// Taps that share one draw.
const GROUP: usize = 8;
/// A group whose count varies more than this would need too wide a table.
const TABLED_VARIANCE: f64 = 1000.0;
/// Bounds the cells of all tables together, each counted at its widest.
const TABLED_CELLS: f64 = 600_000.0;
/// Below this mean, placing the few molecules of a tap or a group is cheaper than a draw for it.
const SPARSE_MEAN: f64 = 1.0;
/// Taps that are tabulated however light they are, so that a usual channel has no sparse ones.
const DENSE_TAPS: usize = 48;

pub(crate) struct WholeCounts {
    /// The first lag of each tabulated group. Group g has the rows from 256 g on.
    groups: Vec<usize>,
    tables: AliasTables,
    /// Taps too heavy for a table, by lag.
    heavy: Vec<(usize, TapLaw)>,
    sparse: Option<SparseTaps>,
    background: Background,
}

impl WholeCounts {
    pub fn new(laws: impl Iterator<Item = TapLaw>, background: f64) -> Self {
        let mut counts = Self {
            groups: Vec::new(),
            tables: AliasTables::default(),
            heavy: Vec::new(),
            sparse: None,
            background: Background::new(background),
        };
        let (laws, mut cells): (Vec<_>, _) = (laws.collect(), 0.0);
        let mut light = vec![TapLaw::Poisson { mean: 0.0 }; laws.len()];
        for (first, laws) in (0..).step_by(GROUP).zip(laws.chunks(GROUP)) {
            let variance: f64 = laws.iter().map(|law| law.variance()).sum();
            let size = 256.0 * (14.0 + 19.0 * variance.sqrt());
            let dense =
                first < DENSE_TAPS || laws.iter().map(|law| law.mean()).sum::<f64>() > SPARSE_MEAN;
            if dense && variance <= TABLED_VARIANCE && cells + size <= TABLED_CELLS {
                cells += size;
                let pmfs: Vec<_> = laws.iter().map(|law| law.pmf(CUTOFF)).collect();
                let sums = by_pattern(GROUP, &pmfs, Pmf::zero(), |sum, tap| sum.plus(tap, CUTOFF));
                sums.iter().for_each(|sum| counts.tables.push(sum));
                counts.groups.push(first);
                continue;
            }
            for (lag, &law) in (first..).zip(laws) {
                match law.mean() > SPARSE_MEAN || law.variance() < 0.5 * law.mean() {
                    true => counts.heavy.push((lag, law)),
                    false => light[lag] = law,
                }
            }
        }
        Self { sparse: SparseTaps::new(&light), ..counts }
    }

    #[inline(always)]
    pub fn draw(&self, sent: &Bits, slot: usize, random: &mut Random) -> u64 {
        let mut count = self.background.draw(random);
        for (group, &lag) in self.groups.iter().enumerate() {
            let pattern = recent(sent, slot, lag, GROUP) as usize;
            count += self.tables.draw(group << GROUP | pattern, random.word());
        }
        if !(self.heavy.is_empty() && self.sparse.is_none()) {
            count += self.draw_untabled(sent, slot, random);
        }
        count
    }

    fn draw_untabled(&self, sent: &Bits, slot: usize, random: &mut Random) -> u64 {
        let released = self.heavy.iter().filter(|(lag, _)| sent.bit(slot - lag));
        let heavy: u64 = released.map(|(_, law)| law.draw(random)).sum();
        heavy + self.sparse.as_ref().map_or(0, |sparse| sparse.draw(sent, slot, random))
    }
}

/// Many taps that together hold few molecules.
///
/// Each molecule of each tap is hit a Poisson number of times, with mean −ln(1 − p), and arrives if
/// it is hit at all. So one draw gives the hits of all taps, and the cost is that of placing them.
struct SparseTaps {
    /// The rows are the number of hits, and the lag of one.
    tables: AliasTables,
    /// The molecules of a release: infinite for Poisson counts, where every hit counts.
    molecules: f64,
}

impl SparseTaps {
    /// `None` if nothing can arrive.
    fn new(laws: &[TapLaw]) -> Option<Self> {
        let hazards: Vec<_> = laws.iter().map(|law| -law.cumulant(-1.0)).collect();
        let total = Some(hazards.iter().sum::<f64>()).filter(|&total| total > CUTOFF)?;
        let mut tables = AliasTables::default();
        tables.push(&TapLaw::Poisson { mean: total }.pmf(CUTOFF));
        tables.push(&Pmf { start: 0, probabilities: hazards });
        let molecules = laws.iter().find_map(|law| match *law {
            TapLaw::Binomial { molecules, .. } => Some(molecules as f64),
            TapLaw::Poisson { .. } => None,
        });
        Some(Self { tables, molecules: molecules.unwrap_or(f64::INFINITY) })
    }

    fn draw(&self, sent: &Bits, slot: usize, random: &mut Random) -> u64 {
        let hits = self.tables.draw(0, random.word()) as usize;
        let (mut few, mut many) = ([0; 32], Vec::new());
        if hits > few.len() {
            many.resize(hits, 0);
        }
        let (lags, mut arrived) = (if many.is_empty() { &mut few[..] } else { &mut many }, 0);
        for _ in 0..hits {
            let lag = self.tables.draw(1, random.word()) as u32;
            // Within a tap, the molecules that have arrived are numbered first.
            let molecule = random.uniform() * self.molecules;
            let again = molecule <= arrived as f64
                && molecule <= lags[..arrived].iter().filter(|&&other| other == lag).count() as f64;
            lags[arrived] = lag;
            arrived += usize::from(sent.bit(slot - lag as usize) & !again);
        }
        arrived as u64
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sparse_taps_have_their_binomial_distribution() {
        let law = TapLaw::Binomial { molecules: 2, share: 0.4 };
        let (sparse, mut random) = (SparseTaps::new(&[law; 3]).unwrap(), Random::for_test(2));
        let (sent, mut seen) = (Bits::from_piece(0b101, 3), [0.0; 5]);
        (0..200_000)
            .for_each(|_| seen[sparse.draw(&sent, 2, &mut random) as usize] += 1.0 / 200_000.0);
        for (seen, probability) in seen.iter().zip([0.1296, 0.3456, 0.3456, 0.1536, 0.0256f64]) {
            assert!(
                (seen - probability).abs() < 4.0 * (probability / 200_000.0).sqrt(),
                "{seen} for {probability}"
            );
        }
    }
}
