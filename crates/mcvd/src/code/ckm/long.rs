//! Ranking in long integers. Each binomial follows from the one before, so no triangle is stored.

use super::limbs::{Divisor, Limbs};
use super::{Classes, ParityList};
use crate::bits::{Bits, mask, pieces, reverse};

pub(super) struct Long {
    message_bits: usize,
    starts: Vec<Limbs>,
    ones: Vec<Limbs>,
    /// For each position, the number of later ones.
    later: Vec<Divisor>,
}

impl Long {
    pub fn new(classes: &Classes) -> Self {
        Self {
            message_bits: classes.message_bits,
            starts: classes.starts.iter().map(Limbs::from).collect(),
            ones: classes.ones.iter().map(Limbs::from).collect(),
            later: (0..classes.parity_bits).rev().map(|later| Divisor::new(later.max(1))).collect(),
        }
    }

    /// Walks a word of the given weight. `is_one` gets each position, and how many of the words
    /// that agree so far have a 1 there.
    fn walk(&self, weight: usize, mut is_one: impl FnMut(usize, &Limbs) -> bool) {
        let (mut with_one, mut ones) = (self.ones[weight].clone(), weight);
        for (position, later) in self.later.iter().enumerate() {
            if ones == 0 {
                break;
            }
            let one = is_one(position, &with_one);
            let factor = if one { ones - 1 } else { self.later.len() - position - ones };
            with_one.scale(factor as u64, later);
            ones -= usize::from(one);
        }
    }
}

impl ParityList for Long {
    fn parity(&self, messages: &Bits, at: usize, sent: &mut Bits) -> usize {
        let mut rank = Limbs::from_pieces(
            self.message_bits,
            pieces(self.message_bits).map(|(offset, width)| {
                let value = reverse(messages.get(at + offset, width), width);
                (self.message_bits - offset - width, value ^ mask(width))
            }),
        );
        let weight = self.starts.partition_point(|start| !rank.is_below(start)) - 1;
        rank.subtract(&self.starts[weight]);
        let start = sent.len();
        sent.resize(start + self.later.len());
        self.walk(weight, |position, with_one| {
            let one = rank.is_below(with_one);
            if !one {
                rank.subtract(with_one);
            }
            sent.flip_if(start + position, one);
            one
        });
        weight
    }

    fn message(&self, word: &Bits, at: usize, weight: usize, messages: &mut Bits) -> bool {
        let mut entry = self.starts[weight].clone();
        self.walk(weight, |position, with_one| {
            let one = word.bit(at + position);
            if !one {
                entry.add(with_one);
            }
            one
        });
        if entry.width() > self.message_bits {
            return false;
        }
        for (offset, width) in pieces(self.message_bits) {
            let value = !entry.bits_from(self.message_bits - offset - width) & mask(width);
            messages.push(reverse(value, width), width);
        }
        true
    }
}
