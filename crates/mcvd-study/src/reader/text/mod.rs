//! Tables in text: delimited, pasted from a program, printed to a port, or JSON.

mod comments;
mod delimited;
pub(super) mod encoding;
mod fields;
pub(super) mod json;
mod log;
pub(super) mod matrix;
mod separator;

use super::fault::Reading;
use super::grid::{Expected, Grid};

pub(super) fn read(bytes: Vec<u8>, expected: Expected) -> Reading<Grid> {
    table(encoding::decode(bytes)?, expected)
}

pub(super) fn read_recording(mut bytes: Vec<u8>, expected: Expected) -> Reading<Grid> {
    encoding::mark_line_noise(&mut bytes);
    let text = encoding::decode(bytes)?;
    if !json::holds_objects(&text) {
        expected.check_roughly(text.lines().filter(|line| !line.is_empty()).count())?;
        if let Some(grid) = log::read(&text, expected)? {
            return Ok(grid);
        }
    }
    table(text, expected)
}

fn table(text: String, expected: Expected) -> Reading<Grid> {
    let comment_lines = comments::lines(&text, expected);
    let (text, remarks) = comments::remove(text, expected)?;
    let mut grid = if json::holds_objects(&text) {
        json::read(&text, expected)?
    } else if let Some(start) = matrix::start(&text)? {
        matrix::read(&text, start, expected)?
    } else {
        delimited::read(&text, expected)?
    };
    (grid.remarks, grid.comment_lines) = (remarks, comment_lines);
    Ok(grid)
}

/// Turns rising offsets in a text into line numbers.
struct LineCounter<'a> {
    text: &'a [u8],
    offset: usize,
    line: usize,
}

impl<'a> LineCounter<'a> {
    fn new(text: &'a str) -> Self {
        Self { text: text.as_bytes(), offset: 0, line: 1 }
    }

    fn line_at(&mut self, offset: usize) -> usize {
        self.line += self.text[self.offset..offset].iter().filter(|&&byte| byte == b'\n').count();
        self.offset = offset;
        self.line
    }
}
