//! The tagged elements that a MAT-file of level 5 is made of, unpacked as they are read.

use std::io::{self, BufReader, Read};

use flate2::bufread::ZlibDecoder;

use super::packed::{Encoding, Packed, little_endian};
use super::source::{Source, cut_short, take};
use crate::reader::fault::{Fault, Reading};

const MATRIX: u32 = 14;
const COMPRESSED: u32 = 15;
const UTF8: u32 = 16;
const TAG_BYTES: u64 = 8;

/// The most bytes of a name or of the dimensions.
const LONGEST_HEADING: usize = 512;

/// The elements of one variable.
pub(super) struct Stream {
    source: Source,
    reader: Box<dyn Read>,
    big_endian: bool,
    /// Where the variable starts in the file, and where the next one does.
    pub start: u64,
    pub next: u64,
    /// How far it has been read, once unpacked.
    pub position: u64,
    /// Where it ends, once unpacked.
    pub end: u64,
}

impl Stream {
    /// The contents of the variable at `start`.
    pub fn open(source: &Source, start: u64, big_endian: bool) -> Reading<Self> {
        let (source, reader) = (source.clone(), Box::new(source.at(start)));
        let mut stream = Self { source, reader, big_endian, start, next: 0, position: 0, end: 0 };
        let (data_type, size) = (stream.word()?, u64::from(stream.word()?));
        if start + TAG_BYTES + size > stream.source.size {
            return Err(cut_short());
        }
        let contents = BufReader::new(stream.source.at(start + TAG_BYTES).take(size));
        match data_type {
            MATRIX => {
                stream.reader = Box::new(contents);
                stream.end = TAG_BYTES + size;
                stream.next = start + stream.end.next_multiple_of(8);
            }
            COMPRESSED => {
                stream.reader = Box::new(BufReader::new(ZlibDecoder::new(contents)));
                stream.end = stream.matrix()?;
                stream.next = start + TAG_BYTES + size;
            }
            _ => return Err(no_heading()),
        }
        Ok(stream)
    }

    /// Enters the array that comes next, and gives its end.
    pub fn matrix(&mut self) -> Reading<u64> {
        self.skip_to(self.position.next_multiple_of(8))?;
        match (self.word()?, self.word()?) {
            (MATRIX, size) => Ok(self.position + u64::from(size)),
            _ => Err(no_heading()),
        }
    }

    /// The flags, the dimensions or a name.
    pub fn heading(&mut self) -> Reading<Packed> {
        let (data_type, size) = self.tag()?;
        if size > LONGEST_HEADING {
            return Err(no_heading());
        }
        Ok(Packed { bytes: take(&mut *self, size)?, encoding: self.encoding(data_type)? })
    }

    pub fn name(&mut self) -> Reading<String> {
        Ok(String::from_utf8_lossy(&self.heading()?.bytes).into_owned())
    }

    /// Numbers, or the codes of characters.
    pub fn numbers(&mut self) -> Reading<Packed> {
        let (data_type, size) = self.tag()?;
        let bytes = self.source.clone().load(&mut *self, size)?;
        if data_type != UTF8 || bytes.is_ascii() {
            return Ok(Packed { bytes, encoding: self.encoding(data_type)? });
        }
        // Beyond ASCII a character takes several bytes. None of those is part of a number.
        let text = String::from_utf8_lossy(&bytes);
        let units = text.encode_utf16().flat_map(u16::to_le_bytes);
        self.source.allow(2 * size)?;
        Ok(Packed {
            bytes: units.collect(),
            encoding: Encoding::new('u', 2, false).ok_or_else(no_heading)?,
        })
    }

    pub fn skip_to(&mut self, position: u64) -> Reading<()> {
        let count = position.checked_sub(self.position).ok_or_else(no_heading)?;
        let skipped = io::copy(&mut self.take(count), &mut io::sink()).map_err(Fault::damaged)?;
        if skipped < count { Err(cut_short()) } else { Ok(()) }
    }

    /// Reads past the variable's end, which reaches its checksum.
    pub fn finish(&mut self) -> Reading<()> {
        self.skip_to(self.end)?;
        match io::copy(&mut self.take(8), &mut io::sink()).map_err(Fault::damaged)? {
            ..8 => Ok(()),
            _ => Err(Fault::damaged("a variable is not of its stated size")),
        }
    }

    /// The next element's type and size.
    fn tag(&mut self) -> Reading<(u32, usize)> {
        self.skip_to(self.position.next_multiple_of(8))?;
        let first = self.word()?;
        // Up to four bytes of data share the tag, with their size in the first word's upper half.
        match first >> 16 {
            0 => Ok((first, self.word()? as usize)),
            size @ 1..=4 => Ok((first & 0xffff, size as usize)),
            _ => Err(no_heading()),
        }
    }

    fn word(&mut self) -> Reading<u32> {
        Ok(u32::from_le_bytes(little_endian(&take(&mut *self, 4)?, self.big_endian)))
    }

    fn encoding(&self, data_type: u32) -> Reading<Encoding> {
        let (letter, size) = match data_type {
            1 => ('i', 1),
            2 | UTF8 => ('u', 1),
            3 => ('i', 2),
            4 | 17 => ('u', 2),
            5 => ('i', 4),
            6 | 18 => ('u', 4),
            7 => ('f', 4),
            9 => ('f', 8),
            12 => ('i', 8),
            13 => ('u', 8),
            _ => ('?', 0),
        };
        Encoding::new(letter, size, self.big_endian)
            .ok_or_else(|| Fault::damaged(format!("it has data of the unknown type {data_type}")))
    }
}

impl Read for Stream {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.reader.read(buffer)?;
        self.position += count as u64;
        Ok(count)
    }
}

pub(super) fn no_heading() -> Fault {
    Fault::damaged("a variable has no proper heading")
}
