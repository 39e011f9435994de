//! From a file's name to its grid. The contents decide the format, not the name's ending.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;

#[cfg(not(target_arch = "wasm32"))]
use zip::ZipArchive;

use super::binary::{self, Source, SparseBits, Stretches, Tree, Variable, Wanted, choose, npy};
#[cfg(not(target_arch = "wasm32"))]
use super::binary::{hdf5, mat4, mat5, mat73, npz, workbook};
use super::fault::{Fault, MOST_BYTES, Origin, Reading};
use super::grid::{Expected, Grid};
use super::{pasted, text};
use crate::error::Result;

/// Enough to tell the format.
const OPENING_BYTES: u64 = 4096;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Format {
    Text,
    /// A workbook, or NumPy's archive.
    Zip,
    Npy,
    Mat4,
    Mat5,
    Mat73,
    Hdf5,
}

/// An open file, with the sheet or variable that `PATH#PART` asks for.
pub(super) struct Contents<'a> {
    source: Source,
    path: &'a str,
    part: Option<&'a str>,
    pub format: Format,
}

impl<'a> Contents<'a> {
    pub fn load(name: &'a str, folder: &Path) -> Reading<Self> {
        if name.is_empty() {
            return Err(Fault::new("the file's name is missing"));
        }
        let (path, part) = split(name, folder);
        Self::of_source(open(&folder.join(path))?, path, part)
    }

    pub fn of_source(source: Source, path: &'a str, part: Option<&'a str>) -> Reading<Self> {
        let mut opening = Vec::new();
        source.at(0).take(OPENING_BYTES).read_to_end(&mut opening).map_err(unreadable)?;
        Ok(Self { format: format_of(&opening)?, source, path, part })
    }

    /// A text may also be a log of printed lines, and times and signals may be variables of their own.
    pub fn recording(self, expected: Expected) -> Reading<Grid> {
        self.read(expected, true)
    }

    pub fn grid(self, expected: Expected) -> Reading<Grid> {
        self.read(expected, false)
    }

    /// The numbers of the array that is meant, if it is a vector. They need no grid, which would
    /// take many times their memory.
    pub fn vector(&self, wanted: Wanted, expected: Expected) -> Reading<Option<Stretches>> {
        if let (Format::Npy, None) = (self.format, self.part)
            && let Some(stretches) = npy::stretches(&self.source, wanted)?
        {
            return Ok(Some(stretches));
        }
        let Some(tree) = self.tree()? else { return Ok(None) };
        binary::vector(tree, self.path, self.part, wanted, expected)
    }

    fn read(self, expected: Expected, is_recording: bool) -> Reading<Grid> {
        if let Some(tree) = self.tree()? {
            return choose(tree, self.path, self.part, expected, is_recording);
        }
        let Self { source, part, format, .. } = self;
        match (format, part) {
            (Format::Text, None) => {
                let read = if is_recording { text::read_recording } else { text::read };
                read(read_whole(&source)?, expected)
            }
            (Format::Text, Some(part)) => Err(Fault::new(format!(
                "the file has no sheets or variables to choose from; leave out #{part}"
            ))),
            #[cfg(target_arch = "wasm32")]
            _ => unreachable!("what is pasted is text"),
            #[cfg(not(target_arch = "wasm32"))]
            _ => {
                let archive = ZipArchive::new(source.at(0)).map_err(Fault::damaged)?;
                workbook::read(&source, &archive, self.path, part, expected)
            }
        }
    }

    #[cfg(target_arch = "wasm32")]
    fn tree(&self) -> Reading<Option<Tree>> {
        Ok(None)
    }

    /// `None` for a text or a workbook.
    #[cfg(not(target_arch = "wasm32"))]
    fn tree(&self) -> Reading<Option<Tree>> {
        let source = &self.source;
        let tree = match self.format {
            Format::Text => return Ok(None),
            Format::Zip => match ZipArchive::new(source.at(0)).map_err(Fault::damaged)? {
                archive if npz::is_one(&archive) => npz::read(source, &archive),
                _ => return Ok(None),
            },
            Format::Npy => npy::read(source),
            Format::Mat4 => mat4::read(source),
            Format::Mat5 => mat5::read(source),
            Format::Mat73 => mat73::read(source),
            Format::Hdf5 => hdf5::read(source),
        };
        tree.map(Some)
    }
}

/// All those of a file of arrays. `None` for any other file, and for a pipe, which is read only once.
pub(crate) fn variables(name: &str, folder: &Path) -> Option<Vec<Variable>> {
    size_of(&folder.join(split(name, folder).0))?;
    binary::variables(Contents::load(name, folder).ok()?.tree().ok()??).ok()
}

/// The matrix that `name` stands for, if it is a large sparse one. A pipe is never taken for one.
pub(crate) fn sparse_bits(
    name: &str,
    folder: &Path,
    expected: Expected,
) -> Result<Option<SparseBits>> {
    let (path, part) = split(name, folder);
    let tree =
        size_of(&folder.join(path)).and_then(|_| Contents::load(name, folder).ok()?.tree().ok()?);
    let Some(tree) = tree else { return Ok(None) };
    let origin = Origin { name: name.to_owned(), unit: "row" };
    binary::sparse_bits(tree, path, part, expected).map_err(|fault| origin.error(fault))
}

/// `PATH#PART` in its two parts. A file whose own name holds the `#` comes first.
pub(crate) fn split<'a>(name: &'a str, folder: &Path) -> (&'a str, Option<&'a str>) {
    let splits = name.rmatch_indices('#').map(|(at, _)| (&name[..at], Some(&name[at + 1..])));
    let mut readings = std::iter::once((name, None)).chain(splits);
    let exists =
        |path: &Path| pasted::file(path).map_or_else(|| path.exists(), |text| text.is_ok());
    let found = readings.find(|(path, _)| !path.is_empty() && exists(&folder.join(path)));
    found.unwrap_or((name, None))
}

/// In bytes. `None` for a pipe, and for anything else that is no file.
pub(crate) fn size_of(path: &Path) -> Option<u64> {
    match pasted::file(path) {
        Some(text) => text.ok().map(|text| text.size),
        None => path.metadata().ok().filter(|it| it.is_file()).map(|it| it.len()),
    }
}

/// A text file in any encoding, with every line ending in `\n`.
pub(crate) fn read_text(path: &Path) -> Result<String> {
    let origin = Origin { name: path.display().to_string(), unit: "line" };
    let bytes = open(path).and_then(|source| read_whole(&source));
    bytes.and_then(text::encoding::decode).map_err(|fault| origin.error(fault))
}

fn open(path: &Path) -> Reading<Source> {
    if let Some(text) = pasted::file(path) {
        return text;
    }
    let file = File::open(path).map_err(unreadable)?;
    let metadata = file.metadata().map_err(unreadable)?;
    if metadata.is_file() {
        return Ok(Source::new(file, metadata.len()));
    }
    // A pipe states no size, and can be read only once.
    let bytes = read_within_limit(file, 0)?;
    if bytes.is_empty() {
        return Err(Fault::new("nothing came; a pipe serves only one code, so save it to a file"));
    }
    let size = bytes.len() as u64;
    Ok(Source::new(Cursor::new(bytes), size))
}

fn read_whole(source: &Source) -> Reading<Vec<u8>> {
    read_within_limit(source.at(0), source.size)
}

fn read_within_limit(reader: impl Read, stated_size: u64) -> Reading<Vec<u8>> {
    let too_large = || Fault::new("the file is past the limit of 1 GiB for a table");
    if stated_size > MOST_BYTES {
        return Err(too_large());
    }
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(stated_size as usize).map_err(|why| unreadable(why.into()))?;
    reader.take(MOST_BYTES + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    if bytes.len() as u64 > MOST_BYTES { Err(too_large()) } else { Ok(bytes) }
}

pub(super) fn unreadable(why: io::Error) -> Fault {
    Fault::new(format!("cannot read the file: {why}"))
}

#[cfg(target_arch = "wasm32")]
pub(super) fn format_of(_pasted: &[u8]) -> Reading<Format> {
    Ok(Format::Text)
}

#[cfg(not(target_arch = "wasm32"))]
pub(super) fn format_of(bytes: &[u8]) -> Reading<Format> {
    let other = |what: &str, way_out: &str| Err(Fault::new(format!("it is {what}; {way_out}")));
    match bytes {
        [b'P', b'K', 3, 4, ..] => Ok(Format::Zip),
        _ if bytes.starts_with(npy::MAGIC) => Ok(Format::Npy),
        _ if mat73::is_one(bytes) => Ok(Format::Mat73),
        _ if mat5::is_one(bytes) => Ok(Format::Mat5),
        _ if hdf5::is_one(bytes) => Ok(Format::Hdf5),
        _ if mat4::is_one(bytes) => Ok(Format::Mat4),
        [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            other("an .xls or a locked workbook", "save it as .xlsx without a password, or as CSV")
        }
        [0x80, 2..=5, ..] => other("a Python pickle", "save the arrays with numpy.savez"),
        [0x1f, 0x8b, ..] => other("packed with gzip", "unpack it first"),
        _ => Ok(Format::Text),
    }
}
