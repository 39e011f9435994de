//! A table for reading, fitted to a terminal with no value cut or lost.
//!
//! Each step is taken only if the table is still too wide:
//! 1. A column with one value is stated once, below the rows.
//! 2. Long text wraps within its column.
//! 3. The last columns go on in a further table, which repeats those that tell the rows apart.
//!
//! A lone record that would lose half its columns is stacked instead, one field a line.

use std::collections::HashSet;
use std::io::{self, Write};

use super::wrap::{self, TERMINAL_WIDTH, width, wrapped};

const GAP: usize = 2;
/// Text wraps into a column no narrower than this, and into about this many lines at most.
const NARROWEST_TEXT: usize = 14;
const MOST_LINES: usize = 4;
/// If the columns that tell the rows apart are wider than this, the rows are numbered instead.
const WIDEST_REPEAT: usize = 40;

pub(super) struct TextColumn {
    name: &'static str,
    cells: Vec<String>,
    width: usize,
}

impl TextColumn {
    pub(super) fn new(name: &'static str, cells: Vec<String>) -> Self {
        let width = cells.iter().map(|cell| width(cell)).fold(name.len(), usize::max);
        Self { name, cells, width }
    }

    fn is_constant(&self) -> bool {
        self.cells.iter().all(|cell| *cell == self.cells[0])
    }

    fn narrowest(&self) -> usize {
        if self.width <= NARROWEST_TEXT {
            return self.width;
        }
        let pieces = self.cells.iter().flat_map(|cell| wrap::pieces(cell));
        let longest = pieces.map(|piece| width(piece.trim_end())).fold(self.name.len(), usize::max);
        longest.max((self.width / MOST_LINES).clamp(NARROWEST_TEXT, WIDEST_REPEAT - GAP))
    }
}

fn total_width<'a>(columns: impl IntoIterator<Item = &'a TextColumn>) -> usize {
    columns.into_iter().map(|column| column.width + GAP).sum::<usize>().saturating_sub(GAP)
}

/// Every column side by side, however wide that is.
pub(super) fn write_whole(
    columns: &[TextColumn],
    note: Option<&str>,
    out: &mut dyn Write,
) -> io::Result<()> {
    write_rows(&columns.iter().collect::<Vec<_>>(), out)?;
    note.map_or(Ok(()), |note| writeln!(out, "\n{note}"))
}

pub(super) fn write_fitted(
    mut columns: Vec<TextColumn>,
    note: Option<&str>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let fields: Vec<_> = columns.iter().map(|each| (each.name, each.cells[0].clone())).collect();
    let is_lone = columns[0].cells.len() == 1;
    let mut constants = take_constants(&mut columns);
    if is_lone && (constants.len() > columns.len() || total_width(&columns) > TERMINAL_WIDTH) {
        constants.clear();
        write_stacked(&fields, out)?;
    } else if wrap_to_fit(&mut columns, TERMINAL_WIDTH) {
        write_rows(&columns.iter().collect::<Vec<_>>(), out)?;
    } else {
        write_in_parts(columns, out)?;
    }
    let opening = if is_lone { "Also" } else { "In every row" };
    let stated = (!constants.is_empty()).then(|| format!("{opening}: {}.", constants.join("; ")));
    match (stated, note) {
        (None, None) => Ok(()),
        // A table without a note is data, which may be read back. Its readers skip comments.
        (Some(stated), None) => wrap::lines(&stated, TERMINAL_WIDTH - 2)
            .into_iter()
            .try_for_each(|line| writeln!(out, "# {line}")),
        (Some(stated), Some(note)) => writeln!(out, "\n{}\n{}", wrapped(&stated), wrapped(note)),
        (None, Some(note)) => writeln!(out, "\n{}", wrapped(note)),
    }
}

/// One field a line, each after its name. A further line repeats the name, or a reader of files
/// would take its numbers for a row of data.
pub(crate) fn write_stacked(fields: &[(&str, String)], out: &mut dyn Write) -> io::Result<()> {
    let indent = fields.iter().map(|(name, _)| name.len() + GAP).max().unwrap_or(0);
    for (name, text) in fields {
        for line in wrap::lines(text, TERMINAL_WIDTH - indent) {
            writeln!(out, "{name:<indent$}{line}")?;
        }
    }
    Ok(())
}

/// The last columns matter least, so they go first. The first one names the row, and stays.
fn take_constants(columns: &mut Vec<TextColumn>) -> Vec<String> {
    let mut constants = Vec::new();
    for place in (1..columns.len()).rev() {
        if total_width(&*columns) > TERMINAL_WIDTH && columns[place].is_constant() {
            let column = columns.remove(place);
            constants.insert(0, format!("{} {}", column.name, column.cells[0]));
        }
    }
    constants
}

/// Narrows the widest columns of text, if that is enough.
fn wrap_to_fit(columns: &mut [TextColumn], room: usize) -> bool {
    let excess = total_width(&*columns).saturating_sub(room);
    if excess == 0 {
        return true;
    }
    let narrowest: Vec<_> = columns.iter().map(TextColumn::narrowest).collect();
    let slack = columns.iter().zip(&narrowest).map(|(column, least)| column.width - least);
    if slack.sum::<usize>() < excess {
        return false;
    }
    for _ in 0..excess {
        let loose = columns.iter_mut().zip(&narrowest).filter(|(each, least)| each.width > **least);
        loose.max_by_key(|(each, _)| each.width).expect("there is slack").0.width -= 1;
    }
    true
}

fn write_in_parts(mut columns: Vec<TextColumn>, out: &mut dyn Write) -> io::Result<()> {
    let rows = columns[0].cells.len();
    let tells_apart = |&count: &usize| {
        let key = |row: usize| columns[..count].iter().map(|each| &each.cells[row]).collect();
        (0..rows).map(key).collect::<HashSet<Vec<_>>>().len() == rows
    };
    let is_narrow = |&count: &usize| total_width(&columns[..count]) <= WIDEST_REPEAT;
    let keys = (1..columns.len()).take_while(is_narrow).find(tells_apart).filter(|&count| {
        let room = TERMINAL_WIDTH - GAP - total_width(&columns[..count]);
        columns[count..].iter().all(|column| column.narrowest() <= room)
    });
    let keys = keys.unwrap_or_else(|| {
        columns.insert(0, TextColumn::new("row", (1..=rows).map(|row| row.to_string()).collect()));
        1
    });
    let (keys, mut rest) = columns.split_at_mut(keys);
    let room = TERMINAL_WIDTH - GAP - total_width(&*keys);
    loop {
        let count = (1..=rest.len()).rev().find(|&count| wrap_to_fit(&mut rest[..count], room));
        let (part, later) = rest.split_at_mut(count.unwrap_or(1));
        if count.is_none() {
            part[0].width = room;
        }
        write_rows(&keys.iter().chain(&*part).collect::<Vec<_>>(), out)?;
        if later.is_empty() {
            return Ok(());
        }
        writeln!(out)?;
        rest = later;
    }
}

fn write_rows(columns: &[&TextColumn], out: &mut dyn Write) -> io::Result<()> {
    let mut write_line = |texts: &mut dyn Iterator<Item = &str>| {
        let mut line = String::new();
        for (text, column) in texts.zip(columns) {
            line += text;
            line.extend(std::iter::repeat_n(' ', column.width.saturating_sub(width(text)) + GAP));
        }
        writeln!(out, "{}", line.trim_end())
    };
    write_line(&mut columns.iter().map(|column| column.name))?;
    for row in 0..columns[0].cells.len() {
        let cells = columns.iter().map(|column| wrap::lines(&column.cells[row], column.width));
        let cells: Vec<_> = cells.collect();
        for line in 0..cells.iter().map(Vec::len).max().unwrap_or(0) {
            write_line(&mut cells.iter().map(|lines| lines.get(line).copied().unwrap_or("")))?;
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_table_fits_and_keeps_every_word() {
        let mut state = 1u64;
        let mut below = |limit: usize| {
            state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
            (state >> 33) as usize % limit
        };
        for _ in 0..400 {
            let (rows, mut words, mut columns) = (1 + below(4), Vec::new(), Vec::new());
            for _ in 0..1 + below(14) {
                let (distinct, count) = ([1, rows, rows][below(3)], [1, 1, 3, 30][below(4)]);
                let mut word = |_| {
                    words.push(format!("w{}{}", words.len(), "x".repeat(below(20))));
                    words[words.len() - 1].clone()
                };
                let mut cell = |_| (0..count).map(&mut word).collect::<Vec<_>>().join(" ");
                let cells: Vec<_> = (0..distinct).map(&mut cell).collect();
                let cells = cells.into_iter().cycle().take(rows).collect();
                columns.push(TextColumn::new("heading", cells));
            }
            let mut out = Vec::new();
            write_fitted(columns, [None, Some("A note.")][below(2)], &mut out).unwrap();
            let text = String::from_utf8(out).unwrap();
            assert!(text.lines().all(|line| line.len() <= TERMINAL_WIDTH), "{text}");
            let shown: HashSet<_> = text.split([' ', '\n', ';', '.']).collect();
            assert!(words.iter().all(|word| shown.contains(word.as_str())), "{text}");
        }
    }
}
