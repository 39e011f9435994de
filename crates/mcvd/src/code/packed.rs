//! Words as whole pieces of [`PIECE`] bits, so that they add and compare a piece at a time.

use crate::bits::{Bits, PIECE, pieces};
use crate::error::{Result, refuse, require};

/// The length of `rows`, which must all be bits and of one length. `noun` is what one is called.
pub(super) fn common_length(
    name: &str,
    noun: &str,
    rows: &[Vec<u8>],
    limit: usize,
) -> Result<usize> {
    let length = rows.first().map_or(0, Vec::len);
    require!(
        (1..=limit).contains(&length),
        "{name} has {noun}s of {length} bits; they must have from 1 to a limit of {limit}"
    );
    for (index, row) in rows.iter().enumerate() {
        require!(
            row.len() == length,
            "{name}: {noun} {index} has {} bits, and {noun} 0 has {length}",
            row.len()
        );
        if let Some(value) = row.iter().copied().max().filter(|&value| value > 1) {
            refuse!("{name}: {noun} {index} holds the value {value}; bits are 0 and 1");
        }
    }
    Ok(length)
}

pub(super) fn pack(bits: &[u8]) -> impl Iterator<Item = u64> {
    let piece = |bits: &[u8]| bits.iter().rev().fold(0, |piece, &bit| piece << 1 | u64::from(bit));
    bits.chunks(PIECE).map(piece)
}

pub(super) fn zeros(length: usize) -> Vec<u64> {
    vec![0; length.div_ceil(PIECE)]
}

#[inline]
pub(super) fn read(stream: &Bits, at: usize, length: usize) -> impl Iterator<Item = u64> {
    pieces(length).map(move |(offset, width)| stream.get(at + offset, width))
}

#[inline]
pub(super) fn append(word: &[u64], length: usize, stream: &mut Bits) {
    pieces(length).zip(word).for_each(|((_, width), &piece)| stream.push(piece, width));
}

#[inline]
pub(super) fn bit(word: &[u64], position: usize) -> bool {
    word[position / PIECE] >> (position % PIECE) & 1 == 1
}

pub(super) fn flip(word: &mut [u64], position: usize) {
    word[position / PIECE] ^= 1 << (position % PIECE);
}

/// The positions of the ones, rising.
pub(super) fn ones(word: &[u64]) -> impl Iterator<Item = usize> {
    word.iter().enumerate().flat_map(|(index, &piece)| {
        let nonzero = |rest: u64| (rest != 0).then_some(rest);
        let rests = std::iter::successors(nonzero(piece), move |rest| nonzero(rest & (rest - 1)));
        rests.map(move |rest| index * PIECE + rest.trailing_zeros() as usize)
    })
}

#[inline(always)]
pub(super) fn add(sum: &mut [u64], word: &[u64]) {
    sum.iter_mut().zip(word).for_each(|(sum, piece)| *sum ^= piece);
}

#[inline(always)]
pub(super) fn distance(first: &[u64], second: &[u64]) -> usize {
    let differing = first.iter().zip(second).map(|(first, second)| (first ^ second).count_ones());
    differing.fold(0, u32::wrapping_add) as usize
}
