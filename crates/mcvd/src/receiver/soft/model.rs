//! What a receiver that weighs the counts knows: the code, and the channel that it believes in.

use super::expected::{Expected, Moments};
use super::likelihood::Likelihood;
use super::tree::CodeTree;
use crate::receiver::{Layout, Transmission};

pub(super) struct LinkModel {
    pub layout: Layout,
    pub tree: CodeTree,
    pub has_state: bool,
    /// The bit of a slot is weighed by the count this many slots later: the first that it reaches.
    pub delay: isize,
    /// For that count, by the slot of the bit.
    pub expected: Expected,
    /// A word that is decided alone ends with the counts that the next word reaches back to. This
    /// is what that word adds to each, on average.
    pub unknown: Vec<Moments>,
    pub decides_alone: bool,
    pub likelihood: Likelihood,
}

impl LinkModel {
    /// The counts before a word's first that its bits reach.
    pub fn early(&self) -> usize {
        self.delay.min(0).unsigned_abs()
    }

    /// Whether the receiver has a count for the bit that lies so far from a word's first.
    #[inline(always)]
    pub fn is_heard(&self, offset: usize) -> bool {
        let (counted, Layout { length, stride, .. }) = (offset as isize + self.delay, self.layout);
        match self.decides_alone {
            true => (0..length as isize).contains(&counted),
            false => stride == length || (counted.rem_euclid(stride as isize) as usize) < length,
        }
    }

    pub fn message(&self, truth: &Transmission, word: usize) -> u32 {
        truth.messages.get(word * self.layout.message_bits, self.layout.message_bits) as u32
    }

    /// The encoder's state before a word.
    pub fn state_at(&self, truth: &Transmission, word: usize) -> u32 {
        let earlier = 0..if self.has_state { word } else { 0 };
        earlier.fold(0, |state, word| self.tree.after(state, self.message(truth, word)))
    }
}
