//! Comments, as Python, MATLAB and C write them.

use crate::reader::cell::{Kind, kind, opens_with_spreadsheet_error};
use crate::reader::fault::{Fault, Reading};
use crate::reader::grid::Expected;

/// Far more than any of our own files has, and a bound on the memory that they take.
const MOST_REMARKS: usize = 1 << 16;
const LONGEST_REMARK: usize = 1 << 24;

/// Blanks the comments and keeps the lines. The comment just above bare numbers stays as text
/// if it could be their header, which is how `numpy.savetxt` writes one. Also gives the lines
/// that open with `#`.
pub(super) fn remove(text: String, expected: Expected) -> Reading<(String, Vec<String>)> {
    check_octave(&text)?;
    let mut kept = String::with_capacity(text.len() + 1);
    let (mut header, mut remarks) = (None, Vec::new());
    let mut full_lines = 0;
    let mut in_block = false;
    for line in text.lines() {
        let trimmed = line.trim();
        in_block = trimmed == "%{" || (in_block && trimmed != "%}");
        if let Some(comment) = whole_line_comment(trimmed) {
            header = Some((kept.len(), comment));
            if trimmed.starts_with('#') && remarks.len() < MOST_REMARKS {
                remarks.push(comment[..comment.floor_char_boundary(LONGEST_REMARK)].to_owned());
            }
        } else if !in_block && !trimmed.is_empty() {
            if let Some((offset, comment)) = header.filter(|_| full_lines == 0)
                && opens_with_digit(trimmed)
                && could_be_header(comment)
            {
                kept.insert_str(offset, comment);
            }
            full_lines += 1;
            // JSON and numpy may give each element of a matrix a line.
            if full_lines == 1 << 12 && !kept.contains('[') {
                expected.check_roughly(count_data_lines(&text, expected))?;
            }
            kept.push_str(before_comment(line));
        }
        kept.push('\n');
    }
    if in_block {
        return Err(Fault::new("a comment opens with %{ and is never closed with %}"));
    }
    Ok((kept, remarks))
}

/// The numbers of the lines that hold only a comment.
pub(super) fn lines(text: &str, expected: Expected) -> Vec<u32> {
    let numbered = text.lines().zip(1..).take(expected.most);
    numbered.filter(|(line, _)| whole_line_comment(line.trim()).is_some()).map(|it| it.1).collect()
}

/// Stops counting once well past the limit, for a quick refusal.
fn count_data_lines(text: &str, expected: Expected) -> usize {
    let lines = text.lines().filter(|line| opens_with_digit(line.trim_start()));
    lines.take(expected.most.saturating_mul(2)).count()
}

fn opens_with_digit(line: &str) -> bool {
    line.starts_with(|c: char| c.is_ascii_digit())
}

pub(super) fn whole_line_comment(line: &str) -> Option<&str> {
    // The last is the fence around a block copied from Markdown.
    let comment = ["#", "%", "//", "```"].iter().find_map(|mark| line.strip_prefix(mark))?;
    (!opens_with_spreadsheet_error(line)).then_some(comment)
}

fn could_be_header(comment: &str) -> bool {
    let mut words = comment.split([' ', '\t', ',', ';']);
    !comment.contains(['"', '=']) && words.all(|word| kind(word) != Kind::Value)
}

fn before_comment(line: &str) -> &str {
    let (mut in_quotes, mut seen_data) = (false, false);
    for (at, byte) in line.bytes().enumerate() {
        in_quotes ^= byte == b'"';
        seen_data |= byte.is_ascii_digit() || b"[]".contains(&byte);
        if in_quotes || !seen_data || !b"#%/".contains(&byte) {
            continue;
        }
        let (before, rest) = line.split_at(at);
        let is_comment = match byte {
            b'#' => before.ends_with([' ', '\t', ';', ']']) && !opens_with_spreadsheet_error(rest),
            b'/' => before.ends_with([' ', '\t']) && rest.starts_with("//"),
            // After a number, only words tell a comment from a percentage.
            _ if before.trim_end().ends_with([';', '[', ']']) => true,
            _ if before.ends_with([' ', '\t']) => {
                if !rest[1..].trim_start_matches(' ').starts_with(char::is_alphabetic) {
                    return line;
                }
                true
            }
            _ => false,
        };
        if is_comment {
            return before;
        }
    }
    line
}

/// Octave's text format keeps in comments what tells one variable from the next.
fn check_octave(text: &str) -> Reading<()> {
    if !text.contains("# name: ") || !text.contains("\n# type: ") {
        return Ok(());
    }
    let mut types = text.lines().filter_map(|line| line.strip_prefix("# type: "));
    match (types.next(), types.next()) {
        (Some("matrix" | "scalar"), None) => Ok(()),
        _ => Err(Fault::new(
            "it is Octave's text format, and holds more than one plain matrix; save it with -v7, or \
             for a code or taps add #NAME to the path",
        )),
    }
}
