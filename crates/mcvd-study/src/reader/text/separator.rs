//! Which character parts the cells of a text, and whether a comma is a decimal mark.

use crate::reader::cell::{bare, number, quoted};
use crate::reader::fault::{Fault, Reading};
use crate::reader::grid::Expected;
use crate::reader::marks::may_group_thousands;

const SAMPLE_LINES: usize = 1000;
const SAMPLE_LINE_BYTES: usize = 1 << 12;
const MARKS: [char; 5] = ['\t', ';', '|', ',', ' '];

/// The separator; `None` is white space. Lines of bare numbers decide, if there are any.
pub(super) fn find(text: &str, expected: Expected) -> Reading<Option<u8>> {
    let lines = text.lines().map(|line| &line[..line.floor_char_boundary(SAMPLE_LINE_BYTES)]);
    let with_values = lines.filter(|line| {
        line.contains(|c: char| c.is_ascii_digit())
            || line.split(MARKS).any(|cell| number(bare(cell)).is_some())
    });
    let sample: Vec<_> = with_values.take(SAMPLE_LINES).collect();
    let numeric: Vec<_> = sample.iter().copied().filter(|line| is_numeric(line)).collect();
    // Among many rows with a date or a label, a bare number is a line that was cut.
    if numeric.is_empty() || 10 * numeric.len() < sample.len() {
        return Ok(most_common(&sample));
    }
    let insides: Vec<_> = numeric.iter().map(|line| line.trim_matches(MARKS)).collect();
    let inside = |mark: char| insides.iter().any(|line| line.contains(mark));
    if let Some(mark) = [';', '|'].into_iter().find(|&mark| inside(mark)) {
        return Ok(Some(mark as u8));
    }
    let has_inner_commas = insides.iter().all(|line| commas_are_inside_numbers(line));
    let is_spaced = insides.iter().any(|line| outside_quotes(line).contains([' ', '\t']));
    if insides.iter().any(|line| outside_quotes(line).contains(','))
        && !(has_inner_commas
            && (is_spaced || (!inside('.') && is_one_column(text, &insides, expected)?)))
    {
        return Ok(Some(b','));
    }
    let mut tabbed_cells = insides.iter().flat_map(|line| line.split('\t'));
    if tabbed_cells.any(|cell| outside_quotes(cell.trim()).contains(' ')) {
        return Ok(None);
    }
    // One column may still stand between empty ones.
    let at_edge = |&mark: &char| numeric.iter().any(|line| outside_quotes(line).contains(mark));
    let is_indented = !inside('\t') && numeric.iter().any(|line| !line.starts_with('\t'));
    let marks = MARKS[usize::from(is_indented)..4].iter().copied();
    Ok(marks.filter(|&mark| mark != ',' || !inside(',')).find(at_edge).map(|mark| mark as u8))
}

fn is_numeric(line: &str) -> bool {
    let mut cells = line.split(MARKS).map(bare);
    cells.all(|cell| cell.is_empty() || number(cell).is_some() || is_long_word(cell))
}

/// A word of hundreds of bits is too large for a number.
fn is_long_word(cell: &str) -> bool {
    cell.bytes().all(|byte| byte.is_ascii_digit())
}

fn outside_quotes(line: &str) -> String {
    line.split('"').step_by(2).collect()
}

fn most_common(lines: &[&str]) -> Option<u8> {
    let in_most = |&mark: &char| {
        2 * lines.iter().filter(|line| outside_quotes(line).contains(mark)).count() >= lines.len()
    };
    MARKS[..4].iter().copied().find(in_most).map(|mark| mark as u8)
}

fn commas_are_inside_numbers(line: &str) -> bool {
    let is_number = |cell| number(cell).is_some() || may_group_thousands(cell, ',');
    line.split_whitespace()
        .all(|cell| !cell.starts_with(',') && !cell.ends_with(',') && is_number(bare(cell)))
}

/// Whether lines such as `0,25` hold one number each.
fn is_one_column(text: &str, lines: &[&str], expected: Expected) -> Reading<bool> {
    let wholes = lines.iter().filter_map(|line| number(line.split_once(',')?.0));
    let wholes: Vec<_> = wholes.collect();
    let has_more_commas = lines.iter().any(|line| line.matches(',').count() > 1);
    if !expected.lone_comma_is_decimal || has_more_commas || has_two_headings(text, lines[0]) {
        return Ok(false);
    }
    if wholes.iter().any(|&whole| whole >= 10.0) {
        // No number but a fraction opens with a zero, and no time or index falls.
        let fractions = lines.iter().filter_map(|line| line.split_once(',')).map(|it| it.1);
        let padded = fractions.filter(|it| it.len() > 1 && it.starts_with('0')).count();
        let falls = wholes.windows(2).filter(|pair| pair[1] < pair[0]).count();
        return Ok(50 * padded > lines.len() && 10 * falls > lines.len());
    }
    // `1,2e-1` above `2,5e-2` may be an index and a value.
    if wholes.len() < lines.len().max(2) || !wholes.is_sorted_by(|first, next| first < next) {
        return Ok(true);
    }
    if text.lines().any(|line| !is_numeric(line) && line.matches(',').count() == 1) {
        return Ok(false);
    }
    let line = text.lines().position(|line| line.trim_matches(MARKS) == lines[0]).unwrap_or(0);
    let cause = format!(
        "{} may be one number with a decimal comma, or two numbers; write decimal points",
        quoted(lines[0])
    );
    Err(Fault::at(line + 1, cause))
}

/// Whether the line above `first` reads like `bit,time`. A title has a space after its comma.
fn has_two_headings(text: &str, first: &str) -> bool {
    let above = text.lines().take_while(|line| line.trim_matches(MARKS) != first).last();
    above.and_then(|line| line.trim().split_once(',')).is_some_and(|(one, other)| {
        let is_name = |name: &str| bare(name).starts_with(char::is_alphabetic);
        is_name(one) && is_name(other) && !other.starts_with(' ') && !other.contains(',')
    })
}
