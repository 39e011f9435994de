//! MATLAB's `.mat`, versions 5 to 7, as MathWorks' "MAT-File Format" describes it.
//!
//! The crates for this format do not serve: `matfile` 0.5 skips char and int32 arrays and ends
//! quietly at damage, `matrw` 0.1 panics at damage, and neither bounds what it unpacks.

use std::cell::Cell;
use std::rc::Rc;

use super::array::{Array, product};
use super::mat5_stream::{Stream, no_heading};
use super::matlab;
use super::packed::Encoding;
use super::source::{Source, take};
use super::sparse::{SparseColumns, by_columns};
use super::tree::{MOST_DEPTH, Node, Part, PartCount, Tree};
use crate::reader::fault::{Fault, Reading};

const HEADER_BYTES: usize = 128;
const COMPLEX_FLAG: usize = 0x800;
const LOGICAL_FLAG: usize = 0x200;

const CELL_CLASS: usize = 1;
const STRUCT_CLASS: usize = 2;
const OBJECT_CLASS: usize = 3;
const CHAR_CLASS: usize = 4;
const SPARSE_CLASS: usize = 5;
const FUNCTION_CLASS: usize = 16;
/// Tables, strings and other newer objects. They state no dimensions.
const OPAQUE_CLASS: usize = 17;

/// A text may open with "MATLAB" too, but no text has the header's version and byte order mark.
pub(in crate::reader) fn is_one(opening: &[u8]) -> bool {
    is_big_endian(opening).is_some() || opening.starts_with(b"MATLAB 5.0 MAT-file")
}

fn is_big_endian(opening: &[u8]) -> Option<bool> {
    match opening.get(HEADER_BYTES - 4..HEADER_BYTES)? {
        [0, 1, b'I', b'M'] => Some(false),
        [1, 0, b'M', b'I'] => Some(true),
        _ => None,
    }
}

pub(in crate::reader) fn read(source: &Source) -> Reading<Tree> {
    let big_endian = is_big_endian(&take(source.at(0), HEADER_BYTES)?)
        .ok_or_else(|| Fault::damaged("its header is incomplete"))?;
    let (last, parts) = Default::default();
    let file = Rc::new(File { source: source.clone(), big_endian, last, parts });
    let (mut variables, mut start) = (Vec::new(), HEADER_BYTES as u64);
    while start < source.size {
        file.parts.add(1)?;
        let mut stream = Stream::open(source, start, big_endian)?;
        let name = Heading::read(&mut stream)?.name;
        // MATLAB keeps the insides of objects in a variable with no name.
        if !name.is_empty() {
            let file = file.clone();
            variables.push((name, Part::lazy(move || file.variable(start))));
        }
        start = stream.next;
    }
    Ok(Tree(Node::group(variables)))
}

struct Heading {
    flags: usize,
    sizes: Vec<usize>,
    name: String,
}

impl Heading {
    fn read(stream: &mut Stream) -> Reading<Self> {
        let flags = *stream.heading()?.wholes().first().ok_or_else(no_heading)?;
        let is_opaque = flags & 0xff == OPAQUE_CLASS;
        let sizes = if is_opaque { vec![1, 1] } else { stream.heading()?.wholes() };
        if sizes.is_empty() {
            return Err(no_heading());
        }
        Ok(Self { flags, sizes, name: stream.name()? })
    }
}

struct File {
    source: Source,
    big_endian: bool,
    /// The stream that was read last. The cells of a variable then take one pass, not one each.
    last: Cell<Option<Stream>>,
    parts: PartCount,
}

impl File {
    fn variable(self: &Rc<Self>, start: u64) -> Reading<Node> {
        let mut stream = Stream::open(&self.source, start, self.big_endian)?;
        let node = self.node(&mut stream, 0)?;
        // A plain array is unpacked only if it is chosen.
        if matches!(node, Node::Struct { .. } | Node::Cells { .. }) {
            stream.finish()?;
        }
        Ok(node)
    }

    fn node(self: &Rc<Self>, stream: &mut Stream, depth: usize) -> Reading<Node> {
        let Heading { flags, sizes, .. } = Heading::read(stream)?;
        Ok(match flags & 0xff {
            _ if depth > MOST_DEPTH => Node::too_deep(),
            _ if flags & COMPLEX_FLAG != 0 => Node::complex(),
            CELL_CLASS => Node::Cells { cells: self.parts(stream, product(&sizes), depth)?, sizes },
            STRUCT_CLASS => self.structs(stream, sizes, depth)?,
            CHAR_CLASS => matlab::characters(&sizes, self.later(stream, depth, Stream::numbers)),
            SPARSE_CLASS => {
                let read = if flags & LOGICAL_FLAG == 0 { sparse } else { sparse_logical };
                let sizes = sizes.try_into().map_err(|_| no_heading())?;
                Node::Array(by_columns(sizes, self.later(stream, depth, read)))
            }
            6..=15 => {
                Node::Array(Array::of_numbers(sizes, self.later(stream, depth, Stream::numbers)))
            }
            OBJECT_CLASS => matlab::object(&stream.name()?),
            FUNCTION_CLASS => matlab::object("function_handle"),
            OPAQUE_CLASS => {
                let _type_system = stream.name()?;
                matlab::object(&stream.name()?)
            }
            _ => return Err(no_heading()),
        })
    }

    fn structs(
        self: &Rc<Self>,
        stream: &mut Stream,
        sizes: Vec<usize>,
        depth: usize,
    ) -> Reading<Node> {
        let name_bytes = stream.heading()?.wholes().first().copied().ok_or_else(no_heading)?;
        let names = stream.numbers()?.bytes;
        let names = names.chunks_exact(name_bytes.max(1)).map(|padded| {
            let name = padded.split(|&byte| byte == 0).next().unwrap_or_default();
            String::from_utf8_lossy(name).into_owned()
        });
        let width = names.len();
        let parts = self.parts(stream, product(&sizes).saturating_mul(width), depth)?;
        if parts.is_empty() {
            return Ok(Node::Array(Array::empty()));
        }
        let field = |(at, name)| (name, parts.iter().skip(at).step_by(width).cloned().collect());
        Ok(Node::Struct { sizes, fields: names.enumerate().map(field).collect() })
    }

    fn parts(
        self: &Rc<Self>,
        stream: &mut Stream,
        count: usize,
        depth: usize,
    ) -> Reading<Vec<Part>> {
        self.parts.add(count)?;
        let part = |_| {
            let end = stream.matrix()?;
            let is_empty = end == stream.position;
            let node =
                if is_empty { Node::Array(Array::empty()) } else { self.node(stream, depth + 1)? };
            stream.skip_to(end)?;
            Ok(node.into())
        };
        (0..count).map(part).collect()
    }

    /// A function that does `read` where `stream` now is.
    fn later<T>(
        self: &Rc<Self>,
        stream: &Stream,
        depth: usize,
        read: fn(&mut Stream) -> Reading<T>,
    ) -> impl Fn() -> Reading<T> + use<T> {
        let (file, start, position) = (self.clone(), stream.start, stream.position);
        move || {
            let mut stream = match file.last.take() {
                Some(last) if last.start == start && last.position <= position => last,
                _ => Stream::open(&file.source, start, file.big_endian)?,
            };
            stream.skip_to(position)?;
            let contents = read(&mut stream)?;
            if depth == 0 {
                stream.finish()?;
            }
            file.last.set(Some(stream));
            Ok(contents)
        }
    }
}

fn sparse(stream: &mut Stream) -> Reading<SparseColumns> {
    let (rows, starts) = (stream.numbers()?, stream.numbers()?);
    Ok(SparseColumns { rows, starts, values: stream.numbers()? })
}

/// MATLAB tags the values as doubles, but may store a byte for each.
fn sparse_logical(stream: &mut Stream) -> Reading<SparseColumns> {
    let mut matrix = sparse(stream)?;
    let last = matrix.starts.count().checked_sub(1).ok_or_else(no_heading)?;
    if matrix.values.bytes.len() <= matrix.rows.count().max(matrix.starts.whole(last)) {
        matrix.values.encoding = Encoding::BYTE;
    }
    Ok(matrix)
}
