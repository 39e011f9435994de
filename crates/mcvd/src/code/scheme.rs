//! What a family of codes implements.

use std::ops::Range;

use fearless_simd::Level;

use super::linear::checks::Checks;
use super::soft::{Pulses, SoftDecoder};
use crate::bits::Bits;

/// What a decoder keeps between words.
#[derive(Default)]
pub(crate) struct DecoderMemory {
    pub registers: [u64; 3],
    /// Those of a Viterbi decoder.
    pub survivors: Vec<u64>,
}

impl DecoderMemory {
    /// Whether it is as it was before the first word.
    #[inline]
    pub fn is_clear(&self) -> bool {
        self.registers == [0; 3] && self.survivors.is_empty()
    }
}

/// How a search finds the words that go on from a few bits.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Structure {
    /// Among all words.
    List,
    /// By [`Scheme::branches`].
    Automaton,
    /// By encoding the bits at [`Scheme::message_positions`], which end before the word does.
    Systematic,
    /// By adding the words of single message bits.
    Linear,
}

/// A linear block code whose decoder corrects [`Scheme::corrects`] wrong symbols, and never more.
pub(crate) trait BoundedDistance: Sync {
    fn symbol_bits(&self) -> usize;

    /// Makes `word` a codeword, by rewriting as many symbols as its parity has from this one on.
    fn complete(&self, word: &mut Bits, first_symbol: usize);
}

/// A block code of one weight, whose native decoder needs no threshold.
pub(crate) trait LargestCounts: Sync {
    /// Sets `ones` to those of the word whose ones hold the largest sum of counts. A tie goes to
    /// the lowest message.
    fn choose(&self, counts: &[f64], ones: &mut Vec<usize>);
}

/// A code's definition, one word at a time. Tables for speed are derived from it.
pub(crate) trait Scheme: Send + Sync {
    fn length(&self) -> usize;

    fn message_bits(&self) -> usize;

    /// The least Hamming distance between two sent streams that part from one state.
    fn distance(&self) -> usize;

    /// Whether the true distance may be larger than [`Self::distance`].
    fn distance_is_lower_bound(&self) -> bool {
        false
    }

    /// The share of ones at each position of a word, in a steady stream.
    fn densities(&self) -> Vec<f64>;

    /// Appends the word for the message at `at`, and returns the next state.
    fn encode(&self, state: u64, messages: &Bits, at: usize, sent: &mut Bits) -> u64;

    /// The same for a run of words, each at the start of a frame of `stride` slots.
    fn encode_frames(
        &self,
        state: u64,
        messages: &Bits,
        words: Range<usize>,
        stride: usize,
        sent: &mut Bits,
    ) -> u64 {
        words.fold(state, |state, word| {
            let end = sent.len() + stride;
            let state = self.encode(state, messages, word * self.message_bits(), sent);
            sent.resize(end);
            state
        })
    }

    /// Takes the word at `at`, and appends the message of [`Self::delay`] words earlier.
    fn decode(&self, memory: &mut DecoderMemory, received: &Bits, at: usize, messages: &mut Bits);

    /// The packed word of each packed message, for a block code whose words fit one piece.
    fn packed_words(&self) -> Vec<u64> {
        let word = |message| {
            let mut word = Bits::default();
            self.encode(0, &Bits::from_piece(message, self.message_bits()), 0, &mut word);
            word.get(0, self.length())
        };
        (0..1 << self.message_bits()).map(word).collect()
    }

    fn structure(&self) -> Structure {
        Structure::List
    }

    /// For an automaton: where a 0 and a 1 at this position lead from a node, if a word goes on so.
    /// Between words a node is the encoder's state.
    fn branches(&self, _node: u64, _position: usize) -> [Option<u64>; 2] {
        [None; 2]
    }

    /// Where each message bit stands in its word, if each does.
    fn message_positions(&self) -> Option<Vec<usize>> {
        None
    }

    /// Bits of encoder state. A block code has none.
    fn state_bits(&self) -> usize {
        0
    }

    /// Words by which the decoder lags.
    fn delay(&self) -> usize {
        0
    }

    /// Whether it is a linear code's syndrome decoder, with a delay. The estimators then decode the
    /// flips alone, and skip the stretches without any.
    fn decodes_flips(&self) -> bool {
        self.delay() > 0
    }

    /// Whether its decoder follows paths through the encoder's states.
    fn decides_by_paths(&self) -> bool {
        self.delay() > 0 && !self.decodes_flips()
    }

    /// Why the rare-event method cannot serve the native decoder, if it cannot.
    fn rare_obstacle(&self) -> Option<&'static str> {
        None
    }

    fn has_soft_decoder(&self) -> bool {
        false
    }

    fn soft_decoder(&self, _level: Level) -> Option<Box<dyn SoftDecoder + '_>> {
        None
    }

    /// For a code whose soft decoder takes its words as trains of pulses.
    fn pulses(&self) -> Option<Pulses> {
        None
    }

    /// The parity checks that belief propagation works on, and whether they were given.
    fn checks(&self) -> Option<(&Checks, bool)> {
        None
    }

    /// Appends the oldest message that the decoder still holds at the end of a stream.
    fn flush(&self, _memory: &mut DecoderMemory, _messages: &mut Bits) {}

    /// Flips that the decoder always corrects, within a word and its delay.
    fn corrects(&self) -> usize {
        (self.distance() - 1) / 2
    }

    fn bounded_distance(&self) -> Option<&dyn BoundedDistance> {
        None
    }

    fn largest_counts(&self) -> Option<&dyn LargestCounts> {
        None
    }

    /// Where the decoder uses counts: a word that reads all zeros from this position on gets a 1
    /// at the first largest count there.
    fn fills_empty_words_from(&self) -> Option<usize> {
        None
    }

    fn decoder_uses_counts(&self) -> bool {
        self.largest_counts().is_some() || self.fills_empty_words_from().is_some()
    }

    /// Slots that the decoder clears at the start of a word and after each 1, so that flips there
    /// alone do no harm.
    fn cleared_slots(&self) -> usize {
        0
    }

    /// Whether the decoder was designed or given. It may then rely on slots that usually flip.
    fn has_given_decoder(&self) -> bool {
        false
    }

    /// Whether the decoder is already [`Decoder::Nearest`](super::Decoder::Nearest), ties and all.
    fn decodes_to_nearest(&self) -> bool {
        false
    }

    /// The rows of the generator matrix, for a code that was made from a matrix.
    fn generator(&self) -> Option<Vec<Vec<u8>>> {
        None
    }

    /// The work of searching the codebook for one word, in processor cycles.
    fn search_work(&self) -> f64 {
        0.0
    }

    /// The packed message of each packed word, where there is a quicker way than decoding each.
    fn decoding_table(&self) -> Option<Vec<u16>> {
        None
    }

    fn largest_parity_weight(&self) -> Option<usize> {
        None
    }
}
