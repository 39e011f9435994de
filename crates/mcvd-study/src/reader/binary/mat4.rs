//! MATLAB's `.mat` of version 4, which oscilloscopes still write: matrices, each after a header.

use super::array::{Array, misfit, product};
use super::matlab;
use super::packed::{Encoding, Packed, little_endian};
use super::source::{Source, cut_short, take};
use super::sparse::{self, of_entries};
use super::tree::{Node, Part, PartCount, Tree};
use crate::reader::fault::{Fault, Reading};

const HEADER_BYTES: usize = 20;
const LONGEST_NAME: usize = 256;

const TEXT: usize = 1;
const SPARSE: usize = 2;

struct Header {
    encoding: Encoding,
    kind: usize,
    sizes: [usize; 2],
    is_complex: bool,
    name_bytes: usize,
}

impl Header {
    /// Five integers. The decimal digits of the first give the byte order, 0, the encoding and the kind.
    fn parse(bytes: &[u8]) -> Option<Self> {
        let bytes = bytes.get(..HEADER_BYTES)?;
        [false, true].into_iter().find_map(|big_endian| {
            let [digits, rows, columns, imaginary, name_bytes] = std::array::from_fn(|at| {
                u32::from_le_bytes(little_endian(&bytes[4 * at..], big_endian)) as usize
            });
            let encodings = [('f', 8), ('f', 4), ('i', 4), ('i', 2), ('u', 2), ('u', 1)];
            let &(letter, size) = encodings.get(digits / 10 % 100)?;
            let is_sound = digits / 1000 == usize::from(big_endian)
                && digits % 10 <= SPARSE
                && imaginary <= 1
                && (2..=LONGEST_NAME).contains(&name_bytes);
            is_sound.then_some(Self {
                encoding: Encoding::new(letter, size, big_endian)?,
                kind: digits % 10,
                sizes: [rows, columns],
                is_complex: imaginary == 1,
                name_bytes,
            })
        })
    }
}

pub(in crate::reader) fn is_one(opening: &[u8]) -> bool {
    Header::parse(opening).is_some()
}

pub(in crate::reader) fn read(source: &Source) -> Reading<Tree> {
    let (mut variables, mut start, parts) = (Vec::new(), 0, PartCount::default());
    while start < source.size {
        parts.add(1)?;
        let mut reader = source.at(start);
        let header = Header::parse(&take(&mut reader, HEADER_BYTES)?)
            .ok_or_else(|| Fault::damaged("a variable has no proper heading"))?;
        let name = take(&mut reader, header.name_bytes)?;
        let name = String::from_utf8_lossy(name.split(|&byte| byte == 0).next().unwrap_or(&name));
        let (encoding, sizes) = (header.encoding, header.sizes);
        let size = product(&sizes).saturating_mul(encoding.size);
        let stored = (size as u64).saturating_mul(1 + u64::from(header.is_complex));
        start = stored.saturating_add(start + (HEADER_BYTES + header.name_bytes) as u64);
        if start > source.size {
            return Err(cut_short());
        }
        let load = move || Ok(Packed { bytes: reader.load(reader.clone(), size)?, encoding });
        let part = Part::lazy(move || match header.kind {
            _ if header.is_complex => Ok(Node::complex()),
            TEXT => Ok(matlab::characters(&sizes, load)),
            SPARSE if sizes[1] == 4 => Ok(Node::complex()),
            SPARSE => sparse(load()?, sizes),
            _ => Ok(Node::Array(Array::of_numbers(sizes.to_vec(), load))),
        });
        variables.push((name.into_owned(), part));
    }
    Ok(Tree(Node::group(variables)))
}

/// Each stored row is a row, a column and a value. The last gives the size of the matrix.
fn sparse(stored: Packed, [count, width]: [usize; 2]) -> Reading<Node> {
    if count == 0 || width != 3 {
        return Err(misfit());
    }
    let sizes = [stored.whole(count - 1), stored.whole(2 * count - 1)];
    Ok(Node::Array(sparse::array(sizes, move || {
        let from_0 = |at| stored.whole(at).wrapping_sub(1);
        let entry = |at| (from_0(at), from_0(count + at), stored.at(2 * count + at));
        of_entries(sizes, (0..count - 1).map(entry))
    })))
}
