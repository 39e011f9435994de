//! How many of a report's points there are, and which fall short.

use mcvd::Stop;
use serde_json::{Value, json};

use super::outline::PlannedRow;
use super::page::shown_rate;
use crate::measurement::Rate;
use crate::output::number::percent;

/// Past this, points with a warning come first, and the rest is left to `results.csv`.
const MOST_LISTED: usize = 2000;

pub(super) fn context(outcomes: &[PlannedRow]) -> Value {
    let precisions = outcomes.iter().map(|outcome| outcome.point.options.precision);
    let precision = precisions.fold(0.0, f64::max);
    let is_precise = |Rate { value, low, high }| {
        value.is_some_and(|value| (high - low) / 2.0 <= precision * value)
    };
    let rows = || outcomes.iter().filter_map(|outcome| outcome.row);
    let mut loose: Vec<_> =
        rows().filter(|row| !row.measurement.trusted_ber().is_some_and(is_precise)).collect();
    if loose.len() > MOST_LISTED {
        loose.sort_by_key(|row| row.measurement.warning.is_none());
    }
    let listed = loose.iter().take(MOST_LISTED).map(|row| {
        let why = row.measurement.warning.as_ref().unwrap_or(&row.measurement.stop);
        let ber = shown_rate(Some(row.measurement.ber));
        json!({ "point": row.point.to_string(), "ber": ber, "why": why })
    });
    let finished = rows().filter(|row| !row.measurement.ended_by(Stop::Interrupted));
    json!({
        "precision": percent(precision),
        "planned": outcomes.len(),
        "unfinished": outcomes.len() - finished.count(),
        "precise": rows().count() - loose.len(),
        "loose_count": loose.len(),
        "loose": listed.collect::<Value>(),
    })
}
