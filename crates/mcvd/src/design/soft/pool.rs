//! The words that one round chooses among: the codebook's, and promising ones near them.

use std::collections::HashSet;

use super::bound::{Bound, confusion};
use super::points::Points;
use crate::design::rules::Rules;
use crate::design::word::{distance, ones};
use crate::random::Random;

/// Words of a pool for each of the codebook, and the fewest.
const WORDS_EACH: usize = 4;
const FEWEST_WORDS: usize = 128;
/// Changed words that are drawn for each place in the pool.
const DRAWS_EACH: usize = 2;
/// The share of a word's errors that good messages leave, to set against the price of its ones.
const LABELLED: f32 = 0.4;
/// Pairs are listed up to this far past the squared distance of a usual error.
const REACH: f64 = 9.0;
/// Confusions are tabulated at so many distances.
const BINS: usize = 512;
/// In a word's mean share of the errors: the most that a pair counts for, and the unit that makes
/// sums of pairs exact.
const HEAVIEST: f64 = 100.0;
const UNIT: f64 = 1.0 / 1024.0;

pub(super) struct Pool {
    /// Those of the codebook come first, by message.
    pub words: Vec<u32>,
    /// Of each word's ones.
    pub prices: Vec<f32>,
    /// For each word: the near ones, and how often the two are confused. With the messages that
    /// they start with, the codebook's pairs sum to about its size.
    pub neighbours: Vec<Vec<(u32, f32)>>,
    points: Points,
    confusions: Confusions,
}

struct Confusions {
    reach: f32,
    bins: Vec<f32>,
}

impl Confusions {
    fn at(&self, distance: f32) -> f32 {
        let bin = (distance / self.reach * BINS as f32) as usize;
        if distance < self.reach { self.bins[bin.min(BINS - 1)] } else { 0.0 }
    }
}

impl Pool {
    pub fn size(rules: &Rules) -> usize {
        (WORDS_EACH * rules.size()).max(FEWEST_WORDS).min(1 << rules.length.min(30))
    }

    /// Distances are shrunk until the nearest has a square of at most `sharpest`, since errors that
    /// differ by many orders of magnitude leave annealing nothing to trade.
    pub fn new(
        rules: &Rules,
        (codebook, bound): (&[u32], &Bound),
        earlier: &[u32],
        sharpest: f64,
        random: &mut Random,
    ) -> Self {
        let (level, shrink) = (random.level(), (sharpest / bound.nearest).min(1.0));
        let errors = bound.errors(codebook, shrink);
        let reach = ((errors.usual + REACH) / shrink).min(bound.crowded);
        let bin = |bin: usize| {
            let distance = shrink * reach * (bin as f64 + 0.5) / BINS as f64;
            let share = confusion(distance, shrink * bound.nearest) / errors.bits;
            (((share * codebook.len() as f64).min(HEAVIEST) / UNIT).round() * UNIT) as f32
        };
        let confusions = Confusions { reach: reach as f32, bins: (0..BINS).map(bin).collect() };
        // A systematic word pays for its message whichever is chosen.
        let fixed = if rules.systematic { codebook.len() as u32 - 1 } else { 0 };
        let price = |word: u32| ones(word & !fixed).map(|at| errors.prices[at]).sum::<f32>();

        let (profiles, size) = (bound.profiler.at(&bound.densities), Self::size(rules));
        let offered = offered(rules, codebook, earlier, DRAWS_EACH * size, random);
        // The sum over the codebook, and the largest term: that of the word which it would replace.
        let mut crowds = vec![[0.0f32; 2]; offered.len()];
        let within = (level, confusions.reach);
        profiles.of(&offered).near(&profiles.of(codebook), within, |word, _, distance| {
            let ([sum, largest], confusion) = (crowds[word], confusions.at(distance));
            crowds[word] = [sum + confusion, largest.max(confusion)];
            confusions.reach
        });
        let scale = LABELLED * (errors.bits / errors.words) as f32;
        let cost =
            |(word, [sum, largest]): (u32, [f32; 2])| (scale * (sum - largest) + price(word), word);
        let mut ranked: Vec<_> = offered.into_iter().zip(crowds).map(cost).collect();
        ranked.sort_by(|one, other| one.0.total_cmp(&other.0));
        let best = ranked.into_iter().map(|(_, word)| word);
        let words: Vec<_> = codebook.iter().copied().chain(best).take(size).collect();

        let (points, mut neighbours) = (profiles.of(&words), vec![Vec::new(); words.len()]);
        points.pairs(within, |first, second, distance| {
            let confusion = confusions.at(distance);
            neighbours[first].push((second as u32, confusion));
            neighbours[second].push((first as u32, confusion));
        });
        let prices = words.iter().map(|&word| price(word)).collect();
        Self { words, prices, neighbours, points, confusions }
    }

    /// As it is listed among the neighbours, or 0.
    pub fn confusion(&self, first: usize, second: usize) -> f32 {
        self.confusions.at(self.points.distance(first, second))
    }
}

/// The earlier pool and changed words of the codebook, where the rules let them replace a word.
fn offered(
    rules: &Rules,
    codebook: &[u32],
    earlier: &[u32],
    draws: usize,
    random: &mut Random,
) -> Vec<u32> {
    let mut seen: HashSet<_> = codebook.iter().copied().collect();
    let fits = |&word: &u32| {
        let too_near = codebook.iter().filter(|&&own| distance(word, own) < rules.min_distance);
        distance(word, 0) <= rules.max_weight && (rules.min_distance == 1 || too_near.count() <= 1)
    };
    let drawn =
        (0..draws).map(|_| changed(codebook[random.below(codebook.len())], rules.length, random));
    earlier.iter().copied().chain(drawn).filter(|&word| seen.insert(word)).filter(fits).collect()
}

/// Adds, drops, shifts or moves a 1, and as likely as not does so again.
fn changed(mut word: u32, length: usize, random: &mut Random) -> u32 {
    loop {
        let (any, weight) = (random.below(length), distance(word, 0));
        let own = ones(word).nth(random.below(weight.max(1))).unwrap_or(any);
        let without = word & !(1 << own);
        word = match random.below(8) {
            0 => without,
            1 => without | 1 << any,
            2 => without | 1 << own.saturating_sub(1),
            3 => without | 1 << (own + 1).min(length - 1),
            _ => word ^ 1 << any,
        };
        if random.below(2) == 0 {
            return word;
        }
    }
}
