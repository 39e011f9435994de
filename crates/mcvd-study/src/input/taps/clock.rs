//! The times of a response: their step, and the row of the release.

use super::headings::{START_WORDS, has_word, unit};
use crate::error::Result;
use crate::output::number::significant;
use crate::reader::{Numbers, counts_up, number};

/// A rounded time lies within this share of a step of its place.
const EVENNESS: f64 = 0.25;
/// A slot within this share of the step is that step, rounded.
pub(super) const SAME_SLOT: f64 = 2e-3;
/// Fewer rows that rise evenly may be taps.
const FEWEST_UNNAMED: usize = 4;
/// These name a time only where it rises evenly: elsewhere they are parameters.
const DELAY_NAMES: [&str; 4] = ["tau", "τ", "delay", "lag"];

/// A column that rises evenly from the release: the first, as in a bare array, or one of delays.
pub(super) fn unnamed_column(table: &Numbers) -> Option<usize> {
    let is_even = |&column: &usize| {
        let times: Option<Vec<_>> = table.cells(column).map(number).collect();
        times.is_some_and(|times| {
            uneven_row(&times).is_none() && times[0] <= (1.0 + EVENNESS) * mean_step(&times)
        })
    };
    let may_be = |&column: &usize| {
        column == 0 || table.names(column).any(|name| DELAY_NAMES.contains(&name.as_str()))
    };
    let has_room = table.width() > 1 && table.height() >= FEWEST_UNNAMED;
    (0..table.width()).filter(|_| has_room).filter(may_be).find(is_even)
}

fn mean_step(times: &[f64]) -> f64 {
    match times {
        [first, .., last] => (last - first) / (times.len() - 1) as f64,
        _ => times[0],
    }
}

/// The first row that breaks step with the first two, or else that drifts from its place.
fn uneven_row(times: &[f64]) -> Option<usize> {
    let step = mean_step(times);
    let is_off = |error: f64, step: f64| step <= 0.0 || error.abs() > EVENNESS * step;
    let drifting =
        (1..times.len()).find(|&row| is_off(times[row] - times[0] - row as f64 * step, step))?;
    let first_step = times[1] - times[0];
    let breaks = |&row: &usize| is_off(times[row] - times[row - 1] - first_step, first_step);
    (1..times.len()).find(breaks).or(Some(drifting))
}

/// What the times say of the rows.
pub(super) struct Clock {
    /// The row whose step starts at the release. Nothing arrives in those before it.
    pub first_row: usize,
    /// In seconds. `None` where the times only count slots.
    pub step: Option<f64>,
}

impl Clock {
    pub const SLOTS: Self = Self { first_row: 0, step: None };

    /// `other_unit` is asked where the headings give none.
    pub fn read(
        table: &Numbers,
        column: usize,
        shares: &[f64],
        slots: &[f64],
        other_unit: impl Fn() -> Option<f64>,
    ) -> Result<Self> {
        let times = table.column(column)?;
        if let Some(row) = uneven_row(&times) {
            let cause = format!(
                "{} follows {}, so the rows are not one slot apart, nor any one step; list one \
                 channel's response, in order and in even steps",
                times[row],
                times[row - 1]
            );
            return Err(table.refuse_row(row, cause));
        }
        if mean_step(&times) <= 0.0 {
            return Ok(Self::SLOTS);
        }
        let first_row = first_row(table, column, &times, shares)?;
        let unit = match unit(table, column) {
            Err(_) if slots.is_empty() => return Ok(Self { first_row, step: None }),
            unit => unit?.or_else(other_unit),
        };
        if unit.is_none() && counts_up(table.cells(column)) {
            if let Some(slot) = slots.iter().find(|&&slot| slot != 1.0) {
                warn_of_no_unit(table, 1.0, *slot);
            }
            return Ok(Self { first_row, step: None });
        }
        Ok(Self { first_row, step: step_in_seconds(table, &times, unit, slots)? })
    }
}

/// A time is the end of its step, unless something arrives in a row at 0 or the heading says "start".
fn first_row(table: &Numbers, column: usize, times: &[f64], shares: &[f64]) -> Result<usize> {
    let margin = EVENNESS * mean_step(times);
    let are_starts = has_word(table, column, &START_WORDS);
    if times[0] > margin + if are_starts { 0.0 } else { mean_step(times) } {
        let cause = format!("the times start at {}, so the first steps are missing", times[0]);
        return Err(
            table.refuse_row(0, cause + "; count time from the release, and list every step")
        );
    }
    let early = times.partition_point(|&time| time < -margin);
    if let Some(row) = (0..early).find(|&row| shares[row] != 0.0) {
        let cause = "something arrives before time 0; count time from the release";
        return Err(table.refuse_row(row, cause));
    }
    if are_starts || times.get(early).is_none_or(|&time| time > margin) {
        return Ok(early);
    }
    let is_empty = shares[early] == 0.0;
    table.note(match is_empty {
        true => "the row at time 0 is empty and left out: each time is taken for the end of its step",
        false => "something arrives in the row at time 0, so each time is taken for the start of its step",
    });
    Ok(early + usize::from(is_empty))
}

fn step_in_seconds(
    table: &Numbers,
    times: &[f64],
    unit: Option<f64>,
    slots: &[f64],
) -> Result<Option<f64>> {
    let mean = mean_step(times);
    // Nine digits drop the noise of the division, so that the step is the one that was typed.
    let step = format!("{:.8e}", mean * unit.unwrap_or(1.0)).parse().unwrap_or(mean);
    let Some(shortest) = slots.iter().copied().reduce(f64::min) else { return Ok(Some(step)) };
    // Rounded times leave the step in doubt by this share, within which it divides the slot.
    let error = |(row, time): (usize, &f64)| (time - times[0] - row as f64 * mean).abs();
    let doubt =
        2.0 * times.iter().enumerate().map(error).fold(0.0, f64::max) / (mean * times.len() as f64);
    let whole = (shortest / step).round();
    let misfit = (shortest / step / whole - 1.0).abs();
    if misfit > 1e-7 && misfit <= if whole == 1.0 { SAME_SLOT.max(doubt) } else { doubt } {
        return Ok(Some(shortest / whole));
    }
    if shortest / step >= 1.0 - 1e-7 {
        return Ok(Some(step));
    }
    let is_in_milliseconds = (step * 1e-3 / shortest - 1.0).abs() <= SAME_SLOT;
    if unit.is_none() && is_in_milliseconds {
        warn_of_no_unit(table, step, shortest);
        return Ok(None);
    }
    let other = if unit.is_none() { ", or name another unit, as in \"time (ms)\"" } else { "" };
    Err(table.refuse(format!(
        "its rows are {step} s apart, and cannot be divided into slots of {shortest} s; give a \
         longer --slot or finer steps{other}"
    )))
}

fn warn_of_no_unit(table: &Numbers, step: f64, slot: f64) {
    table.warn(format!(
        "the times have no unit and are {step} apart, so each row is taken for one slot of {slot} s; \
         to sum finer rows, head the column \"time (s)\" or \"time (ms)\""
    ));
}

pub(super) fn tell_of_slots(
    table: &Numbers,
    step: f64,
    shares: &[f64],
    slots: &[f64],
    is_observed: bool,
) {
    let apart = format!("the rows are {} s apart", significant(step, 6));
    if slots.is_empty() {
        let remark = format!(
            "{apart}, and each is taken for one slot; give --slot to {} longer ones",
            if is_observed { "sample them in" } else { "sum them into" }
        );
        let peaks_later = shares.iter().any(|share| *share > shares[0]);
        return if peaks_later { table.warn(remark) } else { table.note(remark) };
    }
    if slots.iter().any(|slot| slot / step > 1.0 + SAME_SLOT) {
        let end = significant(step * shares.len() as f64, 6);
        let used = if is_observed { "sampled once a slot" } else { "summed into slots" };
        table.note(format!("{apart}, and are {used}; nothing arrives after {end} s"));
    }
}
