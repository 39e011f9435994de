//! MATLAB's `.mat`, versions 5 to 7.
//!
//! The crates for this format do not serve: `matfile` 0.5 skips char and int32 arrays and ends
//! quietly at damage, `matrw` 0.1 panics at damage, and neither bounds what it unpacks.

use std::borrow::Cow;

use super::array::Shape;
use super::choice::choose;
use super::mat_element::Elements;
use crate::reader::cell::quoted;
use crate::reader::fault::{Fault, MOST_BYTES, Reading};
use crate::reader::grid::{Expected, Grid};

const HEADER_BYTES: usize = 128;
const COMPLEX_FLAG: u32 = 0x800;
const MOST_DIMENSIONS: usize = 64;

const CELL_CLASS: u32 = 1;
const CHAR_CLASS: u32 = 4;
const SPARSE_CLASS: u32 = 5;
const NUMERIC_CLASSES: std::ops::RangeInclusive<u32> = 6..=15;
/// Tables, strings and other objects. They state no dimensions.
const OPAQUE_CLASS: u32 = 17;

/// A text may open with "MATLAB" too, but no text has the header's version and byte order mark.
pub(in crate::reader) fn is_one(bytes: &[u8]) -> bool {
    let marks = bytes.get(HEADER_BYTES - 4..HEADER_BYTES);
    matches!(marks, Some([0, 1 | 2, b'I', b'M'] | [1 | 2, 0, b'M', b'I']))
        || [b"MATLAB 5.0 MAT-file", b"MATLAB 7.3 MAT-file"]
            .iter()
            .any(|&text| bytes.starts_with(text))
}

pub(in crate::reader) fn read(
    bytes: &[u8],
    asked: Option<&str>,
    expected: Expected,
) -> Reading<Grid> {
    let big_endian = match bytes.get(HEADER_BYTES - 4..HEADER_BYTES) {
        Some([0, 1, b'I', b'M']) => false,
        Some([1, 0, b'M', b'I']) => true,
        marks if bytes.starts_with(b"MATLAB 7.3") || marks == Some(b"\0\x02IM") => {
            return Err(Fault::new(
                "it is a MAT-file of version 7.3, which is HDF5; in MATLAB, save it again with \
                 save('table.mat', 'NAME', '-v7')",
            ));
        }
        _ => return Err(Fault::damaged("its header is incomplete")),
    };
    let unpacked = unpack(Elements { rest: &bytes[HEADER_BYTES..], big_endian }, expected)?;
    let variables = unpacked.iter().map(|rest| Variable::new(Elements { rest, big_endian }));
    let mut variables = variables.collect::<Reading<Vec<_>>>()?;
    // MATLAB keeps the insides of objects in a variable with no name.
    variables.retain(|variable| !variable.name.is_empty());
    let names: Vec<_> = variables.iter().map(|variable| variable.name.clone()).collect();
    choose("variable", &names, asked, |index| variables[index].grid(expected))
}

fn unpack(mut elements: Elements<'_>, expected: Expected) -> Reading<Vec<Cow<'_, [u8]>>> {
    let (mut packed, mut size) = (Vec::new(), 0);
    while !elements.rest.is_empty() {
        let element = elements.take()?;
        size += element.unpacked_size()? as u64;
        if size > MOST_BYTES {
            return Err(Fault::too_large_unpacked());
        }
        packed.push(element);
        expected.check_roughly(packed.len())?;
    }
    packed.iter().map(|element| element.unpacked()).collect()
}

struct Variable<'a> {
    name: String,
    flags: u32,
    sizes: Vec<usize>,
    contents: Elements<'a>,
}

impl<'a> Variable<'a> {
    fn new(mut elements: Elements<'a>) -> Reading<Self> {
        let mut whole_numbers = || {
            let (count, at) = elements.take()?.numbers()?;
            if !(1..=MOST_DIMENSIONS).contains(&count) {
                return Err(Fault::damaged("a variable has no proper heading"));
            }
            Ok((0..count).map(|index| at(index) as usize).collect::<Vec<_>>())
        };
        let flags = whole_numbers()?[0] as u32;
        let sizes = if flags & 0xff == OPAQUE_CLASS { Vec::new() } else { whole_numbers()? };
        let name = String::from_utf8_lossy(elements.take()?.data).into_owned();
        Ok(Self { name, flags, sizes, contents: elements })
    }

    fn grid(&self, expected: Expected) -> Reading<Grid> {
        let unfit = |what: &str, way_out: &str| {
            Err(Fault::new(format!("{} is {what}; save {way_out}", quoted(&self.name))))
        };
        let class = self.flags & 0xff;
        match class {
            _ if self.flags & COMPLEX_FLAG != 0 => return unfit("complex", "a real matrix"),
            CELL_CLASS => return unfit("a cell array", "cell2mat(…) or char(…) of it"),
            SPARSE_CLASS => return unfit("sparse", "full(…) of it"),
            _ if class == CHAR_CLASS || NUMERIC_CLASSES.contains(&class) => {}
            _ => return unfit("a struct or an object", "a numeric, logical or char matrix"),
        }
        let shape = Shape::new(&self.sizes, true, expected)?;
        let (count, at) = Elements { ..self.contents }.take()?.numbers()?;
        // Beyond ASCII, a character takes more than one byte.
        if count < shape.elements() || (count > shape.elements() && class != CHAR_CLASS) {
            return Err(Fault::damaged("a variable's size does not fit its shape"));
        }
        if class != CHAR_CLASS {
            return shape.lay_out(expected, |grid, index| grid.push_number(at(index)));
        }
        let mut grid = Grid::new(expected);
        for row in 0..shape.rows {
            let codes = (0..shape.columns).map(|column| at(shape.index(row, column)) as u32);
            grid.push(&codes.map(|code| char::from_u32(code).unwrap_or('?')).collect::<String>())?;
            grid.end_row(row + 1)?;
        }
        Ok(grid)
    }
}
