//! Where the counts stand in a table.

use crate::error::Result;
use crate::reader::binary::Wanted;
use crate::reader::cell::{counts_up, number, quoted};
use crate::reader::fault::{Fault, MOST_CELLS, Reading};
use crate::reader::grid::Expected;
use crate::reader::numbers::Numbers;

pub(super) const EXPECTED: Expected =
    Expected { things: "counts", most: MOST_CELLS, lone_comma_is_decimal: true };

/// The columns of `mcvd transmit`.
pub(super) const WANTED: Wanted =
    Wanted { names: &["count", "counts"], beside: &["bit", "word", "position", "message"] };
const TIME_NAMES: [&str; 5] = ["t", "time", "times", "seconds", "slot"];

/// The counts of words of `length` slots, and their column unless they are one row.
pub(super) fn counts_in(table: &Numbers, length: usize) -> Result<(Vec<f64>, Option<usize>)> {
    let named = table.column_named(WANTED.names)?;
    if named.is_none() && table.names_of_empty_columns().iter().any(|name| name == "count") {
        return Err(table.refuse_row(0, "the column headed count is empty"));
    }
    if named.is_none() && table.height() == 1 && table.width() > 1 {
        return Ok((in_row(table)?, None));
    }
    let column = named.map_or_else(|| unnamed_column(table), Ok)?;
    let counts = table.column(column)?;
    check_positions(table, length)?;
    table.account_for([column], WANTED.beside);
    Ok((counts, Some(column)))
}

/// The only column that is no index, no time and none of what was sent.
fn unnamed_column(table: &Numbers) -> Result<usize> {
    let is_named = |column: usize, names: &[&str]| {
        table.names(column).any(|name| names.contains(&name.as_str()))
    };
    let is_other = |&column: &usize| {
        is_named(column, WANTED.beside)
            || (table.width() > 1
                && (is_named(column, &TIME_NAMES) || counts_up(table.cells(column))))
    };
    match (0..table.width()).filter(|column| !is_other(column)).collect::<Vec<_>>()[..] {
        [only]
            if table.cells(only).all(|cell| cell.starts_with("0,") || cell.starts_with("1,")) =>
        {
            let cell = quoted(table.cell(0, only));
            let way_out = "head the columns bit,count, or write decimal points";
            Err(table.refuse_row(
                0,
                format!("{cell} may be a bit and a count, or one number; {way_out}"),
            ))
        }
        [only] => Ok(only),
        _ => Err(table.refuse_row(
            0,
            "it is unclear which column holds the counts; keep one column, with a slot a row, or \
             head it \"count\"",
        )),
    }
}

fn in_row(table: &Numbers) -> Result<Vec<f64>> {
    // One label may come first.
    let mut texts = table.texts(0).enumerate();
    if let Some((_, (_, text))) = texts.find(|&(count, (after, _))| count > 0 || after > 0) {
        let cause = format!("{} among the counts is not a number", quoted(text));
        return Err(table.refuse_row(0, cause));
    }
    if table.is_split_after(0) {
        return Err(table.refuse_row(0, "a cell among the counts is empty; give every slot one"));
    }
    (0..table.width()).map(|column| table.number(0, column)).collect()
}

/// Counts of another code, or rows that were sorted, would give wrong messages without a sign.
fn check_positions(table: &Numbers, length: usize) -> Result<()> {
    let Some(column) = table.column_named(&["position"])?.filter(|_| length > 1) else {
        return Ok(());
    };
    let due = |row: usize| row % length + 1;
    let is_off = |&row: &usize| number(table.cell(row, column)) != Some(due(row) as f64);
    if let Some(row) = (0..table.height()).find(is_off) {
        table.warn(format!(
            "{} has position {}, but is read as position {} of a word of {length} slots; check \
             that the code is the one that was sent, and that no row is missing or moved",
            table.place(row),
            quoted(table.cell(row, column)),
            due(row)
        ));
    }
    Ok(())
}

/// The numbers of an array, which follow `rows` others.
pub(super) fn finite(counts: Vec<f64>, rows: usize) -> Reading<Vec<f64>> {
    match counts.iter().position(|count| !count.is_finite()) {
        None => Ok(counts),
        Some(at) => Err(Fault::at(
            rows + at + 1,
            format!("{} is not a finite number; give every slot a count", counts[at]),
        )),
    }
}
