//! MacKay's alist: a sparse parity-check matrix, as the positions of its ones.
//!
//! It gives the columns N and the rows M; the largest weight of a column and of a row; the N weights
//! of the columns; the M of the rows; each column's rows; and each row's columns. Positions count
//! from 1, and a list may be padded with zeros.

use std::collections::BTreeSet;

use mcvd::limits::LONG_CODE_LENGTH;

use super::matrix::MOST_ROWS;
use crate::error::{Error, Result};
use crate::reader::quoted;

/// The lines that hold data, with their numbers: no comments, and no titles above the first.
pub(super) fn data_lines(
    text: &str,
) -> impl Iterator<Item = (usize, impl Iterator<Item = &str> + Clone)> {
    let lines = (1..).zip(text.lines()).map(|(number, line)| {
        let line = line.split(['#', '%']).next().and_then(|it| it.split("//").next());
        let words =
            line.unwrap_or_default().split(|c: char| c.is_whitespace() || ",;\"".contains(c));
        (number, words.filter(|word| !word.is_empty()))
    });
    let is_number = |word: &str| word.bytes().all(|byte| byte.is_ascii_digit());
    lines
        .filter(|(_, words)| words.clone().next().is_some())
        .skip_while(move |(_, words)| !words.clone().all(is_number))
}

/// The counts of a short line. Bits such as `011` are none.
pub(super) fn counts<'a>(words: impl Iterator<Item = &'a str>) -> Option<Vec<usize>> {
    let count = |word: &str| word.parse().ok().filter(|_| !word.starts_with('0'));
    words.take(4).map(count).collect()
}

/// Whether the text opens as an alist does, over any field, and holds more than bits.
pub(super) fn is_one(text: &str) -> bool {
    let mut opening = data_lines(text).map(|(_, words)| counts(words).unwrap_or_default());
    let is_bits = |word: &str| word.bytes().all(|byte| b"01".contains(&byte));
    match (opening.next().as_deref(), opening.next().as_deref()) {
        (Some([length, _] | [length, _, _]), Some([_, _])) if *length > 1 => {
            !data_lines(text).flat_map(|(_, words)| words).all(is_bits)
        }
        _ => false,
    }
}

struct Reader<'a, Words> {
    name: &'a str,
    words: Words,
    /// That of the last word.
    line: usize,
}

impl<'a, Words: Iterator<Item = (usize, &'a str)>> Reader<'a, Words> {
    fn damaged(&self, cause: String) -> Error {
        let Self { name, line, .. } = self;
        Error::Input(format!("{name}, line {line}: the alist is damaged: {cause}; save it again"))
    }

    fn next(&mut self) -> Result<Option<usize>> {
        let Some((line, word)) = self.words.next() else { return Ok(None) };
        self.line = line;
        word.parse().map(Some).map_err(|_| self.damaged(format!("{} is no count", quoted(word))))
    }

    fn number(&mut self, part: &str) -> Result<usize> {
        self.next()?.ok_or_else(|| self.damaged(format!("it is cut short in {part}")))
    }

    fn weights(&mut self, noun: &str, count: usize, largest: usize) -> Result<Vec<usize>> {
        let weight = |index| match self.number(&format!("the weights of the {noun}s"))? {
            weight if weight > largest => Err(self.damaged(format!(
                "{noun} {index} has weight {weight}, and the largest is given as {largest}"
            ))),
            weight => Ok(weight),
        };
        (1..=count).map(weight).collect()
    }

    /// The ones of a column or row of `size` bits, rising and counted from 0.
    fn list(&mut self, owner: &str, weight: usize, size: usize) -> Result<Vec<u32>> {
        let mut ones = BTreeSet::new();
        let part = format!("the list of {owner}, or its positions do not count from 1");
        while ones.len() < weight {
            let cause = match self.number(&part)? {
                0 => continue,
                position if position > size => format!("position {position} of {size}"),
                position if ones.insert(position as u32 - 1) => continue,
                position => format!("position {position} twice"),
            };
            return Err(self.damaged(format!("{owner}, of weight {weight}, lists {cause}")));
        }
        Ok(ones.into_iter().collect())
    }
}

/// The ones of a matrix.
pub(super) struct Lists {
    pub columns: Vec<Vec<u32>>,
    pub rows: Vec<Vec<u32>>,
}

/// The two lists must agree, so nothing in the file goes unchecked.
pub(super) fn read(name: &str, text: &str) -> Result<Lists> {
    let refuse = |cause: String| Err(Error::Input(format!("{name}: {cause}")));
    if data_lines(text).next().is_some_and(|(_, words)| words.count() == 3) {
        return refuse(
            "this alist names a field, as one over GF(q) does; give a binary one".into(),
        );
    }
    let words = data_lines(text).flat_map(|(line, words)| words.map(move |word| (line, word)));
    let mut reader = Reader { name, words, line: 1 };
    let mut size = || reader.number("its sizes");
    let (length, height, heaviest_column, heaviest_row) = (size()?, size()?, size()?, size()?);
    if length > LONG_CODE_LENGTH || height > MOST_ROWS {
        return refuse(format!(
            "the matrix has {length} columns and {height} rows; the limits are {LONG_CODE_LENGTH} and {MOST_ROWS}"
        ));
    }
    let column_weights = reader.weights("column", length, heaviest_column.min(height))?;
    let row_weights = reader.weights("row", height, heaviest_row.min(length))?;
    let [in_columns, in_rows] = [&column_weights, &row_weights].map(|it| it.iter().sum::<usize>());
    if in_columns != in_rows {
        let cause = format!("the weights give {in_columns} ones by column and {in_rows} by row");
        return Err(reader.damaged(cause));
    }
    let (mut columns, mut rows) = (Vec::new(), vec![Vec::new(); height]);
    for (column, &weight) in (0..).zip(&column_weights) {
        let ones = reader.list(&format!("column {}", column + 1), weight, height)?;
        ones.iter().for_each(|&row| rows[row as usize].push(column));
        columns.push(ones);
    }
    for (number, (row, &weight)) in (1..).zip(rows.iter().zip(&row_weights)) {
        let ones = reader.list(&format!("row {number}"), weight, length)?;
        let is_lone =
            |column: &&u32| ones.binary_search(column).and(row.binary_search(column)).is_err();
        if let Some(column) = ones.iter().chain(row).filter(is_lone).min() {
            let cause = format!("the lists of row {number} and of column {} disagree", column + 1);
            return Err(reader.damaged(cause));
        }
    }
    loop {
        match reader.next()? {
            None => return Ok(Lists { columns, rows }),
            Some(0) => {}
            Some(more) => return Err(reader.damaged(format!("{more} follows the last list"))),
        }
    }
}
