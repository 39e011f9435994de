//! Which columns of a table hold the words, beside an index or the messages.

use std::ops::Range;

use super::order;
use crate::error::Result;
use crate::reader::{Numbers, counts_up, quoted};

pub(super) const WORD_NAMES: [&str; 9] = [
    "word",
    "words",
    "codeword",
    "codewords",
    "code",
    "codewordbits",
    "codebits",
    "encoded",
    "output",
];
pub(super) const MESSAGE_NAMES: [&str; 12] = [
    "message",
    "messages",
    "msg",
    "data",
    "input",
    "messagebits",
    "databits",
    "inputbits",
    "dataword",
    "info",
    "infobits",
    "informationbits",
];
const INDEX_NAMES: [&str; 6] = ["index", "idx", "id", "no", "nr", "row"];

/// What the headings of single bits open with, as in `m1 m2 c1 c2 c3`.
pub(super) const MESSAGE_STEMS: [&str; 6] = ["m", "u", "d", "msg", "message", "data"];
const WORD_STEMS: [&str; 6] = ["c", "x", "cw", "code", "word", "codeword"];

/// What `mcvd code --words` writes beside the words.
const OWN_NAMES: [&str; 1] = ["densities"];

pub(super) struct Columns {
    pub words: Range<usize>,
    /// The message of each row, where the table states it.
    pub messages: Option<Vec<usize>>,
}

pub(super) fn stem(name: &str) -> &str {
    name.trim_end_matches(char::is_numeric)
}

pub(super) fn find(table: &Numbers) -> Result<Columns> {
    let width = table.width();
    let is_bits = |&column: &usize| table.cells(column).all(|cell| cell == "0" || cell == "1");
    let is_order = |column: &usize| match table.height() {
        1 => false,
        height => width > 1 && (height == 2 || !is_bits(column)),
    };
    let message = table.column_named(&MESSAGE_NAMES)?.filter(is_order);
    let index = table.column_named(&INDEX_NAMES)?.filter(is_order);
    let word = table.column_named(&WORD_NAMES)?.filter(|column| !is_bits(column));
    let words = match word {
        Some(word) => word..word + 1,
        None if width == 1 => 0..1,
        None => of_bits(table, message, index)?,
    };
    if width == 1 && table.names(0).any(|name| MESSAGE_NAMES[..3].contains(&name.as_str())) {
        table.warn("the only column of bits is headed as the messages, but is read as the words");
    }
    let stated = match (message, word) {
        (Some(column), _) => Some((order::in_column(table, column)?, vec![column])),
        (None, Some(word)) if table.height() > 1 => order::unnamed(table, word),
        (None, _) => None,
    };
    // A shuffled index may be the message, or only what is left of a sorted table.
    if let Some(column) = index.filter(|_| stated.is_none()) {
        let places = order::in_column(table, column)?;
        if let Some(row) = (0..places.len()).find(|&row| places[row] != row) {
            let cell = quoted(table.cell(row, column));
            let cause =
                format!("index {cell} is out of order; sort the rows, or head it \"message\"");
            return Err(table.refuse_row(row, cause));
        }
    }
    let (messages, used): (_, Option<Vec<_>>) = stated.unzip();
    table.account_for(words.clone().chain(index).chain(used.unwrap_or_default()), &OWN_NAMES);
    Ok(Columns { words, messages })
}

/// The columns of a table with a bit a cell.
fn of_bits(table: &Numbers, message: Option<usize>, index: Option<usize>) -> Result<Range<usize>> {
    let width = table.width();
    let is_order = |&column: &usize| {
        [message, index].contains(&Some(column)) || is_unnamed_index(table, column)
    };
    let start = (0..width - 1).take_while(is_order).count();
    let is_parity = |name: String| name.starts_with('p') || name.starts_with("check");
    let has_parity = (start..width).flat_map(|column| table.names(column)).any(is_parity);
    if (message.is_some() && has_parity) || (message.is_none() && has_message_bits(table)) {
        return Err(table.refuse(
            "the header names both message bits and code bits, so it is unclear which make the \
             word; keep only the columns of the word, or name them b1, b2, …",
        ));
    }
    if table.is_split_after(start) {
        let cause = "an empty column, or one of text, parts the bits; keep only those of the word";
        return Err(table.refuse_row(0, cause));
    }
    check_numbering(table, start..width)?;
    Ok(start..width)
}

/// Headings such as `b1 b2 b3` show a column that is empty, missing or out of place.
fn check_numbering(table: &Numbers, columns: Range<usize>) -> Result<()> {
    let split = |name: String| {
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
        Some((stem.to_owned(), name[stem.len()..].parse::<u32>().ok()?))
    };
    let numbered = columns.map(|column| table.names(column).next().and_then(split));
    let Some(numbered) = numbered.collect::<Option<Vec<_>>>() else {
        return Ok(());
    };
    let is_bit = |stem: &str| numbered.iter().any(|(other, _)| other == stem);
    let mut empty = table.names_of_empty_columns().into_iter().filter_map(split);
    if let Some((stem, place)) = empty.find(|(stem, _)| is_bit(stem)) {
        return Err(table.refuse_row(0, format!("the column headed {stem}{place} is empty")));
    }
    let stem = &numbered[0].0;
    let has_one_stem = numbered.iter().all(|(other, _)| other == stem);
    match numbered.windows(2).find(|pair| has_one_stem && pair[0].1.abs_diff(pair[1].1) != 1) {
        None => Ok(()),
        Some(pair) => Err(table.refuse(format!(
            "column {stem}{} follows {stem}{}; give every bit, in the order in which they are sent",
            pair[1].1, pair[0].1
        ))),
    }
}

/// Two rows of 0 and 1 could as well be the words' first bits, unless pandas left their heading out.
fn is_unnamed_index(table: &Numbers, column: usize) -> bool {
    let heading = |column| table.headings(column).next();
    let stands_out = table.height() > 2
        || table.cell(0, column) == "1"
        || (heading(column) == Some("")
            && heading(column + 1).is_some_and(|next| !next.is_empty()));
    column == 0 && table.height() > 1 && stands_out && counts_up(table.cells(column))
}

fn has_message_bits(table: &Numbers) -> bool {
    let has_stem = |stems: &[&str]| {
        let mut names = (0..table.width()).flat_map(|column| table.names(column));
        names.any(|name| stems.contains(&stem(&name)))
    };
    (has_stem(&MESSAGE_STEMS) && has_stem(&WORD_STEMS))
        || (table.header_has(&MESSAGE_NAMES) && table.header_has(&WORD_NAMES))
}
