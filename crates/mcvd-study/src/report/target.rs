//! The molecules that a curve needs for a target BER.

use std::fmt;

use mcvd::{Receiver, Threshold};

use crate::measurement::Rate;
use crate::output::number::significant;
use crate::results::Row;

/// A number of molecules, and the BER there.
type Reading = (f64, Rate);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Need {
    /// Interpolated between two points of the sweep.
    About {
        molecules: f64,
        low: f64,
        high: f64,
    },
    /// Between two points of the sweep, with only upper bounds to go by.
    Between(f64, f64),
    /// No point is known to miss the target. `is_first` when the sweep starts too high.
    AtMost {
        molecules: f64,
        is_first: bool,
    },
    /// No point is known to meet the target. `is_last` when the sweep ends too low.
    MoreThan {
        molecules: f64,
        is_last: bool,
    },
    Unresolved,
}

/// Where a curve first reaches a target.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Crossing {
    pub(super) need: Need,
    /// Where the curve misses the target again, as it can under a fixed threshold.
    pub(super) lost_at: Option<f64>,
}

impl Crossing {
    /// `curve` is in rising order of molecules, and lies within `ripple` molecules of a smooth one.
    pub(super) fn find(curve: &[Reading], target: f64, ripple: f64) -> Self {
        let misses = |(_, rate): &Reading| rate.low > target;
        let met = curve.iter().position(|(_, rate)| rate.high <= target);
        let missed = match met {
            Some(met) => curve[..met].iter().rposition(misses),
            None => curve.iter().take_while(|reading| misses(reading)).count().checked_sub(1),
        };
        let need = match (missed, met) {
            (Some(missed), Some(met)) => interpolated(curve, missed, met, target, ripple),
            (None, Some(met)) => Need::AtMost { molecules: curve[met].0, is_first: met == 0 },
            (Some(missed), None) => {
                Need::MoreThan { molecules: curve[missed].0, is_last: missed + 1 == curve.len() }
            }
            (None, None) => Need::Unresolved,
        };
        let lost = met.and_then(|met| curve[met..].iter().find(|reading| misses(reading)));
        Self { need, lost_at: lost.map(|&(molecules, _)| molecules) }
    }

    /// The molecules over those of a code's `limit`, as a ratio and in decibels.
    pub(super) fn over(&self, limit: f64) -> Option<String> {
        let distance = |molecules: f64| {
            let ratio = molecules / limit;
            format!("{} times ({:.1} dB)", significant(ratio, 3), 10.0 * ratio.log10())
        };
        Some(match self.need {
            Need::About { molecules, .. } => distance(molecules),
            Need::Between(low, high) => format!("{} to {}", distance(low), distance(high)),
            Need::AtMost { molecules, .. } => format!("at most {}", distance(molecules)),
            Need::MoreThan { molecules, .. } => format!("over {}", distance(molecules)),
            Need::Unresolved => return None,
        })
    }
}

/// Whole thresholds and whole molecules make a curve ripple. This is half a step of each, in
/// molecules as asked.
pub(super) fn ripple(Row { point, measurement }: &Row) -> f64 {
    let link = &point.link;
    let is_tuned = matches!(link.receiver(), Receiver::Threshold | Receiver::PerSlot)
        && *link.threshold() == Threshold::Auto;
    let lowest = measurement.threshold_levels().reduce(f64::min).filter(|_| is_tuned);
    let wholes = lowest.into_iter().chain([link.molecules_sent() as f64]);
    wholes.map(|whole| 0.5 * link.molecules() as f64 / whole.max(1.0)).sum()
}

fn interpolated(curve: &[Reading], missed: usize, met: usize, target: f64, ripple: f64) -> Need {
    let low = (span(curve, missed, target).0 - ripple).max(0.0);
    let high = span(curve, met - 1, target).1 + ripple;
    let step = curve[missed..=met].windows(2).find(|step| step[1].1.value <= Some(target));
    let molecules = step.and_then(|step| {
        crossing((step[0].0, step[0].1.value?), (step[1].0, step[1].1.value?), target)
    });
    match molecules {
        // Molecules are whole, so the need is the first whole number past the crossing.
        Some(molecules) => {
            Need::About { molecules: molecules.ceil(), low: low.floor(), high: high.ceil() }
        }
        None => Need::Between(curve[missed].0, curve[met].0),
    }
}

/// Where, within the step from `start`, the curve can cross the target.
///
/// A curve that bends one way lies between the step's own chord and the extension of a neighbour's.
/// So this spans the crossings of all three, each drawn through any ends of its intervals.
fn span(curve: &[Reading], start: usize, target: f64) -> (f64, f64) {
    let (first, last) = (curve[start].0, curve[start + 1].0);
    let around = &curve[start.saturating_sub(1)..curve.len().min(start + 3)];
    let is_measured = |step: &&[Reading]| step.iter().all(|(_, rate)| rate.low > 0.0);
    let steps: Vec<_> = around.windows(2).filter(is_measured).collect();
    if steps.len() < 2 || !is_measured(&&curve[start..start + 2]) {
        return (first, last);
    }
    let (mut low, mut high) = (last, first);
    for step in steps {
        let ends = |(molecules, rate): Reading| [(molecules, rate.low), (molecules, rate.high)];
        for (from, to) in ends(step[0]).into_iter().flat_map(|a| ends(step[1]).map(|b| (a, b))) {
            let Some(molecules) = crossing(from, to, target) else { return (first, last) };
            (low, high) = (low.min(molecules), high.max(molecules));
        }
    }
    (low.max(first), high.min(last))
}

/// Where a falling line, straight in the logarithm of the rate, meets the target.
fn crossing(from: (f64, f64), to: (f64, f64), target: f64) -> Option<f64> {
    let share = (from.1 / target).ln() / (from.1 / to.1).ln();
    (to.1 < from.1).then_some(from.0 + share * (to.0 - from.0))
}

/// `{:#}` is the brief form.
impl fmt::Display for Crossing {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let is_brief = formatter.alternate();
        let outside =
            |is_outside| if is_outside && !is_brief { " (outside the sweep)" } else { "" };
        match self.need {
            Need::About { molecules, low, high } => {
                write!(formatter, "{molecules} ({low} to {high})")
            }
            Need::Between(low, high) => write!(formatter, "between {low} and {high}"),
            Need::AtMost { molecules, is_first } => {
                write!(formatter, "at most {molecules}{}", outside(is_first))
            }
            Need::MoreThan { molecules, is_last } => {
                write!(formatter, "over {molecules}{}", outside(is_last))
            }
            Need::Unresolved => write!(formatter, "not resolved"),
        }?;
        self.lost_at.map_or(Ok(()), |molecules| write!(formatter, ", lost again at {molecules}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn measured(value: f64) -> Rate {
        Rate { value: Some(value), low: 0.95 * value, high: 1.05 * value }
    }

    fn need(rates: &[Rate], target: f64) -> String {
        let curve: Vec<_> = (1..).map(|step| f64::from(100 * step)).zip(rates.to_vec()).collect();
        Crossing::find(&curve, target, 0.0).to_string()
    }

    #[test]
    fn the_interval_holds_the_crossing_of_a_bent_curve() {
        let bends: [fn(f64) -> f64; 3] =
            [|m| (-m / 40.0).exp(), |m| (-m.sqrt()).exp(), |m| (-m * m / 2e4).exp()];
        for ber in bends {
            let curve = [50.0, 150.0, 250.0, 350.0, 450.0].map(|m| (m, measured(ber(m))));
            for truth in (60..440).step_by(7).map(f64::from) {
                let Need::About { molecules, low, high } =
                    Crossing::find(&curve, ber(truth), 0.0).need
                else {
                    panic!("no estimate at {truth}");
                };
                assert!(low <= truth && truth <= high, "{truth} outside {low} to {high}");
                assert!(low <= molecules && molecules <= high && high - low < 100.0);
            }
        }
    }

    #[test]
    fn two_points_cannot_show_a_bend() {
        assert_eq!(need(&[1e-2, 1e-5].map(measured), 1e-3), "134 (100 to 200)");
    }

    #[test]
    fn nothing_is_extrapolated() {
        let curve = [1e-2, 1e-3, 1e-4].map(measured);
        assert_eq!(need(&curve, 0.1), "at most 100 (outside the sweep)");
        assert_eq!(need(&curve, 1e-6), "over 300 (outside the sweep)");
        assert_eq!(need(&curve, 1e-2), "at most 200");
        assert_eq!(need(&curve, 1e-4), "over 200");
        assert_eq!(need(&[], 1e-4), "not resolved");
    }

    #[test]
    fn an_upper_bound_is_not_taken_for_a_rate() {
        let bound = Rate { value: None, low: 0.0, high: 1e-4 };
        assert_eq!(need(&[measured(1e-2), bound], 1e-3), "between 100 and 200");
        assert_eq!(need(&[measured(1e-2), bound], 1e-5), "over 100");
    }

    #[test]
    fn a_curve_that_rises_again_says_so() {
        let text = need(&[1e-2, 1e-5, 1e-2].map(measured), 1e-3);
        assert_eq!(text, "134 (100 to 200), lost again at 300");
    }
}
