//! Exponential tilting of one count.

/// Below the first, a count is all but surely 0. The second is far from overflow.
pub(super) const THETAS: [f64; 2] = [-12.0, 200.0];

/// A change to the distribution of one slot's count.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tilt {
    pub slot: usize,
    /// The probabilities are multiplied by e^(θ · count).
    pub theta: f64,
    /// The factor on the variance of a Gaussian count.
    pub stretch: f64,
}
