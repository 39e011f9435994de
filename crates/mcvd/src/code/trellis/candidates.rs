//! Paths through a long block code, each of which carries the word that it would end as.
//!
//! In a linear code, a generator row starts at each position of the leftmost information set, and
//! is 0 at all others. A path that takes a 1 there adds that row, and every other position follows.
//!
//! A systematic code forks at every position up to that of its last message bit. The message is
//! then encoded, and a path whose parity bits so far were others ends there.

use std::ops::Range;

use super::Node;
use crate::bits::{Bits, PIECE};
use crate::code::linear::echelon::Echelon;
use crate::code::packed;
use crate::code::scheme::Scheme;
use crate::halt::Proceed;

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
    /// For when no path is within a word.
    pub fn forget(&mut self) {
        self.pieces.clear();
    }
}

pub(super) struct Completion {
    /// By position, what a 1 adds to the word where there is a choice.
    rows: Vec<Option<Vec<u64>>>,
    pub encodes_at: Option<usize>,
    message_positions: Vec<usize>,
}

impl Completion {
    pub fn linear(generator: &[Vec<u8>], proceed: Proceed) -> Option<Self> {
        let (mut reduced, mut rows) = (Echelon::default(), vec![None; generator[0].len()]);
        for row in generator {
            proceed()?;
            reduced.insert(packed::pack(row).collect(), |row| packed::ones(row).next());
        }
        reduced.rows.into_iter().for_each(|(pivot, row)| rows[pivot] = Some(row));
        Some(Self { rows, encodes_at: None, message_positions: Vec::new() })
    }

    pub fn systematic(message_positions: &[usize], length: usize) -> Self {
        let encodes_at = message_positions.iter().max().map(|last| last + 1);
        let unit = |position: usize| {
            let mut row = packed::zeros(position + 1);
            packed::flip(&mut row, position);
            row
        };
        let rows = (0..length).map(|at| (Some(at) < encodes_at).then(|| unit(at))).collect();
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
        let bit = |position| {
            u32::from(position < length && packed::bit(&candidates.pieces[at..], position))
        };
        Some((at as Node, positions.rev().fold(0, |bits, position| bits << 1 | bit(position))))
    }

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
        let (mut at, rows) = (node as usize, self.rows[positions].iter().enumerate());
        for row in rows.filter_map(|(slot, row)| row.as_ref().filter(|_| bits >> slot & 1 == 1)) {
            if at == node as usize {
                at = pieces.len();
                (0..length.div_ceil(PIECE))
                    .for_each(|piece| pieces.push(pieces[node as usize + piece]));
            }
            packed::add(&mut pieces[at..], row);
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
