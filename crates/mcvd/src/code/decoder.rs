//! Decoders that take hard decisions.

use std::sync::Arc;

use super::scheme::{DecoderMemory, Scheme};
use crate::bits::Bits;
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

/// A [`Decoder`] made ready for one code.
#[derive(Clone)]
pub(crate) struct WordDecoder {
    scheme: Arc<dyn Scheme>,
    /// The packed message of each packed word.
    table: Option<Arc<[u16]>>,
    /// Flips that are corrected for certain. `None` where even a clean word may be misread.
    pub corrects: Option<usize>,
    /// As [`Scheme::fills_empty_words_from`].
    pub fills_empty_words_from: Option<usize>,
    /// As [`Scheme::cleared_slots`].
    pub cleared_slots: usize,
}

impl WordDecoder {
    pub(super) fn new(scheme: Arc<dyn Scheme>) -> Self {
        let (corrects, fills_empty_words_from) =
            (Some(scheme.corrects()), scheme.fills_empty_words_from());
        Self {
            cleared_slots: scheme.cleared_slots(),
            scheme,
            table: None,
            corrects,
            fills_empty_words_from,
        }
    }

    /// The same decoder, as a table where the code is short and the decoder has no memory.
    pub fn tabulated(self) -> Self {
        let length = self.scheme.length();
        if length > TABLED_LENGTH || self.scheme.delay() > 0 {
            return self;
        }
        let mut scratch = Default::default();
        let by_word =
            || (0..1 << length).map(|word| self.decode_packed(word, &mut scratch) as u16).collect();
        Self { table: Some(self.scheme.decoding_table().unwrap_or_else(by_word).into()), ..self }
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
        Self {
            scheme: self.scheme.clone(),
            table: Some(table.into()),
            corrects,
            fills_empty_words_from: None,
            cleared_slots: 0,
        }
    }

    pub fn scheme(&self) -> &dyn Scheme {
        self.scheme.as_ref()
    }

    /// The packed message of each packed word, if the decoder is a table.
    pub fn table(&self) -> Option<&[u16]> {
        self.table.as_deref()
    }

    /// As [`Scheme::search_work`].
    pub fn search_work(&self) -> f64 {
        if self.table.is_some() { 0.0 } else { self.scheme.search_work() }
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
        match &self.table {
            None => self.scheme.decode(memory, received, at, messages),
            Some(table) => {
                let message = table[received.get(at, self.scheme.length()) as usize];
                messages.push(message.into(), self.scheme.message_bits());
            }
        }
    }

    /// The packed message of one packed word of a block code.
    pub fn decode_packed(&self, word: u64, [received, message]: &mut [Bits; 2]) -> u64 {
        if let Some(table) = &self.table {
            return table[word as usize].into();
        }
        received.reset(0);
        received.push(word, self.scheme.length());
        message.reset(0);
        self.scheme.decode(&mut DecoderMemory::default(), received, 0, message);
        message.get(0, self.scheme.message_bits())
    }
}
