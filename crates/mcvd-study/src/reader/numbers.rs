//! A user's table: its rows, its columns of values, and their headings.

use std::fmt::Display;

use super::body::Body;
use super::cell::{Kind, kind, plain_name};
use super::fault::{Fault, Origin};
use super::grid::Grid;
use super::left_out;
use crate::error::{Error, Result};
use crate::remarks::Remark;

/// A table read from a file. Rows count from 0 below the header. Columns count from 0 too, and
/// leave out those that are empty or hold only text.
pub(crate) struct Numbers {
    pub(super) origin: Origin,
    pub(super) grid: Grid,
    pub(super) body: Body,
}

impl Numbers {
    /// Names to the user each column, of values or of text, that the answer leaves out.
    ///
    /// `used` are the columns that went into the answer or were checked against it. `known` are the
    /// headings, as [`Self::names`] gives them, that this program writes beside those. A column
    /// that is constant, numbers the rows or repeats a used one needs no word.
    pub fn account_for(&self, used: impl IntoIterator<Item = usize>, known: &[&str]) {
        self.account_for_positions(used.into_iter().map(|column| self.position(column)), known);
    }

    /// The same by [`Self::position`], so that a column of text can be in use.
    pub fn account_for_positions(&self, used: impl IntoIterator<Item = usize>, known: &[&str]) {
        let mut used: Vec<_> = used.into_iter().collect();
        used.sort_unstable();
        if let Some(note) = left_out::columns(&self.grid, &self.body, &used, known) {
            self.note(note);
        }
    }

    /// Tells the user a note that names the file.
    pub fn note(&self, note: impl Display) {
        Remark::Note(format!("{}: {note}", self.origin.name)).tell();
    }

    /// The same for a warning.
    pub fn warn(&self, warning: impl Display) {
        Remark::Warning(format!("{}: {warning}", self.origin.name)).tell();
    }

    /// What follows `#` on the lines, or in the cells around the table, that open with it.
    pub fn remarks(&self) -> impl Iterator<Item = &str> {
        let around = (0..self.body.rows.start).chain(self.body.rows.end..self.grid.height());
        let cells = around.filter_map(|row| self.grid.cell(row, 0).strip_prefix('#'));
        // A spreadsheet pads each line to the width of the table.
        let is_padding = |c: char| c.is_whitespace() || c == ',' || c == ';';
        let remarks = self.grid.remarks.iter().map(String::as_str).chain(cells);
        remarks.map(move |remark| remark.trim_matches(is_padding))
    }

    pub fn height(&self) -> usize {
        self.body.rows.len()
    }

    pub fn width(&self) -> usize {
        self.body.columns.len()
    }

    pub fn cell(&self, row: usize, column: usize) -> &str {
        self.grid.cell(self.body.rows.start + row, self.body.columns[column])
    }

    pub fn cells(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        (0..self.height()).map(move |row| self.cell(row, column))
    }

    /// The cells of `row` that are text, with the number of value columns to their left.
    pub fn texts(&self, row: usize) -> impl Iterator<Item = (usize, &str)> {
        let cells = self.grid.cells(self.body.rows.start + row).enumerate();
        let texts = cells.filter(|(_, cell)| kind(cell) == Kind::Text);
        texts.map(|(at, cell)| (self.body.columns.partition_point(|&column| column < at), cell))
    }

    /// Whether an empty column, or one of text, parts the columns from `first` on.
    pub fn is_split_after(&self, first: usize) -> bool {
        self.body.columns[first..].windows(2).any(|pair| pair[1] > pair[0] + 1)
    }

    /// In a table of digits parted by white space, the columns that a wider gap than usual precedes.
    pub fn wide_gaps(&self) -> Option<&[usize]> {
        self.grid.wide_gaps.as_deref().filter(|_| self.body.texts.is_empty())
    }

    /// What is written above `column`, nearest first.
    pub fn headings(&self, column: usize) -> impl Iterator<Item = &str> {
        self.body.headings(&self.grid, self.position(column))
    }

    /// The headings of `column` in lower case, with only letters and digits, and without units.
    pub fn names(&self, column: usize) -> impl Iterator<Item = String> {
        self.headings(column).map(plain_name)
    }

    /// Whether a row just above the table has one of `names`, wherever it stands.
    pub fn header_has(&self, names: &[&str]) -> bool {
        let mut cells = self.body.header_rows().flat_map(|row| self.grid.cells(row));
        !self.grid.spaced && cells.any(|cell| names.contains(&plain_name(cell).as_str()))
    }

    /// The names in the nearest header row that have nothing below them.
    pub fn names_of_empty_columns(&self) -> Vec<String> {
        let Some(header) = self.body.header_rows().next().filter(|_| !self.grid.spaced) else {
            return Vec::new();
        };
        let is_empty = |at| self.body.rows.clone().all(|row| self.grid.cell(row, at).is_empty());
        let names = self.grid.cells(header).map(plain_name).enumerate();
        let is_title = self.grid.width(header) <= self.body.columns[0];
        names
            .filter(|(at, name)| !is_title && !name.is_empty() && is_empty(*at))
            .map(|it| it.1)
            .collect()
    }

    /// The column with the first of `names` that any has, compared as [`Self::names`] gives them.
    pub fn column_named(&self, names: &[&str]) -> Result<Option<usize>> {
        for name in names {
            let mut named = (0..self.width()).filter(|&at| self.names(at).any(|it| it == *name));
            match (named.next(), named.next()) {
                (None, _) => {}
                (column, None) => return Ok(column),
                _ => return Err(self.refuse(format!("two columns are named {name}; keep one"))),
            }
        }
        Ok(None)
    }

    /// Where a column stands in the file, from 0, with empty columns and those of text counted.
    pub fn position(&self, column: usize) -> usize {
        self.body.columns[column]
    }

    /// Where a row stands in the file, with empty rows counted and comments not.
    pub fn row_position(&self, row: usize) -> usize {
        let line = self.line(row);
        line - self.grid.comment_lines.partition_point(|&comment| (comment as usize) < line)
    }

    pub fn line(&self, row: usize) -> usize {
        self.grid.line(self.body.rows.start + row)
    }

    /// Such as "line 3".
    pub fn place(&self, row: usize) -> String {
        format!("{} {}", self.origin.unit, self.line(row))
    }

    /// An error that names the file.
    pub fn refuse(&self, cause: impl Display) -> Error {
        self.origin.error(Fault::new(cause.to_string()))
    }

    /// An error that names the file and the line.
    pub fn refuse_row(&self, row: usize, cause: impl Display) -> Error {
        self.origin.error(Fault::at(self.line(row), cause.to_string()))
    }
}
