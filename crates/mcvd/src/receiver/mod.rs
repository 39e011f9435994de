//! Receivers: from counts to messages.

mod custom;
pub(crate) mod hard;
mod metric;
pub(crate) mod search;
mod settings;

use std::ops::Range;
use std::sync::Arc;

use fearless_simd::Level;

pub use self::custom::CustomReceiver;
use self::search::Search;
pub use self::settings::{Receiver, Threshold};
use crate::bits::Bits;
use crate::code::decoder::WordDecoder;

/// Where words lie in a stream of slots.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Layout {
    pub length: usize,
    pub message_bits: usize,
    /// The first slot of word 0. The slots before it are silent.
    pub origin: usize,
    /// Slots from one word to the next: a frame. Those past the word's length are ignored.
    pub stride: usize,
}

impl Layout {
    #[inline(always)]
    pub fn slot(&self, word: usize) -> usize {
        self.origin + word * self.stride
    }

    pub fn slots(&self, words: &Range<usize>) -> Range<usize> {
        self.slot(words.start)..self.slot(words.end)
    }
}

/// Messages and the slots that carry them.
#[derive(Clone, Default)]
pub(crate) struct Transmission {
    pub messages: Bits,
    pub sent: Bits,
}

/// A receiver with every choice made.
#[derive(Clone)]
pub(crate) enum Detector {
    /// One level for all slots, or one for each position in the word.
    Threshold {
        levels: Vec<f64>,
        decoder: WordDecoder,
    },
    Adaptive {
        fraction: f64,
        decoder: WordDecoder,
    },
    Likelihood(Arc<Search>),
    Custom(Arc<dyn CustomReceiver>),
}

impl Detector {
    /// Words that must follow a word before it is decided.
    pub fn lookahead(&self) -> usize {
        match self {
            Self::Threshold { decoder, .. } | Self::Adaptive { decoder, .. } => {
                decoder.scheme().delay()
            }
            Self::Likelihood(search) => search.lookahead(),
            Self::Custom(receiver) => receiver.context(),
        }
    }

    /// After this many right words, no earlier error can cause another.
    pub fn recovery(&self) -> usize {
        match self {
            Self::Likelihood(search) => search.recovery(),
            _ => self.lookahead(),
        }
    }

    /// The work of searching the codebook for one word, in processor cycles.
    pub fn decoding_work(&self) -> f64 {
        match self {
            Self::Threshold { decoder, .. } | Self::Adaptive { decoder, .. } => {
                decoder.search_work()
            }
            _ => 0.0,
        }
    }

    /// Receives `words` from the counts of their frames, knowing the words before them. Reports
    /// each wrong word in order, with its wrong bits. The last [`Self::lookahead`] are not settled.
    pub fn errors(
        &self,
        level: Level,
        layout: Layout,
        truth: &Transmission,
        words: Range<usize>,
        counts: &[f64],
        mut report: impl FnMut(usize, usize),
    ) {
        let (mut received, decoder) = match self {
            Self::Custom(receiver) => {
                return custom::errors(receiver.as_ref(), layout, truth, words, counts, report);
            }
            Self::Threshold { levels, decoder } => {
                (hard::by_levels(layout, &words, counts, levels), decoder)
            }
            Self::Adaptive { fraction, decoder } => {
                (hard::by_range(layout, &words, counts, *fraction), decoder)
            }
            Self::Likelihood(search) => {
                let decided = search.decide(level, truth, words.start, counts);
                for (word, message) in words.zip(decided) {
                    let sent = truth.messages.get(word * layout.message_bits, layout.message_bits);
                    if message != sent {
                        report(word, (message ^ sent).count_ones() as usize);
                    }
                }
                return;
            }
        };
        if let Some(from) = decoder.fills_empty_words_from {
            hard::fill_empty_words(layout, &words, counts, from, &mut received);
        }
        hard::errors(decoder, layout, truth, &received, words, report);
    }
}
