//! Which message each row of a codebook is for, where a column says so.

use super::columns::{MESSAGE_STEMS, stem};
use crate::error::Result;
use crate::reader::{Numbers, number, quoted};

/// The value of a message in binary. A spreadsheet may have dropped its leading zeros.
fn in_binary(cell: &str) -> Option<usize> {
    let digits = cell.trim_end_matches(".0").trim_start_matches("0b");
    usize::from_str_radix(&digits.replace([' ', ',', '[', ']'], ""), 2).ok()
}

/// The values, if each from 0 up to their number is there once. Otherwise the first row at fault.
fn each_once(values: Vec<Option<usize>>) -> std::result::Result<Vec<usize>, usize> {
    let mut is_seen = vec![false; values.len()];
    let mut fresh = |value: usize| {
        is_seen.get_mut(value).is_some_and(|is_seen| !std::mem::replace(is_seen, true))
    };
    let checked = values.into_iter().map(|value| value.filter(|&value| fresh(value)));
    checked.enumerate().map(|(row, value)| value.ok_or(row)).collect()
}

/// The message of each row, by a column that counts in binary, or in decimal from 0 or 1.
pub(super) fn in_column(table: &Numbers, column: usize) -> Result<Vec<usize>> {
    let in_decimal = |first: f64| {
        let value = |cell| number(cell).filter(|it| it.fract() == 0.0 && *it >= first);
        table.cells(column).map(|cell| value(cell).map(|it| (it - first) as usize)).collect()
    };
    let readings = [table.cells(column).map(in_binary).collect(), in_decimal(0.0), in_decimal(1.0)];
    let mut faulty_row = 0;
    for reading in readings {
        match each_once(reading) {
            Ok(messages) => return Ok(messages),
            Err(row) => faulty_row = faulty_row.max(row),
        }
    }
    let (cell, size) = (quoted(table.cell(faulty_row, column)), table.height());
    let cause =
        format!("message {cell} is repeated, or is not one of the {size} that the rows make");
    Err(table.refuse_row(faulty_row, cause + "; give each message one row"))
}

/// Columns beside `word` that spell every message in binary, though no heading says "message":
/// one that holds them whole, or several headed such as `m1 m2`.
pub(super) fn unnamed(table: &Numbers, word: usize) -> Option<(Vec<usize>, Vec<usize>)> {
    let others = (0..table.width()).filter(|&column| column != word);
    let is_bit = |&column: &usize| table.names(column).any(|it| MESSAGE_STEMS.contains(&stem(&it)));
    let bits: Vec<_> = others.clone().filter(is_bit).collect();
    let alone = others.filter(|_| table.height() > 2).map(|column| vec![column]);
    alone.chain([bits]).find_map(|columns| Some((in_bits(table, columns.clone())?, columns)))
}

/// The message of each row, if `columns` together spell each once.
pub(super) fn in_bits(
    table: &Numbers,
    columns: impl IntoIterator<Item = usize> + Clone,
) -> Option<Vec<usize>> {
    let cells = |row| columns.clone().into_iter().map(move |column| table.cell(row, column));
    each_once((0..table.height()).map(|row| in_binary(&cells(row).collect::<String>())).collect())
        .ok()
}
