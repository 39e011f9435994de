//! A user's codebook: one word a row, and row u is message u.

mod columns;
pub(super) mod designed;
mod words;

use std::collections::HashMap;
use std::path::Path;

use mcvd::Code;
use mcvd::limits::{CODE_LENGTH, LISTED_WORDS};

use self::words::Word;
use crate::error::Result;
use crate::reader::{Expected, Numbers, quoted};

const EXPECTED: Expected =
    Expected { things: "words", most: LISTED_WORDS, lone_comma_is_decimal: false };

pub(super) fn read(spec: &str, name: &str, folder: &Path) -> Result<Code> {
    let table = Numbers::read(name, folder, EXPECTED)?;
    let words = words::read(&table, columns::of_words(&table)?)?;
    check_lengths(&table, &words)?;
    check_size(&table, &words)?;
    check_distinct(&table, &words)?;
    let words: Vec<_> = words.into_iter().map(|word| word.bits).collect();
    designed::with_its_decoder(Code::from_words(spec, &words)?, &words, &table)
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
             power of two, from 2 up; {way_out}",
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
