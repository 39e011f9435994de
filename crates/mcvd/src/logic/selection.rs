//! A set of columns of a chart, with what each would gain or lose by entering or leaving it.

use super::chart::{Chart, Cost};
use super::ranking::Ranking;

#[derive(Clone, Copy, Default)]
struct Row {
    weight: u32,
    /// The selected columns that cover it: their number, and the XOR that names a lone one.
    covers: u32,
    owners: u32,
}

pub(super) struct Selection<'a> {
    chart: &'a Chart,
    rows: Vec<Row>,
    /// The weight of the rows that a selected column alone covers, or that another would add.
    scores: Vec<u32>,
    /// The move at which each column last entered or left.
    moved: Vec<u32>,
    moves: u32,
    selected: Vec<bool>,
    /// The selected columns: the least loss first, then the longest unmoved.
    leavers: Ranking,
    /// Columns whose place among the leavers is out of date.
    stale: Vec<usize>,
    uncovered: Vec<usize>,
    /// Where each uncovered row stands in that list.
    places: Vec<usize>,
    cost: Cost,
    steps: usize,
}

impl<'a> Selection<'a> {
    pub fn empty(chart: &'a Chart) -> Self {
        let columns = chart.columns().len();
        Self {
            chart,
            rows: vec![Row { weight: 1, ..Row::default() }; chart.rows().len()],
            scores: chart.columns().map(|column| chart.rows_of(column).len() as u32).collect(),
            moved: vec![0; columns],
            moves: 0,
            selected: vec![false; columns],
            leavers: Ranking::new(columns),
            stale: Vec::new(),
            uncovered: chart.rows().collect(),
            places: chart.rows().collect(),
            cost: Cost::default(),
            steps: 0,
        }
    }

    pub fn cost(&self) -> Cost {
        self.cost
    }

    pub fn uncovered(&self) -> &[usize] {
        &self.uncovered
    }

    pub fn is_covered(&self, row: usize) -> bool {
        self.rows[row].covers > 0
    }

    pub fn is_selected(&self, column: usize) -> bool {
        self.selected[column]
    }

    pub fn score(&self, column: usize) -> u32 {
        self.scores[column]
    }

    pub fn last_moved(&self, column: usize) -> u32 {
        self.moved[column]
    }

    /// The work done since the last call.
    pub fn take_steps(&mut self) -> usize {
        std::mem::take(&mut self.steps)
    }

    /// The selected column that would be missed least, other than `spared`.
    pub fn weakest(&mut self, spared: Option<usize>) -> Option<usize> {
        self.steps += 16 * self.stale.len();
        for column in self.stale.drain(..) {
            let key = u64::from(self.scores[column]) << 32 | u64::from(self.moved[column]);
            self.leavers.set(column, self.selected[column].then_some(key));
        }
        if let Some(column) = spared {
            self.leavers.set(column, None);
            self.stale.push(column);
        }
        self.leavers.first()
    }

    /// Selects a column, or drops a selected one. Its own score stays as it is.
    pub fn toggle(&mut self, column: usize) {
        let (enters, score) = (!self.selected[column], self.scores[column]);
        let sign = if enters { 1 } else { -1 };
        self.selected[column] = enters;
        self.moves += 1;
        self.moved[column] = self.moves;
        self.mark_stale(column);
        let literals = self.chart.products[column].literals() as isize;
        self.cost.products = self.cost.products.strict_add_signed(sign);
        self.cost.literals = self.cost.literals.strict_add_signed(sign * literals);
        self.steps += 4 * self.chart.rows_of(column).len();
        for row in self.chart.rows_of(column) {
            let before = self.rows[row];
            let covers = before.covers.wrapping_add_signed(sign as i32);
            self.rows[row] = Row { covers, owners: before.owners ^ column as u32, ..before };
            let others = if enters { before } else { self.rows[row] };
            let change = -sign as i32 * before.weight as i32;
            if others.covers == 0 {
                self.rescore(row, change);
                self.list(row, !enters);
            } else if others.covers == 1 {
                let owner = others.owners as usize;
                self.scores[owner] = self.scores[owner].wrapping_add_signed(change);
                self.mark_stale(owner);
            }
        }
        self.scores[column] = score;
    }

    /// Makes the rows that are still uncovered count for more.
    pub fn stress_uncovered(&mut self) {
        for place in 0..self.uncovered.len() {
            let row = self.uncovered[place];
            self.rows[row].weight += 1;
            self.rescore(row, 1);
        }
    }

    fn rescore(&mut self, row: usize, change: i32) {
        self.steps += self.chart.columns_of(row).len();
        for column in self.chart.columns_of(row) {
            self.scores[column] = self.scores[column].wrapping_add_signed(change);
        }
    }

    fn mark_stale(&mut self, column: usize) {
        if !self.stale.iter().rev().take(4).any(|&recent| recent == column) {
            self.stale.push(column);
        }
    }

    fn list(&mut self, row: usize, is_uncovered: bool) {
        if is_uncovered {
            self.places[row] = self.uncovered.len();
            self.uncovered.push(row);
        } else {
            let place = self.places[row];
            self.uncovered.swap_remove(place);
            if let Some(&moved) = self.uncovered.get(place) {
                self.places[moved] = place;
            }
        }
    }
}
