//! The rows of a transmission as text, written as they come.

use std::io::{self, Write};

use super::words::{Row, Shape, Words};
use crate::output::Format;
use crate::output::number::in_full;

/// A table cannot wait for its widest cell. These fit a million words, and any likely count.
const WHOLE_WIDTH: usize = 7;
const FRACTION_WIDTH: usize = 22;

/// Writes rows in one format. Even a table has its counts in full, so that it can be received.
pub struct RowWriter {
    format: Format,
    shape: Shape,
    count_width: usize,
    has_begun: bool,
}

impl RowWriter {
    pub(super) fn new(format: Format, shape: Shape, has_whole_counts: bool) -> Self {
        let count_width = if has_whole_counts { WHOLE_WIDTH } else { FRACTION_WIDTH };
        Self { format, shape, count_width, has_begun: false }
    }

    /// Writes a row for each slot, after the header if they are the first.
    pub fn write(&mut self, words: &Words, out: &mut dyn Write) -> io::Result<()> {
        words.each_row(self.shape, |row| {
            if !self.has_begun {
                self.write_header(out)?;
            } else if self.format == Format::Json {
                out.write_all(b",\n")?;
            }
            self.has_begun = true;
            self.write_row(&row, out)
        })
    }

    /// Closes what the header opened.
    pub fn finish(&self, out: &mut dyn Write) -> io::Result<()> {
        if !self.has_begun {
            self.write_header(out)?;
        }
        if self.format == Format::Json { out.write_all(b"\n]\n") } else { Ok(()) }
    }

    fn write_header(&self, out: &mut dyn Write) -> io::Result<()> {
        let width = self.count_width;
        match (self.format, self.shape.is_coded) {
            (Format::Json, _) => writeln!(out, "["),
            (Format::Csv, false) => writeln!(out, "bit,count"),
            (Format::Csv, true) => writeln!(out, "bit,count,word,position,message"),
            (_, false) => writeln!(out, "bit  {:>width$}", "count"),
            (_, true) => {
                writeln!(
                    out,
                    "bit  {:>width$}  {:>WHOLE_WIDTH$}  position  message",
                    "count", "word"
                )
            }
        }
    }

    fn write_row(&self, row: &Row, out: &mut dyn Write) -> io::Result<()> {
        let Row { bit, count, word, position, message } = *row;
        let (count, width) = (in_full(count), self.count_width);
        match (self.format, self.shape.is_coded) {
            (Format::Csv, false) => writeln!(out, "{bit},{count}"),
            (Format::Csv, true) => writeln!(out, "{bit},{count},{word},{position},{message}"),
            (Format::Json, false) => write!(out, r#"  {{"bit": {bit}, "count": {count}}}"#),
            (Format::Json, true) => {
                write!(out, r#"  {{"bit": {bit}, "count": {count}, "word": {word}, "#)?;
                match message {
                    "" => write!(out, r#""position": {position}, "message": null}}"#),
                    _ => write!(out, r#""position": {position}, "message": "{message}"}}"#),
                }
            }
            (_, false) => writeln!(out, "  {bit}  {count:>width$}"),
            (_, true) => {
                let message = if message.is_empty() { "-" } else { message };
                let place = format_args!("{word:>WHOLE_WIDTH$}  {position:>8}");
                writeln!(out, "  {bit}  {count:>width$}  {place}  {message}")
            }
        }
    }
}
