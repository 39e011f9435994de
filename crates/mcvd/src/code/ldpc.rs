//! `ldpc:N,K`: an irregular repeat–accumulate code, whose checks depend on the size alone.
//!
//! The message comes first. Parity bit i takes part in checks i and i + 1, a staircase, so the
//! checks are independent and encoding is a running sum. The message bits get their checks by
//! progressive edge growth (Hu, Eleftheriou and Arnold): each new edge goes to a check that is far
//! from the bit in the graph so far, and has few bits.

use fearless_simd::Level;

use super::linear::Linear;
use super::linear::checks::Checks;
use super::scheme::Scheme;
use super::spec::Spec;
use crate::error::{Result, require};
use crate::key::Key;
use crate::random::Random;

pub(super) const FEWEST_CHECKS: usize = 3;
/// The checks of most message bits, and the most of the first third.
const LIGHT: usize = 3;
const HEAVY: usize = 8;
/// The share of all pairs of checks that may meet in a bit. More would close cycles of four.
const PAIRS_SHARE: f64 = 0.25;
/// Edges that all searches for far checks follow together, and that one may follow in any case.
const SEARCHED_EDGES: [usize; 2] = [30_000_000, 200];
/// Checks that are drawn for an edge, of which the best is taken.
const DRAWS: usize = 48;

pub(super) fn build(spec: &Spec) -> Result<Box<dyn Scheme>> {
    let [length, message_bits] = spec.numbers()?;
    spec.check_long_length(length)?;
    let nearest_length = length.max(FEWEST_CHECKS + 1);
    require!(
        message_bits >= 1 && message_bits.saturating_add(FEWEST_CHECKS) <= length,
        "{spec} names no code: it needs a message bit and {FEWEST_CHECKS} checks; the nearest is \
         ldpc:{nearest_length},{}",
        message_bits.clamp(1, nearest_length - FEWEST_CHECKS)
    );
    Ok(Box::new(code(&spec.to_string(), length, message_bits)?))
}

pub(super) fn code(name: &str, length: usize, message_bits: usize) -> Result<Linear> {
    let rows = length - message_bits;
    let weights = |heavy| {
        (0..message_bits).map(move |bit| if 3 * bit < message_bits { heavy } else { LIGHT })
    };
    let fits = |&heavy: &usize| {
        let pairs: usize = weights(heavy).map(|weight| weight * (weight - 1)).sum();
        pairs as f64 <= PAIRS_SHARE * (rows * (rows - 1)) as f64
    };
    let heavy = (LIGHT..=HEAVY).rev().find(fits).unwrap_or(LIGHT);
    let checks = repeat_accumulate(&weights(heavy).collect::<Vec<_>>(), rows);
    Linear::propagating(name, checks)
}

/// The checks of a code whose message bits have these `weights`, none above the number of `rows`.
fn repeat_accumulate(weights: &[usize], rows: usize) -> Checks {
    let (message_bits, length) = (weights.len(), weights.len() + rows);
    let mut growth = Growth {
        rows: vec![Vec::new(); rows],
        columns: vec![Vec::new(); length],
        reached: vec![(0, 0); rows],
        search: 0,
    };
    for parity in 0..rows {
        (parity..rows.min(parity + 2)).for_each(|row| growth.join(row, message_bits + parity));
    }
    let edges: usize = weights.iter().sum();
    let budget = (SEARCHED_EDGES[0] / edges).max(SEARCHED_EDGES[1]);
    let mut random = Random::new(Key::new(length as u64).with(message_bits as u64), Level::new());
    // The light bits come first, since their cycles do the most harm.
    let mut order: Vec<_> = (0..message_bits).collect();
    order.sort_by_key(|&bit| weights[bit]);
    for bit in order {
        for _ in 0..weights[bit] {
            growth.explore(bit, budget);
            let cost = |&row: &usize| (growth.nearness(row), growth.rows[row].len());
            let drawn = (0..DRAWS).map(|_| random.below(rows)).min_by_key(cost).unwrap_or(0);
            // In a small graph the draws may all be the bit's own checks.
            let others = (0..rows).filter(|_| growth.nearness(drawn) >= usize::MAX - 1);
            growth.join(others.min_by_key(cost).unwrap_or(drawn), bit);
        }
    }
    growth.rows.iter_mut().for_each(|row| row.sort_unstable());
    Checks { length, rows: growth.rows }
}

struct Growth {
    rows: Vec<Vec<u32>>,
    columns: Vec<Vec<u32>>,
    /// For each check, the last search that reached it, and in how many steps.
    reached: Vec<(usize, usize)>,
    search: usize,
}

impl Growth {
    fn join(&mut self, row: usize, position: usize) {
        self.rows[row].push(position as u32);
        self.columns[position].push(row as u32);
    }

    /// Breadth first from a bit, along about so many edges.
    fn explore(&mut self, bit: usize, budget: usize) {
        self.search += 1;
        let mut open = self.columns[bit].clone();
        open.iter().for_each(|&row| self.reached[row as usize] = (self.search, 0));
        let (mut next, mut followed) = (0, 0);
        while let Some(row) = open.get(next).map(|&row| row as usize) {
            let steps = self.reached[row].1 + 1;
            if open.len() == self.rows.len() || followed > budget {
                return;
            }
            let others = self.rows[row].iter().flat_map(|&at| &self.columns[at as usize]);
            for &other in others.take(budget) {
                if self.reached[other as usize].0 != self.search {
                    self.reached[other as usize] = (self.search, steps);
                    open.push(other);
                }
                followed += 1;
            }
            next += 1;
        }
    }

    /// 0 for a check that the last search did not reach, and the largest number for the bit's own.
    fn nearness(&self, row: usize) -> usize {
        let (search, steps) = self.reached[row];
        if search == self.search { usize::MAX - steps } else { 0 }
    }
}
