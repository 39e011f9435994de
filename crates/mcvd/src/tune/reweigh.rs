//! Finds a threshold where errors are too rare to count.
//!
//! A run of the rare-event method returns the failures that make up the BER at its threshold, each
//! with the flips that caused it. How the probability of those flips changes with the threshold is
//! known, so the runs so far predict the BER as a smooth curve. The next run goes to its low point.

use super::minimise::{Domain, Valley};
use crate::code::decoder::WordDecoder;
use crate::estimate::rare::{Failure, Rare, log_sum};
use crate::execution::control::Control;
use crate::key::Key;

const MOST_RUNS: usize = 16;
/// Runs of the rare-event method that make one run here.
const RUNS_AT_EACH: u64 = 3;
/// The search ends when this many runs lie within a step of the low point.
const CLOSE_RUNS: usize = 3;

struct Probe {
    shift: f64,
    log_ber: f64,
    failures: Vec<Failure>,
}

/// The common shift of `offsets` that has the least BER, and ln of that BER.
pub(super) fn best_shift(
    rare: &Rare,
    decoder: &WordDecoder,
    offsets: &[f64],
    (domain, start, step): (Domain, f64, f64),
    key: Key,
    control: &Control,
) -> (f64, f64) {
    let (mut runs, mut best, mut reach) = (Vec::<Probe>::new(), (start, 0.0), 2.0 * step);
    while runs.len() < MOST_RUNS {
        let shift = best.0;
        let levels: Vec<_> = offsets.iter().map(|offset| offset + shift).collect();
        let Some(failures) =
            rare.failures(&levels, decoder, RUNS_AT_EACH, key.with(runs.len() as u64), control)
        else {
            break;
        };
        let log_ber = log_sum(failures.iter().map(|failure| failure.log_part));
        if !log_ber.is_finite() {
            break;
        }
        runs.push(Probe { shift, log_ber, failures });

        // Each failure could have come from any run, and is weighed against them all.
        let log_probability =
            |failure: &Failure, shift: f64| rare.log_probability(failure, offsets, shift);
        let weigh = |own: &Probe, failure: &Failure| {
            let logs: Vec<_> =
                runs.iter().map(|run| log_probability(failure, run.shift) - run.log_ber).collect();
            failure.log_part - own.log_ber - log_sum(logs.into_iter())
        };
        let all =
            runs.iter().flat_map(|run| run.failures.iter().map(move |failure| (run, failure)));
        let weighed: Vec<_> = all.map(|(run, failure)| (failure, weigh(run, failure))).collect();
        let predict = |shift: f64| {
            let logs: Vec<_> = weighed
                .iter()
                .map(|(failure, weight)| weight + log_probability(failure, shift))
                .collect();
            log_sum(logs.into_iter())
        };

        // Far from every run, failures of another kind may wait unseen.
        let least = runs.iter().fold(shift, |least, run| least.min(run.shift)) - reach;
        let most = runs.iter().fold(shift, |most, run| most.max(run.shift)) + reach;
        let trusted =
            Domain { least: least.max(domain.least), most: most.min(domain.most), ..domain };
        let low_point =
            Valley::new(trusted, |shift| Some(predict(shift))).descend(&[shift], 0.5 * step, false);
        best = (low_point, predict(low_point));
        if (low_point - shift).abs() > 0.9 * reach {
            reach *= 2.0;
        }
        if runs.iter().filter(|run| (run.shift - low_point).abs() <= step).count() >= CLOSE_RUNS {
            break;
        }
    }
    best
}
