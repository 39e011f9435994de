//! The count W of the few taps that vary most, whose probability to cross is looked up.

use crate::bits::Bits;
use crate::channel::history::{by_pattern, recent};
use crate::channel::pmf::Pmf;
use crate::channel::tap_law::TapLaw;
use crate::channel::whole_counts::group_pmfs;

/// Taps before the peak are taken if they have this share of its variance.
const STRONG: f64 = 0.2;

/// W for one pattern of releases. Pairs are for crossing upwards and downwards.
pub(super) struct Pattern {
    start: f64,
    /// For the counts k from `start` to one past the last: P(W ≥ k) and P(W < k).
    tails: Vec<[f64; 2]>,
    /// ln E[e^(θW)].
    pub cumulants: [f64; 2],
    /// ln f: the most that the probability to cross reaches of its Chernoff bound, at any threshold.
    pub log_shares: [f64; 2],
}

pub(super) struct StrongestTaps {
    /// Empty if even one tap is too heavy for a table.
    pub lags: std::ops::Range<usize>,
    patterns: Vec<Pattern>,
    /// By falling mean of W: the largest shares f of the patterns so far.
    shares: Vec<(f64, [f64; 2])>,
}

impl StrongestTaps {
    /// The tilt is `theta` upwards, and its negative downwards.
    pub fn new(laws: &[TapLaw], theta: f64) -> Self {
        let variance = |lag: usize| laws[lag].variance();
        let peak =
            (0..laws.len()).max_by(|&a, &b| variance(a).total_cmp(&variance(b))).unwrap_or(0);
        let is_strong = |&lag: &usize| variance(lag) >= STRONG * variance(peak);
        let lag = (peak.saturating_sub(3)..peak).find(is_strong).unwrap_or(peak);
        let pmfs = group_pmfs(&laws[lag..], &mut 0.0).unwrap_or_else(|| vec![Pmf::zero()]);
        let lags = lag..lag + pmfs.len().ilog2() as usize;
        let growths = [theta, -theta].map(libm::expm1);
        let terms = |law: &TapLaw| [law.mean(), law.cumulant(growths[0]), law.cumulant(growths[1])];
        let terms: Vec<_> = laws[lags.clone()].iter().map(terms).collect();
        let sums =
            by_pattern(lags.len(), &terms, [0.0; 3], |a, b| [0, 1, 2].map(|it| a[it] + b[it]));
        let pattern = |(pmf, sums): (_, &[f64; 3])| Pattern::new(pmf, theta, [sums[1], sums[2]]);
        let patterns: Vec<_> = pmfs.iter().zip(&sums).map(pattern).collect();

        let share =
            |(sums, pattern): (&[f64; 3], &Pattern)| (sums[0], pattern.log_shares.map(libm::exp));
        let mut shares: Vec<_> = sums.iter().zip(&patterns).map(share).collect();
        shares.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut largest = [0.0f64; 2];
        for (_, shares) in &mut shares {
            largest = [largest[0].max(shares[0]), largest[1].max(shares[1])];
            *shares = largest;
        }
        Self { lags, patterns, shares }
    }

    #[inline(always)]
    pub fn at(&self, sent: &Bits, slot: usize) -> &Pattern {
        &self.patterns[recent(sent, slot, self.lags.start, self.lags.len()) as usize]
    }

    /// The largest f of the patterns whose mean falls short of the fullest's by at most `shortfall`.
    pub fn largest_share(&self, shortfall: f64, high: bool) -> f64 {
        let least = self.shares[0].0 - shortfall;
        self.shares[self.shares[1..].partition_point(|&(mean, _)| mean >= least)].1
            [usize::from(high)]
    }
}

impl Pattern {
    fn new(pmf: &Pmf, theta: f64, cumulants: [f64; 2]) -> Self {
        let (length, start) = (pmf.probabilities.len(), pmf.start as f64);
        let mut tails = vec![[0.0; 2]; length + 1];
        for (low, high) in (0..length).zip((0..length).rev()) {
            tails[low + 1][1] = tails[low][1] + pmf.probabilities[low];
            tails[high][0] = tails[high + 1][0] + pmf.probabilities[high];
        }
        // The tails are log-concave, so their ratio to the bound has one peak.
        let factor = libm::exp(theta);
        let up = (0..length).find(|&k| tails[k + 1][0] * factor < tails[k][0]).unwrap_or(0);
        let down = (0..length).rfind(|&k| tails[k][1] * factor < tails[k + 1][1]).unwrap_or(0);
        let log_shares = [
            libm::log(tails[up][0]) + theta * (start + up as f64) - cumulants[0],
            libm::log(tails[down + 1][1]) - theta * (start + down as f64) - cumulants[1],
        ];
        Self { start, tails, cumulants, log_shares: log_shares.map(|share| share + 1e-7) }
    }

    /// The probability that W lies below `level` if `high`, or else that it reaches it.
    #[inline(always)]
    pub fn crossing(&self, level: f64, high: bool) -> f64 {
        let above = (level - self.start).max(0.0).min((self.tails.len() - 1) as f64);
        let whole = above as u32;
        self.tails[(whole + u32::from(f64::from(whole) < above)) as usize][usize::from(high)]
    }
}
