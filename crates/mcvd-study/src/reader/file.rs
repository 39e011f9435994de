//! From a file's name to its grid. The contents decide the format, not the name's ending.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::binary::{mat, npy, workbook};
use super::fault::{Fault, MOST_BYTES, Origin, Reading};
use super::grid::{Expected, Grid};
use super::text;
use crate::error::Result;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Format {
    Text,
    Workbook,
    Npy,
    Mat,
}

/// A file's bytes, with the sheet or variable that `PATH#PART` asks for.
pub(super) struct Contents<'a> {
    bytes: Vec<u8>,
    part: Option<&'a str>,
    pub format: Format,
}

impl<'a> Contents<'a> {
    pub fn load(name: &'a str, folder: &Path) -> Reading<Self> {
        if name.is_empty() {
            return Err(Fault::new("the file's name is missing"));
        }
        let splits = name.rmatch_indices('#').map(|(at, _)| (&name[..at], Some(&name[at + 1..])));
        let mut readings = std::iter::once((name, None)).chain(splits);
        let found = readings.find(|(path, _)| !path.is_empty() && folder.join(path).exists());
        let (path, part) = found.unwrap_or((name, None));
        let bytes = read_within_limit(&folder.join(path))?;
        Ok(Self { format: format_of(&bytes)?, bytes, part })
    }

    /// The same, but a text may also be a log of printed lines.
    pub fn recording(self, expected: Expected) -> Reading<Grid> {
        match (self.format, self.part) {
            (Format::Text, None) => text::read_recording(self.bytes, expected),
            _ => self.grid(expected),
        }
    }

    pub fn grid(self, expected: Expected) -> Reading<Grid> {
        match (self.format, self.part) {
            (Format::Workbook, part) => workbook::read(&self.bytes, part, expected),
            (Format::Mat, part) => mat::read(&self.bytes, part, expected),
            (Format::Npy, None) => npy::read(&self.bytes, expected),
            (Format::Text, None) => text::read(self.bytes, expected),
            (_, Some(part)) => Err(Fault::new(format!(
                "the file has no sheets or variables to choose from; leave out #{part}"
            ))),
        }
    }
}

/// A text file in any encoding, with every line ending in `\n`.
pub(crate) fn read_text(path: &Path) -> Result<String> {
    let origin = Origin { name: path.display().to_string(), unit: "line" };
    read_within_limit(path).and_then(text::encoding::decode).map_err(|fault| origin.error(fault))
}

fn read_within_limit(path: &Path) -> Reading<Vec<u8>> {
    let unreadable = |why: io::Error| Fault::new(format!("cannot read the file: {why}"));
    let too_large = || Fault::new("the file is past the limit of 1 GiB for a table");
    let file = File::open(path).map_err(unreadable)?;
    let size = file.metadata().map_err(unreadable)?.len();
    if size > MOST_BYTES {
        return Err(too_large());
    }
    // A pipe states no size.
    let mut bytes = Vec::with_capacity(size as usize);
    file.take(MOST_BYTES + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    if bytes.is_empty() && !path.is_file() {
        return Err(Fault::new("nothing came; a pipe serves only one code, so save it to a file"));
    }
    if bytes.len() as u64 > MOST_BYTES { Err(too_large()) } else { Ok(bytes) }
}

fn format_of(bytes: &[u8]) -> Reading<Format> {
    let other = |what: &str, way_out: &str| Err(Fault::new(format!("it is {what}; {way_out}")));
    match bytes {
        [b'P', b'K', 3, 4, ..] => Ok(Format::Workbook),
        [0x93, b'N', b'U', b'M', b'P', b'Y', ..] => Ok(Format::Npy),
        _ if mat::is_one(bytes) => Ok(Format::Mat),
        [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            other("an .xls or a locked workbook", "save it as .xlsx without a password, or as CSV")
        }
        [0x89, b'H', b'D', b'F', ..] => {
            other("an HDF5 file", "save the table as CSV, as .npy, or as .mat with -v7")
        }
        [0x1f, 0x8b, ..] => other("packed with gzip", "unpack it first"),
        _ => Ok(Format::Text),
    }
}
