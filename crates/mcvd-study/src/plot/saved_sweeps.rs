//! Which differences between saved rows were sweeps, and which part one curve from another.

use std::collections::HashSet;

use super::saved_rows::SavedRow;
use crate::grouping::{distinct, grouped};
use crate::input::Axis;
use crate::results::Coordinates;
use crate::solve::Unknown;

/// Where the rows are answers of `--solve` along some sweep, those take the place of their rates.
pub(super) fn take_answers(rows: &mut [SavedRow]) -> Option<Unknown> {
    let answers: Vec<_> = rows.iter().map(|row| row.solved).collect::<Option<_>>()?;
    let [unknown] = distinct(answers.iter().map(|answer| answer.0))[..] else { return None };
    let asked = |axis: &Axis| ![unknown.axis(), Axis::THRESHOLD].contains(axis);
    let varies = |axis| rows.iter().any(|row| row.along(axis) != rows[0].along(axis));
    Axis::all().filter(asked).any(varies).then_some(())?;
    for (row, (_, answer, target)) in rows.iter_mut().zip(answers) {
        row.set(unknown.axis(), None);
        (row.ber, row.label) = (answer, format!("{}, BER {target:e}", row.label));
    }
    Some(unknown)
}

/// A row holds the threshold, the memory and the particles that were used, and these can change
/// along a curve though nobody swept them. Such values are no coordinates.
pub(super) fn forget_outcomes(rows: &mut [SavedRow]) {
    for mut curve in grouped(rows, |row| row.label.clone()) {
        // Rows name no particles where a formula gave the taps.
        let particles = curve.iter().filter_map(|row| row.along(Axis::PARTICLES));
        if let [only] = distinct(particles.map(f64::to_bits))[..] {
            curve.iter_mut().for_each(|row| row.set(Axis::PARTICLES, Some(f64::from_bits(only))));
        }
        // A given response fills more slots the shorter they are.
        let has_taps = curve.iter().any(|row| row.has_taps);
        for axis in [Axis::THRESHOLD].into_iter().chain(has_taps.then_some(Axis::MEMORY)) {
            if !is_swept(&curve, axis) {
                curve.iter_mut().for_each(|row| row.set(axis, None));
            }
        }
    }
}

/// A sweep repeats its values wherever all else is equal, or the first of them if it was cut short.
fn is_swept(curve: &[&mut SavedRow], axis: Axis) -> bool {
    let alike = grouped(curve, |row| {
        (coordinates(row, Some(axis)), row.settings.clone(), row.effort.clone())
    });
    let values = |rows: &Vec<&&mut SavedRow>| -> HashSet<_> {
        rows.iter().filter_map(|row| row.along(axis)).map(f64::to_bits).collect()
    };
    let values: Vec<_> = alike.iter().map(values).collect();
    let most = values.iter().max_by_key(|values| values.len());
    most.is_some_and(|most| most.len() > 1 && values.iter().all(|each| each.is_subset(most)))
}

fn coordinates(row: &SavedRow, except: Option<Axis>) -> Vec<Option<u64>> {
    let kept = row.values.iter().filter(|&&(axis, _)| Some(axis) != except);
    kept.map(|(_, value)| value.map(f64::to_bits)).collect()
}

/// Rows of several runs can share a label. The settings in which they differ are added to it.
pub(super) fn tell_curves_apart(rows: &mut [SavedRow]) {
    for mut curve in grouped(&mut *rows, |row| row.label.clone()) {
        for index in 0..curve[0].settings.len() {
            if curve.iter().all(|row| row.settings[index] == curve[0].settings[index]) {
                continue;
            }
            for row in &mut curve {
                let (name, value) = &row.settings[index];
                if !value.is_empty() {
                    row.label += &format!(", {name} {value}");
                }
            }
        }
    }
    // What is left, such as another threshold or seed, shows only as a second rate at one place.
    grouped(rows, |row| row.label.clone()).into_iter().for_each(number_runs);
}

/// The rates at one place belong to runs 1, 2 and so on. A lone one continues the run before it.
fn number_runs(curve: Vec<&mut SavedRow>) {
    let mut numbers = vec![None; curve.len()];
    for repeats in grouped(0..curve.len(), |&row| coordinates(curve[row], None)) {
        let runs = grouped(repeats, |&row| curve[row].ber.high.to_bits());
        for (run, number) in runs.iter().zip(1..).filter(|_| runs.len() > 1) {
            run.iter().for_each(|&row| numbers[row] = Some(number));
        }
    }
    let mut run = 1;
    for (row, number) in curve.into_iter().zip(numbers) {
        run = number.unwrap_or(run);
        if run > 1 {
            row.label += &format!(", run {run}");
        }
    }
}
