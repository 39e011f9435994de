//! A code as plain data, from which another machine makes it again.

use serde::{Deserialize, Serialize};

use super::Code;
use super::decoder::{TABLED_LENGTH, WordDecoder};
use crate::bits::reverse;
use crate::error::{Result, require};
use crate::key::Digest;

#[derive(Serialize, Deserialize)]
pub(crate) struct Recipe {
    /// The spec of a built-in code, or else only a name. It is never taken for a path.
    name: String,
    list: Option<List>,
}

#[derive(Serialize, Deserialize)]
struct List {
    length: usize,
    /// Each word in whole bytes, its first slot in the lowest bit.
    words: Vec<u8>,
    /// For a decoder of the code's own: the message's value for each packed word.
    table: Option<Vec<u32>>,
}

fn pack(bits: &[u8]) -> usize {
    bits.iter().rev().fold(0, |packed, &bit| packed << 1 | usize::from(bit))
}

impl Recipe {
    pub fn of(code: &Code) -> Result<Self> {
        let (name, length) = (code.to_string(), code.length());
        if code.digest.to_string() == Digest::new().with_text(&name).to_string() {
            return Ok(Self { name, list: None });
        }
        require!(
            code.listed || length <= TABLED_LENGTH,
            "{code} has a decoder of its own, which travels as a table for words of up to \
             {TABLED_LENGTH} slots only; run it on one machine"
        );
        let mut words = Vec::new();
        for word in code.words()? {
            words.extend(word.chunks(8).map(|bits| pack(bits) as u8));
        }
        let table = (!code.listed).then(|| {
            let (decoder, mut scratch) =
                (WordDecoder::new(code.scheme.clone()), Default::default());
            let value =
                |word| reverse(decoder.decode_packed(word, &mut scratch), code.message_bits());
            (0..1 << length).map(value).map(|value| value as u32).collect()
        });
        Ok(Self { name, list: Some(List { length, words, table }) })
    }

    pub fn make(self) -> Result<Code> {
        let Some(List { length, words, table }) = self.list else { return self.name.parse() };
        let unpack = |bytes: &[u8]| (0..length).map(|at| bytes[at / 8] >> (at % 8) & 1).collect();
        let words: Vec<_> = words.chunks(length.div_ceil(8)).map(unpack).collect();
        let code = Code::from_words(&self.name, &words)?;
        match table {
            Some(table) => code.with_decoder(&self.name, move |word| table[pack(word)] as usize),
            None => Ok(code),
        }
    }
}
