//! The headings that name a time, and its unit.

use crate::error::Result;
use crate::reader::{Numbers, number, plain_name, quoted};

pub(super) const TIME_WORDS: [&str; 6] = ["t", "time", "times", "zeit", "temps", "tiempo"];
pub(super) const START_WORDS: [&str; 4] = ["start", "from", "begin", "left"];
const END_WORDS: [&str; 4] = ["end", "to", "stop", "right"];
/// Beside "time", these say that a column counts slots.
const COUNTING_WORDS: [&str; 8] =
    ["slot", "slots", "index", "step", "steps", "sample", "samples", "symbols"];
const UNITS: [(f64, &[&str]); 5] = [
    (1.0, &["s", "sec", "secs", "second", "seconds"]),
    (1e-3, &["ms", "msec", "millis", "millisecond", "milliseconds"]),
    (1e-6, &["us", "µs", "μs", "usec", "micros", "microsecond", "microseconds"]),
    (1e-9, &["ns", "nanosecond", "nanoseconds"]),
    (60.0, &["min", "minute", "minutes"]),
];

pub(super) fn is_constant(table: &Numbers, column: usize) -> bool {
    table.cells(column).all(|cell| cell == table.cell(0, column))
}

/// In lower case. `timeMs`, `time_ms` and `time (ms)` all have two.
pub(super) fn words(heading: &str) -> Vec<String> {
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

pub(super) fn has_word(table: &Numbers, column: usize, wanted: &[&str]) -> bool {
    table.headings(column).flat_map(words).any(|word| wanted.contains(&word.as_str()))
}

pub(super) fn unit_named(word: &str) -> Option<f64> {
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

/// The heading of times that are written as `100 ms` or `00:00:01`.
pub(super) fn of_times_in_text(table: &Numbers) -> Option<&str> {
    let varies = |&&at: &&usize| table.cells_at(at).any(|cell| cell != table.cell_at(0, at));
    let columns = table.text_positions().iter().filter(varies);
    let mut headings = columns.flat_map(|&at| table.headings_at(at));
    headings.find(|heading| TIME_WORDS.contains(&plain_name(heading).as_str()))
}

/// Of the start and the end of each step, the end.
pub(super) fn named_column(table: &Numbers) -> Option<usize> {
    let mut named = (0..table.width()).filter(|&column| is_named(table, column));
    named.clone().find(|&column| has_word(table, column, &END_WORDS)).or(named.next())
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
