//! The shape of an array, and its elements laid out in rows.

use crate::reader::fault::{Fault, Reading};
use crate::reader::grid::{Expected, Grid};

#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub rows: usize,
    pub columns: usize,
    column_major: bool,
}

impl Shape {
    /// A vector is one column. Beyond two dimensions, those of size 1 do not count.
    pub fn new(sizes: &[usize], column_major: bool, expected: Expected) -> Reading<Self> {
        let mut kept = sizes.to_vec();
        kept.retain(|&size| sizes.len() <= 2 || size != 1);
        let (rows, columns) = match kept[..] {
            [] => (1, 1),
            [rows] => (rows, 1),
            [rows, columns] => (rows, columns),
            _ => {
                let count = sizes.len();
                return Err(Fault::new(format!("the array has {count} dimensions; a table has 2")));
            }
        };
        expected.check_roughly(rows.max(columns))?;
        Ok(Self { rows, columns, column_major })
    }

    pub fn elements(self) -> usize {
        self.rows.saturating_mul(self.columns)
    }

    /// Where an element is stored.
    pub fn index(self, row: usize, column: usize) -> usize {
        if self.column_major { column * self.rows + row } else { row * self.columns + column }
    }

    /// The grid of the cells that `push` makes from each element's index.
    pub fn lay_out(
        self,
        expected: Expected,
        push: impl Fn(&mut Grid, usize) -> Reading<()>,
    ) -> Reading<Grid> {
        let mut grid = Grid::new(expected);
        for row in 0..self.rows {
            for column in 0..self.columns {
                push(&mut grid, self.index(row, column))?;
            }
            grid.end_row(row + 1)?;
        }
        Ok(grid)
    }
}
