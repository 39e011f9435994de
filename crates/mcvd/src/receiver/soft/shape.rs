//! The bits of up to sixteen paths through a few slots, and what they add to the counts there.

use super::expected::Moments;
use super::interference::narrowed;
use crate::lanes::{LANES, Line};

/// The bits of a lane without a path.
pub(super) const NO_PATH: u32 = u32::MAX;

/// A path's bits to a lane, the first-sent lowest.
pub(super) type Paths = [u32; LANES];
pub(super) type FirstTaps = [[f32; 2]; LANES];

pub(super) fn first_taps(taps: &[Moments]) -> FirstTaps {
    std::array::from_fn(|lag| taps.get(lag).map_or([0.0; 2], |tap| tap.map(narrowed)))
}

#[derive(Clone, Default)]
pub(super) struct Shape {
    pub paths: Paths,
    /// 0, or infinite for a lane without a path.
    pub metrics: Line,
    /// By slot: the means and the variances.
    pub moments: [[Line; 2]; LANES],
    /// The same by path, a slot to a lane, in a shape that is tabulated.
    pub by_path: Vec<[Line; 2]>,
    slots: usize,
}

impl Shape {
    pub fn tabulated(paths: &Paths, slots: usize, taps: &FirstTaps) -> Self {
        let mut shape = Self::default();
        let moments = &shape.of(paths, slots, taps).moments;
        let line =
            |lane: usize, at: usize| Line(std::array::from_fn(|slot| moments[slot][at].0[lane]));
        shape.by_path = (0..LANES).map(|lane| [0, 1].map(|at| line(lane, at))).collect();
        shape
    }

    /// Becomes that of these paths, unless it is so already.
    #[inline(always)]
    pub fn of(&mut self, paths: &Paths, slots: usize, taps: &FirstTaps) -> &Self {
        let differing =
            paths.iter().zip(&self.paths).fold(0, |all, (one, other)| all | one ^ other);
        if differing == 0 && slots <= self.slots {
            return self;
        }
        (self.paths, self.slots) = (*paths, slots);
        self.moments[..slots].fill(Default::default());
        let mut used = 0;
        for (metric, &bits) in self.metrics.0.iter_mut().zip(paths) {
            *metric = if bits == NO_PATH { f32::INFINITY } else { 0.0 };
            used |= if bits == NO_PATH { 0 } else { bits };
        }
        for slot in (0..slots).filter(|slot| used >> slot & 1 == 1) {
            let mut released = [0.0; LANES];
            for (released, bits) in released.iter_mut().zip(paths) {
                *released = (bits >> slot & 1) as i32 as f32;
            }
            for (lines, tap) in self.moments[slot..slots].iter_mut().zip(taps) {
                for (line, moment) in lines.iter_mut().zip(tap) {
                    for (sum, bit) in line.0.iter_mut().zip(&released) {
                        *sum += bit * moment;
                    }
                }
            }
        }
        self
    }
}
