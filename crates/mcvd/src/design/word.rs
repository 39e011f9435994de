//! Words as numbers, whose lowest bit is sent first.

use crate::bits::reverse;
use crate::code::decoder::TABLED_LENGTH;
use crate::code::{Code, Decoder};
use crate::error::Result;

/// The decoder is a table, and the exact method judges it: both set these limits.
pub(super) const LONGEST: usize = TABLED_LENGTH;
pub(super) const MOST_MESSAGE_BITS: usize = 8;
/// The same for the receivers that weigh the counts, which need neither.
pub(super) const LONGEST_SOFT: usize = 32;
pub(super) const MOST_SOFT_MESSAGE_BITS: usize = 12;

pub(super) fn is_tabled(length: usize, message_bits: usize) -> bool {
    length <= LONGEST && message_bits <= MOST_MESSAGE_BITS
}

/// 16 bits for a threshold receiver, and 32 for the others.
pub(super) trait Word: Copy + Into<u32> {}

impl Word for u16 {}
impl Word for u32 {}

/// The positions of a word's ones.
pub(super) fn ones(word: impl Word) -> impl Iterator<Item = usize> {
    let mut word: u32 = word.into();
    std::iter::from_fn(move || {
        let position = (word != 0).then(|| word.trailing_zeros() as usize);
        word &= word.wrapping_sub(1);
        position
    })
}

pub(super) fn distance<W: Word>(first: W, second: W) -> usize {
    (first.into() ^ second.into()).count_ones() as usize
}

pub(super) fn every_word(length: usize) -> impl Iterator<Item = u16> + Clone {
    0..=u16::MAX >> (LONGEST - length)
}

/// The word whose position i holds what was at `order[i]`.
pub(super) fn reordered(word: u16, order: &[usize]) -> u16 {
    order.iter().enumerate().map(|(position, from)| (word >> from & 1) << position).sum()
}

/// Undoes [`reordered`].
pub(super) fn restored(word: u16, order: &[usize]) -> u16 {
    ones(word).map(|position| 1 << order[position]).sum()
}

/// A short block code's words, by packed message.
pub(super) fn of_code(code: &Code) -> Vec<u16> {
    code.scheme().packed_words().into_iter().map(|word| word as u16).collect()
}

/// Undoes [`of_code`].
pub(super) fn to_code(name: &str, words: &[impl Word], length: usize) -> Result<Code> {
    let row = |value: u64| {
        let word: u32 = words[reverse(value, words.len().ilog2() as usize) as usize].into();
        (0..length).map(|position| (word >> position & 1) as u8).collect()
    };
    Code::from_words(name, &(0..words.len() as u64).map(row).collect::<Vec<_>>())
}

/// The packed message that a decoder gives for each word.
pub(super) fn decoding_table(code: &Code, decoder: Decoder) -> Result<Vec<u16>> {
    Ok(code.word_decoder(decoder)?.tabulated().table().expect("a short block code").to_vec())
}
