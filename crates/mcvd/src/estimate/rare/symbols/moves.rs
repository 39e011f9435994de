//! Metropolis moves among the words of a long code.
//!
//! A change to one message bit draws all parity bits anew, so a chain could never keep a risky
//! pattern that lies among them. Here any stretch of sent bits is changed, and a run of symbols
//! elsewhere in the word takes the part of the parity. A move adds a codeword, so it undoes itself.

use std::cmp::Ordering;
use std::ops::Range;

use crate::bits::{Bits, mask, pieces};
use crate::code::scheme::BoundedDistance;
use crate::random::Random;
use crate::receiver::Layout;

pub(super) struct Moves<'a> {
    pub code: &'a dyn BoundedDistance,
    pub layout: Layout,
    /// The slots before a word and after it that reach it.
    pub reach: [usize; 2],
}

/// From 1 to `most`, with each doubling about as likely as the next.
fn any_scale(most: usize, random: &mut Random) -> usize {
    let scale = 1 << random.below(most.next_power_of_two().ilog2() as usize + 1);
    1 + random.below(most.min(scale))
}

impl Moves<'_> {
    /// Changes a few bits about the given position in the word `focus`, or any stretch in reach.
    pub fn make(
        &self,
        messages: &mut Bits,
        focus: usize,
        about: Option<usize>,
        random: &mut Random,
    ) {
        // Slots are counted without the gaps between words.
        let (length, [before, after]) = (self.layout.length, self.reach);
        let words = messages.len() / self.layout.message_bits;
        let start = (focus * length).saturating_sub(before);
        let end = ((focus + 1) * length + after).min(words * length);
        let is_short = about.is_some() || random.below(3) == 0;
        let width = any_scale(if is_short { 4 } else { 2 * (end - start) }, random);
        let last = match about {
            Some(position) if random.below(4) == 0 => {
                focus * length + position + any_scale(16 + after, random)
            }
            Some(position) => {
                (focus * length + position + 1).saturating_sub(any_scale(before + 1, random))
            }
            None => start + random.below(end - start + width - 1),
        };
        let slots = (last + 1).saturating_sub(width).max(start)..(last + 1).min(end);
        // Runs of ones and runs of zeros are both risky, and only inverting leads between them.
        let inverts = width == 1 || random.below(3) == 0;
        for word in slots.start / length..slots.end.div_ceil(length) {
            let own = |slot: usize| slot.saturating_sub(word * length).min(length);
            let changed = own(slots.start)..own(slots.end);
            let mut change = Bits::zeros(length);
            for (offset, width) in pieces(changed.len()) {
                let bits = if inverts { u64::MAX } else { random.word() };
                change.xor(changed.start + offset, bits & mask(width));
            }
            let message_bits = self.layout.message_bits;
            let first = self.parity_symbol(word.cmp(&focus), changed, random);
            if first * self.code.symbol_bits() < message_bits {
                self.code.complete(&mut change, first);
            }
            for (offset, width) in pieces(message_bits) {
                messages.xor(word * message_bits + offset, change.get(offset, width));
            }
        }
    }

    /// The first of the symbols that are drawn anew: mostly those far from the focus or the change.
    fn parity_symbol(&self, side: Ordering, changed: Range<usize>, random: &mut Random) -> usize {
        let last = self.layout.message_bits / self.code.symbol_bits();
        let is_late = match side {
            Ordering::Equal if random.below(6) == 0 => return random.below(last + 1),
            Ordering::Equal => {
                (changed.start + changed.end <= self.layout.length) != (random.below(10) == 0)
            }
            side => side.is_gt(),
        };
        if is_late { last } else { 0 }
    }
}
