//! NumPy's `.npy`.

use npyz::{DType, Deserialize, NpyFile, Order, TypeChar};

use super::array::Shape;
use crate::reader::fault::{Fault, Reading};
use crate::reader::grid::{Expected, Grid};

/// A header for a plain array takes 128 bytes.
const LONGEST_HEADER: usize = 1024;

pub(in crate::reader) fn read(bytes: &[u8], expected: Expected) -> Reading<Grid> {
    check_header(bytes)?;
    let file = NpyFile::new(bytes).map_err(|_| Fault::damaged("its header is unreadable"))?;
    let sizes = file.shape().iter().map(|&size| usize::try_from(size).unwrap_or(usize::MAX));
    let shape = Shape::new(&sizes.collect::<Vec<_>>(), file.order() == Order::Fortran, expected)?;
    let DType::Plain(element) = file.dtype() else {
        return Err(not_plain("records"));
    };
    let data = NpyFile::new(bytes).map_err(Fault::damaged)?.into_inner();
    if !element.uses_pickled_array()
        && element.num_bytes().and_then(|size| size.checked_mul(shape.elements()))
            != Some(data.len())
    {
        return Err(Fault::damaged("its size does not fit its shape"));
    }
    let array = Array { file, shape, expected };
    match (element.type_char(), element.size_field()) {
        (TypeChar::Bool, _) => array.numbers(|value: bool| u8::from(value).into()),
        (TypeChar::Int, 1) => array.numbers::<i8>(f64::from),
        (TypeChar::Int, 2) => array.numbers::<i16>(f64::from),
        (TypeChar::Int, 4) => array.numbers::<i32>(f64::from),
        (TypeChar::Int, 8) => array.numbers(|value: i64| value as f64),
        (TypeChar::Uint, 1) => array.numbers::<u8>(f64::from),
        (TypeChar::Uint, 2) => array.numbers::<u16>(f64::from),
        (TypeChar::Uint, 4) => array.numbers::<u32>(f64::from),
        (TypeChar::Uint, 8) => array.numbers(|value: u64| value as f64),
        (TypeChar::Float, 4) => array.numbers::<f32>(f64::from),
        (TypeChar::Float, 8) => array.numbers(|value: f64| value),
        (TypeChar::UnicodeStr, 1..) => array.cells(|grid, text: &String| grid.push(text)),
        (TypeChar::ByteStr, 1..) => {
            array.cells(|grid, text: &Vec<u8>| grid.push(&String::from_utf8_lossy(text)))
        }
        (TypeChar::Object, _) => Err(not_plain("Python objects")),
        (TypeChar::Complex, _) => Err(not_plain("complex numbers")),
        _ => Err(not_plain(&format!("elements of type {element}"))),
    }
}

/// `npyz` trusts the header's length, its nesting and the product of its sizes.
fn check_header(bytes: &[u8]) -> Reading<()> {
    let (length, rest) = match bytes.get(6..).unwrap_or_default() {
        [1, _, a, b, rest @ ..] => (u32::from_le_bytes([*a, *b, 0, 0]), rest),
        [_, _, a, b, c, d, rest @ ..] => (u32::from_le_bytes([*a, *b, *c, *d]), rest),
        _ => return Err(Fault::damaged("it has no header")),
    };
    let header =
        rest.get(..length as usize).ok_or_else(|| Fault::damaged("its header ends early"))?;
    let count = |wanted: &[u8]| header.iter().filter(|byte| wanted.contains(byte)).count();
    if count(b"([{") > 2 {
        Err(not_plain("records"))
    } else if header.len() > LONGEST_HEADER || count(b"0123456789") > 19 {
        Err(Fault::damaged("its header states an impossible size"))
    } else {
        Ok(())
    }
}

fn not_plain(what: &str) -> Fault {
    Fault::new(format!("the array holds {what}; save a plain array of float64, integers or bool"))
}

struct Array<'a> {
    file: NpyFile<&'a [u8]>,
    shape: Shape,
    expected: Expected,
}

impl Array<'_> {
    fn numbers<T: Deserialize + Copy>(self, widen: fn(T) -> f64) -> Reading<Grid> {
        self.cells(|grid, &value| grid.push_number(widen(value)))
    }

    fn cells<T: Deserialize>(self, push: impl Fn(&mut Grid, &T) -> Reading<()>) -> Reading<Grid> {
        let elements = self.file.into_vec().map_err(Fault::damaged)?;
        self.shape.lay_out(self.expected, |grid, index| push(grid, &elements[index]))
    }
}
