//! NumPy's `.npz`: a zip archive of `.npy` files.

use std::rc::Rc;

use zip::ZipArchive;

use super::array::{Array, Value, misfit};
use super::npy::{self, Open};
use super::packed::{Encoding, Packed};
use super::source::Source;
use super::sparse::{MOST_STORED, SparseColumns, by_columns, too_many};
use super::tree::{Node, Part, PartCount, Tree};
use crate::reader::fault::{Fault, Reading};

pub(in crate::reader) fn is_one(archive: &ZipArchive<Source>) -> bool {
    archive.file_names_raw().any(|name| name.ends_with(b".npy"))
}

pub(in crate::reader) fn read(source: &Source, archive: &ZipArchive<Source>) -> Reading<Tree> {
    PartCount::default().add(archive.len())?;
    let member = |(index, name): (usize, &[u8])| {
        let (source, archive) = (source.clone(), archive.clone());
        let open: Open = Rc::new(move |read| {
            read(&mut archive.clone().by_index(index).map_err(Fault::damaged)?)
        });
        match String::from_utf8_lossy(name).strip_suffix(".npy") {
            Some(name) => (name.to_owned(), Part::lazy(move || npy::node(&source, open))),
            None => {
                let other = Node::unreadable("no array", "unpack the archive");
                (String::from_utf8_lossy(name).into_owned(), other.into())
            }
        }
    };
    let members: Vec<_> = archive.file_names_raw().enumerate().map(member).collect();
    Ok(Tree(sparse(&members)?.unwrap_or_else(|| Node::group(members))))
}

/// The matrix of `scipy.sparse.save_npz`, if the archive is one.
fn sparse(members: &[(String, Part)]) -> Reading<Option<Node>> {
    let array = |name: &str| match members.iter().find(|it| it.0 == name)?.1.open().ok()? {
        Node::Array(array) => Some(array.clone()),
        _ => None,
    };
    let format = array("format").filter(|format| format.count() == 1);
    let (Some(format), Some(shape), Some(values)) = (format, array("shape"), array("data")) else {
        return Ok(None);
    };
    let by_rows = match (format.load)()?(0) {
        Value::Text(format) if format == "csr" || format == "csc" => format == "csr",
        _ => {
            let way_out = "save its tocsr() or toarray()";
            return Ok(Some(Node::unreadable("a sparse matrix of another layout", way_out)));
        }
    };
    let (Some(rows), Some(starts), 2) = (array("indices"), array("indptr"), shape.count()) else {
        return Err(misfit());
    };
    let shape = packed(&shape)?.wholes();
    let sizes = if by_rows { [shape[1], shape[0]] } else { [shape[0], shape[1]] };
    let load = move || {
        Ok(SparseColumns {
            rows: packed(&rows)?,
            starts: packed(&starts)?,
            values: packed(&values)?,
        })
    };
    Ok(Some(Node::Array(Array { sizes: shape, column_major: !by_rows, ..by_columns(sizes, load) })))
}

fn packed(array: &Array) -> Reading<Packed> {
    if array.count() > MOST_STORED {
        return Err(too_many());
    }
    let at = (array.load)()?;
    let number = |index| match at(index) {
        Value::Number(number) => Ok(number.to_le_bytes()),
        Value::Text(_) => Err(misfit()),
    };
    let numbers = (0..array.count()).map(number).collect::<Reading<Vec<_>>>()?;
    let encoding = Encoding::new('f', 8, false).ok_or_else(misfit)?;
    Ok(Packed { bytes: numbers.into_flattened(), encoding })
}
