//! Gauss–Jordan elimination over GF(2), a row at a time.

use crate::code::packed;

/// Independent rows, each with its pivot: a position where it has a 1 and all others have 0.
#[derive(Default)]
pub(in crate::code) struct Echelon {
    pub rows: Vec<(usize, Vec<u64>)>,
}

impl Echelon {
    pub fn rank(&self) -> usize {
        self.rows.len()
    }

    /// Clears the pivots from `row`, and keeps what is left if `choose` finds a pivot in it.
    /// Otherwise that is handed back.
    pub fn insert(
        &mut self,
        mut row: Vec<u64>,
        choose: impl Fn(&[u64]) -> Option<usize>,
    ) -> Option<Vec<u64>> {
        for (pivot, other) in &self.rows {
            if packed::bit(&row, *pivot) {
                packed::add(&mut row, other);
            }
        }
        let Some(pivot) = choose(&row) else { return Some(row) };
        for (_, other) in self.rows.iter_mut().filter(|(_, other)| packed::bit(other, pivot)) {
            packed::add(other, &row);
        }
        self.rows.push((pivot, row));
        None
    }

    /// The positions below `length` that are no pivot, rising.
    pub fn free_positions(&self, length: usize) -> Vec<usize> {
        let mut is_free = vec![true; length];
        self.rows.iter().for_each(|&(pivot, _)| is_free[pivot] = false);
        (0..length).filter(|&position| is_free[position]).collect()
    }
}
