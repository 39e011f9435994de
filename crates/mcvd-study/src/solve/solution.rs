//! The search for one point and one target, and its outcome in words.

use mcvd::Monitor;

use super::prober::Prober;
use super::search::{Conclusion, Efforts, Search};
use super::unknown::Unknown;
use crate::error::Result;
use crate::input::{Point, warn_of_split_steps};
use crate::measurement::{Measurement, Rate};
use crate::output::number::in_full;
use crate::results::Row;

/// A search takes 4 to 20 rounds. This ends one that noise keeps going.
const MOST_ROUNDS: i32 = 60;

pub(super) struct Solution {
    /// The point as it was asked for, with the unknown at its start.
    pub(super) asked: Point,
    pub(super) target: f64,
    /// At the solved value or, if there is none, at the best rate seen.
    pub(super) row: Row,
    /// The ends of the solved value's interval, the lower first, or why there is no such value.
    pub(super) outcome: std::result::Result<[Option<f64>; 2], String>,
    /// Every probe, in rising order of effort.
    pub(super) probes: Vec<Row>,
}

/// `progress` hears the share that is done, roughly.
pub(super) fn solve(mut prober: Prober, start: f64, progress: impl Fn(f64)) -> Result<Solution> {
    let (point, unknown, target) = (prober.point, prober.unknown, prober.target);
    let own = unknown.start(point, true);
    let start = if unknown.point_at(start, point).is_ok() { start } else { own };
    let (ends, stride) = unknown.span(start);
    let [(least, below), (most, above)] = ends.map(|end| furthest_allowed(&prober, start, end));
    let rounded = |effort| unknown.rounded(effort);
    let is_whole = unknown == Unknown::Molecules;
    let efforts = Efforts { least, most, start, stride, is_whole, rounded: &rounded };
    let mut search = Search::new(efforts, target, point.options.precision);
    for round in 1..=MOST_ROUNDS {
        let requests = search.requests();
        if requests.is_empty() || prober.deadline.interrupted() {
            break;
        }
        prober.probe(&requests)?.into_iter().for_each(|probe| search.record(probe));
        progress(1.0 - 0.75f64.powi(round));
    }

    let row_at = |effort: f64| &prober.rows[&effort.to_bits()];
    let value = |effort: f64| unknown.value(effort, &point.link);
    let at = |effort: f64| match is_whole && effort == 1.0 {
        true => "1 molecule".to_owned(),
        false => unknown.axis().describe(value(effort)),
    };
    let informative = search.probes().iter().filter(|probe| probe.is_informative());
    let best = informative.min_by(|one, other| one.log_ber().total_cmp(&other.log_ber()));
    let limit =
        |why: Option<String>| why.map(|why| format!(" (past that, {why})")).unwrap_or_default();
    let (shown, outcome) = match search.conclusion() {
        Conclusion::Solved { effort, low, high } => {
            let ends = [low, high].map(|end| end.map(value));
            let is_turned = value(least) > value(most);
            (Some(effort), Ok(if is_turned { [ends[1], ends[0]] } else { ends }))
        }
        conclusion => {
            let cause = match conclusion {
                Conclusion::OutOfReach => {
                    format!(
                        "cannot be reached from {}{} to {}{}",
                        at(least),
                        limit(below),
                        at(most),
                        limit(above)
                    )
                }
                Conclusion::ReachedThroughout => {
                    format!(
                        "is reached even at {}, where the search ends{}",
                        at(least),
                        limit(below)
                    )
                }
                Conclusion::Vague(effort) => {
                    let Measurement { ber, warning, .. } = &row_at(effort).measurement;
                    let way_out = "allow more words or time, or use another method";
                    let (place, why) = (at(effort), warning.as_deref().unwrap_or(way_out));
                    format!("is not resolved: the BER at {place}, {ber}, settles nothing ({why})")
                }
                _ => why_unfinished(&prober, search.bracket(), at),
            };
            let seen = best.map(|best| {
                format!("; the best rate seen is {}, at {}", best.ber, at(best.effort))
            });
            let why = format!("a BER of {target:e} {cause}{}", seen.unwrap_or_default());
            (best.map(|best| best.effort), Err(why))
        }
    };
    let seconds = prober.deadline.started.elapsed().as_secs_f64();
    let mut row = shown.map_or_else(|| unmeasured(&prober), |effort| row_at(effort).clone());
    row.measurement.seconds = seconds;
    row.point.options.max_seconds = prober.deadline.max_seconds;
    if outcome.is_ok() {
        warn_of_split_steps(&row.point.link.channel_used());
    }
    let probes = search.probes().iter().map(|probe| row_at(probe.effort).clone()).collect();
    Ok(Solution { asked: point.clone(), target, row, outcome, probes })
}

/// The allowed effort nearest to `end`, by bisection, and what refuses those beyond it.
fn furthest_allowed(prober: &Prober, start: f64, end: f64) -> (f64, Option<String>) {
    let refusal = |effort| prober.unknown.point_at(effort, prober.point).err();
    let Some(mut why) = refusal(end) else { return (end, None) };
    let (mut allowed, mut refused) = (start, end);
    loop {
        let middle = prober.unknown.rounded((allowed * refused).sqrt());
        if middle == allowed || middle == refused {
            return (allowed, Some(why.to_string()));
        }
        match refusal(middle) {
            Some(nearer) => (refused, why) = (middle, nearer),
            None => allowed = middle,
        }
    }
}

fn why_unfinished(
    prober: &Prober,
    bracket: (Option<f64>, Option<f64>),
    at: impl Fn(f64) -> String,
) -> String {
    let deadline = &prober.deadline;
    let cause = match deadline.max_seconds {
        _ if deadline.monitor.interrupted() => "the search was interrupted".to_owned(),
        Some(seconds) if deadline.interrupted() => {
            format!("time ran out after {} s (--max-seconds allows more)", in_full(seconds))
        }
        _ => "the rates are too noisy to close in on it (a finer --precision may)".to_owned(),
    };
    match bracket {
        (Some(miss), Some(reach)) => {
            format!("lies between {} and {}, but {cause}", at(miss), at(reach))
        }
        _ => format!("is not resolved: {cause}"),
    }
}

/// The row of a search that ended before its first rate.
fn unmeasured(prober: &Prober) -> Row {
    let unknown = Rate { value: None, low: 0.0, high: 1.0 };
    let is_interrupted = prober.deadline.monitor.interrupted();
    let stop = if is_interrupted { mcvd::Stop::Interrupted } else { mcvd::Stop::MaxSeconds };
    let measurement = Measurement {
        ber: unknown,
        wer: unknown,
        method: prober.point.options.method.to_string(),
        stop: stop.to_string(),
        words: None,
        bit_errors: None,
        word_errors: None,
        seconds: 0.0,
        threshold: None,
        warning: None,
        version: mcvd::VERSION.to_owned(),
    };
    Row { point: prober.point.clone(), measurement }
}
