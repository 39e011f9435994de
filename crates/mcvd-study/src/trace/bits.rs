//! The pilot, or the true bits.

use std::path::Path;

use mcvd::limits::TRACED_SLOTS;

use crate::error::{Error, Result};
use crate::reader::{Expected, Numbers, counts_up, number, quoted};

const EXPECTED: Expected =
    Expected { things: "bits", most: TRACED_SLOTS, lone_comma_is_decimal: true };
/// A truth may run on past the slots that are traced.
const MOST_DIGITS: usize = 100 * TRACED_SLOTS;
const NAMES: [&str; 5] = ["bit", "bits", "sent", "pilot", "truth"];
/// What `mcvd trace` writes beside its bits.
const KNOWN: [&str; 8] =
    ["pilot", "start", "gain", "baseline", "recorded", "word", "message", "truth"];

/// Bits that were sent, first-sent first.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum SentBits {
    /// A file of 0s and 1s, as `PATH` or `PATH#PART`. If there is none, the name may spell the bits.
    File(String),
    /// The values 0 and 1.
    Bits(Vec<u8>),
}

impl SentBits {
    /// `role` names the bits in a message.
    pub(super) fn read(self, role: &str) -> Result<Vec<u8>> {
        match self {
            Self::Bits(bits) => match bits.iter().position(|&bit| bit > 1) {
                None => Ok(bits),
                Some(index) => Err(Error::Input(format!(
                    "the {role} has {} at position {}; bits are 0 and 1",
                    bits[index],
                    index + 1
                ))),
            },
            Self::File(name) => match spelt(&name) {
                Some(bits) if !bits.is_empty() && !Path::new(&name).exists() => Ok(bits),
                _ => in_table(&Numbers::read_running(&name, Path::new(""), EXPECTED)?),
            },
        }
    }
}

fn spelt(text: &str) -> Option<Vec<u8>> {
    let digits = text.chars().filter(|c| !c.is_whitespace());
    digits.map(|digit| digit.to_digit(2).map(|bit| bit as u8)).collect()
}

/// Row by row, unless a heading or an index says that one column holds them.
fn in_table(table: &Numbers) -> Result<Vec<u8>> {
    table.check_quoted_gaps()?;
    let is_indexed = table.width() > 1 && table.height() > 2 && counts_up(table.cells(0));
    let named = table.column_named(&NAMES)?.filter(|_| table.height() > 1);
    let columns = named.map_or(usize::from(is_indexed)..table.width(), |at| at..at + 1);
    let mut bits = Vec::new();
    for row in 0..table.height() {
        let mut texts = table.texts(row).filter(|&(after, _)| named.is_none() && after > 0);
        if let Some((_, text)) = texts.next() {
            return Err(table.refuse_row(row, format!("{} is not a bit", quoted(text))));
        }
        let last = columns.clone().rfind(|&column| !table.cell(row, column).is_empty());
        for column in columns.start..=last.unwrap_or(columns.start) {
            let cell = table.cell(row, column);
            let is_parted = column > columns.start
                && table.height() == 1
                && table.position(column) > table.position(column - 1) + 1;
            if cell.is_empty() || is_parted {
                return Err(table.refuse_row(row, "a cell among the bits is empty; write 0 or 1"));
            }
            if bits.len() + cell.len() > MOST_DIGITS {
                return Err(table.refuse(format!("it is past the limit of {MOST_DIGITS} bits")));
            }
            match (spelt(cell), number(cell)) {
                (Some(digits), _) => bits.extend(digits),
                (_, Some(value @ (0.0 | 1.0))) => bits.push(value as u8),
                _ => return Err(table.refuse_row(row, not_bits(cell))),
            }
        }
    }
    table.account_for(columns, &KNOWN);
    Ok(bits)
}

fn not_bits(cell: &str) -> String {
    let stray = cell.chars().position(|c| !"01".contains(c)).unwrap_or(0);
    let stray: String = cell.chars().skip(stray).take(1).collect();
    format!(
        "{} has {stray:?}, which is not a bit; write only 0s and 1s, and in a spreadsheet one to a cell",
        quoted(cell)
    )
}
