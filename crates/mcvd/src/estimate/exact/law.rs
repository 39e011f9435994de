//! What the exact method needs of a count model.

use crate::channel::tap_law::TapLaw;
use crate::estimate::diagram::Flip;

/// The arithmetic of one slot's count, which is the sum of a known near part and a far part that
/// is known only to come from a set of histories.
pub(super) trait Law: Sync {
    /// The count from some known releases.
    type Part: Send + Sync;
    /// The count from a set of histories.
    type Far: Send + Sync;
    /// A near part and the noise, set against a threshold.
    type Near;

    fn part(&self, releases: impl Iterator<Item = TapLaw>) -> Self::Part;

    fn join(&self, first: &Self::Part, second: &Self::Part) -> Self::Part;

    /// The empty history.
    fn silence(&self) -> Self::Far;

    /// The union of sets, each with a part added. Their shares sum to 1.
    fn merge(&self, members: &[(f64, &Self::Far, &Self::Part)]) -> Self::Far;

    /// The largest far count that [`Self::near`] must prepare for.
    fn extent(&self, far: &Self::Far) -> u64;

    fn near(&self, part: &Self::Part, threshold: f64, sent: bool, extent: u64) -> Self::Near;

    /// As `flip(..).probability`, but quicker.
    fn probability(&self, near: &Self::Near, far: &Self::Far) -> f64;

    fn flip(&self, near: &Self::Near, far: &Self::Far) -> Flip;

    /// Numbers that a count of about this mean takes to store.
    fn width(&self, mean: f64) -> usize;

    /// Bounds what the probability of a flip loses to cut tails and to underflow.
    fn slack(&self) -> f64;
}
