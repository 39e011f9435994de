//! The search for the best input. The bounds are found afterwards, on other samples, so an input
//! that is not quite the best still has its true rate.
//!
//! The density is the top of a parabola in its log odds. A chain then climbs the gradient, at that
//! density: the log odds of a 1 in each state move by how much more information follows a 1 than a
//! 0 there. On a channel without memory, that is the Blahut–Arimoto step.

use std::ops::ControlFlow::{Break, Continue};

use super::bounds::{SEARCH_EFFORT, rough};
use super::medium::{Medium, Pulse};
use super::source::{Source, log_odds, logistic};
use super::trial::Trial;
use crate::execution::control::Control;
use crate::key::Key;

/// In log odds: the step of the search for a density, and its range.
const STRIDE: f64 = 0.5;
const RANGE: [f64; 2] = [-9.0, 1.5];
/// Half the interval of each rate in that search, as a share of it.
const TOLERANCE: f64 = 0.02;
/// Steps of a climb. The later ones shrink, which averages their noise.
const STEPS: u32 = 10;
const BLOCK_SLOTS: usize = 8192;
/// Ones in the sample of one step, for a chain of order 0. It doubles with every two orders.
const ONES: f64 = 6000.0;
/// A state that has seen each bit so often moves at half the pace.
const FEW_VISITS: f64 = 50.0;

/// The source and its molecules for a 1. A search that is halted gives what it has.
pub(super) fn chain(
    medium: &Medium,
    pulse: Pulse,
    order: usize,
    density: Option<f64>,
    control: &Control,
) -> (Source, u64) {
    let (mut tilts, key) = (vec![0.0; 1 << order], medium.key.with(u64::MAX));
    let best = |tilts: &[f64], from: f64, key: Key| {
        let tolerance = |rate: f64| TOLERANCE * rate;
        pulse.exactly(
            best_density(medium, pulse, tilts, from, &tolerance, key, control).unwrap_or(from),
        )
    };
    let mut sent = match density {
        Some(density) => (pulse.molecules(density), density),
        None => best(&[0.0], 0.5, key),
    };
    if order > 0 {
        climb(medium, sent, &mut tilts, key.with(1), control);
        if density.is_none() {
            sent = best(&tilts, sent.1, key.with(2));
        }
        climb(medium, sent, &mut tilts, key.with(3), control);
    }
    (Source::tilted(&tilts, sent.1), sent.0)
}

/// The lower bound near this density, roughly. `None` if halted.
pub(super) fn rate(
    medium: &Medium,
    (pulse, tilts, density): (Pulse, &[f64], f64),
    tolerance: &(dyn Fn(f64) -> f64 + Sync),
    key: Key,
    control: &Control,
) -> Option<f64> {
    control.proceed()?;
    let (molecules, density) = pulse.exactly(density);
    let source = Source::tilted(tilts, density);
    rough(&Trial::new(medium, &source, molecules, control.level), tolerance, key, control)
}

/// `None` if halted.
pub(super) fn best_density(
    medium: &Medium,
    pulse: Pulse,
    tilts: &[f64],
    from: f64,
    tolerance: &(dyn Fn(f64) -> f64 + Sync),
    key: Key,
    control: &Control,
) -> Option<f64> {
    let at = |odds: f64| rate(medium, (pulse, tilts, logistic(odds)), tolerance, key, control);
    let mut middle = log_odds(pulse.exactly(from).1);
    let mut rates = [at(middle - STRIDE)?, at(middle)?, at(middle + STRIDE)?];
    while rates[0] > rates[1].max(rates[2]) && middle > RANGE[0] {
        middle -= STRIDE;
        rates = [at(middle - STRIDE)?, rates[0], rates[1]];
    }
    while rates[2] > rates[1].max(rates[0]) && middle < RANGE[1] {
        middle += STRIDE;
        rates = [rates[1], rates[2], at(middle + STRIDE)?];
    }
    let bend = 2.0 * rates[1] - rates[0] - rates[2];
    let offset = if bend > 0.0 { 0.5 * (rates[2] - rates[0]) / bend } else { 0.0 };
    Some(logistic(middle + STRIDE * offset.clamp(-1.0, 1.0)))
}

/// For each state and bit: the visits, and the information that followed them.
type Returns = Vec<[[f64; 2]; 2]>;

fn climb(
    medium: &Medium,
    (molecules, density): (u64, f64),
    tilts: &mut [f64],
    key: Key,
    control: &Control,
) {
    let sum = |power: i32| medium.taps().iter().map(|tap| tap.powi(power)).sum::<f64>();
    let pulse_width = sum(1) * sum(1) / sum(2).max(f64::MIN_POSITIVE);
    let horizon = (2.0 * pulse_width).clamp(2.0, 64.0) as usize + 2 * tilts.len().ilog2() as usize;
    let slots = ONES * (tilts.len() as f64).sqrt() / density.min(1.0 - density);
    let blocks = (slots as u64).div_ceil(BLOCK_SLOTS as u64).min(32);
    for step in 0..STEPS {
        let source = Source::tilted(tilts, density);
        let trial = Trial::new(medium, &source, molecules, control.level);
        let Some((returns, rate)) = sample(&trial, horizon, blocks, key.with(step.into()), control)
        else {
            return;
        };
        let pace = (source.entropy / rate).clamp(1.0, 4.0) * (3.0 / f64::from(step + 1)).min(1.0);
        let gain =
            |[zero, one]: &[[f64; 2]; 2]| one[1] / one[0].max(1.0) - zero[1] / zero[0].max(1.0);
        let trust =
            |[zero, one]: &[[f64; 2]; 2]| 1.0 - FEW_VISITS / (zero[0].min(one[0]) + FEW_VISITS);
        // Ones have the price at which the step leaves the density as it is.
        let extra = source.extra_ones(horizon);
        let (mut paid, mut bought) = (0.0, f64::MIN_POSITIVE);
        for (at, (state, share)) in source.states.iter().zip(&source.starts).enumerate() {
            let weight = share * state.one * (1.0 - state.one) * trust(&returns[at]) * extra[at];
            (paid, bought) = (paid + weight * gain(&returns[at]), bought + weight * extra[at]);
        }
        for ((tilt, seen), extra) in tilts.iter_mut().zip(&returns).zip(extra) {
            *tilt += (pace * trust(seen) * (gain(seen) - paid / bought * extra)).clamp(-1.0, 1.0);
        }
    }
}

/// The returns over `horizon` slots, and the rate. `None` if halted.
fn sample(
    trial: &Trial,
    horizon: usize,
    blocks: u64,
    key: Key,
    control: &Control,
) -> Option<(Returns, f64)> {
    control.proceed()?;
    let response = trial.response(SEARCH_EFFORT);
    let (mut returns, mut rate) = (vec![[[0.0; 2]; 2]; trial.source.states.len()], 0.0);
    let work = |index, (): &mut ()| {
        let mut terms = Vec::new();
        let record = |term| terms.push(term);
        let sums =
            trial.lower(&response, BLOCK_SLOTS, key.with(index), &|| control.go_on(), record)?;
        Some((terms, sums))
    };
    let stop = control.in_order(blocks, work, |block| {
        let Some((terms, sums)) = block else { return Break(control.reason()) };
        rate += sums.lower / (sums.slots * blocks) as f64;
        for ahead in terms.windows(horizon) {
            if let Some((state, bit)) = ahead[0].0 {
                let [visits, sum] = &mut returns[state as usize][usize::from(bit)];
                *visits += 1.0;
                *sum += ahead.iter().map(|term| term.1).sum::<f64>();
            }
        }
        Continue(())
    });
    stop.is_none().then_some((returns, rate))
}
