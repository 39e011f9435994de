//! A code, with its encoder and decoders. A bit is a byte of 0 or 1.

use std::path::Path;

use mcvd_cli::bits::{BitReader, bits_of, end_mark, last_bytes};
use mcvd_study::{code_of_checks, code_of_sparse_checks, code_of_words, read_code};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::error::Result;

/// Words between two looks for Ctrl-C: few where each may search a codebook.
const ENCODED_AT_ONCE: usize = 1 << 12;
const SEARCHED_AT_ONCE: usize = 1 << 24;
/// No design is longer.
const LONGEST_TABLED: usize = 16;

#[pyclass(frozen, from_py_object, module = "mcvd._native")]
#[derive(Clone)]
pub struct Code(pub mcvd::Code);

pub fn unwrapped(codes: Vec<Code>) -> Vec<mcvd::Code> {
    codes.into_iter().map(|code| code.0).collect()
}

fn value(bits: &[u8]) -> usize {
    bits.iter().fold(0, |value, &bit| value << 1 | usize::from(bit))
}

fn rows(bits: &[u8], length: usize) -> Vec<Vec<u8>> {
    bits.chunks(length.max(1)).map(<[u8]>::to_vec).collect()
}

#[pymethods]
impl Code {
    #[new]
    fn new(py: Python, spec: &str) -> Result<Self> {
        Ok(Self(py.detach(|| read_code(spec, Path::new("")))?))
    }

    /// A user's words, which may get a warning, or else those of a code that was made before.
    #[staticmethod]
    fn from_words(
        py: Python,
        name: &str,
        bits: &[u8],
        length: usize,
        is_new: bool,
    ) -> Result<Self> {
        Ok(Self(match is_new {
            true => py.detach(|| code_of_words(name, &rows(bits, length)))?,
            false => py.detach(|| mcvd::Code::from_words(name, &rows(bits, length)))?,
        }))
    }

    #[staticmethod]
    fn from_generator(py: Python, name: &str, bits: &[u8], length: usize) -> Result<Self> {
        Ok(Self(py.detach(|| mcvd::Code::from_generator(name, &rows(bits, length)))?))
    }

    #[staticmethod]
    fn from_checks(py: Python, name: &str, bits: &[u8], length: usize) -> Result<Self> {
        Ok(Self(py.detach(|| code_of_checks(name, &rows(bits, length)))?))
    }

    /// For a code that was made from a matrix, what `from_generator` takes.
    fn generator(&self) -> Option<Vec<u8>> {
        self.0.generator().map(|rows| rows.concat())
    }

    #[staticmethod]
    fn from_sparse_checks(
        py: Python,
        name: &str,
        rows: Vec<Vec<u32>>,
        length: usize,
    ) -> Result<Self> {
        Ok(Self(py.detach(|| code_of_sparse_checks(name, length, rows))?))
    }

    /// For a code that was made from checks, what `from_sparse_checks` takes.
    fn sparse_checks(&self) -> Option<Vec<Vec<u32>>> {
        self.0.sparse_checks().map(<[_]>::to_vec)
    }

    /// The same words, decoded by `table`: the message bits of each received word in turn.
    fn with_table(&self, py: Python, table: &[u8]) -> Result<Self> {
        let (code, name) = (&self.0, self.name());
        let messages: Vec<_> = table.chunks(code.message_bits()).map(value).collect();
        if code.length() > LONGEST_TABLED || messages.len() != 1 << code.length() {
            Err(PyValueError::new_err(format!("the decoder's table does not fit {name}")))?;
        }
        Ok(Self(py.detach(|| code.with_decoder(&name, move |word| messages[value(word)]))?))
    }

    /// For a codebook with a decoder of its own, what `with_table` takes.
    fn table(&self, py: Python) -> Result<Option<Vec<u8>>> {
        let length = self.0.length();
        if self.0.is_listed() || length > LONGEST_TABLED {
            return Ok(None);
        }
        let bits = |word: u32| (0..length).rev().map(move |place| (word >> place & 1) as u8);
        let received: Vec<_> = (0..1 << length).flat_map(bits).collect();
        Ok(Some(py.detach(|| self.0.decode(&received))?))
    }

    fn name(&self) -> String {
        self.0.to_string()
    }

    fn length(&self) -> usize {
        self.0.length()
    }

    fn message_bits(&self) -> usize {
        self.0.message_bits()
    }

    fn has_state(&self) -> bool {
        self.0.has_state()
    }

    fn distance(&self, py: Python) -> usize {
        py.detach(|| self.0.distance())
    }

    fn distance_is_lower_bound(&self, py: Python) -> bool {
        py.detach(|| self.0.distance_is_lower_bound())
    }

    fn densities(&self, py: Python) -> Vec<f64> {
        py.detach(|| self.0.densities())
    }

    fn words(&self, py: Python) -> Result<Vec<u8>> {
        py.detach(|| Ok(self.0.words()?.flatten().collect()))
    }

    fn encode(&self, py: Python, messages: &[u8]) -> Result<Vec<u8>> {
        let (mut encoder, mut words) = (self.0.encoder(), Vec::new());
        for piece in messages.chunks(ENCODED_AT_ONCE * self.0.message_bits()) {
            py.detach(|| encoder.push(piece, &mut words))?;
            py.check_signals()?;
        }
        encoder.finish(&mut words)?;
        Ok(words)
    }

    fn decode(&self, py: Python, words: &[u8], decoder: &str) -> Result<Vec<u8>> {
        let mut decoder = py.detach(|| self.0.decoder(decoder.parse()?))?;
        let searches = SEARCHED_AT_ONCE >> self.0.message_bits().min(20);
        let at_once = (searches / self.0.length()).max(16);
        let mut messages = Vec::new();
        for piece in words.chunks(at_once * self.0.length()) {
            py.detach(|| decoder.push(piece, &mut messages))?;
            py.check_signals()?;
        }
        decoder.finish(&mut messages)?;
        Ok(messages)
    }

    /// The messages that carry a file, as `encode --bytes` makes them.
    fn pack(&self, file: &[u8]) -> Vec<u8> {
        [bits_of(file), end_mark(8 * file.len() as u64, self.0.message_bits())].concat()
    }

    fn unpack(&self, messages: &[u8]) -> Result<Vec<u8>> {
        Ok(last_bytes(messages, self.0.message_bits())?)
    }
}

/// The bits of text such as `011 010`.
#[pyfunction]
pub fn read_bits(text: &str) -> Result<Vec<u8>> {
    Ok(BitReader::default().read(text.as_bytes())?)
}
