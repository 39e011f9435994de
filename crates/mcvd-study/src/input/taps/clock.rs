//! The times of a response: their column, their unit, their step, and the row of the release.

use std::path::Path;

use super::columns::is_constant;
use crate::error::Result;
use crate::input::script::Script;
use crate::output::number::significant;
use crate::reader::{Numbers, counts_up, number, plain_name, quoted};

const TIME_WORDS: [&str; 6] = ["t", "time", "times", "zeit", "temps", "tiempo"];
const START_WORDS: [&str; 4] = ["start", "from", "begin", "left"];
const END_WORDS: [&str; 4] = ["end", "to", "stop", "right"];
/// Beside "time", these say that a column counts slots.
const COUNTING_WORDS: [&str; 8] =
    ["slot", "slots", "index", "step", "steps", "sample", "samples", "symbols"];
const STEP_NAMES: [&str; 6] =
    ["dt", "deltat", "timestep", "binwidth", "sampleinterval", "samplinginterval"];
const UNITS: [(f64, &[&str]); 5] = [
    (1.0, &["s", "sec", "secs", "second", "seconds"]),
    (1e-3, &["ms", "msec", "millis", "millisecond", "milliseconds"]),
    (1e-6, &["us", "µs", "μs", "usec", "micros", "microsecond", "microseconds"]),
    (1e-9, &["ns", "nanosecond", "nanoseconds"]),
    (60.0, &["min", "minute", "minutes"]),
];

/// A rounded time lies within this share of a step of its place.
const EVENNESS: f64 = 0.25;
/// A slot within this share of the step is that step, rounded.
const SAME_SLOT: f64 = 2e-3;
/// Fewer rows that rise evenly may be taps.
const FEWEST_UNNAMED: usize = 4;
const TITLE_LINES: usize = 50;

/// In lower case. `timeMs`, `time_ms` and `time (ms)` all have two.
fn words(heading: &str) -> Vec<String> {
    let lower = heading.to_lowercase();
    let is_qualifier = |rest: &&str| {
        unit_named(rest).is_some() && *rest != "s"
            || [&START_WORDS[..], &END_WORDS, &COUNTING_WORDS].concat().contains(rest)
    };
    let split = |word: &str| match ["time", "t"]
        .iter()
        .find_map(|time| word.strip_prefix(time).filter(is_qualifier))
    {
        Some(rest) => vec!["time".to_owned(), rest.to_owned()],
        None => vec![word.to_owned()],
    };
    lower
        .split(|c: char| !c.is_alphanumeric())
        .filter(|it| !it.is_empty())
        .flat_map(split)
        .collect()
}

fn has_word(table: &Numbers, column: usize, wanted: &[&str]) -> bool {
    table.headings(column).flat_map(words).any(|word| wanted.contains(&word.as_str()))
}

fn unit_named(word: &str) -> Option<f64> {
    UNITS.iter().find(|(_, names)| names.contains(&word)).map(|(seconds, _)| *seconds)
}

fn in_brackets(heading: &str) -> Option<String> {
    Some(heading.split_once(['(', '['])?.1.split([')', ']']).next()?.trim().to_lowercase())
}

/// Whether the headings call the column a time, as `t`, `Time (ms)` and `delay [s]` do.
pub(super) fn is_named(table: &Numbers, column: usize) -> bool {
    let is_time = |heading: &str| {
        // The t of `F(t)` and the s of `hits/s` name no times.
        let words = words(heading.split(['(', '[', '/']).next().unwrap_or_default());
        let is_time_word =
            |word: Option<&String>| word.is_some_and(|it| TIME_WORDS.contains(&&**it));
        is_time_word(words.first())
            || (is_time_word(words.last()) && words.len() == 2)
            || unit_named(&in_brackets(heading).unwrap_or(plain_name(heading)))
                .is_some_and(|it| it < 60.0)
    };
    let counts = has_word(table, column, &COUNTING_WORDS)
        && !matches!(unit(table, column), Ok(Some(_)))
        && table.cells(column).all(|cell| number(cell).is_some_and(|it| it.fract() == 0.0));
    let is_plain = table.names(column).any(|name| TIME_WORDS.contains(&name.as_str()));
    table.headings(column).any(is_time) && !counts && (is_plain || !is_constant(table, column))
}

/// Of the start and the end of each step, the end.
pub(super) fn named_column(table: &Numbers) -> Option<usize> {
    let mut named = (0..table.width()).filter(|&column| is_named(table, column));
    named.clone().find(|&column| has_word(table, column, &END_WORDS)).or(named.next())
}

/// The first column, if it rises evenly from the release, as a bare array of times does.
pub(super) fn unnamed_column(table: &Numbers) -> Option<usize> {
    let times: Vec<_> = table.cells(0).map(number).collect::<Option<_>>()?;

    let is_even =
        || uneven_row(&times).is_none() && times[0] <= (1.0 + EVENNESS) * mean_step(&times);
    (table.width() > 1 && times.len() >= FEWEST_UNNAMED && is_even()).then_some(0)
}

/// The seconds in the unit that the headings give, if they give one.
pub(super) fn unit(table: &Numbers, column: usize) -> Result<Option<f64>> {
    for heading in table.headings(column) {
        let Some(stated) = in_brackets(heading) else { continue };
        let stated = stated.trim_start_matches("in ");
        return unit_named(stated)
            .or(["h", "hours"].contains(&stated).then_some(3600.0))
            .map(Some)
            .ok_or_else(|| {
                table.refuse(format!(
                    "the unit of {} is unknown; give times in s, ms or us",
                    quoted(heading)
                ))
            });
    }
    Ok(table.headings(column).flat_map(words).find_map(|word| unit_named(&word)))
}

/// A unit that a comment or a title gives to the times, as in `# time (ms), hit fraction`.
pub(super) fn unit_in_titles(name: &str, folder: &Path) -> Option<f64> {
    let script = Script::open(name, folder)?;
    script.text.lines().take(TITLE_LINES).find_map(|line| {
        let words: Vec<_> =
            words(line).into_iter().filter(|it| it != "in" && it != "unit").collect();
        let mut pairs = words.windows(2).filter(|pair| TIME_WORDS.contains(&pair[0].as_str()));
        pairs.find_map(|pair| unit_named(&pair[1]))
    })
}

/// A line above a plain list that states a time step, as `# dt = 0.01 s` does, unless that is `slot`.
pub(super) fn step_in_titles(name: &str, folder: &Path, slot: Option<f64>) -> Option<String> {
    let script = Script::open(name, folder)?;
    let states_other = |line: &&str| {
        let Some((name, value)) = line.split_once(['=', ':']) else { return false };
        let mut words = value.split(|c: char| !c.is_ascii_digit() && !".e-".contains(c));
        let is_slot = |value: f64| {
            slot.is_some_and(|slot| {
                [1.0, 1e-3].iter().any(|unit| (value * unit / slot - 1.0).abs() <= SAME_SLOT)
            })
        };
        STEP_NAMES.contains(&plain_name(name).as_str())
            && words.find_map(number).is_some_and(|it| !is_slot(it))
    };
    script.text.lines().take(TITLE_LINES).find(states_other).map(quoted)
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
            return Ok(Self { first_row: 0, step: None });
        }
        let first_row = first_row(table, column, &times, shares)?;
        let unit = match unit(table, column) {
            Err(_) if slots.is_empty() => return Ok(Self { first_row, step: None }),
            unit => unit?.or_else(other_unit),
        };
        let step = step_in_seconds(table, column, &times, unit, slots)?;
        if let Some(step) = step {
            tell_of_slots(table, step, &shares[first_row..], slots);
        }
        Ok(Self { first_row, step })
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
    column: usize,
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
    if unit.is_none() && (is_in_milliseconds || counts_up(table.cells(column))) {
        table.warn(format!(
            "the times have no unit and are {step} apart, so each row is taken for one slot of \
             {shortest} s; to sum finer rows, head the column \"time (ms)\""
        ));
        return Ok(None);
    }
    let other = if unit.is_none() { ", or name another unit, as in \"time (ms)\"" } else { "" };
    Err(table.refuse(format!(
        "its rows are {step} s apart, and cannot be divided into slots of {shortest} s; give a \
         longer --slot or finer steps{other}"
    )))
}

fn tell_of_slots(table: &Numbers, step: f64, shares: &[f64], slots: &[f64]) {
    let apart = format!("the rows are {} s apart", significant(step, 6));
    if slots.is_empty() {
        let remark = format!(
            "{apart}, and each is taken for one slot; give --slot to sum them into longer ones"
        );
        let peaks_later = shares.iter().any(|share| *share > shares[0]);
        return if peaks_later { table.warn(remark) } else { table.note(remark) };
    }
    if slots.iter().any(|slot| slot / step > 1.0 + SAME_SLOT) {
        let end = significant(step * shares.len() as f64, 6);
        table.note(format!("{apart}, and are summed into slots; nothing arrives after {end} s"));
    }
}
