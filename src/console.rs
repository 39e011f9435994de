//! Standard input, output and error, none of which may panic when closed.

use std::collections::HashSet;
use std::fmt::Display;
use std::io::{self, BufRead, BufWriter, IsTerminal, Write};

use mcvd_study::{Remark, Row, wrapped};

use crate::failure::{Failure, Result};

pub fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result {
    let mut out = BufWriter::new(io::stdout().lock());
    let written = write(&mut out).and_then(|()| out.flush());
    written.map_err(Failure::Print)
}

/// Writes a message to standard error. In a log it stays one line, which a search can find.
pub fn tell(line: impl Display) {
    match io::stderr().is_terminal() {
        true => tell_verbatim(wrapped(&line.to_string())),
        false => tell_verbatim(line),
    }
}

/// If this fails, there is nowhere left to say so.
pub fn tell_verbatim(text: impl Display) {
    let _ = writeln!(io::stderr(), "{text}");
}

pub fn warn(warning: impl Display) {
    tell(format_args!("warning: {warning}"));
}

pub fn tell_remark(remark: &Remark) {
    match remark {
        Remark::Note(note) => tell(format_args!("note: {note}")),
        Remark::Warning(warning) => warn(warning),
    }
}

pub fn tell_if_warning(remark: &Remark) {
    if let Remark::Warning(warning) = remark {
        warn(warning);
    }
}

pub fn tell_warnings<'a>(rows: impl Iterator<Item = &'a Row>) {
    let mut told = HashSet::new();
    rows.flat_map(Row::warnings).filter(|warning| told.insert(warning.clone())).for_each(warn);
}

/// Hands `take` the input piece by piece as it comes, and says which piece is the last.
/// An argument is one piece, so nothing is printed for one that is wrong.
pub fn read_input(argument: Option<&str>, mut take: impl FnMut(&[u8], bool) -> Result) -> Result {
    if let Some(text) = argument {
        return take(text.as_bytes(), true);
    }
    let mut stdin = io::stdin().lock();
    loop {
        let piece = match stdin.fill_buf() {
            Ok(piece) => piece,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
            Err(error) => return Err(Failure::Read(error)),
        };
        let length = piece.len();
        take(piece, length == 0)?;
        if length == 0 {
            return Ok(());
        }
        stdin.consume(length);
    }
}
