//! For tests: whether draws follow a distribution.

use super::pmf::Pmf;

/// Pearson's test at about four standard deviations, with neighbouring values pooled, and a test
/// of the mean.
#[track_caller]
pub(super) fn assert_fits(draws: impl Iterator<Item = u32>, pmf: &Pmf) {
    let mut seen = vec![0.0; pmf.probabilities.len()];
    draws.for_each(|draw| seen[(u64::from(draw) - pmf.start) as usize] += 1.0);
    let total: f64 = seen.iter().sum();
    let (mut pools, mut open) = (Vec::new(), [0.0; 2]);
    for (seen, probability) in seen.iter().zip(&pmf.probabilities) {
        open = [open[0] + seen, open[1] + total * probability];
        if open[1] >= 20.0 {
            pools.push(std::mem::take(&mut open));
        }
    }
    let last = pools.last_mut().expect("enough draws");
    *last = [last[0] + open[0], last[1] + open[1]];
    let score: f64 = pools.iter().map(|[seen, due]| (seen - due).powi(2) / due).sum();
    let freedom = pools.len() as f64 - 1.0;
    assert!(score < freedom + 4.0 * (2.0 * freedom).sqrt() + 8.0, "χ² {score} for {freedom}");

    let moment = |weights: &[f64], power| -> f64 {
        weights.iter().zip(0..).map(|(weight, value)| weight * f64::from(value).powi(power)).sum()
    };
    let (mean, found) = (moment(&pmf.probabilities, 1), moment(&seen, 1) / total);
    let error = ((moment(&pmf.probabilities, 2) - mean * mean) / total).sqrt();
    assert!((found - mean).abs() <= 4.5 * error, "a mean of {found} for {mean} ± {error}");
}
