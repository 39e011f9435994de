//! Receivers: from counts to messages.

mod custom;
pub(crate) mod hard;
pub(crate) mod iterative;
mod settings;
pub(crate) mod soft;

use std::ops::Range;
use std::sync::Arc;

pub use self::custom::CustomReceiver;
use self::iterative::{Frames, IterativeReceiver};
pub use self::settings::{Receiver, Threshold};
pub(crate) use self::settings::{ReceiverSpec, Rule};
use self::soft::SoftReceiver;
use crate::bits::{Bits, PIECE};
use crate::code::decoder::WordDecoder;
use crate::halt::Proceed;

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

impl Transmission {
    /// Becomes `other` with every bit sent so many slots later, and cut to the same length.
    pub fn delay(&mut self, other: &Self, slots: usize) -> &Self {
        let length = other.sent.len();
        self.messages.copy_from(&other.messages);
        self.sent.reset(slots);
        let mut offsets = (0..).step_by(PIECE);
        let piece = || other.sent.get(offsets.next().unwrap_or(0), PIECE);
        self.sent.push_each((length - slots).div_ceil(PIECE), PIECE, piece);
        self.sent.resize(length);
        self
    }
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
    /// The native decoder of a code that takes the largest counts.
    Largest {
        decoder: WordDecoder,
    },
    Soft(Arc<SoftReceiver>),
    Iterative(Arc<IterativeReceiver>),
    Custom(Arc<dyn CustomReceiver>),
}

impl Detector {
    /// Words that must follow a word before it is decided.
    pub fn lookahead(&self) -> usize {
        match self {
            Self::Threshold { decoder, .. } | Self::Adaptive { decoder, .. } => {
                decoder.scheme().delay()
            }
            Self::Largest { .. } => 0,
            Self::Soft(receiver) => receiver.lookahead(),
            Self::Iterative(receiver) => receiver.context()[1],
            Self::Custom(receiver) => receiver.context(),
        }
    }

    /// After this many right words, no earlier error can cause another.
    pub fn recovery(&self) -> usize {
        match self {
            Self::Soft(receiver) => receiver.recovery(),
            Self::Iterative(receiver) => receiver.overlap(),
            _ => self.lookahead(),
        }
    }

    /// Words that it must receive before its errors are those of an endless stream.
    pub fn settling_words(&self) -> usize {
        match self {
            Self::Iterative(receiver) => receiver.context()[0],
            _ => 2 * self.recovery(),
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
    ///
    /// Returns how many of those bits are wrong because a search had dropped the sent path, though
    /// it was the likelier one. `None` if halted.
    pub fn errors(
        &self,
        layout: Layout,
        truth: &Transmission,
        words: Range<usize>,
        counts: &[f64],
        proceed: Proceed,
        mut report: impl FnMut(usize, usize),
    ) -> Option<u64> {
        match self {
            Self::Custom(receiver) => {
                custom::errors(receiver.as_ref(), layout, truth, words, counts, report)
            }
            Self::Soft(receiver) => return receiver.errors(truth, words, counts, proceed, report),
            Self::Iterative(receiver) => {
                let ([before, after], bits) = (receiver.context(), layout.message_bits);
                let (frames, settled) =
                    (Frames { counts, earlier: None }, before..words.len() - after);
                let mut messages = Bits::zeros((words.start + before) * bits);
                receiver.decide(frames, settled, &mut messages, proceed)?;
                for word in words.start + before..words.end - after {
                    match messages.distance(word * bits, &truth.messages, word * bits, bits) {
                        0 => {}
                        wrong => report(word, wrong),
                    }
                }
            }
            Self::Threshold { .. } | Self::Adaptive { .. } | Self::Largest { .. } => {
                let (received, decoder) = self.read(layout, &words, counts)?;
                hard::errors(decoder, layout, truth, &received, words, report);
            }
        }
        Some(0)
    }

    /// The bits that the frames of `words` read as, and their decoder. `None` for a receiver that
    /// reads no bits.
    pub fn read(
        &self,
        layout: Layout,
        words: &Range<usize>,
        counts: &[f64],
    ) -> Option<(Bits, &WordDecoder)> {
        let (mut received, decoder) = match self {
            Self::Threshold { levels, decoder } => {
                (hard::by_levels(layout, words, counts, levels), decoder)
            }
            Self::Adaptive { fraction, decoder } => {
                (hard::by_range(layout, words, counts, *fraction), decoder)
            }
            Self::Largest { decoder } => {
                let code = decoder.scheme().largest_counts()?;
                (hard::by_largest(layout, words, counts, code), decoder)
            }
            Self::Soft(_) | Self::Iterative(_) | Self::Custom(_) => return None,
        };
        if let Some(from) = decoder.fills_empty_words_from {
            hard::fill_empty_words(layout, words, counts, from, &mut received);
        }
        Some((received, decoder))
    }
}
