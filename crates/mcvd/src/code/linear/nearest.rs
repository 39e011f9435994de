//! The decoder of a linear code that gives a nearest word: by its syndrome where the checks are
//! few, and by a search of all words where the message bits are.

use super::cosets::Cosets;
use super::echelon::Echelon;
use super::matrix::Matrix;
use super::walsh;
use crate::bits::{Bits, PIECE, reverse};
use crate::code::packed;
use crate::limits::{CODE_LENGTH, LINEAR_BITS};

pub(super) struct Nearest {
    length: usize,
    message_bits: usize,
    /// The generator's columns, the first row highest; none if the words are too many to search.
    columns: Vec<u32>,
    syndromes: Option<Syndromes>,
}

struct Syndromes {
    /// From a word to its syndrome, and from a codeword to its message.
    checks: Matrix,
    inverse: Matrix,
    cosets: Cosets,
}

impl Syndromes {
    /// `reduced` is as [`Reading::of_generator`](super::reading::Reading::of_generator) takes it.
    fn new(reduced: &Echelon, length: usize) -> Self {
        let (free, width) = (reduced.free_positions(length), length.div_ceil(PIECE));
        let mut columns = vec![0; length];
        let mut inverse = vec![packed::zeros(reduced.rank()); length];
        free.iter().enumerate().for_each(|(check, &position)| columns[position] = 1 << check);
        for (pivot, row) in &reduced.rows {
            let bits = free.iter().rev().map(|&position| u32::from(packed::bit(row, position)));
            columns[*pivot] = bits.fold(0, |column, bit| column << 1 | bit);
            inverse[*pivot].copy_from_slice(&row[width..]);
        }
        let checks: Vec<_> = columns.iter().map(|&column| vec![column.into()]).collect();
        let cosets = Cosets::new(columns, free.len());
        Self { checks: Matrix::new(&checks), inverse: Matrix::new(&inverse), cosets }
    }
}

impl Nearest {
    pub fn reaches(length: usize, message_bits: usize) -> bool {
        message_bits <= LINEAR_BITS
            || (length - message_bits <= LINEAR_BITS && length <= CODE_LENGTH)
    }

    /// `reduced` is as [`Syndromes::new`] takes it.
    pub fn new(generator: &[Vec<u64>], reduced: &Echelon, length: usize) -> Self {
        let message_bits = generator.len();
        let column =
            |at| generator.iter().fold(0, |sum, row| sum << 1 | u32::from(packed::bit(row, at)));
        let columns = (0..length).filter(|_| message_bits <= LINEAR_BITS).map(column).collect();
        // The table of syndromes is worth making if it costs no more than a few thousand searches.
        let has_few_checks = length - message_bits <= LINEAR_BITS.min(message_bits + 6);
        let syndromes = has_few_checks.then(|| Syndromes::new(reduced, length));
        Self { length, message_bits, columns, syndromes }
    }

    /// Whether a tie goes to the lowest message value. Otherwise it goes to the earliest flips.
    pub fn prefers_low_messages(&self) -> bool {
        !self.columns.is_empty()
    }

    pub fn distance(&self) -> usize {
        if let Some(syndromes) = &self.syndromes {
            return syndromes.cosets.distance;
        }
        let (_, correlation) = walsh::best_word(&self.columns, self.message_bits, 1, |_| false);
        (self.length as isize - correlation) as usize / 2
    }

    /// Processor cycles for one word, roughly.
    pub fn work(&self) -> f64 {
        let transform =
            if self.syndromes.is_some() { 0 } else { self.message_bits << self.message_bits };
        (8 * self.length + transform / 2) as f64
    }

    pub fn decode(&self, received: &Bits, at: usize, messages: &mut Bits) {
        let message_bits = self.message_bits;
        let Some(Syndromes { checks, inverse, cosets }) = &self.syndromes else {
            return messages.push_value(self.search(received, at).into(), message_bits);
        };
        let syndrome = checks.first_piece(received, at) as u32;
        if !self.prefers_low_messages() {
            return inverse.with_product(received, at, |message| {
                cosets.leader(syndrome).for_each(|flip| packed::add(message, inverse.row(flip)));
                packed::append(message, message_bits, messages);
            });
        }
        let value = reverse(inverse.first_piece(received, at), message_bits);
        let change = |flip| reverse(inverse.row(flip)[0], message_bits);
        // Ties can be as many as the words, and a search of those is then quicker.
        let lowest = cosets.lowest(syndrome, value, &change, (1 << message_bits) / 16);
        messages
            .push_value(lowest.unwrap_or_else(|| self.search(received, at)).into(), message_bits);
    }

    fn search(&self, received: &Bits, at: usize) -> u64 {
        let bit = |position| received.bit(at + position);
        walsh::best_word(&self.columns, self.message_bits, 0, bit).0
    }
}
