//! What a response is expected to be like: smooth, and fading with age.
//!
//! This lets a short pilot teach a long response. How large, smooth and lasting it is comes from
//! the recording, by the highest marginal likelihood.

use libm::{exp2, log};

use super::linear::{Triangle, descend};
use super::response::{PAIR_TERMS, PULSE_TERMS, TERMS, age_of_term};

/// The spline's terms, the bend, and the readings.
pub(super) const COLUMNS: usize = TERMS + 2;
/// The expected size of the bend.
const BEND: f64 = 0.15;

/// In powers of two: the pulse's size, its lifetime, its smoothness, and the second pulse's share.
#[derive(Clone, Copy)]
pub(super) struct Prior([i32; 4]);

const BOUNDS: [(i32, i32); 4] = [(-6, 6), (-1, 5), (0, 4), (-8, -1)];

pub(super) struct Solution {
    pub prior: Prior,
    /// Those of the spline, then the bend.
    pub weights: Vec<f64>,
    /// Minus the log of the marginal likelihood, but for a constant.
    pub cost: f64,
    /// The part of it that pays for the freedom of the weights.
    pub complexity: f64,
}

impl Prior {
    pub const START: Self = Self([0, 1, 0, -5]);

    /// Solves the least squares of `gram` for a signal that varies by about `amplitude`.
    pub fn solve(self, gram: &Triangle, amplitude: f64) -> Solution {
        let cost = |levels| Self(levels).factor(gram, amplitude).1;
        let prior = Self(descend(self.0, BOUNDS, cost).0);
        let (factor, cost) = prior.factor(gram, amplitude);
        let weights = factor.weights(COLUMNS - 1);
        Solution { prior, complexity: cost - misfit(gram, &weights) / 2.0, weights, cost }
    }

    fn factor(self, gram: &Triangle, amplitude: f64) -> (Triangle, f64) {
        let [size, lifetime, smoothness, pair_share] = self.0.map(|level| exp2(level.into()));
        let pole = 1.0 - 0.7 / smoothness;
        let squared = pole * pole;
        let innovation = ((1.0 - squared).powi(3) / (1.0 + squared)).sqrt();
        let mut matrix = gram.clone();
        let mut cost = 0.0;
        let pulses = [(0, PULSE_TERMS, 1.0), (PULSE_TERMS, PAIR_TERMS, pair_share)];
        for (first, terms, share) in pulses {
            // Each weight, over its envelope, follows the two before it.
            let mut inverses = [0.0; 3];
            for term in 0..terms {
                let fading = 1.0 + age_of_term(term) / lifetime;
                // A pulse may start with a leap.
                let leap = if term < 2 { 1.0 } else { innovation };
                let inverse = fading * fading / (amplitude * size * share);
                inverses = [inverses[1], inverses[2], inverse];
                let row = [squared * inverses[0], -2.0 * pole * inverses[1], inverse];
                let skipped = 2usize.saturating_sub(term);
                matrix.add_outer(first + term + skipped - 2, &row[skipped..], 1.0 / (leap * leap));
                cost -= log(inverse / leap);
            }
        }
        matrix.add_outer(TERMS, &[1.0 / BEND], 1.0);
        cost += log(BEND);
        let factor = matrix.factor();
        cost += (0..COLUMNS - 1).map(|column| log(factor.at(column, column))).sum::<f64>();
        cost += factor.unexplained(COLUMNS - 1) / 2.0;
        (factor, cost)
    }
}

/// The sum of squares that the weights leave.
fn misfit(gram: &Triangle, weights: &[f64]) -> f64 {
    let weight = |column: usize| weights.get(column).copied().unwrap_or(-1.0);
    let row_sum = |row: usize| {
        let before: f64 = (0..row).map(|column| gram.at(row, column) * weight(column)).sum();
        weight(row) * (2.0 * before + gram.at(row, row) * weight(row))
    };
    (0..COLUMNS).map(row_sum).sum()
}
