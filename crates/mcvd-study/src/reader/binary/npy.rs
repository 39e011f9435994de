//! NumPy's `.npy`, as `numpy.lib.format` describes it.

use std::io::{self, Read, Seek};
use std::rc::Rc;

use super::array::{Array, Elements, STRETCH, Stretches, Value, Wanted, product};
use super::packed::{Encoding, character};
use super::source::{Source, take};
use super::tree::{Node, Tree};
use crate::reader::cell::quoted;
use crate::reader::fault::{Fault, Reading};

pub(in crate::reader) const MAGIC: &[u8] = b"\x93NUMPY";

const LONGEST_HEADER: usize = 1 << 16;
const SAVE_PLAIN: &str = "save a plain array of float64, integers or bool";

/// Hands a reader of one `.npy`, from its start, to a function.
pub(super) type Open =
    Rc<dyn Fn(&mut dyn FnMut(&mut dyn Read) -> Reading<Vec<u8>>) -> Reading<Vec<u8>>>;

pub(in crate::reader) fn read(source: &Source) -> Reading<Tree> {
    let file = source.clone();
    node(source, Rc::new(move |read| read(&mut file.at(0)))).map(Tree)
}

/// A plain vector, or the `wanted` field of records with no unknown one, read as it is needed. Any
/// other file, a damaged one too, is left to [`read`].
pub(in crate::reader) fn stretches(source: &Source, wanted: Wanted) -> Reading<Option<Stretches>> {
    let mut file = source.at(0);
    let Some(Header { fields, sizes, .. }) =
        Header::parse(&String::from_utf8_lossy(&header(&mut file)?))
    else {
        return Ok(None);
    };
    let (mut found, mut stride) = (None, 0usize);
    for (name, code) in &fields {
        let Ok(element) = Element::of(code) else { return Ok(None) };
        let is_wanted = found.is_none() && (name.is_empty() || wanted.names.contains(&&**name));
        match element {
            Element::Number(encoding) if is_wanted => found = Some((encoding, stride)),
            _ if wanted.beside.contains(&&**name) => {}
            _ => return Ok(None),
        }
        stride = stride.saturating_add(element.size());
    }
    let (count, start) = (product(&sizes), file.stream_position().map_err(Fault::damaged)?);
    let is_whole = count.saturating_mul(stride) as u64 == source.size - start;
    let Some((encoding, offset)) =
        found.filter(|_| is_whole && count > 0 && sizes.contains(&count))
    else {
        return Ok(None);
    };
    let rows = (STRETCH * size_of::<f64>()).div_ceil(stride);
    Ok(Some(Box::new((0..count).step_by(rows).map(move |first| {
        let bytes = take(&mut file, rows.min(count - first) * stride)?;
        Ok(bytes.chunks(stride).map(|record| encoding.decode(&record[offset..])).collect())
    }))))
}

pub(super) fn node(source: &Source, open: Open) -> Reading<Node> {
    let text = open(&mut |reader| header(reader))?;
    let header = Header::parse(&String::from_utf8_lossy(&text))
        .ok_or_else(|| Fault::damaged("its header is unreadable"))?;
    let mut fields = Vec::new();
    let mut stride = 0usize;
    for (name, code) in &header.fields {
        let element = match Element::of(code) {
            Ok(element) => element,
            Err(unreadable) => return Ok(unreadable),
        };
        fields.push((name.clone(), element, stride));
        stride = stride.saturating_add(element.size());
    }
    let size = product(&header.sizes).saturating_mul(stride);
    let field = |(name, element, offset): (String, Element, usize)| {
        let (source, open) = (source.clone(), open.clone());
        let array = Array::new(header.sizes.clone(), move || {
            let bytes = open(&mut |reader| data(&source, reader, size))?;
            Ok(Box::new(move |index| element.decode(&bytes[index * stride + offset..])) as Elements)
        });
        let has_text = matches!(element, Element::Text(..));
        (name, Node::Array(Array { column_major: header.column_major, has_text, ..array }))
    };
    let mut fields: Vec<_> = fields.into_iter().map(field).collect();
    Ok(match &fields[..] {
        [] => Node::unreadable("an array of nested records", SAVE_PLAIN),
        [(name, _)] if name.is_empty() => fields.remove(0).1,
        _ => Node::group(fields.into_iter().map(|(name, node)| (name, node.into()))),
    })
}

fn header(reader: &mut dyn Read) -> Reading<Vec<u8>> {
    let length = match take(&mut *reader, 8)?.strip_prefix(MAGIC) {
        Some([1, _]) => take(&mut *reader, 2)?,
        Some([2 | 3, _]) => take(&mut *reader, 4)?,
        _ => return Err(Fault::damaged("it has no header")),
    };
    match length.iter().rfold(0, |length, &byte| length << 8 | usize::from(byte)) {
        length @ ..=LONGEST_HEADER => take(reader, length),
        _ => Err(Fault::damaged("its header states an impossible size")),
    }
}

fn data(source: &Source, reader: &mut dyn Read, size: usize) -> Reading<Vec<u8>> {
    header(reader)?;
    let bytes = source.load(&mut *reader, size)?;
    // Reading past the end reaches an archive's checksum.
    match io::copy(&mut reader.take(1), &mut io::sink()).map_err(Fault::damaged)? {
        0 => Ok(bytes),
        _ => Err(Fault::new(
            "it goes on after its array, so it is damaged or holds several; save them with savez",
        )),
    }
}

/// Such as `{'descr': '<f8', 'fortran_order': False, 'shape': (4, 5), }`.
struct Header {
    /// The name and type of each field of a record. A plain array has one, with no name.
    fields: Vec<(String, String)>,
    column_major: bool,
    sizes: Vec<usize>,
}

impl Header {
    fn parse(text: &str) -> Option<Self> {
        let text = text.replace('"', "'");
        let after = |key: &str| {
            let (_, rest) = text.rsplit_once(&format!("'{key}':"))?;
            Some(rest.trim_start())
        };
        let (sizes, _) = after("shape")?.strip_prefix('(')?.split_once(')')?;
        let sizes = sizes.split(',').map(str::trim).filter(|size| !size.is_empty());
        // Python 2 ended long integers in L.
        let sizes =
            sizes.map(|size| size.trim_end_matches('L').parse().ok()).collect::<Option<_>>()?;
        let column_major = match after("fortran_order")? {
            order if order.starts_with("True") => true,
            order if order.starts_with("False") => false,
            _ => return None,
        };
        let pieces: Vec<_> = after("descr")?.split('\'').map(str::trim).collect();
        let fields = match pieces[..] {
            ["", code, ..] => vec![(String::new(), code.to_owned())],
            _ => record_fields(&pieces).unwrap_or_default(),
        };
        Some(Self { fields, column_major, sizes })
    }
}

/// `[('t', '<f8'), ('level', '<f8')]`, split at its quotes.
fn record_fields(mut pieces: &[&str]) -> Option<Vec<(String, String)>> {
    let mut fields = Vec::new();
    while let ["[(" | "), (", name, ",", code, rest @ ..] = pieces {
        fields.push(((*name).to_owned(), (*code).to_owned()));
        pieces = rest;
    }
    pieces.first()?.starts_with(")]").then_some(fields)
}

#[derive(Clone, Copy)]
enum Element {
    Number(Encoding),
    /// So many characters, padded with zeros.
    Text(Encoding, usize),
}

impl Element {
    /// From a type such as `<f8`.
    fn of(code: &str) -> Result<Self, Node> {
        let big_endian = code.starts_with('>');
        let mut letters = code.trim_start_matches(['<', '>', '|', '=']).chars();
        let (letter, size) = (letters.next(), letters.as_str().parse().unwrap_or(0));
        let text = |unit| Encoding::new('u', unit, big_endian).map(|it| Self::Text(it, size));
        let element = match letter {
            Some('b') => Encoding::new('u', size, big_endian).map(Self::Number),
            Some(letter @ ('i' | 'u' | 'f')) => {
                Encoding::new(letter, size, big_endian).map(Self::Number)
            }
            Some('U') if size > 0 => text(4),
            Some('S') if size > 0 => text(1),
            Some('c') => return Err(Node::complex()),
            Some('O') => return Err(Node::unreadable("an array of Python objects", SAVE_PLAIN)),
            Some('M' | 'm') => {
                let way_out = "save (t - t[0]) / np.timedelta64(1, 's')";
                return Err(Node::unreadable("an array of dates or times", way_out));
            }
            _ => None,
        };
        let what = || format!("an array of the type {}", quoted(code));
        element.ok_or_else(|| Node::unreadable(what(), SAVE_PLAIN))
    }

    fn size(self) -> usize {
        match self {
            Self::Number(encoding) => encoding.size,
            Self::Text(encoding, length) => encoding.size.saturating_mul(length),
        }
    }

    fn decode(self, bytes: &[u8]) -> Value {
        match self {
            Self::Number(encoding) => Value::Number(encoding.decode(bytes)),
            Self::Text(encoding, length) => {
                let codes = bytes.chunks(encoding.size).take(length).map(|it| encoding.decode(it));
                Value::Text(codes.map(character).filter(|&letter| letter != '\0').collect())
            }
        }
    }
}
