//! The union bound of a codebook, and how it changes with the density of ones.

use fearless_simd::Level;

use super::profile::Profiler;

/// A word's nearest rivals are counted, and no more: where errors are common, the far ones would
/// swamp the bound with errors that nearer ones have taken already.
const RIVALS: usize = 32;
/// Pairs that tell the prices.
const SAMPLED_PAIRS: usize = 192;
const DENSITY_STEP: f64 = 0.002;

fn log_confusion(squared: f64) -> f64 {
    libm::log(confusion(squared, squared)) - 0.5 * squared
}

/// Q(d) for a squared distance, within 1.2% (Börjesson and Sundberg) and but for a constant factor.
/// It is divided by e^(−offset / 2), to keep it within the range of numbers.
pub(super) fn confusion(squared: f64, offset: f64) -> f64 {
    libm::exp(0.5 * (offset - squared)) / (0.661 * squared.sqrt() + 0.339 * (squared + 5.51).sqrt())
}

/// A codebook on one link.
pub(super) struct Bound<'a> {
    pub profiler: &'a Profiler,
    pub densities: Vec<f64>,
    /// Two messages and the squared distance of their words.
    pairs: Vec<(usize, usize, f64)>,
    pub nearest: f64,
    /// The squared distance within which half of the words have all the rivals that are counted.
    pub crowded: f64,
    /// ln B, but for a constant.
    pub loss: f64,
}

/// The errors of a codebook, were all squared distances shrunk by some factor.
pub(super) struct Errors {
    /// The sum over unordered pairs, in units of [`confusion`] with the nearest as its offset.
    pub bits: f64,
    pub words: f64,
    /// The mean shrunk squared distance of an error.
    pub usual: f64,
    /// What a 1 at each position of one word adds to ln B, times the number of words.
    pub prices: Vec<f32>,
}

impl<'a> Bound<'a> {
    pub fn new(profiler: &'a Profiler, words: &[u32], level: Level) -> Self {
        let densities = profiler.densities(words);
        let points = profiler.at(&densities).of(words);
        // Each word's rivals, nearest first.
        let mut rivals = vec![Vec::<(f32, usize)>::new(); words.len()];
        let reach = |own: &[(f32, usize)]| own.get(RIVALS - 1).map_or(f32::MAX, |last| last.0);
        points.near(&points, (level, f32::MAX), |message, other, distance| {
            let own = &mut rivals[message];
            if other != message {
                own.insert(own.partition_point(|rival| rival.0 <= distance), (distance, other));
                own.truncate(RIVALS);
            }
            reach(own)
        });
        let mut reaches: Vec<_> = rivals.iter().map(|own| reach(own)).collect();
        let crowded = f64::from(*reaches.select_nth_unstable_by(words.len() / 2, f32::total_cmp).1);
        let pairs = rivals.iter().enumerate().flat_map(|(message, own)| {
            own.iter().map(move |&(distance, other)| (message, other, f64::from(distance)))
        });
        let pairs: Vec<_> = pairs.collect();
        let nearest = pairs.iter().map(|pair| pair.2).fold(f64::INFINITY, f64::min);
        let sum: f64 = pairs.iter().map(|pair| wrong_bits(pair) * confusion(pair.2, nearest)).sum();
        let loss = match profiler.affords(&densities) {
            true => libm::log(sum) - 0.5 * nearest,
            false => f64::INFINITY,
        };
        Self { profiler, densities, pairs, nearest, crowded, loss }
    }

    pub fn errors(&self, words: &[u32], shrink: f64) -> Errors {
        let share = |pair: &(_, _, f64)| 0.5 * confusion(shrink * pair.2, shrink * self.nearest);
        let shares: Vec<_> = self.pairs.iter().map(share).collect();
        let weighed = || self.pairs.iter().zip(&shares);
        let bits: f64 = weighed().map(|(pair, share)| share * wrong_bits(pair)).sum();
        let total: f64 = shares.iter().sum();
        let usual = weighed().map(|(pair, share)| share * shrink * pair.2).sum::<f64>() / total;

        // Evenly spaced draws, by each pair's share of the wrong bits.
        let (mut sampled, mut draws, mut due) = (Vec::new(), Vec::new(), 0.5);
        for (pair, share) in weighed() {
            due += share * wrong_bits(pair) / bits * SAMPLED_PAIRS as f64;
            if due >= 1.0 {
                sampled.extend([words[pair.0], words[pair.1]]);
                draws.push(due.floor());
                due = due.fract();
            }
        }
        let loss = |densities: &[f64]| {
            let points = self.profiler.at(densities).of(&sampled);
            let of_pair = |(pair, draws): (usize, &f64)| {
                draws * log_confusion(shrink * f64::from(points.distance(2 * pair, 2 * pair + 1)))
            };
            draws.iter().enumerate().map(of_pair).sum::<f64>() / SAMPLED_PAIRS as f64
        };
        let unchanged = loss(&self.densities);
        let price = |position: usize| {
            let mut densities = self.densities.clone();
            densities[position] += DENSITY_STEP;
            ((loss(&densities) - unchanged) / DENSITY_STEP) as f32
        };
        Errors { bits, words: total, usual, prices: (0..self.densities.len()).map(price).collect() }
    }
}

fn wrong_bits(&(message, other, _): &(usize, usize, f64)) -> f64 {
    f64::from((message ^ other).count_ones())
}
