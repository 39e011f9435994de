//! What a receiver that weighs the counts knows: the code, and the channel that it believes in.

use std::borrow::Cow;
use std::ops::Range;

use super::expected::{Expected, Moments, plus};
use super::interference::Interference;
use super::likelihood::Likelihood;
use super::sections::Sections;
use crate::bits::Bits;
use crate::code::trellis::{Node, Trellis};
use crate::receiver::{Layout, Transmission};

pub(super) struct LinkModel {
    pub layout: Layout,
    pub trellis: Trellis,
    pub sections: Sections,
    /// The bit of a slot is weighed by the count this many slots later: the first that it reaches.
    pub delay: isize,
    /// For that count, by the slot of the bit.
    pub expected: Expected,
    /// The same, for the searches.
    pub interference: Interference,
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

    /// Of these whole frames of a path, which are one if words are decided alone. The counts come
    /// with the slot of the first.
    pub fn metric(
        &self,
        sent: &Bits,
        mut slots: Range<usize>,
        (counts, first): (&[f64], usize),
    ) -> f64 {
        let Self { likelihood, expected, layout, .. } = self;
        let mut own = Cow::Borrowed(sent);
        if self.decides_alone {
            slots.end = slots.start + layout.length + self.early();
            own.to_mut().resize(slots.start + layout.length);
            own.to_mut().resize(slots.end);
        }
        let of_slot = |(offset, slot): (usize, usize)| {
            let counted = slot.checked_add_signed(self.delay)?.checked_sub(first)?;
            let count = counts.get(counted).filter(|_| self.is_heard(offset))?;
            let later = offset.checked_sub(layout.length).filter(|_| self.decides_alone);
            let moments =
                plus(expected.at(&own, slot), later.map_or([0.0; 2], |at| self.unknown[at]));
            Some(likelihood.metric(&likelihood.observe(*count), moments))
        };
        slots.enumerate().filter_map(of_slot).sum()
    }

    /// The encoder's state before a word.
    pub fn state_at(&self, truth: &Transmission, word: usize) -> Node {
        self.trellis.state_after(0, &truth.messages, word)
    }
}
