//! MATLAB's `.mat` of version 7.3: HDF5, with each variable's class in an attribute.
//!
//! Dimensions are stored in reverse. Cells and the fields of struct arrays are arrays of
//! references, which point into the group `#refs#`.

use std::cell::OnceCell;
use std::collections::HashMap;
use std::rc::Rc;

use hdf5_reader::group::Group;
use hdf5_reader::reference::read_object_references;
use hdf5_reader::{Dataset, Datatype};

use super::array::{Array, misfit, product};
use super::hdf5::{self, Object, encoding, unreadable};
use super::matlab;
use super::packed::{Encoding, Packed};
use super::source::Source;
use super::sparse::{SparseColumns, by_columns};
use super::tree::{Node, Part, Tree};
use crate::reader::fault::{Fault, Reading};

const NUMERIC_CLASSES: [&str; 11] = [
    "double", "single", "logical", "int8", "int16", "int32", "int64", "uint8", "uint16", "uint32",
    "uint64",
];

pub(in crate::reader) fn is_one(opening: &[u8]) -> bool {
    opening.starts_with(b"MATLAB 7.3 MAT-file")
        || matches!(opening.get(124..128), Some([0, 2, b'I', b'M'] | [2, 0, b'M', b'I']))
}

pub(in crate::reader) fn read(source: &Source) -> Reading<Tree> {
    let file = Rc::new(File { hdf5: hdf5::File::open(source)?, referred: OnceCell::new() });
    let mut names = file.hdf5.names(&file.hdf5.root)?;
    names.retain(|name| !name.starts_with('#'));
    Ok(Tree(file.members(&file.hdf5.root, names)))
}

struct File {
    hdf5: hdf5::File,
    /// The members of `#refs#`, by address.
    referred: OnceCell<HashMap<u64, Object>>,
}

impl File {
    fn node(self: &Rc<Self>, object: Object) -> Reading<Node> {
        let attributes = match &object {
            Object::Group(group) => group.attributes().map_err(unreadable)?,
            Object::Dataset(dataset) => dataset.attributes(),
        };
        let attribute = |name: &str| attributes.iter().find(|it| it.name == name);
        let number = |name| attribute(name).and_then(|it| it.read_as_f64().ok());
        let class = attribute("MATLAB_class").and_then(|it| it.read_string().ok());
        let class = class.as_deref().map(|class| class.trim_end_matches('\0'));
        // Other programs add datasets that have no class.
        let is_numeric = class.is_none_or(|class| NUMERIC_CLASSES.contains(&class));
        Ok(match (object, class) {
            _ if number("MATLAB_empty").is_some_and(|it| it != 0.0) => Node::Array(Array::empty()),
            (Object::Group(group), _) if is_numeric && attribute("MATLAB_sparse").is_some() => {
                self.sparse(&group, number("MATLAB_sparse").ok_or_else(misfit)? as usize)?
            }
            (Object::Group(group), None | Some("struct")) => self.structs(&group)?,
            (Object::Dataset(dataset), Some("cell")) => {
                Node::Cells { sizes: sizes(&dataset), cells: self.references(&dataset)? }
            }
            (Object::Dataset(dataset), Some("char")) => {
                let file = self.clone();
                matlab::characters(&sizes(&dataset), move || file.hdf5.numbers(&dataset))
            }
            (Object::Dataset(dataset), _) if is_numeric && is_complex(&dataset) => Node::complex(),
            (Object::Dataset(dataset), _) if is_numeric && encoding(dataset.dtype()).is_some() => {
                let file = self.clone();
                Node::Array(Array::of_numbers(sizes(&dataset), move || file.hdf5.numbers(&dataset)))
            }
            (_, class) => matlab::object(class.unwrap_or("unknown")),
        })
    }

    fn members(self: &Rc<Self>, group: &Group, names: Vec<String>) -> Node {
        Node::group(names.into_iter().map(|name| {
            let (file, group) = (self.clone(), group.clone());
            (name.clone(), Part::lazy(move || file.node(Object::open(&group, &name)?)))
        }))
    }

    /// The fields of a struct array differ from cells only in having no class.
    fn structs(self: &Rc<Self>, group: &Group) -> Reading<Node> {
        let names = self.hdf5.names(group)?;
        let first = names.first().and_then(|name| group.dataset(name).ok()).filter(|first| {
            matches!(first.dtype(), Datatype::Reference { .. })
                && first.attribute("MATLAB_class").is_err()
        });
        let Some(sizes) = first.as_ref().map(sizes) else {
            return Ok(self.members(group, names));
        };
        let field = |name: String| {
            let parts = self.references(&group.dataset(&name).map_err(unreadable)?)?;
            if parts.len() == product(&sizes) { Ok((name, parts)) } else { Err(misfit()) }
        };
        let fields = names.into_iter().map(field).collect::<Reading<_>>()?;
        Ok(Node::Struct { sizes, fields })
    }

    fn references(self: &Rc<Self>, dataset: &Dataset) -> Reading<Vec<Part>> {
        let count = product(&sizes(dataset));
        self.hdf5.parts.add(count)?;
        let addresses =
            read_object_references(&self.hdf5.bytes(dataset)?, self.hdf5.root.offset_size());
        let addresses = addresses.ok().filter(|it| it.len() == count).ok_or_else(misfit)?;
        let part = |address| {
            let file = self.clone();
            Part::lazy(move || file.node(file.referred(address)?))
        };
        Ok(addresses.into_iter().map(part).collect())
    }

    fn referred(&self, address: u64) -> Reading<Object> {
        let referred = match self.referred.get() {
            Some(referred) => referred,
            None => {
                let group = self.hdf5.root.group("#refs#").map_err(unreadable)?;
                let names = self.hdf5.names(&group)?;
                let objects = names.iter().filter_map(|name| Object::open(&group, name).ok());
                let by_address = objects.map(|object| match &object {
                    Object::Group(group) => (group.address(), object),
                    Object::Dataset(dataset) => (dataset.address(), object),
                });
                self.referred.get_or_init(|| by_address.collect())
            }
        };
        referred.get(&address).cloned().ok_or_else(|| Fault::damaged("a cell has no contents"))
    }

    /// A matrix of zeros has only `jc`, the starts of its columns.
    fn sparse(self: &Rc<Self>, group: &Group, height: usize) -> Reading<Node> {
        let starts = group.dataset("jc").map_err(unreadable)?;
        let (rows, values) = (group.dataset("ir").ok(), group.dataset("data").ok());
        if values.as_ref().is_some_and(is_complex) {
            return Ok(Node::complex());
        }
        let (file, width) = (self.clone(), product(&sizes(&starts)).saturating_sub(1));
        Ok(Node::Array(by_columns([height, width], move || {
            let load = |dataset: &Option<Dataset>| match dataset {
                Some(dataset) => file.hdf5.numbers(dataset),
                None => Ok(Packed { bytes: Vec::new(), encoding: Encoding::BYTE }),
            };
            let starts = file.hdf5.numbers(&starts)?;
            Ok(SparseColumns { rows: load(&rows)?, starts, values: load(&values)? })
        })))
    }
}

fn sizes(dataset: &Dataset) -> Vec<usize> {
    hdf5::sizes(dataset).into_iter().rev().collect()
}

fn is_complex(dataset: &Dataset) -> bool {
    matches!(dataset.dtype(), Datatype::Compound { .. })
}
