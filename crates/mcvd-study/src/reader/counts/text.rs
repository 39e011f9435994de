//! Counts in a text. A long one is read as many tables, all with the opening of the first.

use std::iter;

use serde::Deserialize;

use super::Stretches;
use super::column::{EXPECTED, counts_in};
use super::pieces::Pieces;
use crate::error::Result;
use crate::reader::fault::{Fault, Origin, Reading};
use crate::reader::numbers::Numbers;
use crate::reader::text::{self, json, matrix};

/// With these rows above it, even a short piece shows the separator and the decimal mark.
const OPENING_ROWS: usize = 100;

pub(super) fn read(mut pieces: Pieces, origin: Origin, length: usize) -> Result<Stretches> {
    let refuse = |fault| origin.error(fault);
    let mut head = pieces.next_text().map_err(refuse)?;
    if !pieces.are_used_up() && json::holds_objects(&head) {
        return Ok(objects(head, pieces, origin));
    }
    if !pieces.are_used_up() && matrix::start(&head).map_err(refuse)?.is_none() {
        let table = Numbers::of_text(&origin.name, head.clone(), EXPECTED)?;
        if table.height() > OPENING_ROWS
            && let (counts, Some(column)) = counts_in(&table, length)?
        {
            let mut rest = Rest::after(&head, &table, column, &counts, origin);
            let later = iter::from_fn(move || {
                (!pieces.are_used_up()).then(|| match pieces.next_text() {
                    Ok(text) => rest.read(&text),
                    Err(fault) => Err(rest.origin.error(fault)),
                })
            });
            return Ok(Box::new(iter::once(Ok(counts)).chain(later)));
        }
    }
    head = pieces.joined_to(head).map_err(refuse)?;
    let (counts, _) = counts_in(&Numbers::of_text(&origin.name, head, EXPECTED)?, length)?;
    Ok(Box::new(iter::once(Ok(counts))))
}

/// What the first piece tells of those after it.
struct Rest {
    origin: Origin,
    /// The titles, the header and the first rows.
    opening: String,
    /// From the last row that was read, so that text between two pieces stands among rows.
    carried: String,
    /// The line of that row.
    line: usize,
    /// Of the counts' column, in the file.
    position: usize,
    bare: Option<BareRows>,
}

impl Rest {
    fn after(head: &str, table: &Numbers, column: usize, counts: &[f64], origin: Origin) -> Self {
        let (line, position) = (table.line(table.height() - 1), table.position(column));
        let rows = &head[start_of_line(head, table.line(0))..];
        let bare = BareRows::like(rows, position);
        Self {
            origin,
            opening: head[..start_of_line(head, table.line(OPENING_ROWS))].to_owned(),
            carried: head[start_of_line(head, line)..].to_owned(),
            line,
            position,
            bare: Some(bare).filter(|bare| {
                bare.width == table.width() && bare.read(rows).as_deref() == Some(counts)
            }),
        }
    }

    fn read(&mut self, text: &str) -> Result<Vec<f64>> {
        let bare = self.bare.as_ref().filter(|_| self.carried.lines().count() == 1);
        if let Some((counts, last)) = bare.and_then(|it| it.read(text)).zip(text.lines().last()) {
            self.carried = format!("{last}\n");
            self.line += counts.len();
            return Ok(counts);
        }
        let opening_lines = self.opening.lines().count();
        let skipped = self.line - 1 - opening_lines;
        let in_file = |line| if line > opening_lines { line + skipped } else { line };
        let joined = [self.opening.as_str(), &self.carried, text].concat();
        let mut grid = text::read(joined.clone().into_bytes(), EXPECTED)
            .map_err(|fault| self.origin.error(Fault { line: fault.line.map(in_file), ..fault }))?;
        grid.renumber(in_file);
        if u32::try_from(in_file(joined.len())).is_err() {
            let cause = "from here on, a text this long must hold only rows of plain numbers";
            return Err(self.origin.error(Fault::at(self.line, cause)));
        }
        let table = Numbers::of_grid(self.origin.clone(), grid)?;
        let column = (0..table.width()).find(|&column| table.position(column) == self.position);
        let column = column.ok_or_else(|| {
            let cause = "the columns change after this row; lay out all rows alike";
            self.origin.error(Fault::at(self.line, cause))
        })?;
        let mut counts = table.column(column)?;
        counts.drain(..(0..table.height()).take_while(|&row| table.line(row) <= self.line).count());
        self.line = table.line(table.height() - 1).max(self.line);
        self.carried = joined[start_of_line(&joined, self.line - skipped)..].to_owned();
        Ok(counts)
    }
}

fn start_of_line(text: &str, line: usize) -> usize {
    text.split_inclusive('\n').take(line - 1).map(str::len).sum()
}

/// Lines of nothing but numbers, as programs write them. These need none of a table's rules, so
/// they are read directly, where that gives the first piece the same counts.
struct BareRows {
    separator: u8,
    width: usize,
    position: usize,
}

impl BareRows {
    fn like(rows: &str, position: usize) -> Self {
        let first = rows.lines().next().unwrap_or_default();
        let separator = b",\t".iter().copied().find(|mark| first.as_bytes().contains(mark));
        let bare = Self { separator: separator.unwrap_or(b' '), width: 0, position };
        Self { width: bare.cells(first).count(), ..bare }
    }

    fn cells<'a>(&self, line: &'a str) -> impl Iterator<Item = &'a [u8]> {
        let cells = line.as_bytes().split(|&byte| byte == self.separator);
        cells.filter(|cell| self.separator != b' ' || !cell.is_empty())
    }

    fn read(&self, text: &str) -> Option<Vec<f64>> {
        let is_bare = |byte| matches!(byte, b'0'..=b'9' | b'.' | b'-' | b'+' | b'e' | b'E' | b'\n');
        if !text.bytes().all(|byte| is_bare(byte) || byte == self.separator) {
            return None;
        }
        let count = |line| {
            let mut cells = self.cells(line);
            let count: f64 = str::from_utf8(cells.nth(self.position)?).ok()?.parse().ok()?;
            (count.is_finite() && self.position + 1 + cells.count() == self.width).then_some(count)
        };
        text.lines().map(count).collect()
    }
}

/// One long JSON array of flat objects.
fn objects(mut held: String, mut pieces: Pieces, origin: Origin) -> Stretches {
    #[derive(Deserialize)]
    struct Row {
        count: f64,
    }
    let mut line = 1;
    let mut next = move || -> Reading<Option<Vec<f64>>> {
        if pieces.are_used_up() {
            let is_closed = held.trim() == "]";
            return if is_closed { Ok(None) } else { Err(Fault::damaged("the JSON has no end")) };
        }
        held += &pieces.next_text()?;
        let end = held.rfind('}').map_or(0, |last| last + 1);
        let whole = held[..end].replacen(['[', ','], "[", 1) + if end > 0 { "]" } else { "[]" };
        let rows: Vec<Row> = serde_json::from_str(&whole).map_err(|why| {
            Fault::at(line + why.line() - 1, "the JSON is broken, or this row has no count")
        })?;
        line += whole.matches('\n').count();
        held.drain(..end);
        Ok(Some(rows.iter().map(|row| row.count).collect()))
    };
    Box::new(iter::from_fn(move || next().map_err(|fault| origin.error(fault)).transpose()))
}
