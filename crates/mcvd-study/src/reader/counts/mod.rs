//! A receiver's counts, read in pieces, so that there may be any number of them.
//!
//! What is short is one table, as for every other reader.

// Each module uses only those above it.
mod column;
mod pieces;

mod text;

use std::fs::File;
use std::io::{self, Read};
use std::iter;
use std::path::Path;

use self::column::{EXPECTED, WANTED, counts_in};
use self::pieces::Pieces;
use super::binary::Source;
use super::fault::{Origin, Reading};
use super::file::{Contents, Format, format_of, unreadable};
use super::numbers::Numbers;
use crate::error::Result;

/// Counts, a stretch at a time.
pub(crate) type Stretches = Box<dyn Iterator<Item = Result<Vec<f64>>>>;

/// The counts in `PATH` or `PATH#PART`, or on standard input, for words of `length` slots.
pub(crate) fn read_counts(name: Option<&str>, length: usize) -> Result<Stretches> {
    let origin = Origin { name: name.unwrap_or("standard input").to_owned(), unit: "line" };
    let refuse = |fault| origin.error(fault);
    let input: Box<dyn Read> = match name.map(File::open) {
        None => Box::new(io::stdin()),
        Some(Ok(file)) => Box::new(file),
        // The name may end in a sheet or a variable.
        Some(Err(_)) => {
            let contents = Contents::load(&origin.name, Path::new("")).map_err(refuse)?;
            return of_arrays(contents, &origin.name, length);
        }
    };
    let pieces = Pieces::new(input).map_err(refuse)?;
    let contents = match (format_of(pieces.opening()).map_err(refuse)?, name) {
        (Format::Text, _) => return text::read(pieces, origin, length),
        (_, Some(name)) if Path::new(name).is_file() => Contents::load(name, Path::new("")),
        _ => spooled(pieces.into_reader(), &origin.name),
    };
    of_arrays(contents.map_err(refuse)?, &origin.name, length)
}

/// Binary formats are read out of order, which a pipe does not allow.
fn spooled(mut input: impl Read, name: &str) -> Reading<Contents<'_>> {
    let mut file = tempfile::tempfile().map_err(unreadable)?;
    let size = io::copy(&mut input, &mut file).map_err(unreadable)?;
    Contents::of_source(Source::new(file, size), name, None)
}

fn of_arrays(contents: Contents, name: &str, length: usize) -> Result<Stretches> {
    let origin = Origin { name: name.to_owned(), unit: "row" };
    let numbers = contents.vector(WANTED, EXPECTED).map_err(|fault| origin.error(fault))?;
    let Some(numbers) = numbers else {
        let grid = contents.grid(EXPECTED).map_err(|fault| origin.error(fault))?;
        let (counts, _) = counts_in(&Numbers::of_grid(origin, grid)?, length)?;
        return Ok(Box::new(iter::once(Ok(counts))));
    };
    let mut rows = 0;
    Ok(Box::new(numbers.map(move |counts| {
        let checked = counts.and_then(|counts| column::finite(counts, rows));
        checked.inspect(|counts| rows += counts.len()).map_err(|fault| origin.error(fault))
    })))
}
