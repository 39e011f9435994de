//! The cells of a table as numbers.

use super::body;
use super::cell::{is_gap, number, quoted};
use super::fault::Fault;
use super::marks::{groups_thousands, may_group_thousands};
use super::numbers::Numbers;
use crate::error::Result;

impl Numbers {
    /// Every number of a column. A gap is refused.
    pub fn column(&self, column: usize) -> Result<Vec<f64>> {
        self.check_quoted_gaps()?;
        self.read_column(column, |row| self.number(row, column))
    }

    /// Every number of a column, with NaN for a gap.
    pub fn column_with_gaps(&self, column: usize) -> Result<Vec<f64>> {
        self.read_column(column, |row| self.number_or_gap(row, column))
    }

    pub fn number_or_gap(&self, row: usize, column: usize) -> Result<f64> {
        if is_gap(self.cell(row, column)) { Ok(f64::NAN) } else { self.number(row, column) }
    }

    pub fn number(&self, row: usize, column: usize) -> Result<f64> {
        let cell = self.cell(row, column);
        number(cell).ok_or_else(|| {
            let place = format!("column {}", self.body.columns[column] + 1);
            let cause = match cell {
                "" => format!("{place} is empty; give every row a value there"),
                "-" if row == 0 => format!(
                    "{place} has \"-\" for a missing value; give it, or delete the row if it only gives units"
                ),
                _ if is_gap(cell) => format!("{place} has {} for a missing value", quoted(cell)),
                _ if cell.ends_with('%') => {
                    format!("{} is a percentage; write it as a share, 0.05 for 5%", quoted(cell))
                }
                _ => format!("{} in {place} is not a finite number", quoted(cell)),
            };
            self.refuse_row(row, cause)
        })
    }

    /// The mark that groups thousands, where the column shows one. Otherwise `1,234` is refused
    /// unless the column shows a decimal comma, and `1.234` if it does.
    fn thousands_mark(&self, column: usize) -> Result<Option<char>> {
        let cells = self.cells(column);
        for mark in [',', '.'] {
            let Some(cell) = cells.clone().find(|cell| cell.contains(mark)) else { continue };
            if groups_thousands(cells.clone(), mark) {
                self.note(format!("{} is read as {}", quoted(cell), cell.replace(mark, "")));
                return Ok(Some(mark));
            }
        }
        let shows_comma = |cell: &str| cell.contains(',') && !may_group_thousands(cell, ',');
        let doubtful = if cells.clone().any(shows_comma) { '.' } else { ',' };
        match cells.clone().position(|cell| may_group_thousands(cell, doubtful)) {
            None => Ok(None),
            Some(row) => {
                let cell = quoted(self.cell(row, column));
                let cause = format!("{cell} may have a decimal mark or a mark for thousands");
                Err(self.refuse_row(row, cause + "; write decimal points and no other marks"))
            }
        }
    }

    fn read_column(&self, column: usize, read: impl Fn(usize) -> Result<f64>) -> Result<Vec<f64>> {
        let mark = self.thousands_mark(column)?;
        let grouped = |row| number(&self.cell(row, column).replace(mark?, ""));
        (0..self.height()).map(|row| grouped(row).map_or_else(|| read(row), Ok)).collect()
    }

    /// Refuses the `""` by which a file of one column marks a missing value.
    pub fn check_quoted_gaps(&self) -> Result<()> {
        // Below a title of several words, the line is only an empty row.
        let above = self
            .body
            .header_rows()
            .next()
            .filter(|&row| self.grid.width(row) == 1 && !self.grid.cell(row, 0).contains(' '));
        let lines =
            above.map_or(self.line(0), |row| self.grid.line(row))..self.line(self.height() - 1);
        let mut gaps = self.grid.quoted_gaps.iter().map(|&line| line as usize);
        match gaps.find(|line| self.width() == 1 && lines.contains(line)) {
            None => Ok(()),
            Some(line) => {
                let cause = "\"\" stands for a missing value; give the value, or delete the line";
                Err(self.origin.error(Fault::at(line, cause)))
            }
        }
    }

    /// Refuses a row that fills other columns than the first row does.
    pub fn check_full(&self) -> Result<()> {
        let filled = |row| (0..self.width()).filter(|&at| !self.cell(row, at).is_empty()).count();
        let first = filled(0);
        let Some(row) = (1..self.height()).find(|&row| filled(row) != first) else {
            return Ok(());
        };
        Err(self.origin.error(body::ragged(self.line(row), filled(row), &self.place(0), first)))
    }
}
