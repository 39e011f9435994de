//! Lines of cells, parted by a separator or by white space.

use super::{LineCounter, separator};
use crate::reader::fault::{Fault, Reading};
use crate::reader::grid::{Expected, Grid};

pub(super) fn read(text: &str, expected: Expected) -> Reading<Grid> {
    let mut grid = Grid::new(expected);
    match separator::find(text, expected)? {
        Some(separator) => read_separated(text, separator, expected, &mut grid)?,
        None => read_spaced(text, &mut grid)?,
    }
    let gaps = text.lines().zip(1..).filter(|&(line, _)| line == "\"\"");
    grid.quoted_gaps = gaps.map(|(_, number)| number).take(expected.most).collect();
    Ok(grid)
}

fn read_separated(text: &str, separator: u8, expected: Expected, grid: &mut Grid) -> Reading<()> {
    // The CSV reader holds a whole row before the grid can refuse it.
    for line in text.lines().filter(|line| line.len() > expected.most) {
        expected.check_roughly(line.bytes().filter(|&byte| byte == separator).count())?;
    }
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(separator).has_headers(false).flexible(true);
    let mut reader = builder.from_reader(text.as_bytes());
    let mut record = csv::StringRecord::new();
    let mut lines = LineCounter::new(text);
    let mut end = 0;
    while reader.read_record(&mut record).map_err(Fault::damaged)? {
        let empty_lines = text.as_bytes()[end..].iter().take_while(|&&byte| byte == b'\n').count();
        let line = lines.line_at(end + empty_lines);
        end = reader.position().byte() as usize;
        for cell in &record {
            if swallows_rows(cell, separator) {
                return Err(Fault::at(line, "a quote opens here and does not close on its line"));
            }
            grid.push(cell)?;
        }
        grid.end_row(line)?;
    }
    Ok(())
}

/// A remark may run over lines, but a stray quote must not hide the rows below it.
fn swallows_rows(cell: &str, separator: u8) -> bool {
    let is_row = |line: &str| {
        let is_digit = |c: char| c.is_ascii_digit();
        line.starts_with(is_digit)
            || (line.contains(char::from(separator)) && line.contains(is_digit))
    };
    cell.len() > 1 && cell.lines().skip(1).any(is_row)
}

fn read_spaced(text: &str, grid: &mut Grid) -> Reading<()> {
    grid.spaced = true;
    for (line, number) in text.lines().zip(1..) {
        let mut rest = line.trim_start();
        while !rest.is_empty() {
            let (cell, after) = rest.split_at(cell_length(rest));
            grid.push(cell)?;
            rest = after.trim_start();
        }
        grid.end_row(number)?;
    }
    Ok(())
}

/// A cell ends at white space, unless it is in quotes or is a heading with its unit in brackets.
fn cell_length(text: &str) -> usize {
    let word = |text: &str| text.find(char::is_whitespace).unwrap_or(text.len());
    let quoted = text.strip_prefix('"').and_then(|inside| inside.find('"')).map_or(0, |at| at + 2);
    let length = quoted + word(&text[quoted..]);
    let has_unit = text.starts_with(char::is_alphabetic)
        && [" (", " ["].iter().any(|opening| text[length..].starts_with(opening));
    if text[length..].trim_start().starts_with('%') {
        // A percentage keeps its sign, so that it is not taken for a share.
        return length + text[length..].find('%').map_or(0, |at| at + 1);
    }
    if has_unit { length + 1 + word(&text[length + 1..]) } else { length }
}
