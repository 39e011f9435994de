//! Ranks, as far as the intervals settle them.

use std::fmt;

use super::outline::Outcome;
use crate::grouping::grouped;
use crate::measurement::Rate;

/// The curves at one value of a sweep, each once.
pub(super) struct Heat<'a>(Vec<Outcome<'a>>);

#[derive(Clone, Copy)]
pub(super) struct Standing {
    pub(super) ber: Rate,
    pub(super) rank: Rank,
    pub(super) has_warning: bool,
}

impl<'a> Heat<'a> {
    pub(super) fn new(outcomes: Vec<Outcome<'a>>) -> Self {
        let repeats = grouped(outcomes, |outcome| outcome.place().label);
        Self(repeats.iter().map(|same| same[0]).collect())
    }

    pub(super) fn outcomes(&self) -> &[Outcome<'a>] {
        &self.0
    }

    pub(super) fn trusted(&self) -> usize {
        self.0.iter().filter_map(Outcome::trusted_ber).count()
    }

    pub(super) fn of(&self, label: &str) -> Option<&Outcome<'a>> {
        self.0.iter().find(|outcome| outcome.point.label == label)
    }

    pub(super) fn standing(&self, label: &str) -> Option<Standing> {
        let own = self.of(label)?;
        let all: Vec<_> = self.0.iter().map(Outcome::trusted_ber).collect();
        let rank = Rank::among(own.trusted_ber(), &all);
        Some(Standing { ber: own.ber()?, rank, has_warning: own.trusted_ber().is_none() })
    }

    /// The labels of the other curves whose intervals overlap this one's.
    pub(super) fn not_told_from(&self, label: &str) -> Vec<String> {
        let Some(own) = self.of(label).and_then(Outcome::trusted_ber) else { return Vec::new() };
        let overlaps = |other: Rate| !own.is_below(&other) && !other.is_below(&own);
        let close = self.0.iter().filter(|other| other.trusted_ber().is_some_and(overlaps));
        close.map(|other| other.point.label.clone()).filter(|other| other != label).collect()
    }
}

/// The best and the worst rank that the intervals allow. 1 is the lowest rate.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Rank {
    best: usize,
    worst: usize,
}

impl Rank {
    /// The rank of one of `all`. A rate that is not trusted, `None`, could lie anywhere.
    fn among(own: Option<Rate>, all: &[Option<Rate>]) -> Self {
        let lower = all.iter().filter(|&&other| is_below(other, own)).count();
        let higher = all.iter().filter(|&&other| is_below(own, other)).count();
        Self { best: 1 + lower, worst: all.len() - higher }
    }

    pub(super) fn is_settled(self) -> bool {
        self.best == self.worst
    }
}

impl fmt::Display for Rank {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self.is_settled() {
            true => write!(formatter, "{}", self.best),
            false => write!(formatter, "{}–{}", self.best, self.worst),
        }
    }
}

fn is_below(rate: Option<Rate>, other: Option<Rate>) -> bool {
    rate.zip(other).is_some_and(|(rate, other)| rate.is_below(&other))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ranks(intervals: &[Option<(f64, f64)>]) -> Vec<String> {
        let rate = |(low, high)| Rate { value: None, low, high };
        let rates: Vec<_> = intervals.iter().map(|interval| interval.map(rate)).collect();
        rates.iter().map(|&own| Rank::among(own, &rates).to_string()).collect()
    }

    #[test]
    fn only_separate_intervals_settle_a_rank() {
        let chain = [(0.0, 0.1), (0.2, 0.31), (0.3, 0.41), (0.4, 0.5)].map(Some);
        assert_eq!(ranks(&chain), ["1", "2–3", "2–4", "3–4"]);
    }

    #[test]
    fn a_rate_in_doubt_leaves_room_in_every_rank() {
        assert_eq!(ranks(&[Some((0.0, 0.1)), None, Some((0.2, 0.3))]), ["1–2", "1–3", "2–3"]);
    }
}
