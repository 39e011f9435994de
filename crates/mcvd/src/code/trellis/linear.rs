//! Paths through a linear block code.
//!
//! In reduced form, a generator row starts at each position of the leftmost information set, and is
//! 0 at all others. A path that takes a 1 there adds that row, and every other position follows. So
//! two paths go on alike if they owe the same parity bits: that is Wolf's syndrome trellis.

use super::Node;
use crate::bits::Bits;
use crate::code::linear::echelon::Echelon;
use crate::code::packed;
use crate::code::scheme::Scheme;
use crate::halt::Proceed;

/// By position, the row that starts there. `None` if halted.
pub(super) fn rows(scheme: &dyn Scheme, proceed: Proceed) -> Option<Vec<Option<Vec<u64>>>> {
    let (mut reduced, mut rows) = (Echelon::default(), vec![None; scheme.length()]);
    for bit in 0..scheme.message_bits() {
        proceed()?;
        let (mut message, mut word) = (Bits::zeros(scheme.message_bits()), Bits::default());
        message.flip_if(bit, true);
        scheme.encode(0, &message, 0, &mut word);
        reduced
            .insert(packed::read(&word, 0, word.len()).collect(), |row| packed::ones(row).next());
    }
    reduced.rows.into_iter().for_each(|(pivot, row)| rows[pivot] = Some(row));
    Some(rows)
}

/// A node holds the parity bits that are still to come, the next one lowest.
pub(super) struct Syndromes {
    /// By position, what a 1 adds to them where there is a choice.
    added: Vec<Option<Node>>,
}

impl Syndromes {
    /// `None` if the parity bits are more than a node holds.
    pub fn new(rows: &[Option<Vec<u64>>]) -> Option<Self> {
        let parities: Vec<_> = (0..rows.len()).filter(|&at| rows[at].is_none()).collect();
        let added = |(position, row): (usize, &Option<Vec<u64>>)| {
            let later = parities.iter().rev().filter(|&&at| at > position);
            row.as_ref()
                .map(|row| later.fold(0, |node, &at| node << 1 | Node::from(packed::bit(row, at))))
        };
        (parities.len() <= Node::BITS as usize)
            .then(|| Self { added: rows.iter().enumerate().map(added).collect() })
    }

    #[inline(always)]
    pub fn branches(&self, node: Node, position: usize) -> [Option<Node>; 2] {
        match self.added[position] {
            Some(added) => [Some(node), Some(node ^ added)],
            None => [0, 1].map(|bit| (node & 1 == bit).then_some(node >> 1)),
        }
    }
}
