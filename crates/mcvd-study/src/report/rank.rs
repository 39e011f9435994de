//! Ranks, as far as the intervals settle them.

use std::collections::HashMap;
use std::fmt;

use super::outline::PlannedRow;
use crate::grouping::grouped;
use crate::measurement::Rate;

/// More ties than this are only counted: all their names would grow as the square of the curves.
const MOST_NAMED_TIES: usize = 12;

/// The curves at one value of a sweep, each once, in the order that their intervals allow.
pub(super) struct Ranking<'a> {
    outcomes: Vec<PlannedRow<'a>>,
    places: HashMap<&'a str, usize>,
    intervals: Intervals,
}

#[derive(Clone, Copy)]
pub(super) struct Standing {
    pub(super) ber: Rate,
    pub(super) rank: Rank,
    pub(super) has_warning: bool,
}

impl<'a> Ranking<'a> {
    pub(super) fn new(outcomes: Vec<PlannedRow<'a>>) -> Self {
        let repeats = grouped(outcomes, |outcome| outcome.place().label);
        let outcomes: Vec<_> = repeats.iter().map(|same| same[0]).collect();
        Self {
            places: outcomes.iter().map(|outcome| outcome.place().label).zip(0..).collect(),
            intervals: Intervals::new(
                &outcomes.iter().map(PlannedRow::trusted_ber).collect::<Vec<_>>(),
            ),
            outcomes,
        }
    }

    pub(super) fn outcomes(&self) -> &[PlannedRow<'a>] {
        &self.outcomes
    }

    pub(super) fn trusted(&self) -> usize {
        self.intervals.lows.len()
    }

    pub(super) fn of(&self, label: &str) -> Option<&PlannedRow<'a>> {
        self.places.get(label).map(|&place| &self.outcomes[place])
    }

    pub(super) fn standing(&self, label: &str) -> Option<Standing> {
        let own = self.of(label)?;
        let rank = self.intervals.rank(own.trusted_ber());
        Some(Standing { ber: own.ber()?, rank, has_warning: own.trusted_ber().is_none() })
    }

    /// The labels of the other curves whose intervals overlap this one's.
    pub(super) fn not_told_from(&self, label: &str) -> Vec<String> {
        let Some(own) = self.of(label).and_then(PlannedRow::trusted_ber) else { return Vec::new() };
        let (lower, higher) = self.intervals.apart_from(own);
        let ties = self.trusted() - lower - higher - 1;
        let overlaps = |other: Rate| !own.is_below(&other) && !other.is_below(&own);
        let close = self.outcomes.iter().filter(|other| other.trusted_ber().is_some_and(overlaps));
        let labels = close.map(|other| other.point.label.clone()).filter(|other| other != label);
        let rest = (ties > MOST_NAMED_TIES).then(|| format!("and {} more", ties - MOST_NAMED_TIES));
        labels.take(ties.min(MOST_NAMED_TIES)).chain(rest).collect()
    }
}

/// The ends of the trusted intervals, each in rising order.
struct Intervals {
    lows: Vec<f64>,
    highs: Vec<f64>,
    /// With those that are not trusted.
    curves: usize,
}

impl Intervals {
    fn new(rates: &[Option<Rate>]) -> Self {
        let sorted = |end: fn(&Rate) -> f64| {
            let mut ends: Vec<_> = rates.iter().flatten().map(end).collect();
            ends.sort_by(f64::total_cmp);
            ends
        };
        Self { lows: sorted(|rate| rate.low), highs: sorted(|rate| rate.high), curves: rates.len() }
    }

    /// How many lie wholly below `rate`, and how many wholly above it.
    fn apart_from(&self, rate: Rate) -> (usize, usize) {
        let not_above = self.lows.partition_point(|&low| low <= rate.high);
        (self.highs.partition_point(|&high| high < rate.low), self.lows.len() - not_above)
    }

    /// The rank of one of the rates. One that is not trusted, `None`, could lie anywhere.
    fn rank(&self, own: Option<Rate>) -> Rank {
        let (lower, higher) = own.map_or((0, 0), |own| self.apart_from(own));
        Rank { best: 1 + lower, worst: self.curves - higher }
    }
}

/// The best and the worst rank that the intervals allow. 1 is the lowest rate.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Rank {
    best: usize,
    worst: usize,
}

impl Rank {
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

#[cfg(test)]
mod tests {
    use super::*;

    fn ranks(intervals: &[Option<(f64, f64)>]) -> Vec<String> {
        let rate = |(low, high)| Rate { value: None, low, high };
        let rates: Vec<_> = intervals.iter().map(|interval| interval.map(rate)).collect();
        rates.iter().map(|&own| Intervals::new(&rates).rank(own).to_string()).collect()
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
