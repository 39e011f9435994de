//! Sparse matrices, which give 0 wherever they store nothing.

use super::array::{Array, Elements, Value, misfit};
use super::packed::Packed;
use crate::reader::fault::{Fault, Reading};

pub(super) const MOST_STORED: usize = 1 << 24;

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
    Array::new(sizes.to_vec(), move || {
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

/// From a row, a column and a value each, in any order. Values at one place add up.
pub(super) fn of_entries(
    [height, width]: [usize; 2],
    entries: impl Iterator<Item = (usize, usize, f64)>,
) -> Reading<Elements> {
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
    Ok(Box::new(move |index| {
        let rest = &stored[stored.partition_point(|entry| entry.0 < index)..];
        let here = rest.iter().take_while(|entry| entry.0 == index);
        Value::Number(here.fold(0.0, |sum, entry| sum + entry.1))
    }))
}

pub(super) fn too_many() -> Fault {
    Fault::new(format!(
        "the sparse matrix is past the limit of {MOST_STORED} values; save it as a full one"
    ))
}
