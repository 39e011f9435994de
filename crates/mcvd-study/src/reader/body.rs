//! Which rows of a grid are the table, among titles, headers and closing lines.

use std::ops::Range;

use super::cell::{Kind, counts_up, is_hedged, kind, number, plain_name, quoted};
use super::fault::{Fault, Reading};
use super::grid::Grid;
use super::stamp::is_date_or_time;
use super::unit::is_unit_heading;

/// Labels of a closing row that sums up the others.
pub(crate) const SUMMARIES: [&str; 7] =
    ["total", "totals", "sum", "summe", "mean", "average", "count"];

/// Names, units and groups can each take a row of a header.
const MOST_HEADER_ROWS: usize = 3;

pub(super) struct Body {
    pub rows: Range<usize>,
    /// The columns in which any of these rows has a value.
    pub columns: Vec<usize>,
    /// Those in which they have only text.
    pub texts: Vec<usize>,
}

impl Body {
    /// The rows just above the table, nearest first.
    pub fn header_rows(&self) -> impl Iterator<Item = usize> + use<> {
        (0..self.rows.start).rev().take(MOST_HEADER_ROWS)
    }

    /// What is written above the cells at `position` in their rows, nearest first.
    pub fn headings<'a>(&self, grid: &'a Grid, position: usize) -> impl Iterator<Item = &'a str> {
        let last_column = self.columns[self.columns.len() - 1];
        let width = grid.width(self.rows.start);
        // A title is no header: its words do not stand above the columns.
        let spans_table = move |&row: &usize| match grid.width(row) {
            cells if grid.spaced => cells == width,
            cells => cells > last_column,
        };
        self.header_rows().filter(spans_table).map(move |row| grid.cell(row, position))
    }

    /// What to call a column: its nearest heading that is more than a unit. Without a header, it
    /// is the word that stands before each of its cells.
    pub fn name<'a>(&self, grid: &'a Grid, position: usize) -> Option<&'a str> {
        let headings = || self.headings(grid, position).filter(|heading| !heading.is_empty());
        let label = || {
            let left =
                position.checked_sub(1).filter(|left| self.texts.binary_search(left).is_ok())?;
            let label = grid.cell(self.rows.start, left);
            let is_constant = self.rows.clone().all(|row| grid.cell(row, left) == label);
            (is_constant && label.starts_with(char::is_alphabetic)).then_some(label)
        };
        let mut names = headings().take(2).filter(|heading| !is_unit_heading(heading));
        names.next().or(headings().next()).or_else(label)
    }
}

pub(super) fn find(grid: &Grid) -> Reading<Body> {
    check_no_factor(grid)?;
    let reference = ReferenceRow::find(grid).ok_or_else(|| Fault::new("it holds no numbers"))?;
    let fits = |row: &usize| reference.fits(grid, *row);
    let start = (0..reference.row).rev().take_while(fits).last().unwrap_or(reference.row);
    let end = (reference.row..grid.height()).rfind(fits).unwrap_or(reference.row) + 1;
    if (0..start).any(|row| kinds(grid, row).eq(reference.kinds.iter().copied())) {
        return Err(interruption(grid, start - 1));
    }
    let start = start
        + usize::from(
            end - start > 1 && (numbers_the_columns(grid, start) || gives_units(grid, start)),
        );
    let (mut has_value, mut has_text) = (Vec::new(), Vec::new());
    for row in start..end {
        has_value.resize(has_value.len().max(grid.width(row)), false);
        has_text.resize(has_value.len(), false);
        let mut values = 0;
        for (column, kind) in kinds(grid, row).enumerate() {
            has_value[column] |= kind == Kind::Value;
            has_text[column] |= kind == Kind::Text;
            values += usize::from(kind == Kind::Value);
            if kind == Kind::Text && !reference.allows_text(grid, column) {
                return Err(interruption_at(grid, row, column));
            }
        }
        if values == 0 && !reference.is_only_stamp(grid, row) {
            return Err(interruption(grid, row));
        }
        if grid.spaced && values != reference.values {
            let other = format!("line {}", grid.line(reference.row));
            return Err(ragged(grid.line(row), values, &other, reference.values));
        }
    }
    let columns: Vec<_> = (0..has_value.len()).filter(|&at| has_value[at]).collect();
    if columns.is_empty() {
        return Err(Fault::new("it holds no numbers"));
    }
    let texts = (0..has_text.len()).filter(|&at| has_text[at] && !has_value[at]).collect();
    Ok(Body { rows: start..end, columns, texts })
}

/// MATLAB displays small numbers below a line such as `1.0e-03 *`.
fn check_no_factor(grid: &Grid) -> Reading<()> {
    let is_factor = |&row: &usize| grid.width(row) == 2 && grid.cell(row, 1) == "*";
    match (0..grid.height()).filter(|_| grid.spaced).find(is_factor) {
        Some(row) => Err(Fault::at(
            grid.line(row),
            "this is the factor of a rounded display; save the values themselves, with writematrix",
        )),
        None => Ok(()),
    }
}

pub(super) fn ragged(line: usize, values: usize, other: &str, others: usize) -> Fault {
    let cause = format!(
        "the rows are ragged: this one has {values} where {other} has {others}; give every row \
         the same number of values"
    );
    Fault::at(line, cause)
}

fn interruption(grid: &Grid, row: usize) -> Fault {
    interruption_at(grid, row, grid.cells(row).position(|cell| !cell.is_empty()).unwrap_or(0))
}

fn interruption_at(grid: &Grid, row: usize, column: usize) -> Fault {
    let cause = format!(
        "{} is not a number, and stands among the rows of the table; mend it, or make the line \
         a comment with #",
        quoted(grid.cell(row, column))
    );
    Fault::at(grid.line(row), cause)
}

fn kinds(grid: &Grid, row: usize) -> impl Iterator<Item = Kind> {
    grid.cells(row).map(kind)
}

fn count_values(grid: &Grid, row: usize) -> usize {
    kinds(grid, row).filter(|&kind| kind == Kind::Value).count()
}

pub(super) fn is_summary(grid: &Grid, row: usize) -> bool {
    let label = grid.cells(row).find(|cell| kind(cell) == Kind::Text);
    label.is_some_and(|label| SUMMARIES.contains(&plain_name(label).as_str()))
}

/// A header of 0, 1, 2, … as pandas writes one, or of 1, 2, 3, …
pub(super) fn numbers_the_columns(grid: &Grid, row: usize) -> bool {
    let values = grid.cells(row).filter(|cell| kind(cell) == Kind::Value);
    let is_above_index = grid.cell(row, 0).is_empty() && grid.cell(row + 1, 0) == "0";
    (values.clone().count() >= 3 || is_above_index) && counts_up(values)
}

/// A row below the names, with `-` for each column that has no unit.
pub(super) fn gives_units(grid: &Grid, row: usize) -> bool {
    let is_above_several = row + 1 < grid.height() && count_values(grid, row + 1) > 1;
    row > 0 && (grid.width(row) > 1 || is_above_several) && !has_more_than_dashes(grid, row)
}

fn has_more_than_dashes(grid: &Grid, row: usize) -> bool {
    grid.cells(row).any(|cell| cell != "-" && kind(cell) == Kind::Value)
}

/// A row that is surely part of the table.
struct ReferenceRow {
    row: usize,
    kinds: Vec<Kind>,
    values: usize,
}

impl ReferenceRow {
    /// The first row of nothing but values; if each row has text, the last with the most values.
    fn find(grid: &Grid) -> Option<Self> {
        let is_bare = |&row: &usize| {
            kinds(grid, row).all(|kind| kind != Kind::Text) && has_more_than_dashes(grid, row)
        };
        let row = (0..grid.height()).find(is_bare).or_else(|| {
            let rows = (0..grid.height()).filter(|&row| !is_summary(grid, row));
            rows.max_by_key(|&row| count_values(grid, row))
        })?;
        let values = count_values(grid, row);
        (values > 0).then(|| Self { row, kinds: kinds(grid, row).collect(), values })
    }

    /// Among spaces, a lone remark makes its line look like a title: `0.3 s slot`.
    fn allows_text(&self, grid: &Grid, column: usize) -> bool {
        self.kinds.get(column) != Some(&Kind::Value)
            && (!grid.spaced || self.kinds.contains(&Kind::Text))
    }

    /// A logger may write the time of a row for which it has no value.
    fn is_only_stamp(&self, grid: &Grid, row: usize) -> bool {
        grid.cells(row).zip(grid.cells(self.row)).all(|(cell, reference)| {
            cell.is_empty() || (is_date_or_time(cell) && is_date_or_time(reference))
        })
    }

    /// Whether a row at the table's edge belongs to it. In doubt it does: a wrong row inside is
    /// refused, while a right row left outside would be lost in silence.
    fn fits(&self, grid: &Grid, row: usize) -> bool {
        if kinds(grid, row).all(|kind| kind != Kind::Text)
            || self.is_only_stamp(grid, row)
            || is_hedged(grid.cell(row, 0), grid.cell(row, 1))
        {
            return true;
        }
        let pairs = kinds(grid, row).zip(&self.kinds);
        let shared =
            pairs.filter(|&(kind, &reference)| kind == Kind::Value && reference == kind).count();
        if 2 * shared < self.values || is_summary(grid, row) {
            return false;
        }
        if grid.width(row) == self.kinds.len() {
            return true;
        }
        // "16 words" is a remark, but "0.01 last" is a row.
        let mut values = grid.cells(row).filter_map(number);
        let states_count = self.values == 1 && values.next().is_some_and(is_count);
        shared == self.values && !states_count
    }
}

fn is_count(value: f64) -> bool {
    value.fract() == 0.0 && value.to_string().contains(|digit| ('2'..='9').contains(&digit))
}
