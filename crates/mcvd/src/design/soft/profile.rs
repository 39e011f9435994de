//! A link as the search sees it: where each word lies, given the density of ones in the code.

use std::ops::Range;

use super::points::Points;
use crate::design::word::ones;
use crate::error::Result;
use crate::link::physical::PhysicalLink;
use crate::link::system::System;
use crate::link::{Budget, Link};
use crate::receiver::Receiver;

/// Errors come mostly where the other words interfere more than on average: by so many deviations.
const SWELL: f64 = 0.5;
/// Keeps counts without any spread at a finite distance.
const LEAST_VARIANCE: f64 = 0.05;
/// Taps with this share of the strongest shape a profile. Weaker ones before them are left out.
const STRONG: f64 = 0.3;
const FAINT: f64 = 0.01;
/// The most coordinates for the strong taps past a word's end. Each later one sums twice as many
/// counts as the one before.
const MOST_STRONG: usize = 16;
const TAIL_COORDINATES: u32 = 5;

/// What one molecule for a 1 at one position adds to one count.
#[derive(Clone, Copy, Default)]
struct Reach {
    /// The mean and the variance, from the word itself.
    own: [f64; 2],
    /// From all other words: the variance, and the squared means where the receiver knows the bits
    /// and where it does not.
    variance: f64,
    known: f64,
    unknown: f64,
}

pub(super) struct Profiler {
    pub length: usize,
    /// By count, then by position.
    reaches: Vec<Reach>,
    /// The counts of each coordinate.
    groups: Vec<Range<usize>>,
    /// For a 1, or for a whole word where the budget shares them among its ones.
    molecules: f64,
    is_shared: bool,
    /// The variance of the noise and the background, and the tail's for each molecule of a word.
    steady: f64,
    tail: f64,
}

/// The same for one density of ones at each position.
pub(super) struct Profiles<'a> {
    groups: &'a [Range<usize>],
    /// Of each count without the word.
    variances: Vec<f32>,
    /// The means and the variances that a 1 adds: by position, then by count.
    pulses: Vec<[f32; 2]>,
}

impl Profiler {
    /// Of the link's code, only the size matters.
    pub fn new(link: &Link) -> Result<Self> {
        let System { arrivals, layout, code } = PhysicalLink::of(link)?.actual;
        let (length, sent) = (layout.length, arrivals.molecules as f64);
        let taps: Vec<_> = arrivals.moments().map(|tap| tap.map(|moment| moment / sent)).collect();
        let is_sequence = link.receiver() == Receiver::Sequence;
        // Counts are numbered from the first that the word reaches.
        let (first, groups) = match is_sequence && !link.refresh() {
            true => whole_reach(&taps, length),
            false => (arrivals.lead, (0..length).map(|count| count..count + 1).collect()),
        };
        let reach = |count: usize, position: usize| {
            let (mut reach, own_lag) = (Reach::default(), (first + count).checked_sub(position));
            let least_lag = (first + count + layout.stride - position) % layout.stride;
            for (lag, &[mean, variance]) in
                taps.iter().enumerate().skip(least_lag).step_by(layout.stride)
            {
                if Some(lag) == own_lag {
                    reach.own = [mean, variance];
                    continue;
                }
                reach.variance += variance;
                match is_sequence || Some(lag) > own_lag {
                    true => reach.known += mean * mean,
                    false => reach.unknown += mean * mean,
                }
            }
            reach
        };
        let counts = groups.last().map_or(0, |group| group.end);
        let is_shared = link.budget() != Budget::Peak;
        Ok(Self {
            length,
            reaches: (0..counts * length).map(|at| reach(at / length, at % length)).collect(),
            groups,
            molecules: if is_shared { link.molecules_for_weight(1.0) } else { sent },
            is_shared,
            steady: LEAST_VARIANCE + arrivals.noise_variance + link.background_used(),
            tail: (arrivals.background - link.background_used()).max(0.0)
                / (sent * code.mean_weight()),
        })
    }

    pub fn densities(&self, words: &[u32]) -> Vec<f64> {
        let mut densities = vec![0.0; self.length];
        for position in words.iter().flat_map(|&word| ones(word)) {
            densities[position] += 1.0 / words.len() as f64;
        }
        densities
    }

    /// Whether the budget leaves a 1 any molecule.
    pub fn affords(&self, densities: &[f64]) -> bool {
        !self.is_shared || self.molecules > 0.5 * densities.iter().sum::<f64>() + 1e-9
    }

    pub fn at(&self, densities: &[f64]) -> Profiles<'_> {
        let weight: f64 = densities.iter().sum();
        let molecules = if self.is_shared { self.molecules / weight } else { self.molecules };
        let variance = |reaches: &[Reach]| {
            let (mut variance, mut known) = (self.steady + self.tail * molecules * weight, 0.0);
            for (reach, density) in reaches.iter().zip(densities) {
                let spread = molecules * molecules * (density * (1.0 - density)).max(0.0);
                variance += molecules * density * reach.variance + spread * reach.unknown;
                known += spread * reach.known;
            }
            (variance + SWELL * known.sqrt()) as f32
        };
        let pulse = |position: usize| self.reaches[position..].iter().step_by(self.length);
        let pulses = (0..self.length).flat_map(pulse);
        Profiles {
            groups: &self.groups,
            variances: self.reaches.chunks(self.length).map(variance).collect(),
            pulses: pulses.map(|reach| reach.own.map(|own| (molecules * own) as f32)).collect(),
        }
    }
}

/// The first count that a word matters to, and from there the counts of each coordinate.
fn whole_reach(taps: &[[f64; 2]], length: usize) -> (usize, Vec<Range<usize>>) {
    let strongest = taps.iter().map(|[mean, _]| *mean).fold(0.0, f64::max);
    let first = taps.iter().position(|[mean, _]| *mean >= FAINT * strongest).unwrap_or(0);
    let last = taps.iter().rposition(|[mean, _]| *mean >= STRONG * strongest).unwrap_or(first);
    let width = (last - first).div_ceil(MOST_STRONG).max(1).min(length);
    let strong = (length + last - first).div_ceil(width).min(length + MOST_STRONG);
    let widths = std::iter::repeat_n(width, strong);
    let widths = widths.chain((0..TAIL_COORDINATES).map(|doubled| width << doubled));
    let groups = widths.scan(0, |end, width| {
        *end += width;
        Some(*end - width..*end)
    });
    (first, groups.take_while(|group| first + group.start + 1 < length + taps.len()).collect())
}

impl Profiles<'_> {
    pub fn of(&self, words: &[u32]) -> Points {
        let counts = self.variances.len();
        let deviations: Vec<_> = self.variances.iter().map(|variance| variance.sqrt()).collect();
        let (mut sums, mut profile) = (vec![[0.0; 2]; counts], vec![0.0; counts]);
        let scales: Vec<_> =
            self.groups.iter().map(|it| (it.len() as f32).sqrt().recip()).collect();
        let mut rows = Vec::with_capacity(words.len() * self.groups.len());
        for &word in words {
            sums.iter_mut().zip(&self.variances).for_each(|(sum, &own)| *sum = [0.0, own]);
            for position in ones(word) {
                let pulse = self.pulses[position * counts..].as_flattened();
                sums.as_flattened_mut().iter_mut().zip(pulse).for_each(|(sum, add)| *sum += add);
            }
            for ((at, [mean, variance]), quiet) in profile.iter_mut().zip(&sums).zip(&deviations) {
                *at = mean / (variance.sqrt() + quiet);
            }
            let groups = self.groups.iter().zip(&scales);
            rows.extend(groups.map(|(it, scale)| scale * profile[it.clone()].iter().sum::<f32>()));
        }
        Points::new(rows, self.groups.len())
    }
}
