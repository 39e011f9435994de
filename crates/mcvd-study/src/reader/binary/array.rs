//! An array that is not yet read, and its elements laid out in rows.

use std::rc::Rc;

use super::packed::Packed;
use crate::reader::cell::{Kind, kind};
use crate::reader::fault::{Fault, MOST_CELLS, Reading};
use crate::reader::grid::{Expected, Grid};

#[derive(Clone)]
pub(super) enum Value {
    Number(f64),
    Text(String),
}

/// The element at each index, in the order in which they are stored.
pub(super) type Elements = Box<dyn Fn(usize) -> Value>;

/// Indices and their values, by rising index.
pub(super) type Entries = Vec<(usize, f64)>;

/// The numbers of a vector, [`STRETCH`] at a time.
pub(in crate::reader) type Stretches = Box<dyn Iterator<Item = Reading<Vec<f64>>>>;
pub(super) const STRETCH: usize = 1 << 16;

/// The vector that is looked for among others.
#[derive(Clone, Copy)]
pub(in crate::reader) struct Wanted {
    pub names: &'static [&'static str],
    /// What this program writes beside it, which needs no note.
    pub beside: &'static [&'static str],
}

#[derive(Clone)]
pub(super) struct Array {
    pub sizes: Vec<usize>,
    pub column_major: bool,
    pub has_text: bool,
    pub load: Rc<dyn Fn() -> Reading<Elements>>,
    /// For a sparse array, a way to what it stores.
    pub entries: Option<Rc<dyn Fn() -> Reading<Entries>>>,
}

impl Array {
    /// Of numbers, stored column by column.
    pub fn new(sizes: Vec<usize>, load: impl Fn() -> Reading<Elements> + 'static) -> Self {
        Self { sizes, column_major: true, has_text: false, load: Rc::new(load), entries: None }
    }

    pub fn of_numbers(sizes: Vec<usize>, load: impl Fn() -> Reading<Packed> + 'static) -> Self {
        let count = product(&sizes);
        Self::new(sizes, move || match load()? {
            numbers if numbers.count() == count => {
                Ok(Box::new(move |index| Value::Number(numbers.at(index))))
            }
            _ => Err(misfit()),
        })
    }

    pub fn empty() -> Self {
        Self::new(vec![0, 0], || Ok(Box::new(|_| Value::Text(String::new()))))
    }

    pub fn count(&self) -> usize {
        product(&self.sizes)
    }

    /// Its rows and columns. A vector is one column. Beyond two dimensions, those of size 1 do not count.
    pub fn shape(&self) -> Reading<(usize, usize)> {
        let mut kept = self.sizes.clone();
        kept.retain(|&size| self.sizes.len() <= 2 || size != 1);
        match kept[..] {
            _ if self.count() == 0 => Ok((0, 0)),
            [] => Ok((1, 1)),
            [rows] => Ok((rows, 1)),
            [rows, columns] => Ok((rows, columns)),
            _ => Err(Fault::new(format!(
                "the array has {} dimensions, and a table has 2; save one slice of it",
                self.sizes.len()
            ))),
        }
    }

    pub fn is_vector(&self) -> bool {
        self.count() > 1 && self.sizes.contains(&self.count())
    }

    /// The same array with `rows` rows, if need be by transposing it.
    pub fn with_rows(&self, rows: usize) -> Option<Self> {
        let (own, columns) = self.shape().ok()?;
        if own == rows {
            return Some(self.clone());
        }
        let (sizes, column_major) = (vec![columns, own], !self.column_major);
        (columns == rows).then(|| Self { sizes, column_major, ..self.clone() })
    }

    /// Text has no place among them, and counts as no number.
    pub fn stretches(&self) -> Reading<Stretches> {
        // A sparse array can state any size.
        if self.count() > MOST_CELLS {
            return Err(Fault::new(format!(
                "{} values are past the limit of {MOST_CELLS}; save a part, or a plain .npy or CSV",
                self.count()
            )));
        }
        let (at, count) = ((self.load)()?, self.count());
        let number =
            move |index| if let Value::Number(number) = at(index) { number } else { f64::NAN };
        let stretch = move |start| Ok((start..count.min(start + STRETCH)).map(&number).collect());
        Ok(Box::new((0..count).step_by(STRETCH).map(stretch)))
    }

    pub fn grid(&self, expected: Expected) -> Reading<Grid> {
        side_by_side(std::slice::from_ref(self), &[], expected)
    }
}

/// The grid of arrays that have the same number of rows, below their `names` if there are any.
pub(super) fn side_by_side(
    arrays: &[Array],
    names: &[String],
    expected: Expected,
) -> Reading<Grid> {
    let shapes = arrays.iter().map(Array::shape).collect::<Reading<Vec<_>>>()?;
    let rows = shapes.first().map_or(0, |shape| shape.0);
    let width = shapes.iter().fold(0usize, |width, shape| width.saturating_add(shape.1));
    expected.check_roughly(rows.max(width))?;
    if rows.saturating_mul(width) > MOST_CELLS {
        return Err(Fault::new(format!(
            "{rows}×{width} values are past the limit of {MOST_CELLS} cells, zeros included; \
             save a part of it, or give a sparse matrix or an alist file as checks:"
        )));
    }
    let loaded = arrays.iter().map(|array| (array.load)()).collect::<Reading<Vec<_>>>()?;
    let mut grid = Grid::new(expected);
    for (name, &(_, columns)) in names.iter().zip(&shapes) {
        for column in 1..=columns {
            grid.push(&match kind(name) {
                _ if columns > 1 => format!("{name} (column {column})"),
                Kind::Text => name.clone(),
                // A name such as O2 would pass for a spoilt number.
                _ => format!("{name} (variable)"),
            })?;
        }
    }
    grid.end_row(0)?;
    for row in 0..rows {
        for ((array, at), &(_, columns)) in arrays.iter().zip(&loaded).zip(&shapes) {
            for column in 0..columns {
                let index =
                    if array.column_major { column * rows + row } else { row * columns + column };
                match at(index) {
                    Value::Number(number) => grid.push_number(number)?,
                    Value::Text(text) => grid.push(&text)?,
                }
            }
        }
        grid.end_row(row + 1)?;
    }
    Ok(grid)
}

pub(super) fn product(sizes: &[usize]) -> usize {
    sizes.iter().fold(1, |count, &size| count.saturating_mul(size))
}

pub(super) fn misfit() -> Fault {
    Fault::damaged("a variable's size does not fit its shape")
}
