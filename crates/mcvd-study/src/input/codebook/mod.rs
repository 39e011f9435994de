//! A user's code: a codebook of one word a row, or the matrix of a linear code.

mod alist;
mod columns;
pub(super) mod designed;
mod groups;
mod lookalike;
mod matrix;
mod order;
mod role;
mod words;

use std::collections::HashMap;
use std::path::Path;

use mcvd::Code;
use mcvd::limits::{CODE_LENGTH, LISTED_WORDS};

pub(super) use self::matrix::read as read_matrix;
pub use self::matrix::{code_of_checks, code_of_sparse_checks};
pub(super) use self::role::Role;
use self::words::Word;
use super::script::Script;
use super::variables::{self, read_table};
use crate::error::{Error, Result};
use crate::reader::{Expected, Numbers, quoted};
use crate::remarks::Remark;

const EXPECTED: Expected =
    Expected { things: "words", most: LISTED_WORDS, lone_comma_is_decimal: false };

const MATRIX_SPECS: &str =
    "a generator matrix is given as linear:PATH, and a parity-check matrix as checks:PATH";

pub(super) fn read(spec: &str, name: &str, folder: &Path) -> Result<Code> {
    let (table, words) =
        read_words(name, folder).map_err(|error| explained(error, name, folder))?;
    let code = designed::with_its_decoder(Code::from_words(spec, &words)?, &words, &table)?;
    if code.is_listed() {
        warn_of_a_matrix(&code, &words, || is_named_as_matrix(name, folder), MATRIX_SPECS);
    }
    Ok(code)
}

/// [`Code::from_words`], with a warning for words that look like a generator or parity-check matrix.
pub fn code_of_words(name: &str, words: &[Vec<u8>]) -> Result<Code> {
    let calls = "for an array, call Code.from_generator or Code.from_checks";
    let code =
        Code::from_words(name, words).map_err(|error| match words.len().is_power_of_two() {
            true => error.into(),
            false => Error::Input(format!("{error}; {calls}")),
        })?;
    warn_of_a_matrix(&code, words, || false, &format!("{MATRIX_SPECS}; {calls}"));
    Ok(code)
}

fn warn_of_a_matrix(code: &Code, words: &[Vec<u8>], is_named: impl Fn() -> bool, way_out: &str) {
    if let Some(sign) = lookalike::sign(words, is_named) {
        Remark::Warning(format!(
            "{code} is read as a list of {} words, but it looks like the matrix of a linear code: \
             {sign}; {way_out}",
            words.len()
        ))
        .tell();
    }
}

/// The words in order of message.
fn read_words(name: &str, folder: &Path) -> Result<(Numbers, Vec<Vec<u8>>)> {
    let table = read_table(name, folder, EXPECTED)?;
    let columns = groups::find(&table).map_or_else(|| columns::find(&table), Ok)?;
    let mut words = words::read(&table, columns.words)?;
    check_lengths(&table, &words)?;
    check_size(&table, &words)?;
    check_distinct(&table, &words)?;
    if let Some(messages) = columns.messages.filter(|messages| !messages.is_sorted()) {
        table.note("the rows are not in order of message, so each word goes to the one beside it");
        words.sort_by_key(|word| messages[word.row]);
    }
    Ok((table, words.into_iter().map(|word| word.bits).collect()))
}

/// The rows of a matrix, which are laid out as words are.
fn rows_of(table: &Numbers) -> Result<Vec<Vec<u8>>> {
    let rows = words::read(table, columns::find(table)?.words)?;
    check_lengths(table, &rows)?;
    let step = |row: usize| table.line(row) - table.line(row - 1);
    let usual = (1..table.height()).map(step).min();
    if let Some(row) = (1..table.height()).find(|&row| Some(step(row)) != usual) {
        let place = table.place(row);
        table.warn(format!("a gap parts the rows above {place}, but all are read as one matrix"));
    }
    Ok(rows.into_iter().map(|row| row.bits).collect())
}

/// The true cause, where a file is no codebook because it holds matrices.
fn explained(error: Error, name: &str, folder: &Path) -> Error {
    let Some(script) = Script::open(name, folder) else { return error };
    if alist::is_one(&script.text) {
        return matrix::alist_refusal(name);
    }
    let has_matrix = script.matrices().into_iter().any(|it| Role::of_name(it).is_some());
    match has_matrix && !error.to_string().contains(MATRIX_SPECS) {
        true => Error::Input(format!("{error}; {MATRIX_SPECS}")),
        false => error,
    }
}

fn is_named_as_matrix(name: &str, folder: &Path) -> bool {
    let variables = variables::all(name, folder);
    let arrays = variables.iter().filter(|it| it.scalar.is_none());
    let mut names: Vec<_> = arrays.map(|it| it.path.as_str()).collect();
    names.extend(Path::new(name).file_stem().and_then(|stem| stem.to_str()));
    match name.rsplit_once('#') {
        Some((_, asked)) => Role::of_name(asked).is_some(),
        None => names.into_iter().any(|name| Role::of_name(name).is_some()),
    }
}

fn check_lengths(table: &Numbers, words: &[Word]) -> Result<()> {
    if let Some(long) = words.iter().find(|word| word.bits.len() > CODE_LENGTH) {
        let length = long.bits.len();
        let cause =
            format!("the word has {length} bits; the limit on code length is {CODE_LENGTH}");
        return Err(table.refuse_row(long.row, cause));
    }
    let mut counts = vec![0; CODE_LENGTH + 1];
    words.iter().for_each(|word| counts[word.bits.len()] += 1);
    let longest = words.iter().map(|word| word.bits.len()).max().unwrap_or(0);
    let keeps_zeros = |word: &Word| word.bits.len() > 1 && word.bits[0] == 0;
    let short = words.iter().find(|word| word.bits.len() < longest);
    // Where every word is a number, zeros that all of them opened with would be gone unseen.
    let numeric = words.first().filter(|_| words.iter().all(|word| word.was_number));
    if let Some(word) = short.filter(|word| word.was_number || !words.iter().any(keeps_zeros)) {
        let (text, length) = (quoted(&word.text()), word.bits.len());
        return Err(table.refuse_row(
            word.row,
            format!(
                "{text} has length {length} and the longest word has {longest}; a spreadsheet may \
                 have dropped leading zeros, so {}",
                words::KEEP_ZEROS
            ),
        ));
    }
    if let Some(word) = numeric {
        let cause = "the words are stored as numbers, which cannot keep leading zeros";
        return Err(table.refuse_row(word.row, format!("{cause}; {}", words::KEEP_ZEROS)));
    }
    let usual = (0..=CODE_LENGTH).max_by_key(|&length| counts[length]).unwrap_or(0);
    match words.iter().find(|word| word.bits.len() != usual) {
        None => Ok(()),
        Some(word) => Err(table.refuse_row(
            word.row,
            format!(
                "the rows are ragged: {} has length {} and other words have {usual}; give all \
                 words one length",
                quoted(&word.text()),
                word.bits.len()
            ),
        )),
    }
}

fn check_size(table: &Numbers, words: &[Word]) -> Result<()> {
    let (size, length) = (words.len(), words[0].bits.len());
    if size > LISTED_WORDS {
        return Err(table.refuse(format!("it has {size} words; the limit is {LISTED_WORDS}")));
    }
    if size >= 2 && size.is_power_of_two() {
        return Ok(());
    }
    let way_out = if length.is_power_of_two() && length > size {
        "if the words are its columns, transpose it".to_owned()
    } else if size == 1 {
        "write one word a row".to_owned()
    } else {
        format!("give {} or {} words", 1usize << size.ilog2(), size.next_power_of_two())
    };
    Err(table.refuse_row(
        words[size - 1].row,
        format!(
            "the codebook, which starts at {}, ends here with word {size}; its size must be a \
             power of two, from 2 up; {way_out}; {MATRIX_SPECS}",
            table.place(0)
        ),
    ))
}

fn check_distinct(table: &Numbers, words: &[Word]) -> Result<()> {
    let mut rows = HashMap::with_capacity(words.len());
    for word in words {
        if let Some(earlier) = rows.insert(&word.bits, word.row) {
            let (text, earlier) = (quoted(&word.text()), table.place(earlier));
            let cause = format!("{text} repeats the word of {earlier}; each message needs its own");
            return Err(table.refuse_row(word.row, cause));
        }
    }
    Ok(())
}
