//! The probability that each slot of a word flips, to a few percent, by one look-up.
//!
//! The slot's own release and the two strongest others pick a row, and the mean of all the rest a
//! cell. One sum over the sent bits gives the place of both.

use super::inversion::Count;
use crate::bits::Bits;
use crate::channel::Counts;
use crate::channel::arrivals::{Arrivals, normal_sides};
use crate::channel::tap_law::TapLaw;

const ROW_TAPS: usize = 3;
const CELLS: usize = 256;
/// Places are summed in parts of a cell.
const PER_CELL: u16 = 16;
/// If a word has more thresholds than this, each is taken as the nearest of so many.
const MOST_LEVELS: usize = 24;
/// The last taps are taken at their mean while they move a count by less than this many deviations.
const BLUR: f64 = 0.03;
/// No flip is taken as impossible, which would leave its failures out.
const LEAST_PROBABILITY: f64 = 1e-290;

pub(super) struct FlipTable {
    places: Vec<[[u16; 8]; 256]>,
    lead: usize,
    /// By position in the word, where the rows of its threshold start.
    starts: Vec<u32>,
    probabilities: Vec<f64>,
}

impl FlipTable {
    /// `levels` has a threshold for each position.
    pub fn new(arrivals: &Arrivals, levels: &[f64]) -> Self {
        let (laws, lead) = (Vec::from_iter(arrivals.laws()), arrivals.lead);
        let mut rest: Vec<_> = laws.iter().map(|law| law.mean()).collect();
        let mut strongest = Vec::from_iter(0..laws.len());
        strongest.sort_by(|&a, &b| (b == lead).cmp(&(a == lead)).then(rest[b].total_cmp(&rest[a])));
        strongest.truncate(ROW_TAPS);
        strongest.iter().for_each(|&lag| rest[lag] = 0.0);
        let total: f64 = rest.iter().sum();
        let cells = if total > 0.0 { CELLS } else { 1 };
        let (step, squares) = (total / (CELLS - 1) as f64, rest.iter().map(|mean| mean * mean));
        // The rest varies as one release does whose share is the mean of theirs.
        let share = squares.sum::<f64>() / (total * arrivals.molecules as f64);

        let probability = |level: f64, place: usize| {
            let (row, mean) = (place / cells, ((place % cells) as f64).max(0.3) * step);
            let molecules = (mean / share).max(8.0 * level.abs()).max(mean).ceil().max(1.0);
            let sent = strongest.iter().enumerate().filter(|(bit, _)| row >> bit & 1 == 1);
            let mut parts: Vec<_> = sent.map(|(_, &lag)| laws[lag]).collect();
            parts.push(match arrivals.counts {
                Counts::Poisson => TapLaw::Poisson { mean },
                _ => TapLaw::Binomial { molecules: molecules as u64, share: mean / molecules },
            });
            parts.push(TapLaw::Poisson { mean: arrivals.background });
            sides(arrivals, &parts, level)[1 - row % 2].max(LEAST_PROBABILITY)
        };
        let (tabled, size) = (tabled_levels(levels), cells << strongest.len());
        let start = |level: &f64| {
            let index = tabled.windows(2).filter(|pair| pair[0] + pair[1] < 2.0 * level).count();
            (index * size) as u32
        };
        let places = tabled.iter().flat_map(|&level| (0..size).map(move |place| (level, place)));
        let probabilities = places.map(|(level, place)| probability(level, place)).collect();

        let mut weights: Vec<_> =
            rest.iter().map(|&mean| if mean > 0.0 { mean / step } else { 0.0 }).collect();
        strongest.iter().enumerate().for_each(|(bit, &lag)| weights[lag] = (cells << bit) as f64);
        let (mut offset, mut blur) = (0.5, (2.0 * BLUR * arrivals.spread_near(levels[0])).powi(2));
        for (lag, mean) in rest.iter().enumerate().rev() {
            blur -= mean * mean;
            if blur <= 0.0 || strongest.contains(&lag) {
                break;
            }
            offset += 0.5 * weights.pop().unwrap_or(0.0);
        }
        let starts = levels.iter().map(start).collect();
        Self { places: place_tables(&weights, offset), lead, starts, probabilities }
    }

    /// For the word whose first slot is given.
    pub fn fill(&self, sent: &Bits, first: usize, bytes: &mut Vec<u8>, flips: &mut Vec<f64>) {
        let (reach, blocks) = (self.places.len(), self.starts.len().div_ceil(8));
        let oldest = first + self.lead + 8 - 8 * reach;
        bytes.clear();
        bytes.extend((0..reach + blocks - 1).map(|byte| sent.get(oldest + 8 * byte, 8) as u8));
        flips.resize(self.starts.len(), 0.0);
        let last = self.probabilities.len() - 1;
        let blocks = flips.chunks_mut(8).zip(self.starts.chunks(8)).zip(bytes.windows(reach));
        for ((flips, starts), bytes) in blocks {
            let mut places = [0u16; 8];
            for (table, &byte) in self.places.iter().zip(bytes) {
                let added = &table[usize::from(byte)];
                places = std::array::from_fn(|slot| places[slot].wrapping_add(added[slot]));
            }
            for ((flip, &start), place) in flips.iter_mut().zip(starts).zip(places) {
                *flip =
                    self.probabilities[((start + u32::from(place / PER_CELL)) as usize).min(last)];
            }
        }
    }
}

/// For each byte of sent bits that reaches a block of eight slots, the oldest first: what each of
/// its values adds to their places, given the weight of each lag.
fn place_tables(weights: &[f64], offset: f64) -> Vec<[[u16; 8]; 256]> {
    let table = |back: usize| {
        std::array::from_fn(|value| {
            std::array::from_fn(|slot| {
                let ones = (0..8).filter(|bit| value >> bit & 1 == 1);
                let added = ones.filter_map(|bit| weights.get((8 * back + slot).checked_sub(bit)?));
                let sum = added.sum::<f64>() + if back == 0 { offset } else { 0.0 };
                (sum * f64::from(PER_CELL)).round() as u16
            })
        })
    };
    (0..=(weights.len() - 1).div_ceil(8)).rev().map(table).collect()
}

/// The probability that a count of these parts lies below the level, and that it reaches it.
pub(super) fn sides(arrivals: &Arrivals, parts: &[TapLaw], level: f64) -> [f64; 2] {
    let noise_variance = arrivals.noise_variance;
    if arrivals.counts != Counts::Gaussian {
        return Count { parts, noise_variance }.sides(level);
    }
    let variance: f64 = parts.iter().map(|law| law.variance()).sum();
    normal_sides(parts.iter().map(|law| law.mean()).sum(), variance + noise_variance, level)
}

/// In rising order.
fn tabled_levels(levels: &[f64]) -> Vec<f64> {
    let mut tabled = levels.to_vec();
    tabled.sort_by(f64::total_cmp);
    tabled.dedup();
    let (count, last) = (tabled.len().min(MOST_LEVELS), tabled.len() - 1);
    (0..count).map(|index| tabled[index * last / (count - 1).max(1)]).collect()
}
