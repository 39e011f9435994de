//! A user's table: its rows, its columns of values, and their headings.

use std::fmt::Display;
use std::path::Path;

use super::body::{self, Body};
use super::cell::{Kind, is_gap, kind, number, plain_name, quoted};
use super::fault::{Fault, MOST_CELLS, Origin, Reading};
use super::file::{Contents, Format};
use super::grid::{Expected, Grid};
use super::{blocks, left_out, samples};
use crate::error::{Error, Result};
use crate::remarks::Remark;

#[derive(Clone, Copy, PartialEq)]
enum Layout {
    Table,
    Running,
    Recording,
    Curves,
}

/// A table read from a file. Rows count from 0 below the header. Columns count from 0 too, and
/// leave out those that are empty or hold only text.
pub(crate) struct Numbers {
    origin: Origin,
    pub(super) grid: Grid,
    pub(super) body: Body,
}

impl Numbers {
    /// Reads `name`, which is `PATH` or `PATH#PART`. A relative path starts at `folder`.
    pub fn read(name: &str, folder: &Path, expected: Expected) -> Result<Self> {
        Self::read_laid_out(name, folder, expected, Layout::Table)
    }

    /// The same for values that run on from line to line, so that rows may differ in length.
    pub fn read_running(name: &str, folder: &Path, expected: Expected) -> Result<Self> {
        Self::read_laid_out(name, folder, expected, Layout::Running)
    }

    /// The same for a logger's samples, among which a few lines may be something else.
    pub fn read_recording(name: &str, folder: &Path, expected: Expected) -> Result<Self> {
        Self::read_laid_out(name, folder, expected, Layout::Recording)
    }

    /// The same for curves, which may stand one below another.
    pub fn read_curves(name: &str, folder: &Path, expected: Expected) -> Result<Self> {
        Self::read_laid_out(name, folder, expected, Layout::Curves)
    }

    fn read_laid_out(
        name: &str,
        folder: &Path,
        expected: Expected,
        layout: Layout,
    ) -> Result<Self> {
        let shown = if name.is_empty() { expected.things } else { name };
        let mut origin = Origin { name: shown.to_owned(), unit: "line" };
        let mut find = || -> Reading<_> {
            let contents = Contents::load(name, folder)?;
            if contents.format != Format::Text {
                origin.unit = "row";
            }
            let is_recording = layout == Layout::Recording;
            let read = if is_recording { Contents::recording } else { Contents::grid };
            let mut grid = read(contents, expected)?;
            if layout == Layout::Curves {
                grid = blocks::joined(grid, expected)?;
            }
            grid.spaced &= layout != Layout::Running;
            let sifted = is_recording.then(|| samples::sift(&mut grid)).flatten();
            let body = sifted.map_or_else(|| body::find(&grid), Ok)?;
            if body.rows.len().saturating_mul(body.columns.len() + body.texts.len()) > MOST_CELLS {
                return Err(Fault::too_many_cells());
            }
            if body.rows.len() > expected.most {
                return Err(expected.past_limit());
            }
            Ok((grid, body))
        };
        let (grid, body) = find().map_err(|fault| origin.error(fault))?;
        Ok(Self { origin, grid, body }.with_strays_named())
    }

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

    /// Reads a part of the text of the file `name`.
    pub fn of_text(name: &str, text: String, expected: Expected) -> Result<Self> {
        let origin = Origin { name: name.to_owned(), unit: "line" };
        let grid = super::text::read(text.into_bytes(), expected).map_err(|it| origin.error(it))?;
        let body = body::find(&grid).map_err(|fault| origin.error(fault))?;
        Ok(Self { origin, grid, body }.with_strays_named())
    }

    fn with_strays_named(self) -> Self {
        if let Some(note) = left_out::rows(&self.grid, &self.body, self.origin.unit) {
            self.note(note);
        }
        self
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

    /// Every number of a column. A gap is refused.
    pub fn column(&self, column: usize) -> Result<Vec<f64>> {
        self.check_decimal_marks(column)?;
        self.check_quoted_gaps()?;
        (0..self.height()).map(|row| self.number(row, column)).collect()
    }

    /// Every number of a column, with NaN for a gap.
    pub fn column_with_gaps(&self, column: usize) -> Result<Vec<f64>> {
        self.check_decimal_marks(column)?;
        (0..self.height()).map(|row| self.number_or_gap(row, column)).collect()
    }

    pub fn number_or_gap(&self, row: usize, column: usize) -> Result<f64> {
        if is_gap(self.cell(row, column)) { Ok(f64::NAN) } else { self.number(row, column) }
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

    pub fn number(&self, row: usize, column: usize) -> Result<f64> {
        let cell = self.cell(row, column);
        number(cell).ok_or_else(|| {
            let place = format!("column {}", self.body.columns[column] + 1);
            let cause = match cell {
                "" => format!("{place} is empty; give every row a value there"),
                _ if is_gap(cell) => format!("{place} has {} for a missing value", quoted(cell)),
                _ if cell.ends_with('%') => {
                    format!("{} is a percentage; write it as a share, 0.05 for 5%", quoted(cell))
                }
                _ => format!("{} in {place} is not a finite number", quoted(cell)),
            };
            self.refuse_row(row, cause)
        })
    }

    /// `1,234` is a thousand unless the column shows a decimal comma, and `1.234` may be if it does.
    fn check_decimal_marks(&self, column: usize) -> Result<()> {
        let shows_comma = |cell: &str| cell.contains(',') && !may_group_thousands(cell, ',');
        let doubtful = if self.cells(column).any(shows_comma) { '.' } else { ',' };
        match self.cells(column).position(|cell| may_group_thousands(cell, doubtful)) {
            None => Ok(()),
            Some(row) => {
                let cell = quoted(self.cell(row, column));
                let cause = format!("{cell} may have a decimal mark or a mark for thousands");
                Err(self.refuse_row(row, cause + "; write decimal points and no other marks"))
            }
        }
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

fn may_group_thousands(cell: &str, mark: char) -> bool {
    cell.trim_start_matches('-').split_once(mark).is_some_and(|(thousands, units)| {
        (1..=3).contains(&thousands.len())
            && !thousands.starts_with('0')
            && units.len() == 3
            && units.bytes().all(|byte| byte.is_ascii_digit())
    })
}
