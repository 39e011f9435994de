//! The interval that runs give, or the reason that they give none.

use serde::{Deserialize, Serialize};

use crate::estimate::tally::Tally;
use crate::outcome::{Estimate, Method, Rate, Stop};

/// Runs needed before their spread is trusted to end the work.
pub(super) const FEWEST_RUNS: u64 = 40;
/// With fewer effective runs than this there is no interval; to end early takes twice as many.
const FEWEST_EFFECTIVE_RUNS: f64 = 12.0;

const HOPELESS_RUNS: u64 = 1000;

/// Runs added up, in units of the largest.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Summary {
    tallies: [Tally; 2],
    largest: [f64; 2],
    pub log_unit: f64,
}

impl Default for Summary {
    fn default() -> Self {
        Self { tallies: Default::default(), largest: [0.0; 2], log_unit: f64::MIN }
    }
}

impl Summary {
    pub fn runs(&self) -> u64 {
        self.tallies[0].blocks
    }

    pub fn add(&mut self, logs: [f64; 2]) {
        let log_unit = self.log_unit.max(logs[1]);
        let factor = libm::exp(std::mem::replace(&mut self.log_unit, log_unit) - log_unit);
        for ((tally, largest), log) in self.tallies.iter_mut().zip(&mut self.largest).zip(logs) {
            let value = libm::exp(log - log_unit);
            *largest = value.max(*largest * factor);
            *tally = Tally {
                blocks: tally.blocks + 1,
                sum: tally.sum * factor,
                squares: tally.squares * factor * factor,
            };
            tally.record(value);
        }
    }

    fn effective_runs(&self) -> f64 {
        let Tally { sum, squares, .. } = self.tallies[0];
        if squares > 0.0 { sum * sum / squares } else { 0.0 }
    }

    pub fn rates(&self) -> [Rate; 2] {
        match self.effective_runs() >= FEWEST_EFFECTIVE_RUNS {
            true => [0, 1].map(|kind| {
                self.tallies[kind].mean_rate(self.largest[kind], libm::exp(self.log_unit))
            }),
            false => [Rate::UNKNOWN; 2],
        }
    }

    /// Whether so many runs are so uneven that more will not help.
    pub fn is_hopeless(&self) -> bool {
        self.runs() >= HOPELESS_RUNS && self.effective_runs() < FEWEST_EFFECTIVE_RUNS / 4.0
    }

    /// Whether the runs are many and even enough to end the work at this precision.
    pub fn is_within(&self, precision: f64) -> bool {
        self.runs() >= FEWEST_RUNS
            && self.effective_runs() >= 2.0 * FEWEST_EFFECTIVE_RUNS
            && self.rates()[0].precision() <= precision
    }

    pub fn estimate(&self, stop: Stop, endless: bool) -> Estimate {
        let (runs, effective) = (self.runs(), self.effective_runs());
        if effective >= FEWEST_EFFECTIVE_RUNS && !endless {
            return Estimate::new(Method::Rare, self.rates().map(Rate::reportable), stop);
        }
        let degenerate = endless || runs >= FEWEST_RUNS;
        let stop = if degenerate && stop != Stop::Interrupted { Stop::Degenerate } else { stop };
        let mut estimate = Estimate::new(Method::Rare, [Rate::UNKNOWN; 2], stop);
        estimate.warn(&match (endless, degenerate) {
            (true, _) => "bursts of errors do not end, so the rare method cannot count them; use the sample method".to_owned(),
            (_, true) => format!(
                "the weights of the rare method degenerated ({effective:.1} of {runs} runs count), so it gives no \
                 interval; use the sample method, which at least gives a bound"
            ),
            _ => format!("the rare method finished {runs} runs, too few for an interval; allow more time"),
        });
        estimate
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn summary(logs: impl Iterator<Item = f64>) -> Summary {
        let mut summary = Summary::default();
        logs.for_each(|log| summary.add([log; 2]));
        summary
    }

    #[test]
    fn even_runs_give_their_mean_at_any_depth() {
        let estimate = summary((0..100).map(|run| -500.0 + f64::from(1 + run % 2).ln()))
            .estimate(Stop::Precision, false);
        assert!((estimate.ber().unwrap() / (1.5 * (-500.0f64).exp()) - 1.0).abs() < 1e-12);
        assert_eq!(estimate.warning(), None);
    }

    #[test]
    fn one_run_that_outweighs_the_rest_gives_a_warning_and_no_interval() {
        let lopsided = summary((0..100).map(|run| if run == 70 { -20.0 } else { -25.0 }));
        assert!(!lopsided.is_within(0.99));
        let estimate = lopsided.estimate(Stop::MaxSeconds, false);
        assert_eq!(
            (estimate.ber(), estimate.ber_high(), estimate.stop()),
            (None, 1.0, Stop::Degenerate)
        );
        assert!(estimate.warning().unwrap().contains("degenerated"));
    }
}
