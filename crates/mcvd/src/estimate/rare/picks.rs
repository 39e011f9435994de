//! The flips that are forced on a word, and their share in each failure that contains them.
//!
//! Imagine the flips of a failed word taken one by one, each in proportion to its rough
//! probability, and from among those that would spoil the word at once if there are any, until the
//! word is spoilt. The probability of each such order is its share. The shares sum to 1, so every
//! failure counts once.

use super::tails::rough_exp;
use crate::random::Random;

#[derive(Clone, Copy)]
pub(super) struct Pick {
    /// Among the slots that decide the word.
    pub position: usize,
    /// A bit for each position whose flip would have spoilt the word at this step, where that
    /// was looked into.
    pub spoilers: u64,
}

#[derive(Clone, Default)]
pub(super) struct Picks {
    pub order: Vec<Pick>,
    /// For each slot, the rough probability of its flip, in units of `exp(log_unit)`.
    pub probabilities: Vec<f64>,
    pub log_unit: f64,
    /// ln of the probability to make these picks.
    pub log_probability: f64,
}

fn positions(mask: u64) -> impl Iterator<Item = usize> + Clone {
    std::iter::successors(Some(mask), |mask| Some(mask & mask.wrapping_sub(1)))
        .take_while(|&mask| mask != 0)
        .map(|mask| mask.trailing_zeros() as usize)
}

impl Picks {
    /// The factors of the picks' share. `present` holds the probability of each other flip of the
    /// failure, and 0 elsewhere; it is used up.
    pub fn shares<'a>(&'a self, present: &'a mut [f64]) -> impl Iterator<Item = f64> + 'a {
        let mut total: f64 = present.iter().sum();
        self.order.iter().rev().map(move |&Pick { position, spoilers }| {
            let own = self.probabilities[position];
            present[position] = own;
            total += own;
            let spoiling: f64 = positions(spoilers).map(|position| present[position]).sum();
            if positions(spoilers).any(|spoiler| spoiler == position) {
                own / spoiling
            } else {
                // The probability that no spoiler is there: 0 or 1 in a trial, in between in a
                // guess.
                let absent = |spoiler: usize| 1.0 - present[spoiler] / self.probabilities[spoiler];
                positions(spoilers).map(absent).product::<f64>() * own / total
            }
        })
    }
}

/// The slots that are left to pick from.
#[derive(Default)]
pub(super) struct Urn {
    pub probabilities: Vec<f64>,
    /// Their fourth roots, because an unlikely flip may do more harm than all the likely ones.
    flattened: Vec<f64>,
}

impl Urn {
    /// Starts picks anew, from the log probabilities that they hold.
    pub fn fill(&mut self, picks: &mut Picks) {
        picks.log_unit = picks
            .probabilities
            .iter()
            .fold(-1e300, |most, &log| if log > most { log } else { most });
        // No possible flip may get the probability 0, which would leave its failures out.
        let relative = |log: f64, power: f64| {
            if log.is_finite() { rough_exp(power * (log - picks.log_unit)) } else { 0.0 }
        };
        for (left, power) in [(&mut self.probabilities, 1.0), (&mut self.flattened, 0.25)] {
            left.clear();
            left.extend(picks.probabilities.iter().map(|&log| relative(log, power)));
        }
        picks.probabilities.clone_from(&self.probabilities);
        picks.order.clear();
        picks.log_probability = 0.0;
    }

    /// For the first pick, weighs each flip by how likely any second one is to join it.
    pub fn favour_pairs(&mut self, couplings: &[[f64; 2]]) {
        let (own, total) = (self.probabilities.clone(), self.probabilities.iter().sum::<f64>());
        for (position, probability) in
            self.probabilities.iter_mut().enumerate().filter(|(_, own)| **own > 0.0)
        {
            let extra = |(other, log): (usize, f64)| own[other] * (factor(log) - 1.0).max(0.0);
            *probability *= 1.0 + neighbours(couplings, position).map(extra).sum::<f64>() / total;
        }
    }

    /// Gives the slots that are left their probabilities given the picks so far. Returns ln of the
    /// factor that the earlier picks put on the last.
    pub fn follow(&mut self, picks: &Picks, couplings: &[[f64; 2]]) -> f64 {
        let (last, earlier) = picks.order.split_last().expect("a pick");
        if earlier.is_empty() {
            self.probabilities.clone_from(&picks.probabilities);
            self.probabilities[last.position] = 0.0;
        }
        let mut log_factor = 0.0;
        for (other, log) in neighbours(couplings, last.position) {
            if earlier.iter().any(|pick| pick.position == other) {
                log_factor += log;
            } else if self.probabilities[other] > 0.0 {
                self.probabilities[other] =
                    (self.probabilities[other] * factor(log)).clamp(1e-300, 1e100);
            }
        }
        log_factor
    }

    /// Adds a pick: the `given` one, or a random one. `None` if it is not there to be picked.
    ///
    /// Half the picks are among the `spoilers`, if there are any. Of the rest, `flat_share` use the
    /// flattened probabilities.
    pub fn pick(
        &mut self,
        picks: &mut Picks,
        given: Option<usize>,
        spoilers: u64,
        flat_share: f64,
        random: &mut Random,
    ) -> Option<usize> {
        let spoiler_share = if spoilers == 0 { 0.0 } else { 0.5 };
        let flat_share = flat_share * (1.0 - spoiler_share);
        let spoiling =
            || positions(spoilers).map(|position| (position, self.probabilities[position]));
        let [total, flat_total] =
            [&self.probabilities, &self.flattened].map(|left| left.iter().sum::<f64>());
        let spoiling_total: f64 = spoiling().map(|(_, probability)| probability).sum();
        let position = given.or_else(|| match (random.uniform(), random.uniform()) {
            (kind, point) if kind <= spoiler_share => reach(spoiling(), point * spoiling_total),
            (kind, point) if kind <= spoiler_share + flat_share => {
                reach(self.flattened.iter().copied().enumerate(), point * flat_total)
            }
            (_, point) => reach(self.probabilities.iter().copied().enumerate(), point * total),
        })?;
        let own =
            Some(std::mem::take(&mut self.probabilities[position])).filter(|&own| own > 0.0)?;
        let mut probability = (1.0 - spoiler_share - flat_share) * own / total;
        probability += flat_share * std::mem::take(&mut self.flattened[position]) / flat_total;
        if positions(spoilers).any(|spoiler| spoiler == position) {
            probability += spoiler_share * own / spoiling_total;
        }
        picks.log_probability += libm::log(probability);
        picks.order.push(Pick { position, spoilers });
        Some(position)
    }
}

/// The positions within two of this one, each with ln of its coupling to it.
fn neighbours(couplings: &[[f64; 2]], position: usize) -> impl Iterator<Item = (usize, f64)> {
    let later = (1..=2).map(move |gap| (position + gap, couplings[position][gap - 1]));
    let earlier =
        (1..=position.min(2)).map(move |gap| (position - gap, couplings[position - gap][gap - 1]));
    later.filter(|&(other, _)| other < couplings.len()).chain(earlier)
}

/// About e^log, for a log of either sign.
fn factor(log: f64) -> f64 {
    if log > 0.0 { 1.0 / rough_exp(-log.min(200.0)) } else { rough_exp(log) }
}

/// The position at which the running sum of the probabilities reaches `target`.
pub(super) fn reach(
    probabilities: impl Iterator<Item = (usize, f64)>,
    mut target: f64,
) -> Option<usize> {
    let mut last = None;
    for (position, probability) in probabilities.filter(|&(_, probability)| probability > 0.0) {
        (last, target) = (Some(position), target - probability);
        if target <= 0.0 {
            break;
        }
    }
    last
}
