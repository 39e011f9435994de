//! Syndrome decoding: the fewest flips that give each syndrome, and the patterns of that many.

use std::num::Wrapping;
use std::ops::ControlFlow;

use super::walsh::transform;

const UNREACHED: u8 = u8::MAX;

pub(super) struct Cosets {
    /// The syndrome of a flip at each position: the columns of the parity-check matrix.
    columns: Vec<u32>,
    /// The fewest flips, by syndrome.
    weights: Vec<u8>,
    /// The minimum distance of the code.
    pub distance: usize,
}

impl Cosets {
    /// The `columns` must span all 2^`checks` syndromes, and outnumber the checks.
    ///
    /// A breadth-first search from the zero syndrome. The number of columns that lead from weight w
    /// to a syndrome is an XOR convolution, so a product of transforms: its cost does not grow with
    /// the length.
    ///
    /// While the distance exceeds 2w, each syndrome of weight w has one pattern. A column that
    /// joins two such then closes a word of weight 2w + 1. Failing that, a syndrome of weight
    /// w + 1 to which more than w + 1 columns lead has two patterns: a word of weight 2w + 2.
    pub fn new(columns: Vec<u32>, checks: usize) -> Self {
        let mut spectrum = vec![Wrapping(0i64); 1 << checks];
        columns.iter().for_each(|&column| spectrum[column as usize] += 1);
        transform(&mut spectrum);
        let mut weights = vec![UNREACHED; 1 << checks];
        weights[0] = 0;
        let (mut weight, mut distance, mut ways) = (0, usize::MAX, Vec::new());
        while distance == usize::MAX || weights.contains(&UNREACHED) {
            ways.clear();
            ways.extend(weights.iter().map(|&other| Wrapping(i64::from(other == weight))));
            transform(&mut ways);
            ways.iter_mut().zip(&spectrum).for_each(|(value, factor)| *value *= factor);
            transform(&mut ways);
            for (reached, ways) in weights.iter_mut().zip(&ways).filter(|(_, ways)| ways.0 > 0) {
                if *reached == weight {
                    distance = distance.min(2 * usize::from(weight) + 1);
                } else if *reached == UNREACHED {
                    *reached = weight + 1;
                    if ways.0 >> checks > i64::from(weight) + 1 {
                        distance = distance.min(2 * usize::from(weight) + 2);
                    }
                }
            }
            weight += 1;
        }
        Self { columns, weights, distance }
    }

    /// The positions from `from` on whose flip is part of a lightest pattern, each with the
    /// syndrome that it leaves.
    fn steps(&self, syndrome: u32, from: usize) -> impl Iterator<Item = (usize, u32)> {
        let weight = self.weights[syndrome as usize];
        let left = self.columns.iter().map(move |column| syndrome ^ column).enumerate().skip(from);
        left.filter(move |&(_, left)| self.weights[left as usize] < weight)
    }

    /// The positions of the lightest pattern that comes first, by its earliest flips.
    pub fn leader(&self, syndrome: u32) -> impl Iterator<Item = usize> {
        let step = |syndrome, from| (syndrome != 0).then(|| self.steps(syndrome, from).next())?;
        let steps = std::iter::successors(step(syndrome, 0), move |&(at, left)| step(left, at + 1));
        steps.map(|(position, _)| position)
    }

    /// The least value that a lightest pattern makes of `value`, where a flip adds its `change`.
    /// `None` if that takes more than `budget` flips to find.
    pub fn lowest(
        &self,
        syndrome: u32,
        value: u64,
        change: &impl Fn(usize) -> u64,
        mut budget: usize,
    ) -> Option<u64> {
        self.search((syndrome, 0, value), change, &mut budget).continue_value()
    }

    fn search(
        &self,
        (syndrome, from, value): (u32, usize, u64),
        change: &impl Fn(usize) -> u64,
        budget: &mut usize,
    ) -> ControlFlow<(), u64> {
        if syndrome == 0 {
            return ControlFlow::Continue(value);
        }
        let mut lowest = u64::MAX;
        for (at, left) in self.steps(syndrome, from) {
            let Some(rest) = budget.checked_sub(1) else { return ControlFlow::Break(()) };
            *budget = rest;
            lowest = lowest.min(self.search((left, at + 1, value ^ change(at)), change, budget)?);
        }
        ControlFlow::Continue(lowest)
    }
}
