//! Draws binomial or Poisson counts, without a draw for each tap.

use super::alias::{AliasTables, CUTOFF};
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
/// Below this mean, finding a tap's few molecules one by one is cheaper than a draw for the tap.
const SPARSE_MEAN: f64 = 0.4;

pub(crate) struct WholeCounts {
    /// The first lag of each tabulated group. Group g has the rows from 256 g on.
    groups: Vec<usize>,
    tables: AliasTables,
    /// Taps too heavy for a table, by lag.
    heavy: Vec<(usize, TapLaw)>,
    sparse: SparseTaps,
}

impl WholeCounts {
    pub fn new(laws: impl Iterator<Item = TapLaw>) -> Self {
        let mut counts = Self {
            groups: Vec::new(),
            tables: AliasTables::default(),
            heavy: Vec::new(),
            sparse: SparseTaps::default(),
        };
        let (laws, mut cells): (Vec<_>, _) = (laws.collect(), 0.0);
        for (first, laws) in (0..).step_by(GROUP).zip(laws.chunks(GROUP)) {
            let variance: f64 = laws.iter().map(|law| law.variance()).sum();
            let size = 256.0 * (14.0 + 19.0 * variance.sqrt());
            if variance <= TABLED_VARIANCE && cells + size <= TABLED_CELLS {
                cells += size;
                let pmfs: Vec<_> = laws.iter().map(|law| law.pmf(CUTOFF)).collect();
                let sums = by_pattern(GROUP, &pmfs, Pmf::zero(), |sum, tap| sum.plus(tap, CUTOFF));
                sums.iter().for_each(|sum| counts.tables.push(sum));
                counts.groups.push(first);
                continue;
            }
            for (lag, &law) in (first..).zip(laws) {
                match law.mean() > SPARSE_MEAN {
                    true => counts.heavy.push((lag, law)),
                    false => counts.sparse.push(lag, law),
                }
            }
        }
        counts
    }

    #[inline(always)]
    pub fn draw(&self, sent: &Bits, slot: usize, random: &mut Random) -> u64 {
        let mut count = 0;
        for (group, &lag) in self.groups.iter().enumerate() {
            let pattern = recent(sent, slot, lag, GROUP) as usize;
            count += self.tables.draw(group << GROUP | pattern, random.word());
        }
        if !(self.heavy.is_empty() && self.sparse.ends.is_empty()) {
            count += self.draw_untabled(sent, slot, random);
        }
        count
    }

    fn draw_untabled(&self, sent: &Bits, slot: usize, random: &mut Random) -> u64 {
        let released = self.heavy.iter().filter(|(lag, _)| sent.bit(slot - lag));
        let heavy: u64 = released.map(|(_, law)| law.draw(random)).sum();
        heavy + self.sparse.draw(sent, slot, random)
    }
}

/// Many taps that together hold few molecules.
///
/// Every molecule of every tap gets a stretch of a line, as long as its hazard −ln(1 − p). It
/// arrives when a unit Poisson process hits its stretch, so the cost is that of the hits alone.
#[derive(Default)]
struct SparseTaps {
    /// Where each tap's molecules end on the line.
    ends: Vec<f64>,
    /// Each tap's lag, and the stretch of one of its molecules: none for Poisson counts.
    taps: Vec<(usize, f64)>,
}

impl SparseTaps {
    fn push(&mut self, lag: usize, law: TapLaw) {
        let (stretch, hazard) = match law {
            TapLaw::Binomial { share, .. } => (-libm::log1p(-share), -law.cumulant(-1.0)),
            TapLaw::Poisson { mean } => (0.0, mean),
        };
        self.ends.push(self.ends.last().unwrap_or(&0.0) + hazard);
        self.taps.push((lag, stretch));
    }

    fn draw(&self, sent: &Bits, slot: usize, random: &mut Random) -> u64 {
        let (mut count, mut point) = (0, 0.0);
        loop {
            point += random.exponential();
            let tap = self.ends.partition_point(|&end| end <= point);
            let Some(&(lag, stretch)) = self.taps.get(tap) else { return count };
            count += u64::from(sent.bit(slot - lag));
            if stretch > 0.0 {
                // A molecule arrives once: go on from the end of its stretch.
                point += (self.ends[tap] - point) % stretch;
            }
        }
    }
}
