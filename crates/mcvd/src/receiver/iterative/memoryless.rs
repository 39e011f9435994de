//! The detector where each bit reaches one count alone: its odds are a ratio of two likelihoods.

use std::ops::Range;

use fearless_simd::{Level, dispatch};

use super::response::Response;
use super::window::Window;
use crate::code::soft::{LEAST_ODDS, MOST_ODDS};
use crate::lanes::Real;
use crate::receiver::soft::{Form, Likelihood};

/// Beyond the odds that a decoder takes.
const LARGEST_LOG_ODDS: f32 = 80.0;

/// The lag of the only tap, if there is but one.
pub(super) fn only_lag(response: &Response) -> Option<usize> {
    let lag = response.taps.len() - 1;
    response.taps[..lag].iter().all(|[mean, _]| *mean == 0.0).then_some(lag)
}

pub(super) fn detect(level: Level, response: &Response, window: &mut Window, slots: Range<usize>) {
    let lag = response.taps.len() - 1;
    let counts = (&window.counts[slots.start + lag..], &window.steady[slots.start + lag..]);
    let (likelihood, tap, odds) =
        (response.likelihood, response.taps[lag], &mut window.evidence[slots]);
    // With the form a constant, the compiler puts slots side by side.
    dispatch!(level, _ => match likelihood.form {
        Form::Gaussian => fill(likelihood.of_form(Form::Gaussian), tap, counts, odds),
        Form::Whole => fill(likelihood.of_form(Form::Whole), tap, counts, odds),
        Form::NearlyWhole | Form::Blurred => fill(likelihood, tap, counts, odds),
    });
}

#[inline(always)]
fn fill(
    likelihood: Likelihood,
    [mean, variance]: [f32; 2],
    counts: (&[f64], &[f32]),
    odds: &mut [f32],
) {
    for ((odds, &count), &steady) in odds.iter_mut().zip(counts.0).zip(counts.1) {
        let observed = likelihood.observe(if count.is_nan() { 0.0 } else { count });
        let zero = likelihood.metrics(&observed, steady, steady, false);
        let one = likelihood.metrics(&observed, steady + mean, steady + variance, false);
        let ratio = (one - zero).within(-LARGEST_LOG_ODDS, LARGEST_LOG_ODDS).exp_minus();
        *odds = if count.is_nan() { 1.0 } else { ratio.within(LEAST_ODDS, MOST_ODDS) };
    }
}
