//! From cells to words: a bit a cell, or a word a cell.

use std::ops::Range;

use mcvd::limits::LISTED_WORDS;

use crate::error::Result;
use crate::reader::{Numbers, number, quoted};

pub(super) const KEEP_ZEROS: &str = "store the words as text, or give each bit its own cell";

/// A spreadsheet rounds a number to this many digits.
const EXACT_DIGITS: usize = 15;

pub(super) struct Word {
    pub row: usize,
    pub bits: Vec<u8>,
    /// Stored as a number such as 101.0, which has no leading zeros.
    pub was_number: bool,
}

impl Word {
    pub fn text(&self) -> String {
        self.bits.iter().map(|bit| char::from(b'0' + bit)).collect()
    }
}

/// At least one word.
pub(super) fn read(table: &Numbers, columns: Range<usize>) -> Result<Vec<Word>> {
    let rows = 0..table.height();
    let cells = columns.clone().map(|column| table.cell(0, column));
    if rows.len() == 1 && cells.clone().flat_map(str::split_whitespace).any(is_several_digits) {
        // One more than the limit is enough to be refused.
        let texts = cells.flat_map(str::split_whitespace).take(LISTED_WORDS + 1);
        return texts.map(|text| in_one_cell(table, 0, text)).collect();
    }
    if columns.len() == 1 {
        return rows.map(|row| in_one_cell(table, row, table.cell(row, columns.start))).collect();
    }
    table.check_full()?;
    let word = |row| {
        let bits = columns.clone().map(|column| bit(table, row, column));
        Ok(Word { row, bits: bits.collect::<Result<_>>()?, was_number: false })
    };
    rows.map(word).collect()
}

fn is_several_digits(cell: &str) -> bool {
    cell.len() > 1 && cell.bytes().all(|byte| byte.is_ascii_digit())
}

fn bits_of(digits: &str) -> Option<Vec<u8>> {
    let bit = |byte| matches!(byte, b'0' | b'1').then(|| byte - b'0');
    digits.bytes().map(bit).collect::<Option<Vec<_>>>().filter(|bits| !bits.is_empty())
}

fn bit(table: &Numbers, row: usize, column: usize) -> Result<u8> {
    let cell = table.cell(row, column);
    let cause = match cell {
        "0" => return Ok(0),
        "1" => return Ok(1),
        _ if is_several_digits(cell) && bits_of(cell).is_some() => {
            "is several bits, beside other columns; keep only the words, or head their column \"word\""
        }
        _ => match table.number(row, column)? {
            value @ (0.0 | 1.0) => return Ok(value as u8),
            _ => "is not a bit; a code holds only 0 and 1",
        },
    };
    Err(table.refuse_row(row, format!("{} {cause}", shown(cell))))
}

fn in_one_cell(table: &Numbers, row: usize, cell: &str) -> Result<Word> {
    let word = |bits, was_number| Ok(Word { row, bits, was_number });
    if let Some(bits) = bits_of(cell.strip_prefix("0b").unwrap_or(cell)) {
        return word(bits, false);
    }
    let pieces = cell.split([' ', ',', '[', ']']).filter(|piece| !piece.is_empty());
    if pieces.clone().all(|piece| piece.len() == 1)
        && let Some(bits) = bits_of(&pieces.collect::<String>())
    {
        return word(bits, false);
    }
    let value = number(cell);
    let digits = value.and_then(|value| bits_of(&value.to_string()));
    let cause = match digits {
        Some(bits) if bits.len() == 1 => return word(bits, false),
        Some(bits) if bits.len() <= EXACT_DIGITS && !cell.contains(['e', 'E']) => {
            return word(bits, true);
        }
        Some(_) => {
            format!(
                "is a word that became a number, and may have lost digits and zeros; {KEEP_ZEROS}"
            )
        }
        None if cell.is_empty() => return Err(table.refuse_row(row, "the word is missing")),
        None => "is not a word of bits; a code holds only 0 and 1".to_owned(),
    };
    Err(table.refuse_row(row, format!("{} {cause}", shown(cell))))
}

fn shown(cell: &str) -> String {
    quoted(cell.strip_suffix(".0").unwrap_or(cell))
}
