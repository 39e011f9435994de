//! HDF5: groups are structs, and datasets are arrays.

use std::fmt::Display;
use std::rc::Rc;
use std::sync::Arc;

use hdf5_reader::error::Error;
use hdf5_reader::group::Group;
use hdf5_reader::{
    Attribute, ByteOrder, Dataset, Datatype, Hdf5File, OpenOptions, Storage, StorageBuffer,
};

use super::array::{Array, Value, misfit, product};
use super::inventory::listed;
use super::packed::{Encoding, Packed};
use super::source::{MOST_ARRAY_BYTES, Source, take};
use super::tree::{Node, Part, PartCount, Tree};
use crate::reader::cell::quoted;
use crate::reader::fault::{Fault, Reading};
use crate::remarks::Remark;

const SIGNATURE: &[u8] = b"\x89HDF\r\n\x1a\n";

/// The signature may follow a block of the writer's own, of 512 bytes or a doubling of that.
pub(in crate::reader) fn is_one(opening: &[u8]) -> bool {
    let has_signature =
        |at| opening.get(at..).is_some_and(|rest: &[u8]| rest.starts_with(SIGNATURE));
    [0, 512, 1024, 2048].into_iter().any(has_signature)
}

pub(in crate::reader) fn read(source: &Source) -> Reading<Tree> {
    let file = Rc::new(File::open(source)?);
    let root = Object::Group(file.root.clone());
    plain(&file, root).map(Tree)
}

pub(super) struct File {
    source: Source,
    pub root: Group,
    pub parts: PartCount,
}

#[derive(Clone)]
pub(super) enum Object {
    Group(Group),
    Dataset(Rc<Dataset>),
}

impl Object {
    pub fn open(group: &Group, name: &str) -> Reading<Self> {
        let dataset = || group.dataset(name).map(|dataset| Self::Dataset(Rc::new(dataset)));
        group.group(name).map(Self::Group).or_else(|_| dataset()).map_err(unreadable)
    }
}

impl File {
    pub fn open(source: &Source) -> Reading<Self> {
        // Each chunk is read once, and links to other files are not followed.
        let options =
            OpenOptions::default().with_chunk_cache_bytes(0).with_max_read_bytes(MOST_ARRAY_BYTES);
        let file = Hdf5File::from_storage_with_options(Arc::new(source.clone()), options);
        let root = file.and_then(|file| file.root_group()).map_err(unreadable)?;
        Ok(Self { source: source.clone(), root, parts: PartCount::default() })
    }

    pub fn names(&self, group: &Group) -> Reading<Vec<String>> {
        let (groups, mut names) = group.member_names().map_err(unreadable)?;
        names.extend(groups);
        self.parts.add(names.len())?;
        Ok(names)
    }

    pub fn bytes(&self, dataset: &Dataset) -> Reading<Vec<u8>> {
        self.source.allow(dataset.raw_byte_len().map_err(unreadable)?)?;
        dataset.read_raw_bytes().map_err(unreadable)
    }

    pub fn numbers(&self, dataset: &Dataset) -> Reading<Packed> {
        let encoding = encoding(dataset.dtype()).ok_or_else(misfit)?;
        Ok(Packed { bytes: self.bytes(dataset)?, encoding })
    }
}

pub(super) fn sizes(dataset: &Dataset) -> Vec<usize> {
    let sizes = dataset.shape().iter().map(|&size| usize::try_from(size).unwrap_or(usize::MAX));
    if dataset.num_elements().is_ok_and(|count| count == 0) { vec![0] } else { sizes.collect() }
}

pub(super) fn encoding(datatype: &Datatype) -> Option<Encoding> {
    let (letter, size, order) = match datatype {
        Datatype::FixedPoint { size, signed: true, byte_order } => ('i', size, byte_order),
        Datatype::FixedPoint { size, byte_order, .. } | Datatype::Bitfield { size, byte_order } => {
            ('u', size, byte_order)
        }
        Datatype::FloatingPoint { size, byte_order } => ('f', size, byte_order),
        // So h5py stores bool.
        Datatype::Enum { base, .. } => return encoding(base),
        _ => return None,
    };
    Encoding::new(letter, (*size).into(), *order == ByteOrder::BigEndian)
}

fn plain(file: &Rc<File>, object: Object) -> Reading<Node> {
    let dataset = match object {
        Object::Dataset(dataset) => dataset,
        Object::Group(group) => {
            let member = |name: String| {
                let (file, group) = (file.clone(), group.clone());
                (name.clone(), Part::lazy(move || plain(&file, Object::open(&group, &name)?)))
            };
            return Ok(Node::group(file.names(&group)?.into_iter().map(member)));
        }
    };
    Ok(match dataset.dtype() {
        Datatype::Compound { fields, .. } if fields.iter().map(|it| &it.name).eq(["r", "i"]) => {
            Node::complex()
        }
        Datatype::Compound { fields, .. } => Node::group(fields.iter().map(|field| {
            let column = numbers(file, &dataset, &field.datatype, field.byte_offset as usize);
            (field.name.clone(), column.into())
        })),
        Datatype::String { .. }
        | Datatype::VarLen { kind: hdf5_reader::VarLenKind::String, .. } => {
            let (file, count) = (file.clone(), product(&sizes(&dataset)));
            let array = Array::new(sizes(&dataset), move || {
                file.parts.add(count)?;
                file.source.allow(dataset.raw_byte_len().map_err(unreadable)?)?;
                let texts = dataset.read_strings().map_err(unreadable)?;
                if texts.len() != count {
                    return Err(misfit());
                }
                Ok(Box::new(move |index| Value::Text(texts[index].clone())))
            });
            Node::Array(Array { column_major: false, has_text: true, ..array })
        }
        datatype => numbers(file, &dataset, datatype, 0),
    })
}

/// The numbers that stand at `offset` in each element.
fn numbers(file: &Rc<File>, dataset: &Rc<Dataset>, datatype: &Datatype, offset: usize) -> Node {
    let Some(encoding) = encoding(datatype) else {
        return Node::unreadable("of a type other than plain numbers", "save it as float64");
    };
    let (file, dataset, sizes) = (file.clone(), dataset.clone(), sizes(dataset));
    let count = product(&sizes);
    let array = Array::new(sizes, move || {
        let (bytes, stride) =
            (file.bytes(&dataset)?, dataset.raw_element_size().map_err(unreadable)?);
        if offset.saturating_add(encoding.size) > stride || bytes.len() / stride != count {
            return Err(misfit());
        }
        tell_attributes(dataset.name(), &dataset.attributes());
        Ok(Box::new(move |index| Value::Number(encoding.decode(&bytes[index * stride + offset..]))))
    });
    Node::Array(Array { column_major: false, ..array })
}

/// A number among them may be a scale, an offset or a sample interval.
fn tell_attributes(name: &str, attributes: &[Attribute]) {
    let label = |it: &Attribute| Some(format!("{} = {}", quoted(&it.name), it.read_as_f64().ok()?));
    let labels: Vec<_> = attributes.iter().filter_map(label).collect();
    if !labels.is_empty() {
        let (name, labels) = (quoted(name), listed(labels));
        Remark::Note(format!("{name} is read as it is stored, without its attributes {labels}"))
            .tell();
    }
}

pub(super) fn unreadable(why: impl Display) -> Fault {
    Fault::new(format!(
        "the file is damaged, cut short, or uses a part of HDF5 that cannot be read ({why}); save \
         it again, in MATLAB with -v7, elsewhere with no compression but gzip"
    ))
}

impl Storage for Source {
    fn len(&self) -> u64 {
        self.size
    }

    fn read_range(&self, offset: u64, size: usize) -> Result<StorageBuffer, Error> {
        if size > MOST_ARRAY_BYTES || offset.saturating_add(size as u64) > self.size {
            return Err(Error::OffsetOutOfBounds(offset));
        }
        let bytes = take(self.at(offset), size).map_err(|fault| Error::Other(fault.cause))?;
        Ok(StorageBuffer::from_vec(bytes))
    }
}
