//! Which of the slots that may flip need a test.

use super::kernel::{BLOCK, TILE};

/// The frame of no suspect.
const NO_FRAME: u16 = u16::MAX;

/// The suspects of a tile.
pub(super) struct Suspects {
    /// 2^40 over the slots of a frame, rounded up.
    per_stride: u64,
    /// The flips in a frame that do no harm.
    harmless: usize,
    count: usize,
    offsets: Vec<u16>,
    frames: Vec<u16>,
    /// The frame that the tile's end cuts. Like frame 0, it may have more suspects elsewhere.
    last_frame: u16,
    /// The first suspect of each frame that has too many.
    crowds: Vec<u16>,
}

impl Suspects {
    pub fn new(stride: usize, harmless: usize) -> Self {
        let [offsets, frames, crowds] = [(); 3].map(|()| vec![0; TILE + harmless + 8]);
        let per_stride = (1u64 << 40).div_ceil(stride as u64);
        Self { per_stride, harmless, count: 0, offsets, frames, last_frame: 0, crowds }
    }

    /// From the masks of a tile.
    #[inline(always)]
    pub fn list(&mut self, masks: &[u64]) {
        let (mut count, offsets) = (0, self.offsets.as_mut_slice());
        for (block, &mask) in masks.iter().enumerate() {
            // Offsets are written in threes, whether or not they exist: a branch for each mispredicts.
            let (mut left, mut at) = (mask, count);
            count += mask.count_ones() as usize;
            loop {
                for offset in &mut offsets[at..at + 3] {
                    *offset = (block * BLOCK) as u16 + left.trailing_zeros() as u16;
                    left &= left.wrapping_sub(1);
                }
                at += 3;
                if left == 0 {
                    break;
                }
            }
        }
        self.count = count;
    }

    /// Keeps some, by their offsets.
    #[inline(always)]
    pub fn retain(&mut self, mut keeps: impl FnMut(usize) -> bool) {
        for index in 0..std::mem::take(&mut self.count) {
            let offset = self.offsets[index];
            self.offsets[self.count] = offset;
            self.count += usize::from(keeps(offset.into()));
        }
    }

    /// Finds their frames, in a tile of so many slots that starts `phase` slots into one.
    #[inline(always)]
    pub fn place(&mut self, slots: usize, phase: usize) {
        let (count, offsets) = (self.count, &self.offsets);
        if self.harmless > 0 {
            let frame = |offset: usize| (((phase + offset) as u64 * self.per_stride) >> 40) as u16;
            for (own, &offset) in self.frames[..count].iter_mut().zip(offsets) {
                *own = frame(offset.into());
            }
            self.frames[count..=count + self.harmless].fill(NO_FRAME);
            self.last_frame = frame(slots - 1);
        }
    }

    /// Asks whether suspects flip, by their offsets, until their frame is safe or has none left.
    #[inline(always)]
    pub fn test(&mut self, may_be_cut: bool, mut flips: impl FnMut(usize) -> bool) {
        let Self { harmless, count, last_frame, .. } = *self;
        if harmless == 0 {
            self.offsets[..count].iter().for_each(|&offset| _ = flips(offset.into()));
            return;
        }
        let is_cut = |frame: u16| may_be_cut & ((frame == 0) | (frame == last_frame));
        let (mut crowds, mut before) = (0, NO_FRAME);
        let pairs = self.frames[..count].iter().zip(&self.frames[harmless..]);
        for (index, (&frame, &later)) in (0..).zip(pairs) {
            self.crowds[crowds] = index;
            crowds += usize::from((frame != before) & ((frame == later) | is_cut(frame)));
            before = frame;
        }
        for &first in &self.crowds[..crowds] {
            let (mut index, frame) = (usize::from(first), self.frames[usize::from(first)]);
            let mut spare = if is_cut(frame) { 0 } else { harmless };
            while self.frames[index + spare] == frame {
                spare = spare.saturating_sub(usize::from(flips(self.offsets[index].into())));
                index += 1;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    #[test]
    fn no_flip_of_a_frame_with_too_many_is_left_out() {
        let mut random = Random::for_test(7);
        for (stride, harmless, phase) in
            [(1, 0, 0), (10, 1, 3), (10, 2, 9), (33, 3, 0), (5000, 700, 9)]
        {
            let masks = [(); 60].map(|()| random.word() & random.word());
            let flipped = masks.map(|mask| mask & random.word());
            let flips = |offset: usize| flipped[offset / BLOCK] >> (offset % BLOCK) & 1 == 1;
            let (mut suspects, mut tested) = (Suspects::new(stride, harmless), [false; TILE]);
            suspects.list(&masks);
            suspects.place(masks.len() * BLOCK, phase);
            suspects.test(true, |offset| {
                !std::mem::replace(&mut tested[offset], true) && flips(offset)
            });
            let offsets: Vec<_> = (0..masks.len() * BLOCK).collect();
            for frame in offsets.chunk_by(|a, b| (a + phase) / stride == (b + phase) / stride) {
                let flipping = frame.iter().filter(|&&offset| flips(offset));
                if frame.len() < stride || flipping.clone().count() > harmless {
                    assert!(flipping.into_iter().all(|&offset| tested[offset]));
                }
            }
        }
    }
}
