//! Sparse matrices, which give 0 wherever they store nothing.

use std::rc::Rc;

use super::array::{Array, Entries, Value, misfit};
use super::packed::Packed;
use crate::reader::fault::{Fault, Reading};
use crate::reader::grid::Expected;

pub(super) const MOST_STORED: usize = 1 << 24;
const MOST_IN_A_GRID: usize = 1 << 20;

/// The values of column j, and their rows, are those from `starts[j]` up to `starts[j + 1]`.
pub(super) struct SparseColumns {
    pub rows: Packed,
    pub starts: Packed,
    pub values: Packed,
}

pub(super) fn by_columns(
    sizes: [usize; 2],
    load: impl Fn() -> Reading<SparseColumns> + 'static,
) -> Array {
    array(sizes, move || {
        let SparseColumns { rows, starts, values } = load()?;
        let span = |column| starts.whole(column)..starts.whole(column + 1);
        let stored = rows.count().min(values.count());
        let is_sound = |span: std::ops::Range<usize>| span.start <= span.end && span.end <= stored;
        if starts.count() <= sizes[1] || !(0..sizes[1]).map(span).all(is_sound) {
            return Err(misfit());
        }
        let places = (0..sizes[1]).flat_map(|column| span(column).map(move |at| (column, at)));
        of_entries(sizes, places.map(|(column, at)| (rows.whole(at), column, values.at(at))))
    })
}

pub(super) fn array(sizes: [usize; 2], load: impl Fn() -> Reading<Entries> + 'static) -> Array {
    let entries: Rc<dyn Fn() -> Reading<Entries>> = Rc::new(load);
    let load = entries.clone();
    let array = Array::new(sizes.to_vec(), move || {
        let stored = load()?;
        Ok(Box::new(move |index| {
            let found = stored.binary_search_by_key(&index, |entry| entry.0);
            Value::Number(found.map_or(0.0, |at| stored[at].1))
        }))
    });
    Array { entries: Some(entries), ..array }
}

/// A matrix of bits, as the columns of each row's ones.
pub(crate) struct SparseBits {
    pub width: usize,
    pub rows: Vec<Vec<u32>>,
}

/// `None` unless the array is sparse, and too large to be worth a grid.
pub(super) fn bits(array: &Array, expected: Expected) -> Reading<Option<SparseBits>> {
    let Some(entries) = array.entries.as_ref().filter(|_| array.count() > MOST_IN_A_GRID) else {
        return Ok(None);
    };
    let (height, width) = array.shape()?;
    expected.check_roughly(height.max(width))?;
    let mut rows = vec![Vec::new(); height];
    for (index, value) in entries()?.into_iter().filter(|entry| entry.1 != 0.0) {
        let (row, column) = match array.column_major {
            true => (index % height, index / height),
            false => (index / width, index % width),
        };
        if value != 1.0 {
            let (row, column) = (row + 1, column + 1);
            return Err(Fault::new(format!(
                "row {row}, column {column} holds {value}; bits are 0 and 1"
            )));
        }
        rows[row].push(column as u32);
    }
    Ok(Some(SparseBits { width, rows }))
}

/// From a row, a column and a value each, in any order. Values at one place add up.
pub(super) fn of_entries(
    [height, width]: [usize; 2],
    entries: impl Iterator<Item = (usize, usize, f64)>,
) -> Reading<Entries> {
    let mut stored = Vec::new();
    for (row, column, value) in entries {
        if row >= height || column >= width {
            return Err(misfit());
        }
        if stored.len() == MOST_STORED {
            return Err(too_many());
        }
        stored.push((column.saturating_mul(height).saturating_add(row), value));
    }
    stored.sort_by_key(|entry| entry.0);
    let sum =
        |here: &[(usize, f64)]| (here[0].0, here.iter().fold(0.0, |sum, entry| sum + entry.1));
    Ok(stored.chunk_by(|one, next| one.0 == next.0).map(sum).collect())
}

pub(super) fn too_many() -> Fault {
    Fault::new(format!(
        "the sparse matrix is past the limit of {MOST_STORED} values; save it as a full one"
    ))
}
