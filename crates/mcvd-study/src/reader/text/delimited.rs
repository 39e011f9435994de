//! Lines of cells, parted by a separator or by white space.

use super::separator;
use crate::reader::fault::{Fault, MOST_CELL_BYTES, Reading};
use crate::reader::grid::{Expected, Grid};

pub(super) fn read(text: &str, expected: Expected) -> Reading<Grid> {
    let mut grid = Grid::new(expected);
    grid.reserve(text.len());
    match separator::find(text, expected)? {
        Some(separator) => read_separated(text, separator, &mut grid)?,
        None => read_spaced(text, &mut grid)?,
    }
    let gaps = text.lines().zip(1..).filter(|&(line, _)| line == "\"\"");
    grid.quoted_gaps = gaps.map(|(_, number)| number).take(expected.most).collect();
    Ok(grid)
}

/// Cells are cut from the text where they stand. A CSV reader would first copy a row of any length.
fn read_separated(text: &str, separator: u8, grid: &mut Grid) -> Reading<()> {
    let (mut rest, mut line, mut row_line) = (text, 1, 1);
    while !rest.is_empty() {
        let quoted = quoted_length(rest);
        let ends = |&byte: &u8| byte == separator || byte == b'\n';
        let plain = rest.as_bytes()[quoted..].iter().position(ends).unwrap_or(rest.len() - quoted);
        let (cell, after) = rest.split_at(quoted + plain);
        if quoted == 0 || cell.len() > MOST_CELL_BYTES && !cell.contains('\n') {
            grid.push(cell)?;
        } else if swallows_rows(cell, separator) || cell.len() > MOST_CELL_BYTES {
            return Err(Fault::at(row_line, "a quote opens here and does not close on its line"));
        } else {
            let inside = cell[1..quoted].strip_suffix('"').unwrap_or(&cell[1..quoted]);
            grid.push(&(inside.replace("\"\"", "\"") + &cell[quoted..]))?;
            line += cell.matches('\n').count();
        }
        if after.starts_with('\n') {
            grid.end_row(row_line)?;
            line += 1;
            row_line = line;
        }
        rest = after.get(1..).unwrap_or_default();
    }
    grid.end_row(row_line)
}

/// Up to the quote that closes the one at the start of `text`, or 0 without one. `""` closes none.
fn quoted_length(text: &str) -> usize {
    let mut length = 0;
    while text[length..].starts_with('"') {
        length = text[length + 1..].find('"').map_or(text.len(), |at| length + at + 2);
    }
    length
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
        if grid.wide_gaps.as_ref().is_none_or(|so_far| !so_far.is_empty())
            && let Some(own) = wide_gaps(line)
        {
            let so_far = grid.wide_gaps.get_or_insert_with(|| own.clone());
            so_far.retain(|gap| own.binary_search(gap).is_ok());
        }
    }
    Ok(())
}

/// The cells that follow a gap wider than the narrowest, in a line of three or more whole numbers.
fn wide_gaps(line: &str) -> Option<Vec<usize>> {
    let is_digits = line.bytes().all(|byte| byte.is_ascii_digit() || byte.is_ascii_whitespace());
    let gaps = is_digits.then_some(line)?.trim().split(|c: char| c.is_ascii_digit());
    let width = |gap: &str| gap.len() + 8 * gap.matches('\t').count();
    let widths = gaps.filter(|gap| !gap.is_empty()).map(width);
    let narrowest = widths.clone().min().filter(|_| widths.clone().count() > 1)?;
    Some((1..).zip(widths).filter(|&(_, width)| width > narrowest).map(|it| it.0).collect())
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
