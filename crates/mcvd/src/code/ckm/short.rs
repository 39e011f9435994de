//! Ranking in 128-bit integers, with the binomials looked up.

use std::hint::select_unpredictable;

use num_traits::ToPrimitive;

use super::{Classes, ParityList};
use crate::bits::{Bits, PIECE};

pub(super) struct Short {
    message_bits: usize,
    starts: Vec<u128>,
    /// A row for each position: how many ways to place w more ones put one of them here.
    /// Counts that overflow saturate, which leaves them above every rank.
    with_one: Vec<Vec<u128>>,
}

impl Short {
    pub fn new(classes: &Classes) -> Self {
        let starts: Vec<_> =
            classes.starts.iter().map(|start| start.to_u128().expect("below 2^K")).collect();
        let mut row = vec![0u128; starts.len()];
        row[1] = 1;
        let mut with_one = Vec::with_capacity(classes.parity_bits);
        for _ in 0..classes.parity_bits {
            with_one.push(row.clone());
            (1..row.len())
                .rev()
                .for_each(|ones| row[ones] = row[ones].saturating_add(row[ones - 1]));
        }
        with_one.reverse();
        Self { message_bits: classes.message_bits, starts, with_one }
    }

    /// Turns a message's value into its entry, 2^K − 1 − u, and back.
    fn mirror(&self, value: u128) -> u128 {
        (1 << self.message_bits) - 1 - value
    }
}

impl ParityList for Short {
    fn parity(&self, messages: &Bits, at: usize, sent: &mut Bits) -> usize {
        let entry = self.mirror(messages.value(at, self.message_bits));
        let weight = self.starts.partition_point(|&start| start <= entry) - 1;
        let (mut rank, mut ones) = (entry - self.starts[weight], weight);
        for rows in self.with_one.chunks(PIECE) {
            let mut piece = 0;
            for (position, row) in rows.iter().enumerate() {
                let (rest, one) = rank.overflowing_sub(row[ones]);
                rank = select_unpredictable(one, rank, rest);
                ones -= usize::from(one);
                piece |= u64::from(one) << position;
            }
            sent.push(piece, rows.len());
        }
        weight
    }

    fn message(&self, word: &Bits, at: usize, weight: usize, messages: &mut Bits) -> bool {
        let (mut entry, mut ones) = (self.starts[weight], weight);
        for (position, row) in self.with_one.iter().enumerate() {
            let one = word.bit(at + position);
            entry = entry.saturating_add(select_unpredictable(one, 0, row[ones]));
            ones -= usize::from(one);
        }
        if entry >> self.message_bits != 0 {
            return false;
        }
        messages.push_value(self.mirror(entry), self.message_bits);
        true
    }
}
