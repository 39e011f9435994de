//! Encodes long runs of messages, several words to a table look-up where the code is short.

use super::scheme::Scheme;
use crate::bits::{Bits, PIECE, mask};

/// A table of 2^12 entries stays in the first-level cache.
const CACHED_INDEX_BITS: usize = 12;
const LARGEST_INDEX_BITS: usize = 16;

/// Sends each word at the start of a frame of `stride` slots, the rest of which stay empty.
pub(crate) struct RunEncoder<'a> {
    scheme: &'a dyn Scheme,
    stride: usize,
    /// Words in an entry of the table; zero without one.
    group: usize,
    /// By state and packed messages: the sent bits, and above them the next state.
    table: Vec<u64>,
}

impl<'a> RunEncoder<'a> {
    pub fn new(scheme: &'a dyn Scheme, stride: usize) -> Self {
        let mut encoder = Self { scheme, stride, group: 0, table: Vec::new() };
        let (message_bits, state_bits) = (scheme.message_bits(), scheme.state_bits());
        if stride > PIECE
            || state_bits > 64 - PIECE
            || state_bits + message_bits > LARGEST_INDEX_BITS
        {
            return encoder;
        }
        let group = ((CACHED_INDEX_BITS - state_bits) / message_bits).clamp(1, PIECE / stride);
        let (mut messages, mut sent) = (Bits::default(), Bits::default());
        let table = (0..1u64 << (state_bits + group * message_bits)).map(|index| {
            messages.reset(0);
            messages.push(index, group * message_bits);
            sent.reset(0);
            let state =
                encoder.encode(index >> (group * message_bits), &messages, 0..group, &mut sent);
            sent.get(0, group * stride) | state << PIECE
        });
        (encoder.table, encoder.group) = (table.collect(), group);
        encoder
    }

    /// Appends the frames of the given words of `messages`, and returns the next state.
    pub fn encode(
        &self,
        mut state: u64,
        messages: &Bits,
        words: std::ops::Range<usize>,
        sent: &mut Bits,
    ) -> u64 {
        let message_bits = self.scheme.message_bits();
        let groups = words.len().checked_div(self.group).unwrap_or(0);
        let (index_bits, width) = (self.group * message_bits, self.group * self.stride);
        let mut at = words.start * message_bits;
        let mut next_index = || {
            at += index_bits;
            messages.get(at - index_bits, index_bits)
        };
        // Without state the look-ups do not wait for each other.
        if self.scheme.state_bits() == 0 {
            sent.push_each(groups, width, || self.table[next_index() as usize]);
        } else {
            sent.push_each(groups, width, || {
                let entry = self.table[(state << index_bits | next_index()) as usize];
                state = entry >> PIECE;
                entry & mask(PIECE)
            });
        }
        let rest = words.start + groups * self.group..words.end;
        self.scheme.encode_frames(state, messages, rest, self.stride, sent)
    }
}
