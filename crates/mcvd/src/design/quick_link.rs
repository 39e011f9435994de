//! A link as the search sees it: quick enough to judge a codebook in microseconds.
//!
//! The nearest earlier words are listed, one past in each lane of a vector. Those before them
//! count by their mean and variance.

use std::array::from_fn;

use super::tail::Cumulants;
use super::word::{LONGEST, ones};
use crate::channel::Counts;
use crate::link::Link;
use crate::link::system::System;

/// Pasts that are told apart.
pub(super) const PASTS: usize = 16;
/// Gauss–Hermite nodes and weights for the interference of far words, which all slots share.
const SWELLS: [(f64, f64); 3] =
    [(0.0, 2.0 / 3.0), (-1.732_050_807_568_877, 1.0 / 6.0), (1.732_050_807_568_877, 1.0 / 6.0)];
/// The lanes that follow that shared swell too.
pub(super) const FINE_PASTS: usize = PASTS * SWELLS.len();

/// Each cumulant in each slot of a word, for one molecule a 1.
pub(super) type Spill = [[f64; LONGEST]; 3];
const NO_SPILL: Spill = [[0.0; LONGEST]; 3];

#[derive(Clone)]
pub(super) struct QuickLink {
    pub length: usize,
    /// Whether counts are whole numbers.
    pub whole: bool,
    pub noise_variance: f64,
    /// For the word itself and each listed one before it: the spill of a 1 at each position.
    near: Vec<Vec<Spill>>,
    /// The same for all other words together.
    far: Vec<Spill>,
    /// For each pair of positions: what their covariance adds to the variance of each slot.
    far_pairs: Vec<[f64; LONGEST]>,
    /// The molecules for a 1, by the number of ones in the codebook.
    molecules: Vec<f64>,
    /// Likewise the background and the steady tail, and their third cumulant over their mean.
    steady: (Vec<f64>, f64),
}

/// What earlier words and the noise put into each slot.
pub(super) struct Pasts<const LANES: usize> {
    pub molecules: f64,
    pub shares: [f64; LANES],
    pub slots: [[[f64; LANES]; 3]; LONGEST],
    /// For each slot, the lanes of least and of most interference.
    pub extremes: [[usize; 2]; LONGEST],
}

impl QuickLink {
    /// Of the system's code, only the size matters.
    pub fn new(link: &Link, system: &System) -> Self {
        let System { arrivals, layout, .. } = system;
        let (length, size) = (layout.length, 1usize << layout.message_bits);
        let cumulants = |&share: &f64| match arrivals.counts {
            Counts::Poisson => [share; 3],
            Counts::Gaussian => [share, share * (1.0 - share), 0.0],
            _ => [share, share * (1.0 - share), share * (1.0 - share) * (1.0 - 2.0 * share)],
        };
        let taps: Vec<Cumulants> = arrivals.taps.iter().map(cumulants).collect();
        let spills = |depth: isize| -> Vec<Spill> {
            let tap = |slot: usize, position| {
                let arrival =
                    (slot + arrivals.lead).checked_add_signed(depth * layout.stride as isize);
                let lag = arrival.and_then(|arrival| arrival.checked_sub(position));
                lag.and_then(|lag| taps.get(lag)).copied().unwrap_or_default()
            };
            (0..length).map(|at| from_fn(|order| from_fn(|slot| tap(slot, at)[order]))).collect()
        };

        let listed = (PASTS.ilog2() as usize / layout.message_bits).max(1);
        let (mut far, mut far_pairs) =
            (vec![NO_SPILL; length], vec![[0.0; LONGEST]; length * length]);
        let later = -(system.words_ahead() as isize)..0;
        for word in
            (listed as isize + 1..=system.words_in_reach() as isize).chain(later).map(spills)
        {
            far.iter_mut().zip(&word).for_each(|(sum, spill)| add(sum, spill, 1.0));
            for (pair, sums) in far_pairs.iter_mut().enumerate() {
                let (first, second) = (&word[pair / length][0], &word[pair % length][0]);
                (0..length).for_each(|slot| sums[slot] += first[slot] * second[slot]);
            }
        }
        let sent = |ones: usize| link.molecules_for_weight(ones.max(1) as f64 / size as f64);
        // The system's tail is that of its own code, and goes with the molecules that a code sends.
        let tail = (arrivals.background - link.background_used()).max(0.0)
            / (arrivals.molecules as f64 * system.code.mean_weight());
        let steady = |ones: usize| {
            link.background_used() + tail * sent(ones).max(1.0) * ones as f64 / size as f64
        };
        Self {
            steady: (
                (0..=size * length).map(steady).collect(),
                f64::from(u8::from(arrivals.counts != Counts::Gaussian)),
            ),
            length,
            whole: arrivals.is_whole(),
            noise_variance: arrivals.noise_variance,
            near: (0..=listed as isize).map(spills).collect(),
            far,
            far_pairs,
            molecules: (0..=size * length).map(|ones| sent(ones).max(1.0)).collect(),
        }
    }

    pub fn molecules(&self, words: &[u16]) -> f64 {
        self.molecules[all_ones(words)]
    }

    /// The mean count that every slot gets.
    pub fn steady(&self, words: &[u16]) -> f64 {
        self.steady.0[all_ones(words)]
    }

    /// The share of a release that arrives within its word and those listed after it.
    pub fn arriving_share(&self) -> f64 {
        self.near.iter().flat_map(|word| &word[0][0][..self.length]).sum()
    }

    /// What a word puts into the one that is `depth` words later.
    pub fn spill(&self, word: u16, depth: usize) -> Spill {
        let mut sum = NO_SPILL;
        ones(word).for_each(|position| add(&mut sum, &self.near[depth][position], 1.0));
        sum
    }

    pub fn pasts<const LANES: usize>(&self, words: &[u16]) -> Pasts<LANES> {
        let (molecules, steady) = (self.molecules(words), self.steady(words));
        let (far, far_variances) = self.far_words(words);
        let mut listed = vec![far];
        for depth in 1..self.near.len() {
            let longer = |word: u16| {
                let spill = self.spill(word, depth);
                listed.iter().map(move |later| {
                    let mut sum = *later;
                    add(&mut sum, &spill, 1.0);
                    sum
                })
            };
            listed = words.iter().copied().flat_map(longer).collect();
        }
        let mut heaviest_first: Vec<_> = listed.iter().collect();
        heaviest_first.sort_by(|first, second| second[0][0].total_cmp(&first[0][0]));

        let swells: &[_] = if LANES == FINE_PASTS { &SWELLS } else { &[(0.0, 1.0)] };
        let groups = grouped(&heaviest_first, LANES / swells.len());
        let mut pasts = Pasts {
            molecules,
            shares: [0.0; LANES],
            slots: [[[0.0; LANES]; 3]; LONGEST],
            extremes: [[0; 2]; LONGEST],
        };
        for (group, members) in groups.iter().enumerate() {
            let (mut centre, part) = (NO_SPILL, 1.0 / members.len() as f64);
            members.iter().for_each(|member| add(&mut centre, member, part));
            for (slot, [means, variances, thirds]) in
                pasts.slots[..self.length].iter_mut().enumerate()
            {
                let square = |member: &&Spill| (member[0][slot] - centre[0][slot]).powi(2);
                let within = part * members.iter().map(square).sum::<f64>();
                let (swelling, unfollowed) = match swells.len() {
                    1 => (0.0, within + far_variances[slot]),
                    _ => (far_variances[slot].sqrt(), within),
                };
                for (lane, (node, _)) in (group * swells.len()..).zip(swells) {
                    let growth = (1.0 + node * swelling / (centre[0][slot] + 1e-300)).max(0.0);
                    let [mean, variance, third] =
                        centre.map(|order| molecules * growth * order[slot]);
                    means[lane] = mean + steady;
                    variances[lane] = variance
                        + molecules * molecules * unfollowed
                        + self.noise_variance
                        + steady;
                    thirds[lane] = third + steady * self.steady.1;
                }
            }
            for (lane, (_, weight)) in (group * swells.len()..).zip(swells) {
                pasts.shares[lane] = weight * members.len() as f64 / listed.len() as f64;
            }
        }
        for (extremes, [means, ..]) in pasts.extremes.iter_mut().zip(&pasts.slots).take(self.length)
        {
            for lane in 1..groups.len() * swells.len() {
                extremes[0] = if means[lane] < means[extremes[0]] { lane } else { extremes[0] };
                extremes[1] = if means[lane] > means[extremes[1]] { lane } else { extremes[1] };
            }
        }
        pasts
    }

    /// The mean spill of the words that are not listed, and the variance of its first cumulant.
    fn far_words(&self, words: &[u16]) -> (Spill, [f64; LONGEST]) {
        let (mut together, part) = ([[0.0; LONGEST]; LONGEST], 1.0 / words.len() as f64);
        for &word in words {
            ones(word)
                .for_each(|first| ones(word).for_each(|second| together[first][second] += part));
        }
        let (mut mean, mut variances) = (NO_SPILL, [0.0; LONGEST]);
        for (first, pairs) in self.far_pairs.chunks(self.length).enumerate() {
            add(&mut mean, &self.far[first], together[first][first]);
            for (second, pair) in pairs.iter().enumerate() {
                let covariance =
                    together[first][second] - together[first][first] * together[second][second];
                variances.iter_mut().zip(pair).for_each(|(sum, pair)| *sum += covariance * pair);
            }
        }
        (mean, variances.map(|variance: f64| variance.max(0.0)))
    }
}

fn all_ones(words: &[u16]) -> usize {
    words.iter().map(|word| word.count_ones() as usize).sum()
}

/// Cuts sorted pasts into groups of like interference. A group that straddled two kinds of past
/// would get a wide normal law, and the search would learn to game where the cuts fall.
fn grouped<'a, 'b>(heaviest_first: &'a [&'b Spill], most: usize) -> Vec<&'a [&'b Spill]> {
    if heaviest_first.len() <= most {
        return heaviest_first.chunks(1).collect();
    }
    let ends = |group: &[&Spill]| [group[0][0][0], group[group.len() - 1][0][0]];
    // Heavy pasts cause most errors, so their groups are the narrowest.
    let need = |group: &[&Spill]| {
        let [most, least] = ends(group);
        (most - least) * most.sqrt()
    };
    let mut groups = vec![heaviest_first];
    while groups.len() < most {
        let widest = groups.iter_mut().max_by(|first, second| need(first).total_cmp(&need(second)));
        let widest = widest.expect("there is a group");
        let [most, least] = ends(widest);
        let cut = widest.partition_point(|past| past[0][0] > 0.5 * (most + least));
        if cut == 0 {
            break;
        }
        let lighter = widest.split_off(cut..).expect("the cut is inside");
        groups.push(lighter);
    }
    groups
}

#[inline]
fn add(sum: &mut Spill, spill: &Spill, times: f64) {
    let terms = spill.as_flattened();
    sum.as_flattened_mut().iter_mut().zip(terms).for_each(|(sum, term)| *sum += times * term);
}
