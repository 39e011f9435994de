//! Which bit may come next: the pilot, then the words of a code, or any.

use std::collections::HashMap;

use libm::log;

use crate::bits::Bits;
use crate::code::Code;

/// Codes up to these sizes are followed bit by bit through a list of their words.
const LISTED_MESSAGE_BITS: usize = 16;
const LISTED_BITS: usize = 1 << 24;
/// A larger code's words are checked as they end, if the detector's history holds one.
const CHECKED_LENGTH: usize = 96;
/// The cost of a word that fails the check. It is finite, as all survivors may fail.
const INVALID_WORD: f64 = 15.0;
/// The cost of any 1 after the last slot: the sender may go on, but has likely stopped.
const GOING_ON: f64 = 4.0;

/// Where a survivor stands in the code.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Cursor {
    state: u64,
    /// The listed words that open with the bits so far.
    first: u32,
    end: u32,
}

/// A word, and the encoder's state after it.
type Word = (Vec<u8>, u64);

#[derive(Clone)]
pub(super) struct Grammar<'a> {
    pilot: &'a [u8],
    slots: usize,
    /// The code, and the slot of its first word.
    code: Option<(&'a Code, usize)>,
    /// The sorted words of each encoder state that was met.
    lists: HashMap<u64, Vec<Word>>,
}

/// Whether detection can make use of the code.
pub(super) fn is_usable(code: &Code) -> bool {
    is_listed(code) || (!code.has_state() && code.length() <= CHECKED_LENGTH)
}

fn is_listed(code: &Code) -> bool {
    code.message_bits() <= LISTED_MESSAGE_BITS
        && code.length() << code.message_bits() <= LISTED_BITS
}

fn is_word(code: &Code, word: &[u8]) -> bool {
    code.decode(word).and_then(|message| code.encode(&message)).is_ok_and(|sent| sent == word)
}

impl<'a> Grammar<'a> {
    pub fn new(pilot: &'a [u8], slots: usize, code: Option<(&'a Code, usize)>) -> Self {
        Self { pilot, slots, code, lists: HashMap::new() }
    }

    /// Whether the pilot is the opening of a stream of the code.
    pub fn allows_pilot(&mut self) -> bool {
        if let Some((code, first)) = self.code.filter(|(code, _)| !is_listed(code)) {
            let words = self.pilot.get(first..).unwrap_or_default();
            return words.chunks_exact(code.length()).all(|word| is_word(code, word));
        }
        let mut bits = self.pilot.iter().enumerate();
        bits.try_fold(Cursor::default(), |cursor, (slot, &bit)| {
            Some(self.next(cursor, slot, bit.into())?.0)
        })
        .is_some()
    }

    /// The cursor after `slot`, whose bit is the lowest of `history`, and minus the log of that
    /// bit's probability. `None` if it cannot come.
    pub fn next(&mut self, cursor: Cursor, slot: usize, history: u128) -> Option<(Cursor, f64)> {
        let bit = (history & 1) as u8;
        if self.pilot.get(slot).is_some_and(|&known| known != bit) {
            return None;
        }
        if slot >= self.slots {
            let is_first = bit == 1 && history >> 1 & ((1 << (slot - self.slots)) - 1) == 0;
            return Some((Cursor::default(), if is_first { GOING_ON } else { 0.0 }));
        }
        let Some((code, first)) =
            self.code.filter(|&(code, first)| slot >= first && is_usable(code))
        else {
            return Some((cursor, 0.0));
        };
        let position = (slot - first) % code.length();
        if is_listed(code) {
            return self.next_listed(code, cursor, position, bit);
        }
        if position + 1 < code.length() {
            // Survivors that differ within a word must stay apart until it is checked.
            let state = (cursor.state.rotate_left(1)) ^ u64::from(bit);
            return Some((Cursor { state, ..cursor }, 0.0));
        }
        let word: Vec<_> = (0..code.length()).rev().map(|lag| (history >> lag & 1) as u8).collect();
        Some((Cursor::default(), if is_word(code, &word) { 0.0 } else { INVALID_WORD }))
    }

    fn next_listed(
        &mut self,
        code: &Code,
        Cursor { state, first, end }: Cursor,
        position: usize,
        bit: u8,
    ) -> Option<(Cursor, f64)> {
        let words = self.lists.entry(state).or_insert_with(|| list(code, state));
        let (first, end) = if position == 0 { (0, words.len() as u32) } else { (first, end) };
        let open = &words[first as usize..end as usize];
        let split = first + open.partition_point(|(word, _)| word[position] == 0) as u32;
        let (first, end) = if bit == 0 { (first, split) } else { (split, end) };
        if first == end {
            return None;
        }
        let cursor = match position + 1 == code.length() {
            true => Cursor { state: words[first as usize].1, ..Cursor::default() },
            false => Cursor { state, first, end },
        };
        Some((cursor, log(open.len() as f64 / f64::from(end - first))))
    }
}

fn list(code: &Code, state: u64) -> Vec<Word> {
    let word = |message| {
        let (message, mut word) = (Bits::from_piece(message, code.message_bits()), Bits::default());
        let next = code.scheme().encode(state, &message, 0, &mut word);
        (word.digits().collect(), next)
    };
    let mut words: Vec<Word> = (0..1 << code.message_bits()).map(word).collect();
    words.sort_unstable();
    words
}
