//! Walker's alias method: a draw from a tabulated distribution in one look-up.

use std::hint::select_unpredictable;

use super::pmf::Pmf;

/// Probabilities below this are left out of the tables. It lies under their resolution, 2^-44 of a
/// cell.
pub(crate) const CUTOFF: f64 = 1e-19;

const ALIAS_BITS: u64 = (1 << 20) - 1;

#[derive(Clone, Copy)]
struct Row {
    first_cell: u32,
    cells: u32,
    start: u64,
}

/// Many distributions in one block of memory.
#[derive(Default)]
pub(crate) struct AliasTables {
    rows: Vec<Row>,
    /// The probability to stay, scaled to 2^64, with the alias in its lowest bits.
    cells: Vec<u64>,
}

impl AliasTables {
    pub fn rows(&self) -> usize {
        self.rows.len()
    }

    pub fn push(&mut self, pmf: &Pmf) {
        let (first_cell, size) = (self.cells.len(), pmf.probabilities.len());
        assert!(size as u64 <= ALIAS_BITS);
        self.rows.push(Row { first_cell: first_cell as u32, cells: size as u32, start: pmf.start });
        self.cells.extend((0..size as u64).map(|own| !ALIAS_BITS | own));
        let scale = size as f64 / pmf.probabilities.iter().sum::<f64>();
        let mut heights: Vec<f64> =
            pmf.probabilities.iter().map(|probability| probability * scale).collect();
        // Lists that grew would make the threads queue at the allocator's lock.
        let (mut low, mut high) = (Vec::with_capacity(size), Vec::with_capacity(size));
        for (cell, &height) in heights.iter().enumerate() {
            if height < 1.0 { low.push(cell) } else { high.push(cell) }
        }
        while let (Some(&donor), Some(cell)) = (high.last(), low.pop()) {
            let stay = (heights[cell] * 2f64.powi(64)) as u64;
            self.cells[first_cell + cell] = stay & !ALIAS_BITS | donor as u64;
            heights[donor] = (heights[donor] + heights[cell]) - 1.0;
            if heights[donor] < 1.0 {
                low.extend(high.pop());
            }
        }
    }

    /// Turns a uniform 64-bit word into a draw from the given row.
    #[inline(always)]
    pub fn draw(&self, row: usize, word: u64) -> u64 {
        let row = self.rows[row];
        let (within, own) = word.carrying_mul(row.cells.into(), 0);
        let cell = self.cells[row.first_cell as usize + own as usize];
        row.start + select_unpredictable(within | ALIAS_BITS < cell, own, cell & ALIAS_BITS)
    }
}

/// One distribution over a few values, drawn from 16 random bits in all but a few cases.
pub(crate) struct QuickTable {
    /// Each value has the whole cells that its probability covers. The others hold `UNSETTLED`.
    cells: Box<[u8; QUICK_CELLS]>,
    /// What the cells leave of the probabilities.
    rest: AliasTables,
}

const QUICK_CELLS: usize = 1 << 13;
const UNSETTLED: u8 = u8::MAX;

impl QuickTable {
    pub fn new(probabilities: &[f64]) -> Self {
        let total: f64 = probabilities.iter().sum();
        // One cell is held back, so that the rest is never empty.
        let mut heights: Vec<_> = probabilities
            .iter()
            .map(|probability| probability / total * QUICK_CELLS as f64)
            .collect();
        let mut cells = Vec::new();
        for (value, height) in (0..UNSETTLED).zip(&mut heights) {
            let whole = (*height as usize).min(QUICK_CELLS - 1 - cells.len());
            cells.resize(cells.len() + whole, value);
            *height -= whole as f64;
        }
        cells.resize(QUICK_CELLS, UNSETTLED);
        let mut rest = AliasTables::default();
        rest.push(&Pmf { start: 0, probabilities: heights });
        Self { cells: cells.try_into().expect("all cells"), rest }
    }

    /// `word` is asked for 64 more random bits in the few cases.
    #[inline(always)]
    pub fn draw(&self, bits: u16, word: impl FnOnce() -> u64) -> usize {
        match self.cells[usize::from(bits) % QUICK_CELLS] {
            UNSETTLED => self.rest.draw(0, word()) as usize,
            value => value.into(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::channel::tap_law::TapLaw;

    #[test]
    fn a_table_holds_its_probabilities_far_into_the_tail() {
        let pmf = TapLaw::Binomial { molecules: 275, share: 0.2344 }.pmf(CUTOFF);
        let mut tables = AliasTables::default();
        tables.push(&pmf);
        let size = pmf.probabilities.len();
        let mut held = vec![0.0; size];
        for (own, cell) in tables.cells.iter().enumerate() {
            let stay = (cell & !ALIAS_BITS) as f64 / 2f64.powi(64);
            held[own] += stay / size as f64;
            held[(cell & ALIAS_BITS) as usize] += (1.0 - stay) / size as f64;
        }
        assert!(pmf.probabilities[size - 1] < 1e-18);
        for (held, probability) in held.iter().zip(&pmf.probabilities) {
            assert!(
                (held - probability).abs() < 1e-15 + 1e-12 * probability,
                "{held} for {probability}"
            );
        }
    }
}
