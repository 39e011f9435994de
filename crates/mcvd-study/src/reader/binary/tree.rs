//! What a file of arrays holds: arrays, within structs and cells.

use std::cell::LazyCell;
use std::rc::Rc;

use super::array::{Array, Value};
use crate::reader::fault::{Fault, Reading};

/// The most fields and cells that are opened in one file: a codebook may give each word a cell.
const MOST_PARTS: usize = 1 << 20;

/// A longer vector is no word, and is not read to see whether it is one.
const LONGEST_ROW: usize = 1 << 16;

/// How deep structs and cells may lie within each other.
pub(super) const MOST_DEPTH: usize = 32;

#[derive(Clone)]
pub(super) enum Node {
    Array(Array),
    /// Each field has a part for every element, column by column. A file is a struct of one element.
    Struct {
        sizes: Vec<usize>,
        fields: Vec<(String, Vec<Part>)>,
    },
    Cells {
        sizes: Vec<usize>,
        cells: Vec<Part>,
    },
    Unreadable {
        what: String,
        way_out: &'static str,
    },
}

type Open = Box<dyn FnOnce() -> Reading<Node>>;

/// A node that is opened when it is first needed, so that damage elsewhere does not spoil it.
#[derive(Clone)]
pub(super) struct Part(Rc<LazyCell<Reading<Node>, Open>>);

impl Part {
    pub fn lazy(open: impl FnOnce() -> Reading<Node> + 'static) -> Self {
        Self(Rc::new(LazyCell::new(Box::new(open))))
    }

    pub fn open(&self) -> Reading<&Node> {
        LazyCell::force(&self.0).as_ref().map_err(|fault| Fault::new(fault.cause.clone()))
    }
}

impl From<Node> for Part {
    fn from(node: Node) -> Self {
        let part = Self::lazy(|| Ok(node));
        LazyCell::force(&part.0);
        part
    }
}

/// The whole of a file, for the reader to choose from.
pub(in crate::reader) struct Tree(pub(super) Node);

impl Node {
    pub fn group(members: impl IntoIterator<Item = (String, Part)>) -> Self {
        let fields = members.into_iter().map(|(name, part)| (name, vec![part])).collect();
        Self::Struct { sizes: vec![1, 1], fields }
    }

    pub fn unreadable(what: impl Into<String>, way_out: &'static str) -> Self {
        Self::Unreadable { what: what.into(), way_out }
    }

    pub fn complex() -> Self {
        Self::unreadable("complex", "save its real part or its magnitude")
    }

    pub fn too_deep() -> Self {
        Self::unreadable("nested too deeply", "save it as a variable of its own")
    }

    /// A field of one struct; of several, the cells that MATLAB's `{s.field}` gives.
    pub fn field(sizes: &[usize], parts: &[Part]) -> Part {
        match parts {
            [only] => only.clone(),
            _ => Self::Cells { sizes: sizes.to_vec(), cells: parts.to_vec() }.into(),
        }
    }

    /// An array, or cells that hold no more than a number or a line of text each, like a sheet's.
    pub fn as_array(&self) -> Reading<Option<Array>> {
        let (sizes, cells) = match self {
            Self::Array(array) => return Ok(Some(array.clone())),
            Self::Cells { sizes, cells } => (sizes, cells),
            _ => return Ok(None),
        };
        let Some(arrays) = arrays_in(cells, |array| array.count() <= 1)? else {
            return Ok(None);
        };
        let has_text = arrays.iter().any(|array| array.has_text || array.count() == 0);
        Ok(Some(Array { has_text, ..joined(sizes.clone(), arrays, 1) }))
    }

    /// Cells that each hold a vector of one length, as the rows of a matrix, if the first is bits.
    pub fn as_rows(&self) -> Reading<Option<Array>> {
        let Self::Cells { sizes, cells } = self else { return Ok(None) };
        let is_word = |it: &Array| it.is_vector() && !it.has_text && it.count() <= LONGEST_ROW;
        let arrays = arrays_in(cells, is_word)?;
        let Some(arrays) = arrays.filter(|_| cells.len() > 1 && sizes.contains(&cells.len()))
        else {
            return Ok(None);
        };
        let length = arrays[0].count();
        let is_even = arrays.iter().all(|array| array.count() == length);
        let first = (arrays[0].load)()?;
        let is_bits = (0..length).all(|at| matches!(first(at), Value::Number(0.0 | 1.0)));
        let matrix = joined(vec![arrays.len(), length], arrays, length);
        Ok((is_even && is_bits).then_some(Array { column_major: false, ..matrix }))
    }
}

/// The arrays in the cells, if each cell has one that `fits`.
fn arrays_in(cells: &[Part], fits: fn(&Array) -> bool) -> Reading<Option<Vec<Array>>> {
    let array = |cell: &Part| match cell.open()? {
        Node::Array(array) if fits(array) => Ok(Some(array.clone())),
        _ => Ok(None),
    };
    cells.iter().map(array).collect()
}

/// One array of the elements of `arrays`, each of which has `length` or none.
fn joined(sizes: Vec<usize>, arrays: Vec<Array>, length: usize) -> Array {
    Array::new(sizes, move || {
        let load = |array: &Array| (array.count() > 0).then(|| (array.load)()).transpose();
        let loaded = arrays.iter().map(load).collect::<Reading<Vec<_>>>()?;
        Ok(Box::new(move |index| match &loaded[index / length] {
            Some(at) => at(index % length),
            None => Value::Text(String::new()),
        }))
    })
}

/// Counts the parts of a file, each of which takes memory however small it is.
#[derive(Default)]
pub(super) struct PartCount(std::cell::Cell<usize>);

impl PartCount {
    pub fn add(&self, parts: usize) -> Reading<()> {
        self.0.set(self.0.get().saturating_add(parts));
        // The variables come on top of cells that are at the limit.
        if self.0.get() > MOST_PARTS + 1000 {
            return Err(Fault::new(format!(
                "it is past the limit of {MOST_PARTS} cells and fields; save the values as a matrix"
            )));
        }
        Ok(())
    }
}
