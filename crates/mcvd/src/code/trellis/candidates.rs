//! Paths through a long block code, each of which carries the word that it would end as.
//!
//! In a linear code a 1 at a fork adds a row, as [`super::linear`] says.
//!
//! A systematic code forks at every position up to that of its last message bit. The message is
//! then encoded, and a path whose parity bits so far were others ends there.

use std::ops::Range;

use super::Node;
use crate::bits::{Bits, PIECE, mask};
use crate::code::packed;
use crate::code::scheme::Scheme;

const SPARE_PIECES: usize = 1 << 12;

/// The words of one search. A node is the place of its word, and the first is all zeros.
#[derive(Default)]
pub(crate) struct Candidates {
    pieces: Vec<u64>,
    /// Lets a path go on whatever its parity bits were, for a search that has no other left.
    pub is_lenient: bool,
    message: Bits,
    word: Bits,
}

impl Candidates {
    /// Drops the words of paths that have ended, once they are most, and moves the `live` nodes.
    pub(super) fn keep_only<'a>(
        &mut self,
        live: impl ExactSizeIterator<Item = &'a mut Node>,
        length: usize,
    ) {
        let width = length.div_ceil(PIECE);
        if self.pieces.len() > SPARE_PIECES + 4 * width * live.len() {
            let (mut kept, mut last) = (vec![0; width], (0, 0));
            for node in live.filter(|node| **node != 0) {
                if *node != last.0 {
                    last = (*node, kept.len() as Node);
                    kept.extend_from_slice(&self.pieces[*node as usize..][..width]);
                }
                *node = last.1;
            }
            self.pieces = kept;
        }
    }
}

pub(super) struct Completion {
    /// By position, what a 1 adds to the word where there is a choice. In a systematic code that is
    /// the bit alone, and the row is empty.
    rows: Vec<Option<Vec<u64>>>,
    pub encodes_at: Option<usize>,
    message_positions: Vec<usize>,
}

impl Completion {
    pub fn linear(rows: Vec<Option<Vec<u64>>>) -> Self {
        Self { rows, encodes_at: None, message_positions: Vec::new() }
    }

    pub fn systematic(message_positions: &[usize], length: usize) -> Self {
        let encodes_at = message_positions.iter().max().map(|last| last + 1);
        let rows = (0..length).map(|at| (Some(at) < encodes_at).then(Vec::new)).collect();
        Self { rows, encodes_at, message_positions: message_positions.to_vec() }
    }

    pub fn forks(&self) -> Vec<bool> {
        self.rows.iter().map(Option::is_some).collect()
    }

    pub fn branches(
        &self,
        scheme: &dyn Scheme,
        node: Node,
        position: usize,
        candidates: &mut Candidates,
    ) -> [Option<Node>; 2] {
        let Some((node, own)) = self.first_path(scheme, node, position..position + 1, candidates)
        else {
            return [None; 2];
        };
        [0, 1].map(|bit| {
            let is_open = bit == own || self.rows[position].is_some();
            is_open.then(|| self.with_bits(node, position..position + 1, bit, candidates))
        })
    }

    /// The candidate word that a node follows, and its bits at these positions of a frame.
    #[inline(always)]
    pub fn first_path(
        &self,
        scheme: &dyn Scheme,
        node: Node,
        positions: Range<usize>,
        candidates: &mut Candidates,
    ) -> Option<(Node, u32)> {
        let (length, mut at) = (self.rows.len(), node as usize);
        if candidates.pieces.is_empty() {
            candidates.pieces.resize(length.div_ceil(PIECE), 0);
        }
        if self.encodes_at == Some(positions.start) {
            at = self.encode(scheme, at, positions.start, candidates)?;
        }
        // A candidate is 0 at the forks that are still to come.
        if self.encodes_at > Some(positions.start) || positions.start >= length {
            return Some((at as Node, 0));
        }
        let (word, offset) =
            (&candidates.pieces[at..][..length.div_ceil(PIECE)], positions.start % PIECE);
        let piece = |index: usize| word.get(positions.start / PIECE + index).copied().unwrap_or(0);
        let bits = (piece(0) >> offset | piece(1) << (PIECE - offset)) & mask(positions.len());
        Some((at as Node, bits as u32))
    }

    #[inline(always)]
    pub fn with_bits(
        &self,
        node: Node,
        positions: Range<usize>,
        bits: u32,
        candidates: &mut Candidates,
    ) -> Node {
        let (length, pieces) = (self.rows.len(), &mut candidates.pieces);
        if positions.end >= length {
            return 0;
        }
        let is_systematic = self.encodes_at.is_some();
        if bits == 0 || (is_systematic && self.encodes_at <= Some(positions.start)) {
            return node;
        }
        let at = pieces.len();
        (0..length.div_ceil(PIECE)).for_each(|piece| pieces.push(pieces[node as usize + piece]));
        if is_systematic {
            let (piece, offset) = (at + positions.start / PIECE, positions.start % PIECE);
            pieces[piece] |= u64::from(bits) << offset & mask(PIECE);
            if offset + positions.len() > PIECE {
                pieces[piece + 1] |= u64::from(bits) >> (PIECE - offset);
            }
        } else {
            let rows = self.rows[positions].iter().enumerate();
            let taken =
                rows.filter_map(|(slot, row)| row.as_ref().filter(|_| bits >> slot & 1 == 1));
            taken.for_each(|row| packed::add(&mut pieces[at..], row));
        }
        at as Node
    }

    /// The place of the word whose message the path at `at` holds, if it opens as that path does.
    fn encode(
        &self,
        scheme: &dyn Scheme,
        at: usize,
        opening: usize,
        candidates: &mut Candidates,
    ) -> Option<usize> {
        let Candidates { pieces, message, word, is_lenient } = candidates;
        message.reset(0);
        for positions in self.message_positions.chunks(PIECE) {
            let bit = |&position: &usize| u64::from(packed::bit(&pieces[at..], position));
            message.push(
                positions.iter().rev().map(bit).fold(0, |piece, bit| piece << 1 | bit),
                positions.len(),
            );
        }
        word.reset(0);
        scheme.encode(0, message, 0, word);
        let agrees =
            packed::read(word, 0, opening).zip(&pieces[at..]).all(|(one, &other)| one == other);
        let encoded = pieces.len();
        (agrees || *is_lenient).then(|| pieces.extend(packed::read(word, 0, word.len())))?;
        Some(encoded)
    }
}
