//! Which rows of a long recording are samples. Most rows set the pattern, and the few that do not
//! follow it are taken out: a status line, a header that comes again, a line cut short.

use std::ops::Range;

use super::body::{Body, gives_units, is_summary, numbers_the_columns};
use super::cell::{is_gap, number};
use super::grid::Grid;
use super::stamp::is_date_or_time;

const SAMPLE_ROWS: usize = 1000;
/// Fewer rows show no pattern.
const FEWEST_ROWS: usize = 16;
const MOST_COLUMNS: usize = 1 << 12;
/// A header may have fewer rows of numbers than this, one after the other.
const OPENING_RUN: usize = 4;
/// If more than one row in this many has numbers and does not fit, the pattern is in doubt.
const MISFITS: usize = 5;

#[derive(Clone, Copy, PartialEq)]
enum Holds {
    Number,
    Stamp,
    Text,
    Nothing,
}

#[derive(Clone, Copy, PartialEq)]
enum Row {
    Sample,
    /// It has text before its numbers, where most rows have none: a sample only beside others.
    Labelled,
    /// It stands in the place of a sample.
    Spoilt,
    Remark,
}

fn holds(cell: &str) -> Holds {
    match cell {
        "" => Holds::Nothing,
        _ if number(cell).is_some() => Holds::Number,
        _ if is_gap(cell) => Holds::Nothing,
        _ if is_date_or_time(cell) => Holds::Stamp,
        _ => Holds::Text,
    }
}

/// `None` leaves the grid as it is, for the stricter rules of other tables.
pub(super) fn sift(grid: &mut Grid) -> Option<Body> {
    let pattern = Pattern::of(grid)?;
    let mut rows: Vec<_> = (0..grid.height()).map(|row| pattern.judge(grid, row)).collect();
    let is_sample = |row: &Row| matches!(row, Row::Sample | Row::Labelled);
    demote_labelled(&mut rows);
    let opening = rows.windows(OPENING_RUN).position(|run| run.iter().all(is_sample));
    let mut start = opening.filter(|&row| row < SAMPLE_ROWS).or(rows.iter().position(is_sample))?;
    let is_header = numbers_the_columns(grid, start) || gives_units(grid, start);
    // A capture may begin in the middle of a line.
    start += usize::from((is_header && !grid.is_log) || pattern.is_short(grid, start));
    let end =
        1 + (start..rows.len()).rfind(|&row| is_sample(&rows[row]) && !is_summary(grid, row))?;
    let spoilt = rows[start..end].iter().filter(|&&row| row == Row::Spoilt).count();
    if MISFITS * spoilt > end - start {
        return None;
    }
    // The last line may have been cut short.
    let cut = end + usize::from(rows.get(end) == Some(&Row::Spoilt) && !is_summary(grid, end));
    let remarks = (start..end).filter(|&row| rows[row] == Row::Remark);
    // Neither a remark nor an empty line beside it is a missing sample.
    let lines = |row: usize| {
        let (before, line, after) = (grid.line(row - 1), grid.line(row), grid.line(row + 1));
        (before + 1).max(line - 1) as u32..after.min(line + 2) as u32
    };
    let lines: Vec<_> = remarks.filter(|&row| row > 0).flat_map(lines).collect();
    grid.comment_lines.extend(lines);
    grid.comment_lines.sort_unstable();
    grid.comment_lines.dedup();
    let end = cut - grid.take_out(|row| (start..cut).contains(&row) && !is_sample(&rows[row]));
    Some(pattern.body(grid, start..end))
}

/// `Samples,1700` is a line of a header if it adjoins one, and `inject,199` among samples is one.
fn demote_labelled(rows: &mut [Row]) {
    let mut start = 0;
    while start < rows.len() {
        let length = rows[start..].iter().take_while(|&&row| row == Row::Labelled).count();
        let is_remark =
            |row: Option<usize>| row.and_then(|row| rows.get(row)) == Some(&Row::Remark);
        if is_remark(Some(start + length)) || (length > 1 && is_remark(start.checked_sub(1))) {
            rows[start..start + length].fill(Row::Remark);
        }
        start += length + 1;
    }
}

/// What most rows hold in each column.
struct Pattern(Vec<Holds>);

impl Pattern {
    fn of(grid: &Grid) -> Option<Self> {
        let has_number = |&row: &usize| grid.cells(row).any(|cell| number(cell).is_some());
        // An odd stride does not keep time with lines that alternate.
        let stride = (grid.height() / SAMPLE_ROWS) | 1;
        let rows: Vec<_> = (0..grid.height()).step_by(stride).filter(has_number).collect();
        let width = rows.iter().map(|&row| grid.width(row)).max()?;
        if rows.len() < FEWEST_ROWS || width > MOST_COLUMNS.min(grid.height()) {
            return None;
        }
        let usual = |column: usize| {
            let mut counts = [0; 4];
            rows.iter().for_each(|&row| counts[holds(grid.cell(row, column)) as usize] += 1);
            let filled = rows.len() - counts[Holds::Nothing as usize];
            // A slow sensor fills few rows, which spaces cannot show.
            let least = if grid.is_log { 0 } else { rows.len() / if grid.spaced { 2 } else { 10 } };
            let most = |kind: &Holds| 2 * counts[*kind as usize] > filled && filled > least;
            match [Holds::Number, Holds::Stamp].into_iter().find(most) {
                Some(kind) => kind,
                None if 2 * filled > rows.len() => Holds::Text,
                None => Holds::Nothing,
            }
        };
        let pattern: Vec<_> = (0..width).map(usual).collect();
        pattern.contains(&Holds::Number).then_some(Self(pattern))
    }

    fn is_short(&self, grid: &Grid, row: usize) -> bool {
        !grid.is_log && self.0.iter().skip(grid.width(row)).any(|&usual| usual == Holds::Number)
    }

    fn judge(&self, grid: &Grid, row: usize) -> Row {
        let (mut numbers, mut stamps, mut misfits, mut is_labelled) = (0, 0, 0, false);
        let mut is_leading = true;
        for (column, cell) in grid.cells(row).enumerate() {
            let (usual, found) = (self.0.get(column).unwrap_or(&Holds::Nothing), holds(cell));
            is_leading &= *usual != Holds::Number;
            match (usual, found) {
                (_, Holds::Nothing) | (Holds::Text, _) => {}
                (Holds::Number, Holds::Number) => numbers += 1,
                (Holds::Stamp, Holds::Stamp) => stamps += 1,
                (Holds::Number | Holds::Stamp, _) => misfits += 1,
                (Holds::Nothing, _) if is_leading => is_labelled = true,
                (Holds::Nothing, _) => {
                    misfits += usize::from(grid.spaced && found == Holds::Number)
                }
            }
        }
        // Among spaces, or at the end of the file, a cell that is missing is no empty one.
        let is_short = self.is_short(grid, row);
        let is_edge = row + 1 == grid.height();
        let is_cut = is_short && numbers > 0 && (grid.spaced || is_edge);
        match (misfits, numbers + stamps) {
            (0, _) if is_cut => Row::Spoilt,
            (0, 0) if !grid.cells(row).all(is_gap) => Row::Remark,
            (0, _) if is_labelled => Row::Labelled,
            (0, _) => Row::Sample,
            _ if grid.cell(row, 0).starts_with(char::is_alphabetic) => Row::Remark,
            _ if numbers > 0 || grid.cell(row, 0).starts_with(char::is_numeric) && stamps == 0 => {
                Row::Spoilt
            }
            _ => Row::Remark,
        }
    }

    /// A column that few rows fill has values too, unless it also has text.
    fn body(&self, grid: &Grid, rows: Range<usize>) -> Body {
        let mut found: Vec<[bool; 2]> = Vec::new();
        for row in rows.clone() {
            found.resize(found.len().max(grid.width(row)), [false; 2]);
            for (column, cell) in grid.cells(row).enumerate() {
                if self.0.get(column).is_none_or(|&usual| usual == Holds::Nothing) {
                    let holds = holds(cell);
                    found[column][0] |= holds == Holds::Number;
                    found[column][1] |= holds == Holds::Stamp || holds == Holds::Text;
                }
            }
        }
        let usual = |column: usize| self.0.get(column).copied().unwrap_or(Holds::Nothing);
        let has_values =
            |&at: &usize| usual(at) == Holds::Number || found.get(at) == Some(&[true, false]);
        let is_filled = |&at: &usize| usual(at) != Holds::Nothing || found[at] != [false; 2];
        let width = found.len().max(self.0.len());
        let texts = (0..found.len()).filter(|at| is_filled(at) && !has_values(at)).collect();
        Body { rows, columns: (0..width).filter(has_values).collect(), texts }
    }
}
