//! The tagged elements that a MAT-file of level 5 is made of.

use std::borrow::Cow;
use std::io::Read;

use flate2::bufread::ZlibDecoder;

use crate::reader::fault::{Fault, Reading};

const COMPRESSED: u32 = 15;
const TAG_BYTES: usize = 8;

/// From a number's bytes, and whether they are big-endian, to its value.
type Decode = fn(&[u8], bool) -> f64;

#[derive(Clone, Copy)]
pub(super) struct Element<'a> {
    data_type: u32,
    pub data: &'a [u8],
    big_endian: bool,
}

/// Elements, one after another.
pub(super) struct Elements<'a> {
    pub rest: &'a [u8],
    pub big_endian: bool,
}

impl<'a> Elements<'a> {
    pub fn take(&mut self) -> Reading<Element<'a>> {
        let (data_type, start, size) = self.tag()?;
        let data =
            self.rest.get(start..).and_then(|data| data.get(..size)).ok_or_else(cut_short)?;
        let end = if data_type == COMPRESSED { start + size } else { padded(start + size) };
        self.rest = self.rest.get(end..).unwrap_or_default();
        Ok(Element { data_type, data, big_endian: self.big_endian })
    }

    /// The next element's type, and the start and size of its data.
    fn tag(&self) -> Reading<(u32, usize, usize)> {
        let word = |at: usize| {
            let bytes = self.rest.get(at..at + 4).ok_or_else(cut_short)?;
            Ok(u32::from_le_bytes(little_endian(bytes, self.big_endian)))
        };
        let first = word(0)?;
        // Up to four bytes of data share the tag, with their size in the first word's upper half.
        Ok(match first >> 16 {
            0 => (first, TAG_BYTES, word(4)? as usize),
            size => (first & 0xffff, 4, size as usize),
        })
    }
}

impl<'a> Element<'a> {
    /// The size of the data once unpacked, found without unpacking it all.
    pub fn unpacked_size(&self) -> Reading<usize> {
        if self.data_type != COMPRESSED {
            return Ok(self.data.len());
        }
        let mut tag = [0; TAG_BYTES];
        ZlibDecoder::new(self.data).read_exact(&mut tag).map_err(Fault::damaged)?;
        Ok(Elements { rest: &tag, big_endian: self.big_endian }.tag()?.2)
    }

    /// The data; of a compressed element, that of the element inside it.
    pub fn unpacked(&self) -> Reading<Cow<'a, [u8]>> {
        if self.data_type != COMPRESSED {
            return Ok(self.data.into());
        }
        let size = TAG_BYTES + self.unpacked_size()?;
        let mut bytes = Vec::new();
        // Asking for more than there should be reaches the checksum.
        let mut decoder = ZlibDecoder::new(self.data).take(padded(size) as u64 + 1);
        decoder.read_to_end(&mut bytes).map_err(Fault::damaged)?;
        if !(size..=padded(size)).contains(&bytes.len()) {
            return Err(Fault::damaged("a variable is not of its stated size"));
        }
        bytes.truncate(size);
        bytes.drain(..TAG_BYTES);
        Ok(bytes.into())
    }

    /// How many numbers or characters the data holds, and the one at each index.
    pub fn numbers(self) -> Reading<(usize, impl Fn(usize) -> f64 + 'a)> {
        macro_rules! stored_as {
            ($type:ty) => {
                (size_of::<$type>(), |bytes, big_endian| {
                    <$type>::from_le_bytes(little_endian(bytes, big_endian)) as f64
                })
            };
        }
        let (size, decode): (usize, Decode) = match self.data_type {
            1 => stored_as!(i8),
            2 | 16 => stored_as!(u8),
            3 => stored_as!(i16),
            4 | 17 => stored_as!(u16),
            5 => stored_as!(i32),
            6 | 18 => stored_as!(u32),
            7 => stored_as!(f32),
            9 => stored_as!(f64),
            12 => stored_as!(i64),
            13 => stored_as!(u64),
            other => {
                return Err(Fault::damaged(format!("it has data of the unknown type {other}")));
            }
        };
        let at = move |index: usize| decode(&self.data[index * size..][..size], self.big_endian);
        Ok((self.data.len() / size, at))
    }
}

fn little_endian<const N: usize>(bytes: &[u8], big_endian: bool) -> [u8; N] {
    std::array::from_fn(|index| bytes[if big_endian { N - 1 - index } else { index }])
}

fn padded(size: usize) -> usize {
    size.next_multiple_of(8)
}

fn cut_short() -> Fault {
    Fault::damaged("a variable ends early")
}
