//! A stretch of the stream as the iterative receiver sees it. Every array is by slot, and a count
//! stands at the slot of the bit that reaches it through the first tap.

use std::ops::Range;

#[derive(Default)]
pub(super) struct Window {
    /// Not a number where the receiver has no count.
    pub counts: Vec<f64>,
    /// The mean count that the background and the farthest taps bring.
    pub steady: Vec<f32>,
    /// The odds of a 1 by the code, and by the counts.
    pub prior: Vec<f32>,
    pub evidence: Vec<f32>,
    /// The probability of a 1, by all that is known.
    pub belief: Vec<f32>,
}

impl Window {
    /// Joins the two odds of each slot.
    pub fn update_beliefs(&mut self, slots: Range<usize>) {
        let odds = self.prior[slots.clone()].iter().zip(&self.evidence[slots.clone()]);
        for (belief, (prior, evidence)) in self.belief[slots].iter_mut().zip(odds) {
            *belief = 1.0 - 1.0 / (1.0 + prior * evidence);
        }
    }
}
