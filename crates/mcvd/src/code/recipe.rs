//! A code as plain data, from which another machine makes it again.

use serde::{Deserialize, Serialize};

use super::Code;
use super::decoder::{TABLED_LENGTH, WordDecoder};
use crate::bits::reverse;
use crate::error::{Result, require};

#[derive(Serialize, Deserialize)]
pub(crate) struct Recipe {
    /// The spec of a built-in code, or else only a name. It is never taken for a path.
    name: String,
    source: Source,
}

#[derive(Serialize, Deserialize)]
enum Source {
    BuiltIn,
    Generator(Rows),
    Checks(usize, Vec<Vec<u32>>),
    Words {
        words: Rows,
        /// For a decoder of the code's own: the message's value for each packed word.
        table: Option<Vec<u32>>,
    },
}

#[derive(Serialize, Deserialize)]
struct Rows {
    length: usize,
    /// Each row in whole bytes, its first slot in the lowest bit.
    bytes: Vec<u8>,
}

fn pack(bits: &[u8]) -> usize {
    bits.iter().rev().fold(0, |packed, &bit| packed << 1 | usize::from(bit))
}

impl Rows {
    fn new(length: usize, rows: impl IntoIterator<Item = Vec<u8>>) -> Self {
        let mut bytes = Vec::new();
        for row in rows {
            bytes.extend(row.chunks(8).map(|bits| pack(bits) as u8));
        }
        Self { length, bytes }
    }

    fn unpacked(&self) -> Vec<Vec<u8>> {
        let unpack = |row: &[u8]| (0..self.length).map(|at| row[at / 8] >> (at % 8) & 1).collect();
        self.bytes.chunks(self.length.div_ceil(8)).map(unpack).collect()
    }
}

impl Recipe {
    pub fn of(code: &Code) -> Result<Self> {
        let (name, length) = (code.to_string(), code.length());
        if code.is_built_in() {
            return Ok(Self { name, source: Source::BuiltIn });
        }
        if let Some(rows) = code.sparse_checks() {
            return Ok(Self { name, source: Source::Checks(length, rows.to_vec()) });
        }
        if let Some(rows) = code.generator() {
            return Ok(Self { name, source: Source::Generator(Rows::new(length, rows)) });
        }
        require!(
            code.listed || length <= TABLED_LENGTH,
            "{code} has a decoder of its own, which travels as a table for words of up to \
             {TABLED_LENGTH} slots only; run it on one machine"
        );
        let words = Rows::new(length, code.words()?);
        let table = (!code.listed).then(|| {
            let (decoder, mut scratch) =
                (WordDecoder::new(code.scheme.clone()), Default::default());
            let value =
                |word| reverse(decoder.decode_packed(word, &mut scratch), code.message_bits());
            (0..1 << length).map(value).map(|value| value as u32).collect()
        });
        Ok(Self { name, source: Source::Words { words, table } })
    }

    pub fn make(self) -> Result<Code> {
        let Self { name, source } = self;
        match source {
            Source::BuiltIn => name.parse(),
            Source::Generator(rows) => Code::from_generator(&name, &rows.unpacked()),
            Source::Checks(length, rows) => Code::from_sparse_checks(&name, length, rows),
            Source::Words { words, table: None } => Code::from_words(&name, &words.unpacked()),
            Source::Words { words, table: Some(table) } => {
                let code = Code::from_words(&name, &words.unpacked())?;
                code.with_decoder(&name, move |word| table[pack(word)] as usize)
            }
        }
    }
}
