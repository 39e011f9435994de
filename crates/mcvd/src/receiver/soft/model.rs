//! What a receiver that weighs the counts knows: the code, and the channel that it believes in.

use super::expected::Expected;
use super::likelihood::Likelihood;
use super::tree::CodeTree;
use crate::receiver::{Layout, Transmission};

pub(super) struct LinkModel {
    pub layout: Layout,
    pub tree: CodeTree,
    pub has_state: bool,
    /// The bit of a slot is weighed by the count this many slots later.
    pub delay: usize,
    /// For that later count, by the slot of the bit.
    pub expected: Expected,
    pub likelihood: Likelihood,
}

impl LinkModel {
    pub fn message(&self, truth: &Transmission, word: usize) -> u32 {
        truth.messages.get(word * self.layout.message_bits, self.layout.message_bits) as u32
    }

    /// The encoder's state before a word.
    pub fn state_at(&self, truth: &Transmission, word: usize) -> u32 {
        let earlier = 0..if self.has_state { word } else { 0 };
        earlier.fold(0, |state, word| self.tree.after(state, self.message(truth, word)))
    }
}
