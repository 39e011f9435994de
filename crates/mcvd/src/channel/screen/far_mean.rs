//! Far taps move a mean very little. They are bounded for every slot, and summed only for the few
//! that the bounds leave in doubt.

use std::ops::Range;

use fearless_simd::Level;

use super::kernel::{FIRST_TAPS, FURTHER_TAPS};
use crate::bits::Bits;
use crate::channel::history::HistorySum;
use crate::channel::staircase::{RunningOnes, Staircase};

/// What a step of the staircase may leave out, in standard deviations of a count, and the sum of far
/// taps that needs no staircase.
const STEP_TOLERANCE: f64 = 0.008;
const NEGLIGIBLE: f64 = 0.1;
/// A further table of the kernel costs as much as this many steps, and so does having any.
const TABLE_COST: usize = 8;
const MOST_TABLES: usize = 20;

/// Bounds on what the far taps add to the mean of a slot.
pub(super) struct FarMean {
    /// The taps that are not far.
    pub near: usize,
    staircase: Staircase,
    /// The staircase's unit is `unit` molecules, and 2^`exponent` units of the kernel.
    unit: f64,
    pub exponent: i32,
    /// The most by which the mean exceeds the staircase's sum.
    pub gap: f64,
}

impl FarMean {
    /// `scale` turns molecules into the kernel's units.
    pub fn new(means: &[f64], deviation: f64, scale: f64) -> Self {
        let from = |near: usize| {
            let (near, mut rest) = (near.min(means.len()), means.to_vec());
            rest[..near].fill(0.0);
            let exponent = (libm::ilogb(Staircase::finest_unit(&rest) * scale) + 1).max(-15);
            let unit = libm::scalbn(1.0 / scale, exponent);
            let is_negligible = rest.iter().sum::<f64>() < NEGLIGIBLE * deviation;
            let tolerance = if is_negligible { NEGLIGIBLE } else { STEP_TOLERANCE };
            let staircase = Staircase::take(&mut rest, unit, tolerance * deviation);
            Self { near, staircase, unit, exponent, gap: rest.iter().sum() }
        };
        let (nearest, near) = (from(FIRST_TAPS), |tables| FIRST_TAPS + tables * FURTHER_TAPS);
        let cost = |&tables: &usize| {
            let steps = nearest.staircase.steps_from(near(tables) + usize::from(tables > 0));
            TABLE_COST * (tables + steps.min(1)) + steps
        };
        match (0..MOST_TABLES).min_by_key(cost) {
            Some(tables @ 1..) => from(near(tables)),
            _ => nearest,
        }
    }

    pub fn has_steps(&self) -> bool {
        self.staircase.steps_from(0) > 0
    }

    /// As [`Staircase::fill`].
    pub fn fill(&self, level: Level, ones: &RunningOnes, slots: Range<usize>, sums: &mut Vec<u16>) {
        self.staircase.fill(level, ones, slots, sums);
    }

    #[inline(always)]
    pub fn bounds(&self, sum: u16) -> [f64; 2] {
        let least = f64::from(sum) * self.unit;
        [least, least + self.gap]
    }
}

/// A [`HistorySum`] whose far taps are bounded by what they add to the mean.
pub(super) struct BoundedSum<const N: usize> {
    near: HistorySum<N>,
    far: Option<(usize, HistorySum<N>)>,
    /// The least and the largest ratio of a far weight to its mean.
    ratios: [[f64; 2]; N],
}

impl<const N: usize> BoundedSum<N> {
    /// Each tap is its mean and its weights. Those of one sum have the same sign.
    pub fn new(
        taps: impl Iterator<Item = (f64, [f64; N])>,
        near: usize,
        constant: [f64; N],
    ) -> Self {
        let taps: Vec<_> = taps.collect();
        let sum = |taps: &[(f64, [f64; N])]| HistorySum::new(taps.iter().map(|tap| tap.1));
        let far = taps[near..].iter().filter(|(mean, _)| *mean > 0.0);
        let ratios = std::array::from_fn(|index| {
            let ratios = far.clone().map(|(mean, weights)| weights[index] / mean);
            [f64::min, f64::max].map(|pick| ratios.clone().reduce(pick).unwrap_or(0.0))
        });
        let far = (far.count() > 0).then(|| (near, sum(&taps[near..])));
        Self { near: sum(&taps[..near]).plus(constant), far, ratios }
    }

    /// The least and the most that each sum can be, given those of the far mean.
    #[inline(always)]
    pub fn bounds(&self, sent: &Bits, slot: usize, [least, most]: [f64; 2]) -> [[f64; 2]; N] {
        let near = self.near.at(sent, slot);
        std::array::from_fn(|index| {
            let [low, high] = self.ratios[index];
            let (below, above) = if low < 0.0 { (most, least) } else { (least, most) };
            [near[index] + low * below, near[index] + high * above]
        })
    }

    pub fn exactly(&self, sent: &Bits, slot: usize) -> [f64; N] {
        let far = self.far.as_ref().map_or([0.0; N], |(lag, far)| far.at(sent, slot - lag));
        let near = self.near.at(sent, slot);
        std::array::from_fn(|index| near[index] + far[index])
    }
}
