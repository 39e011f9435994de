//! The lines of a log, and the values in each.

use crate::reader::text::comments::whole_line_comment;
use crate::reader::text::fields::{Field, split};

pub(super) const SAMPLE_LINES: usize = 2000;
pub(super) const FEWEST_LINES: usize = 8;
pub(super) const LONGEST_LINE: usize = 1 << 12;
pub(super) const MOST_COLUMNS: usize = 64;
/// A label that comes this many times less often than the commonest is no column.
pub(super) const RARE: usize = 20;

/// With their numbers, and without empty lines and comments.
pub(super) fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let lines = (1..).zip(text.lines().map(str::trim));
    lines.filter(|(_, line)| !line.is_empty() && whole_line_comment(line).is_none())
}

pub(super) struct Log<'a> {
    pub text: &'a str,
    /// Whether a comma between digits belongs to the number.
    pub inner_commas: bool,
}

impl<'a> Log<'a> {
    pub fn lines(&self) -> impl Iterator<Item = (usize, &'a str)> + use<'a> {
        lines(self.text)
    }

    pub fn split(&self, line: &'a str, fields: &mut Vec<Field<'a>>) {
        split(if line.len() > LONGEST_LINE { "" } else { line }, self.inner_commas, fields);
        if fields.len() > MOST_COLUMNS || fields.iter().all(|field| field.is_stamp) {
            fields.clear();
        }
    }
}
