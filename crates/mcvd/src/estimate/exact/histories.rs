//! Every history of a word, as a short list of near pasts times a list of sets of far pasts.

use super::grouping::group;
use super::law::Law;
use crate::channel::arrivals::Arrivals;
use crate::channel::tap_law::TapLaw;
use crate::execution::control::Control;
use crate::link::system::System;

/// The sent word and its nearest predecessors are listed up to this many message bits.
const LISTED_BITS: usize = 10;
/// Numbers that the near pasts, or one list of far pasts, may take to store.
const STORED_NUMBERS: usize = 2_500_000;
/// Sets times words that one step of grouping may handle.
const GROUPED_POINTS: usize = 1 << 19;

/// A sent word with its nearest predecessors.
pub(super) struct Prefix<L: Law> {
    pub message: usize,
    pub slots: Vec<L::Part>,
}

/// Far pasts that put about the same interference into each slot of a word.
pub(super) struct Set<L: Law> {
    pub share: f64,
    means: Vec<f64>,
    /// Over the set's pasts: the variance of each slot's mean, and that of their sum.
    variances: Vec<f64>,
    total_variance: f64,
    pub slots: Vec<L::Far>,
}

impl<L: Law> Set<L> {
    /// The mean correlation between the interference in two slots.
    pub fn correlation(&self) -> f64 {
        let apart: f64 = self.variances.iter().sum();
        let together = self.variances.iter().map(|variance| variance.sqrt()).sum::<f64>().powi(2);
        if together > apart {
            ((self.total_variance - apart) / (together - apart)).clamp(0.0, 1.0)
        } else {
            0.0
        }
    }
}

/// A partition of all far pasts.
pub(super) struct Sets<L: Law> {
    pub sets: Vec<Set<L>>,
    /// The largest [`Law::extent`].
    pub extent: u64,
    /// Whether a finer partition can be made, and differs.
    pub refinable: bool,
}

/// What one earlier word puts into each slot: the counts, and their means.
struct Spill<L: Law> {
    slots: Vec<L::Part>,
    means: Vec<f64>,
    /// The share of messages that do just this.
    share: f64,
}

pub(super) struct Histories<L: Law> {
    pub law: L,
    /// Packed words, by packed message.
    pub words: Vec<u64>,
    pub prefixes: Vec<Prefix<L>>,
    /// For each word before the prefix, and then each after it, the farthest first.
    far_words: Vec<Vec<Spill<L>>>,
    most_sets: usize,
    length: usize,
}

impl<L: Law> Histories<L> {
    /// `None` if halted.
    pub fn new(law: L, system: &System, words: Vec<u64>, control: &Control) -> Option<Self> {
        let (length, stride) = (system.layout.length, system.layout.stride);
        let laws: Vec<_> = system.arrivals.laws().collect();
        let Arrivals { lead, background, .. } = system.arrivals;
        // The lag from a position to a slot of the word `depth` words later. A later word reaches
        // back through the precursors.
        let lag = move |depth: isize, position: usize, slot: usize| {
            (slot + lead).checked_add_signed(depth * stride as isize)?.checked_sub(position)
        };
        let spill = |word: u64, depth: isize| {
            let stray =
                (depth == 0 && background > 0.0).then_some(TapLaw::Poisson { mean: background });
            let releases = |slot: usize| {
                let ones = (0..length).filter(move |position| word >> position & 1 == 1);
                let lags = ones.filter_map(move |position| lag(depth, position, slot));
                lags.filter_map(|lag| laws.get(lag).copied()).chain(stray)
            };
            control.go_on()?;
            Some(Spill::<L> {
                slots: (0..length).map(|slot| law.part(releases(slot))).collect(),
                means: (0..length).map(|slot| releases(slot).map(TapLaw::mean).sum()).collect(),
                share: 1.0 / words.len() as f64,
            })
        };

        let most_prefixes = STORED_NUMBERS / (length * law.width(system.arrivals.level_at(0.5)));
        let listed =
            (most_prefixes.max(1).ilog2() as usize).min(LISTED_BITS) / system.layout.message_bits;
        let listed = listed.clamp(1, system.words_in_reach() + 1);
        let own = |(message, &word)| Some(Prefix::<L> { message, slots: spill(word, 0)?.slots });
        let mut prefixes: Vec<_> = words.iter().enumerate().map(own).collect::<Option<_>>()?;
        for depth in 1..listed as isize {
            let earlier: Vec<_> =
                words.iter().map(|&word| spill(word, depth)).collect::<Option<_>>()?;
            let pairs =
                prefixes.iter().flat_map(|prefix| earlier.iter().map(move |spill| (prefix, spill)));
            let join = |(prefix, spill): (&Prefix<L>, &Spill<L>)| {
                let slots =
                    prefix.slots.iter().zip(&spill.slots).map(|(near, far)| law.join(near, far));
                control.go_on().map(|()| Prefix { message: prefix.message, slots: slots.collect() })
            };
            prefixes = pairs.map(join).collect::<Option<_>>()?;
        }

        let distinct_spills = |depth: isize| {
            // The last word in reach is cut short, which makes many words alike.
            let reaches = |&position: &usize| {
                (0..length)
                    .any(|slot| lag(depth, position, slot).is_some_and(|lag| lag < laws.len()))
            };
            let in_reach: u64 = (0..length).filter(reaches).map(|position| 1 << position).sum();
            let mut tails: Vec<_> = words.iter().map(|word| word & in_reach).collect();
            tails.sort_unstable();
            let spill = |alike: &[u64]| {
                let share = alike.len() as f64 / words.len() as f64;
                Some(Spill { share, ..spill(alike[0], depth)? })
            };
            tails.chunk_by(|first, second| first == second).map(spill).collect::<Option<Vec<_>>>()
        };
        let earlier = (listed as isize..=system.words_in_reach() as isize).rev();
        let far_words = earlier.chain(-(system.words_ahead() as isize)..0).map(distinct_spills);
        let far_words = far_words.collect::<Option<_>>()?;
        let far_laws = laws.iter().skip(lead + (listed - 1) * stride + 1).chain(&laws[..lead]);
        let far_mean: f64 = far_laws.map(|law| law.mean()).sum();
        let most_sets =
            (STORED_NUMBERS / (length * 2 * law.width(far_mean))).min(GROUPED_POINTS / words.len());
        Some(Self { law, words, prefixes, far_words, most_sets, length })
    }

    /// The work of [`Self::partition`] for each set, in processor cycles.
    pub fn work_per_set(&self) -> f64 {
        let work = |spill: &Spill<L>| (150 + self.law.width(spill.means[0]).pow(2)) as f64;
        self.far_words.iter().flatten().map(work).sum::<f64>() * self.length as f64
    }

    /// The far pasts in at most `size` sets. They are gathered a word at a time, from the farthest.
    /// `None` if the run is halted; a single set may take the grace that work in progress has.
    pub fn partition(&self, size: usize, control: &Control) -> Option<Sets<L>> {
        let size = size.min(self.most_sets).max(1);
        let slots = (0..self.length).map(|_| self.law.silence()).collect();
        let zeros = || vec![0.0; self.length];
        let mut sets = vec![Set {
            share: 1.0,
            means: zeros(),
            variances: zeros(),
            total_variance: 0.0,
            slots,
        }];
        let mut merged = false;
        for spills in &self.far_words {
            let members: Vec<_> =
                sets.iter().flat_map(|set| spills.iter().map(move |spill| (set, spill))).collect();
            let means: Vec<_> = (members.iter())
                .flat_map(|(set, spill)| {
                    set.means.iter().zip(&spill.means).map(|(far, near)| far + near)
                })
                .collect();
            // Rare pasts cause most deep errors, so they get more sets than their share.
            let weights: Vec<_> =
                members.iter().map(|(set, spill)| (set.share * spill.share).sqrt()).collect();
            merged |= members.len() > size;
            let mut next = Vec::new();
            for indices in group(&means, &weights, size) {
                if size > 1 {
                    control.proceed()?;
                }
                let members = indices.iter().map(|&index| members[index as usize]);
                next.push(self.merge(members, control)?);
            }
            sets = next;
        }
        let extent = sets
            .iter()
            .flat_map(|set| &set.slots)
            .map(|far| self.law.extent(far))
            .max()
            .unwrap_or(0);
        Some(Sets { sets, extent, refinable: merged && size < self.most_sets })
    }

    fn merge<'a>(
        &self,
        members: impl Iterator<Item = (&'a Set<L>, &'a Spill<L>)> + Clone,
        control: &Control,
    ) -> Option<Set<L>>
    where
        L: 'a,
    {
        let share: f64 = members.clone().map(|(set, spill)| set.share * spill.share).sum();
        let members =
            || members.clone().map(|(set, spill)| (set.share * spill.share / share, set, spill));
        let mean = |slot: usize| {
            members().map(|(share, set, spill)| share * (set.means[slot] + spill.means[slot])).sum()
        };
        // Wide counts take long to convolve, and others less than a look at the clock.
        let is_slow = members().any(|(_, set, _)| self.law.extent(&set.slots[0]) > 100);
        let far = |slot: usize| {
            if slot == 0 || is_slow {
                control.go_on()?;
            }
            let parts =
                members().map(|(share, set, spill)| (share, &set.slots[slot], &spill.slots[slot]));
            Some(self.law.merge(&parts.collect::<Vec<_>>()))
        };
        let means: Vec<f64> = (0..self.length).map(mean).collect();
        let (mut variances, mut total_variance) = (vec![0.0; self.length], 0.0);
        for (share, set, spill) in members() {
            let mut total_offset = 0.0;
            for (slot, variance) in variances.iter_mut().enumerate() {
                let offset = set.means[slot] + spill.means[slot] - means[slot];
                *variance += share * (set.variances[slot] + offset * offset);
                total_offset += offset;
            }
            total_variance += share * (set.total_variance + total_offset * total_offset);
        }
        let slots = (0..self.length).map(far).collect::<Option<_>>()?;
        Some(Set { share, means, variances, total_variance, slots })
    }

    /// Each slot of a prefix, set against its threshold.
    pub fn near(&self, prefix: &Prefix<L>, levels: &[f64], sets: &Sets<L>) -> Vec<L::Near> {
        let word = self.words[prefix.message];
        let slots = prefix.slots.iter().zip(levels.iter().cycle()).enumerate();
        slots
            .map(|(slot, (part, &level))| {
                self.law.near(part, level, word >> slot & 1 == 1, sets.extent)
            })
            .collect()
    }

    /// Hands `take` the share of each set and the probabilities that the prefix's slots flip in it.
    pub fn probabilities(
        &self,
        prefix: &Prefix<L>,
        levels: &[f64],
        sets: &Sets<L>,
        mut take: impl FnMut(f64, &[f64]),
    ) {
        let (near, mut probabilities) = (self.near(prefix, levels, sets), Vec::new());
        for set in &sets.sets {
            probabilities.clear();
            probabilities.extend(
                near.iter().zip(&set.slots).map(|(near, far)| self.law.probability(near, far)),
            );
            take(set.share, &probabilities);
        }
    }
}
