//! A short cut for a lone survivor, one of whose paths through a section is clearly the best.
//!
//! Poisson's metric obeys D(y, μ) ≥ 3 (y − μ)² / (2y + 4μ), with equality up to the third order in
//! y − μ, and that needs no logarithm. Only the path with the least such bound gets its true metric,
//! a slot to a lane. If every other path's bound is more than the margin above that, the whole step
//! would have kept this path alone.

use fearless_simd::{f32x16, mask32x16, prelude::*};

use super::likelihood::Likelihood;
use super::shape::Shape;
use crate::lanes::{LANES, least_lane};

/// In a shorter section the bounds save less than the true metric costs.
pub(super) const FEWEST_SLOTS: usize = 6;
/// Keeps the bound of an empty slot finite.
const LEAST_SUM: f32 = 1e-6;
/// Of the bounds, for their rounding and for that of the true metrics.
const TRUSTED_SHARE: f32 = 0.999;

/// The lane of the clear path and its metric, if there is one. `earlier` holds the means and the
/// variances that the survivor's own bits add, and `counts` goes on past the section's `slots`.
#[inline(always)]
pub(super) fn path<S: Simd>(
    simd: S,
    likelihood: &Likelihood,
    (shape, slots): (&Shape, usize),
    earlier: &[[f32; LANES]; 2],
    counts: &[f32; LANES],
    margin: f32,
) -> Option<(usize, f32)> {
    let (all_counts, [means, variances]) = (f32x16::load_array_ref(simd, counts), earlier);
    let (means, variances) =
        (f32x16::load_array_ref(simd, means), f32x16::load_array_ref(simd, variances));
    let (misses, sums) =
        ((means - all_counts).to_array(), (means + all_counts * 0.5 + LEAST_SUM).to_array());
    let mut bounds = shape.metrics.load(simd);
    for (([own, _], miss), sum) in shape.moments[..slots].iter().zip(misses).zip(sums) {
        let (miss, sum) = (own.load(simd) + miss, own.load(simd) + sum);
        bounds += miss * miss / sum;
    }
    let lane = least_lane(bounds);

    let [own_means, own_variances] = &shape.by_path[lane];
    let metrics = likelihood.of_whole_counts(
        all_counts,
        means + own_means.load(simd),
        variances + own_variances.load(simd),
    );
    let in_section = mask32x16::from_bitmask(simd, (1 << slots) - 1);
    let metric = in_section.select(metrics, f32x16::splat(simd, 0.0)).reduce_sum();
    let to_beat = metric + margin - likelihood.least_binomial_term() * slots as f32;
    let near = (bounds * (0.75 * TRUSTED_SHARE)).simd_le(to_beat).to_bitmask();
    (near & !(1 << lane) == 0).then_some((lane, metric))
}
