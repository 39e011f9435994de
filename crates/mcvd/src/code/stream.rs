//! Encoding and decoding of streams that arrive in pieces of any size.

use std::sync::Arc;

use super::decoder::WordDecoder;
use super::scheme::{DecoderMemory, Scheme};
use crate::bits::Bits;
use crate::error::{Result, refuse, require};

/// Gathers bits into whole messages or words.
pub(crate) struct Units {
    name: &'static str,
    spec: Arc<str>,
    size: usize,
    partial: Bits,
    whole: u64,
}

impl Units {
    pub fn new(name: &'static str, spec: Arc<str>, size: usize) -> Self {
        Self { name, spec, size, partial: Bits::default(), whole: 0 }
    }

    pub fn seen(&self) -> u64 {
        self.whole * self.size as u64 + self.partial.len() as u64
    }

    /// Hands each completed unit, with its number, to `take`.
    pub fn push(&mut self, bits: &[u8], mut take: impl FnMut(u64, &Bits)) -> Result<()> {
        if let Some(index) = bits.iter().position(|&bit| bit > 1) {
            let (value, place) = (bits[index], self.seen() + index as u64 + 1);
            refuse!("the value {value} at position {place} is no bit; bits are 0 and 1");
        }
        for &bit in bits {
            let at = self.partial.len();
            self.partial.resize(at + 1);
            self.partial.flip_if(at, bit == 1);
            if at + 1 == self.size {
                take(self.whole, &self.partial);
                self.partial.reset(0);
                self.whole += 1;
            }
        }
        Ok(())
    }

    pub fn finish(&self) -> Result<()> {
        let Self { name, spec, size, .. } = self;
        require!(
            self.partial.len() == 0,
            "the input ends inside a {name}: it has {} bits, and a {name} of {spec} has {size}; \
             add {} or remove {}",
            self.seen(),
            size - self.partial.len(),
            self.partial.len()
        );
        Ok(())
    }
}

/// Encodes a stream of message bits. [`Code::encoder`](super::Code::encoder) makes one.
pub struct StreamEncoder {
    scheme: Arc<dyn Scheme>,
    messages: Units,
    state: u64,
}

impl StreamEncoder {
    pub(super) fn new(scheme: Arc<dyn Scheme>, spec: Arc<str>) -> Self {
        Self { messages: Units::new("message", spec, scheme.message_bits()), scheme, state: 0 }
    }

    /// Takes any number of bits, and appends the word of each message that they complete.
    pub fn push(&mut self, bits: &[u8], words: &mut Vec<u8>) -> Result<()> {
        let mut word = Bits::default();
        self.messages.push(bits, |_, message| {
            word.reset(0);
            self.state = self.scheme.encode(self.state, message, 0, &mut word);
            words.extend(word.digits());
        })
    }

    /// Ends the stream, which must not stop inside a message. No built-in code appends a tail.
    pub fn finish(self, _words: &mut Vec<u8>) -> Result<()> {
        self.messages.finish()
    }
}

/// Decodes a stream of received bits. [`Code::decoder`](super::Code::decoder) makes one.
pub struct StreamDecoder {
    decoder: WordDecoder,
    words: Units,
    memory: DecoderMemory,
}

impl StreamDecoder {
    pub(crate) fn new(decoder: WordDecoder, spec: Arc<str>) -> Self {
        let words = Units::new("word", spec, decoder.scheme().length());
        Self { decoder, words, memory: DecoderMemory::default() }
    }

    /// Takes any number of bits, and appends the messages that they settle.
    pub fn push(&mut self, bits: &[u8], messages: &mut Vec<u8>) -> Result<()> {
        let delay = self.decoder.scheme().delay() as u64;
        let mut message = Bits::default();
        self.words.push(bits, |number, word| {
            message.reset(0);
            self.decoder.decode(&mut self.memory, word, 0, &mut message);
            if number >= delay {
                messages.extend(message.digits());
            }
        })
    }

    /// Ends the stream, which must not stop inside a word, and appends the messages still held.
    pub fn finish(mut self, messages: &mut Vec<u8>) -> Result<()> {
        self.words.finish()?;
        let scheme = self.decoder.scheme();
        let mut held = Bits::default();
        (0..scheme.delay()).for_each(|_| scheme.flush(&mut self.memory, &mut held));
        let before_the_start = (scheme.delay() as u64).saturating_sub(self.words.whole) as usize;
        messages.extend(held.digits().skip(before_the_start * scheme.message_bits()));
        Ok(())
    }
}
