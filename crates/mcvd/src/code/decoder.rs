//! Decoders that take hard decisions.

use std::sync::Arc;

use super::scheme::{DecoderMemory, Scheme};
use crate::bits::{Bits, reverse};
use crate::error::{Result, require};
use crate::limits::LISTED_WORDS;
use crate::names::named_enum;

named_enum! {
    /// The rule that turns a received word into a message.
    #[derive(Default)]
    Decoder, "decoder" {
        /// The code's own.
        #[default]
        Native = "native",
        /// Least Hamming distance; a tie goes to the lowest message value.
        Nearest = "nearest",
        /// For each received word, the message with the fewest expected bit errors on the link.
        Best = "best",
    }
}

/// The longest code whose received words are tabulated.
pub(crate) const TABLED_LENGTH: usize = 16;

/// The most bits that a codebook may take when it is searched.
const SEARCHED_BITS: usize = 1 << 28;

#[derive(Clone)]
enum Rule {
    Native,
    /// The codebook, in order of message value.
    Nearest(Arc<Bits>),
    /// The packed message of each packed word.
    Table(Arc<[u16]>),
}

/// A [`Decoder`] made ready for one code.
#[derive(Clone)]
pub(crate) struct WordDecoder {
    scheme: Arc<dyn Scheme>,
    rule: Rule,
    /// Flips that are corrected for certain. `None` where even a clean word may be misread.
    pub corrects: Option<usize>,
}

/// Whether the nearest word of a code can be searched for.
pub(crate) fn check_nearest(scheme: &dyn Scheme, spec: &str) -> Result<()> {
    require!(
        scheme.state_bits() == 0,
        "{spec} has state, so no one codebook to search; use the native decoder"
    );
    let message_bits = scheme.message_bits();
    require!(
        message_bits <= LISTED_WORDS.ilog2() as usize
            && scheme.length() << message_bits <= SEARCHED_BITS,
        "{spec} has 2^{message_bits} words of {} bits, and the nearest decoder searches at most \
         2^{} words and 2^{} bits; use the native decoder",
        scheme.length(),
        LISTED_WORDS.ilog2(),
        SEARCHED_BITS.ilog2()
    );
    Ok(())
}

impl WordDecoder {
    pub fn native(scheme: Arc<dyn Scheme>) -> Self {
        Self { corrects: Some(scheme.corrects()), scheme, rule: Rule::Native }
    }

    /// The scheme must pass [`check_nearest`].
    pub fn nearest(scheme: Arc<dyn Scheme>) -> Self {
        let (message_bits, mut codebook) = (scheme.message_bits(), Bits::default());
        for value in 0..1 << message_bits {
            let message = Bits::from_piece(reverse(value, message_bits), message_bits);
            scheme.encode(0, &message, 0, &mut codebook);
        }
        let corrects = Some((scheme.distance() - 1) / 2);
        Self { scheme, rule: Rule::Nearest(Arc::new(codebook)), corrects }
    }

    /// The same decoder, as a table where the code is short and the decoder has no memory.
    pub fn tabulated(self) -> Self {
        let (length, message_bits) = (self.scheme.length(), self.scheme.message_bits());
        if length > TABLED_LENGTH || self.scheme.delay() > 0 {
            return self;
        }
        let (mut word, mut message) = (Bits::default(), Bits::default());
        let table = (0..1 << length).map(|received| {
            word.reset(0);
            word.push(received, length);
            message.reset(0);
            self.decode(&mut DecoderMemory::default(), &word, 0, &mut message);
            message.get(0, message_bits) as u16
        });
        Self { rule: Rule::Table(table.collect()), ..self }
    }

    /// A decoder of the same code that looks up the packed message of each packed word.
    /// `words` is the codebook, by packed message.
    pub fn with_table(&self, table: Vec<u16>, words: &[u64]) -> Self {
        let mut fewest_flips = u32::MAX;
        for (message, &word) in (0..).zip(words) {
            let misread = (0..).zip(&table).filter(|&(_, &decoded)| decoded != message);
            let flips = misread.map(|(received, _): (u64, _)| (received ^ word).count_ones());
            fewest_flips = flips.fold(fewest_flips, u32::min);
        }
        let corrects = (fewest_flips as usize).checked_sub(1);
        Self { scheme: self.scheme.clone(), rule: Rule::Table(table.into()), corrects }
    }

    pub fn scheme(&self) -> &dyn Scheme {
        self.scheme.as_ref()
    }

    /// The work of searching the codebook for one word, in processor cycles.
    pub fn search_work(&self) -> f64 {
        match &self.rule {
            Rule::Nearest(codebook) => codebook.len() as f64 / 4.0,
            _ => 0.0,
        }
    }

    /// As [`Scheme::decode`].
    #[inline]
    pub fn decode(
        &self,
        memory: &mut DecoderMemory,
        received: &Bits,
        at: usize,
        messages: &mut Bits,
    ) {
        let sizes = || (self.scheme.length(), self.scheme.message_bits());
        match &self.rule {
            Rule::Native => self.scheme.decode(memory, received, at, messages),
            Rule::Table(table) => {
                let (length, message_bits) = sizes();
                messages.push(table[received.get(at, length) as usize].into(), message_bits);
            }
            Rule::Nearest(codebook) => {
                let (length, message_bits) = sizes();
                let distance =
                    |&value: &usize| received.distance(at, codebook, value * length, length);
                let value = (0..1 << message_bits).min_by_key(distance).unwrap_or(0);
                messages.push(reverse(value as u64, message_bits), message_bits);
            }
        }
    }

    /// The packed message of each packed word, if the decoder is a table.
    pub fn table(&self) -> Option<&[u16]> {
        match &self.rule {
            Rule::Table(table) => Some(table),
            _ => None,
        }
    }
}
