//! Bits or messages into the channel, and whole words with their counts out of it.

use mcvd::{Decoder, StreamDecoder, StreamEncoder, StreamTransmitter};

use super::link::OneLink;
use super::words::{Shape, UNKNOWN, Words};
use crate::error::{Error, Result};
use crate::remarks::Remark;

/// Up to so many slots, with those that a refresh waits, are drawn at once, as arrays of bits are.
const OPENING_SLOTS: usize = 1 << 20;

/// Sends either bits or messages, never both.
pub struct Sender<'a> {
    link: &'a OneLink,
    /// For what goes on past the opening.
    transmitter: Option<StreamTransmitter>,
    opening_bits: usize,
    encoder: StreamEncoder,
    /// Finds the messages of given bits.
    decoder: Option<StreamDecoder>,
    /// Counts and messages come later than their bits.
    held: Words,
}

impl<'a> Sender<'a> {
    /// For the bits of words.
    pub fn of_bits(link: &'a OneLink) -> Result<Self> {
        let decoder = link.link().code().decoder(Decoder::Native)?;
        Ok(Self { decoder: Some(decoder), ..Self::of_messages(link) })
    }

    /// For the bits of messages.
    pub fn of_messages(link: &'a OneLink) -> Self {
        let code = link.link().code();
        let wait = if link.link().refresh() { link.link().channel_used().memory() } else { 0 };
        Self {
            link,
            transmitter: None,
            opening_bits: OPENING_SLOTS.div_ceil(code.length() + wait) * code.length(),
            encoder: code.encoder(),
            decoder: None,
            held: Words::default(),
        }
    }

    /// Sends any number of bits, and gives the words that are complete by now.
    pub fn send(&mut self, bits: &[u8]) -> Result<Words> {
        let Words { bits: sent, counts, messages, earlier } = &mut self.held;
        let before = sent.len();
        if let Some(decoder) = &mut self.decoder {
            decoder.push(bits, messages)?;
            sent.extend(bits);
        } else {
            self.encoder.push(bits, sent)?;
            messages.extend(bits);
        }
        match &mut self.transmitter {
            Some(transmitter) => transmitter.push(&sent[before..], counts)?,
            None if sent.len() > self.opening_bits => {
                // Under one seed, other bits must not meet the same noise.
                let opening = u64::from(crc32fast::hash(&sent[..self.opening_bits]));
                let transmitter = self.link.link().transmitter(self.link.seed() ^ opening << 32)?;
                self.transmitter.insert(transmitter).push(sent, counts)?;
            }
            None => {}
        }
        let shape @ Shape { length, message_bits, .. } = self.link.shape();
        let whole = (counts.len() / length).min(messages.len() / message_bits);
        let mut words = Words {
            bits: sent.drain(..whole * length).collect(),
            counts: counts.drain(..whole * length).collect(),
            messages: messages.drain(..whole * message_bits).collect(),
            earlier: *earlier,
        };
        *earlier += whole as u64;
        if self.decoder.is_some() {
            words.keep_true_messages(&mut self.encoder, shape)?;
        }
        Ok(words)
    }

    /// The last words. Half a word is refused.
    pub fn finish(mut self) -> Result<Words> {
        match self.transmitter {
            Some(transmitter) => transmitter.finish(&mut self.held.counts)?,
            None if self.held.bits.is_empty() => {
                let way_out = "give them as an argument or on standard input, or use --words";
                return Err(Error::Input(format!("there are no bits to send; {way_out}")));
            }
            None => {
                self.held.counts = self.link.link().transmit(&self.held.bits, self.link.seed())?
            }
        }
        if let Some(decoder) = self.decoder {
            decoder.finish(&mut self.held.messages)?;
            self.held.keep_true_messages(&mut self.encoder, self.link.shape())?;
        }
        Ok(self.held)
    }
}

impl Words {
    /// Whole words whose counts are already drawn.
    pub fn with_counts(link: &OneLink, bits: Vec<u8>, counts: Vec<f64>) -> Result<Self> {
        let code = link.link().code();
        let mut words = Self { messages: code.decode(&bits)?, bits, counts, earlier: 0 };
        words.keep_true_messages(&mut code.encoder(), link.shape())?;
        Ok(words)
    }

    /// A decoder gives a message for any bits. It is theirs only if it encodes to them again.
    fn keep_true_messages(&mut self, encoder: &mut StreamEncoder, shape: Shape) -> Result<()> {
        let mut again = Vec::new();
        encoder.push(&self.messages, &mut again)?;
        if again == self.bits {
            return Ok(());
        }
        let pairs = self.bits.chunks(shape.length).zip(again.chunks(shape.length));
        for ((sent, again), message) in pairs.zip(self.messages.chunks_mut(shape.message_bits)) {
            if sent != again {
                message.fill(UNKNOWN);
            }
        }
        let warning = "some of the bits are no words of the code; they are sent as they are, and \
                       their rows have no message (encode messages first)";
        Remark::Warning(warning.to_owned()).tell();
        Ok(())
    }
}
