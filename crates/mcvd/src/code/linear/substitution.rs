//! Encodes from the parity checks alone, which stay as sparse as they can.
//!
//! Gaussian elimination from the right leaves rows that each end at a position of their own. Those
//! are the parity bits, each the sum of earlier bits of its row. The other positions are the
//! leftmost that can carry a message. A staircase, as most standards have, needs no elimination.

use std::sync::OnceLock;

use fearless_simd::Level;

use super::checks::Checks;
use crate::bits::{Bits, PIECE};
use crate::code::packed;
use crate::key::Key;
use crate::random::Random;

/// A row is packed once it has this many ones, and one more for each piece of its length.
const SPARSE_ONES: usize = 16;
/// They miss a used position with probability 2⁻⁶⁴.
const PROBING_WORDS: usize = 64;

enum Row {
    /// Rising.
    Sparse(Vec<u32>),
    /// Without pieces of zeros at its end.
    Packed(Vec<u64>),
}

impl Row {
    fn last(&self) -> Option<usize> {
        match self {
            Self::Sparse(ones) => ones.last().map(|&last| last as usize),
            Self::Packed(pieces) => {
                pieces.last().map(|last| (pieces.len() - 1) * PIECE + last.ilog2() as usize)
            }
        }
    }

    fn weight(&self) -> usize {
        match self {
            Self::Sparse(ones) => ones.len(),
            Self::Packed(_) => usize::MAX,
        }
    }

    fn add_to(&self, sum: &mut [u64]) {
        match self {
            Self::Sparse(ones) => ones.iter().for_each(|&at| packed::flip(sum, at as usize)),
            Self::Packed(pieces) => packed::add(sum, pieces),
        }
    }

    /// Both end at `last`.
    fn plus(self, other: &Self, last: usize) -> Self {
        let mut pieces = match (self, other) {
            (Self::Sparse(own), Self::Sparse(others))
                if own.len() + others.len() <= SPARSE_ONES + last / PIECE =>
            {
                let mut both = [&own[..], others].concat();
                both.sort();
                let lone = both.chunk_by(u32::eq).filter(|equal| equal.len() == 1);
                return Self::Sparse(lone.map(|equal| equal[0]).collect());
            }
            (Self::Packed(pieces), _) => pieces,
            (sparse, _) => {
                let mut pieces = packed::zeros(last + 1);
                sparse.add_to(&mut pieces);
                pieces
            }
        };
        other.add_to(&mut pieces);
        while pieces.pop_if(|piece| *piece == 0).is_some() {}
        Self::Packed(pieces)
    }

    #[inline]
    fn parity(&self, word: &[u64]) -> bool {
        match self {
            Self::Sparse(ones) => {
                ones.iter().fold(false, |sum, &at| sum ^ packed::bit(word, at as usize))
            }
            Self::Packed(pieces) => {
                let sum = pieces.iter().zip(word).fold(0, |sum, (row, word)| sum ^ row & word);
                sum.count_ones() % 2 == 1
            }
        }
    }
}

pub(super) struct Substitution {
    length: usize,
    pub message_positions: Vec<usize>,
    /// By rising position of the parity bit.
    rows: Vec<(usize, Row)>,
    used: OnceLock<Vec<u64>>,
}

impl Substitution {
    pub fn new(checks: &Checks) -> Self {
        let mut ending_at: Vec<Vec<Row>> = (0..checks.length).map(|_| Vec::new()).collect();
        let file = |ending_at: &mut [Vec<Row>], row: Row| {
            if let Some(last) = row.last() {
                ending_at[last].push(row);
            }
        };
        checks.rows.iter().for_each(|row| file(&mut ending_at, Row::Sparse(row.clone())));
        let (mut message_positions, mut rows) = (Vec::new(), Vec::new());
        while let Some(mut others) = ending_at.pop() {
            let position = ending_at.len();
            let Some(lightest) = (0..others.len()).min_by_key(|&at| others[at].weight()) else {
                message_positions.push(position);
                continue;
            };
            let pivot = others.swap_remove(lightest);
            others.into_iter().for_each(|row| file(&mut ending_at, row.plus(&pivot, position)));
            rows.push((position, pivot));
        }
        message_positions.reverse();
        rows.reverse();
        Self { length: checks.length, message_positions, rows, used: OnceLock::new() }
    }

    /// The positions that are 1 in some word. Each is so in half of all words, so random words
    /// find them all.
    pub fn used(&self) -> &[u64] {
        self.used.get_or_init(|| {
            let (mut used, mut message) = (packed::zeros(self.length), Bits::default());
            let mut random = Random::new(Key::new(0), Level::new());
            for _ in 0..PROBING_WORDS {
                random.fill_bits(&mut message, self.message_positions.len());
                used.iter_mut().zip(self.word(&message, 0)).for_each(|(used, it)| *used |= it);
            }
            used
        })
    }

    /// The word of the message at `at`.
    pub fn word(&self, messages: &Bits, at: usize) -> Vec<u64> {
        let mut word = packed::zeros(self.length);
        let mut set = |position: usize, bit: bool| {
            word[position / PIECE] |= u64::from(bit) << (position % PIECE);
        };
        (at..)
            .zip(&self.message_positions)
            .for_each(|(at, &position)| set(position, messages.bit(at)));
        for (position, row) in &self.rows {
            let bit = row.parity(&word);
            word[position / PIECE] |= u64::from(bit) << (position % PIECE);
        }
        word
    }
}
