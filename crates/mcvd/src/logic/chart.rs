//! The prime implicant chart: a row for each minterm, and a column for each product that may
//! cover it.

use super::product::Product;
use super::table::TruthTable;

/// Lists of indices, end to end.
struct Lists {
    starts: Vec<usize>,
    items: Vec<u32>,
}

impl Lists {
    fn new(lists: impl Iterator<Item = impl Iterator<Item = u32>>) -> Self {
        let (mut starts, mut items) = (vec![0], Vec::new());
        for list in lists {
            items.extend(list);
            starts.push(items.len());
        }
        Self { starts, items }
    }

    fn get(&self, list: usize) -> impl ExactSizeIterator<Item = usize> + Clone {
        self.items[self.starts[list]..self.starts[list + 1]].iter().map(|&item| item as usize)
    }

    /// For each of `count` items, the lists that hold it.
    fn transposed(&self, count: usize) -> Self {
        let mut starts = vec![0; count + 1];
        self.items.iter().for_each(|&item| starts[item as usize + 1] += 1);
        (0..count).for_each(|item| starts[item + 1] += starts[item]);
        let (mut next, mut items) = (starts.clone(), vec![0; self.items.len()]);
        for list in 0..self.starts.len() - 1 {
            for item in self.get(list) {
                items[next[item]] = list as u32;
                next[item] += 1;
            }
        }
        Self { starts, items }
    }
}

pub(super) struct Chart {
    /// By row.
    pub minterms: Vec<u32>,
    /// By column.
    pub products: Vec<Product>,
    by_row: Lists,
    by_column: Lists,
}

impl Chart {
    /// The products must be implicants of the table.
    pub fn new(table: &TruthTable, products: Vec<Product>) -> Self {
        let minterms: Vec<_> = table.ones().collect();
        let mut rows = vec![0; 1 << table.inputs()];
        (0..).zip(&minterms).for_each(|(row, &minterm)| rows[minterm as usize] = row);
        let rows_of =
            |product: &Product| product.minterms(table.inputs()).map(|at| rows[at as usize]);
        let by_column = Lists::new(products.iter().map(rows_of));
        Self { by_row: by_column.transposed(minterms.len()), by_column, minterms, products }
    }

    pub fn rows(&self) -> std::ops::Range<usize> {
        0..self.minterms.len()
    }

    pub fn columns(&self) -> std::ops::Range<usize> {
        0..self.products.len()
    }

    /// The pairs of a row and a column that covers it.
    pub fn marks(&self) -> usize {
        self.by_row.items.len()
    }

    pub fn rows_of(&self, column: usize) -> impl ExactSizeIterator<Item = usize> + Clone {
        self.by_column.get(column)
    }

    pub fn columns_of(&self, row: usize) -> impl ExactSizeIterator<Item = usize> + Clone {
        self.by_row.get(row)
    }

    /// The chart of these rows and columns alone.
    pub fn part(&self, rows: &[usize], columns: &[usize]) -> Self {
        // Counted from 1, so that 0 is a row that is left out.
        let mut places = vec![0u32; self.minterms.len()];
        (1..).zip(rows).for_each(|(place, &row)| places[row] = place);
        let kept =
            |&column: &usize| self.rows_of(column).filter_map(|at| places[at].checked_sub(1));
        let by_column = Lists::new(columns.iter().map(kept));
        Self {
            minterms: rows.iter().map(|&row| self.minterms[row]).collect(),
            products: columns.iter().map(|&column| self.products[column]).collect(),
            by_row: by_column.transposed(rows.len()),
            by_column,
        }
    }

    /// The parts that share no column, and so can be covered apart, smallest first.
    pub fn blocks(&self) -> Vec<Self> {
        let mut row_seen = vec![false; self.minterms.len()];
        let mut column_seen = vec![false; self.products.len()];
        let is_new = |seen: &mut [bool], at: usize| !std::mem::replace(&mut seen[at], true);
        let mut blocks = Vec::new();
        for first in self.rows() {
            if !is_new(&mut row_seen, first) {
                continue;
            }
            let (mut rows, mut columns, mut visited) = (vec![first], Vec::new(), 0);
            while let Some(&row) = rows.get(visited) {
                for column in self.columns_of(row).filter(|&at| is_new(&mut column_seen, at)) {
                    columns.push(column);
                    rows.extend(self.rows_of(column).filter(|&at| is_new(&mut row_seen, at)));
                }
                visited += 1;
            }
            rows.sort_unstable();
            columns.sort_unstable();
            blocks.push(self.part(&rows, &columns));
        }
        blocks.sort_by_key(Self::marks);
        blocks
    }
}

/// What is minimised: products first, then literals.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Cost {
    pub products: usize,
    pub literals: usize,
}

impl Cost {
    pub fn of(cover: &[Product]) -> Self {
        let literals = cover.iter().map(|product| product.literals()).sum();
        Self { products: cover.len(), literals }
    }
}

/// The half of the [`Cost`] that a search tries to lower.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Aim {
    Products,
    Literals,
}
