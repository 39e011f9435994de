//! Exponential tilting of one count.

use crate::channel::tap_law::TapLaw;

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

/// The θ that moves the mean of a count to about `target`, given its parts, the variance of its
/// noise, and its moments with the noise.
pub(super) fn theta_for<Parts: Iterator<Item = TapLaw>>(
    parts: impl Fn() -> Parts,
    noise: f64,
    [mut mean, mut variance]: [f64; 2],
    target: f64,
) -> f64 {
    let mut theta = 0.0;
    // Newton's method, in steps short enough for a mean that grows exponentially.
    for _ in 0..30 {
        if variance <= 0.0 || (target - mean).powi(2) < 0.01 * variance {
            break;
        }
        let longest = libm::log(target.max(1.0) / (mean - theta * noise).max(1e-300)).max(1.0);
        theta =
            (theta + ((target - mean) / variance).clamp(-1.0, longest)).clamp(THETAS[0], THETAS[1]);
        (mean, variance) = (theta * noise, noise);
        let growth = libm::expm1(theta);
        for law in parts().map(|law| law.tilted(growth)) {
            (mean, variance) = (mean + law.mean(), variance + law.variance());
        }
    }
    theta
}
