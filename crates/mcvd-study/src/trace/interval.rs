//! The time between samples, where a header states it.

use super::clock::TimeUnit;
use crate::reader::{Stamp, number, plain_name, quoted, split_prefix};

/// Headings as [`plain_name`] gives them. Those of one word must open their field, since a
/// `bit interval` or a `flow rate` is another thing.
const INTERVALS: [&str; 22] = [
    "interval",
    "increment",
    "dt",
    "deltat",
    "deltax",
    "tinc",
    "tinterval",
    "xinc",
    "xincr",
    "xincrement",
    "timestep",
    "timeinterval",
    "hresolution",
    "sampleinterval",
    "samplinginterval",
    "sampleperiod",
    "samplingperiod",
    "samplingtime",
    "loginterval",
    "logginginterval",
    "scaninterval",
    "sampletime",
];
const RATES: [&str; 7] = [
    "rate",
    "fs",
    "samplerate",
    "samplingrate",
    "samplefrequency",
    "samplingfrequency",
    "scanrate",
];
const PER_SECOND: [&str; 6] = ["hz", "sa/s", "s/s", "sps", "samples/s", "1/s"];

pub(super) struct Interval {
    pub length: f64,
    pub unit: Option<TimeUnit>,
    /// The words that state it, in quotes.
    pub source: String,
}

/// `lines` are the cells of each line before the samples, and of the first sample.
pub(super) fn find(lines: &[Vec<String>]) -> Option<Interval> {
    lines.iter().enumerate().rev().find_map(|(row, cells)| {
        cells.iter().enumerate().find_map(|(column, cell)| {
            let beside = cells[column + 1..].iter().take(2).map(String::as_str);
            let below = lines.get(row + 1).and_then(|cells| cells.get(column));
            let is_name = |name: &str| INTERVALS.contains(&name) || RATES.contains(&name);
            let below = below.filter(|_| is_name(&plain_name(cell)));
            stated(&[cell.as_str()].into_iter().chain(beside).collect::<Vec<_>>().join("\t"))
                .or_else(|| stated(&format!("{cell}\t{}", below?)))
        })
    })
}

/// Such as `Sample rate: 4 Hz`, `dt (ms) = 250` or `Interval, 00:00:01`, in the first cell of `text`.
fn stated(text: &str) -> Option<Interval> {
    let first_cell = text.find('\t').unwrap_or(text.len());
    let opens_field = |&at: &usize| {
        let before = text[..at].strip_suffix(' ').unwrap_or(&text[..at]);
        text[at..].starts_with(char::is_alphabetic)
            && !before.ends_with(|c: char| c.is_alphabetic() || c == '_')
    };
    let starts = text[..first_cell].char_indices().map(|(at, _)| at).filter(opens_field);
    starts.into_iter().find_map(|at| with_name(&text[at..]))
}

fn with_name(text: &str) -> Option<Interval> {
    let (name, rest) = text.split_at(text.find(|c: char| c.is_ascii_digit())?);
    let name = name.strip_suffix('.').unwrap_or(name);
    let rest = &text[name.len()..text.len().min(name.len() + rest.len() + 1)];
    let plain = plain_name(name.trim_end_matches([' ', '\t', ':', '=', '+']));
    let is_rate = RATES.contains(&plain.as_str());
    if !is_rate && !INTERVALS.contains(&plain.as_str()) {
        return None;
    }
    let length = rest.find(|c: char| !c.is_ascii_digit() && !".,eE+-".contains(c));
    let (digits, after) = rest.split_at(length.unwrap_or(rest.len()));
    let is_unit = |c: char| c.is_alphabetic() || c == '/';
    let bracketed = name.split(['(', '[']).nth(1).and_then(|it| it.split([')', ']']).next());
    let written = after.trim_start().split(|c| !is_unit(c)).next().unwrap_or_default();
    let unit = bracketed.unwrap_or(written);
    let source = quoted(
        &format!("{name}{digits} {written}").split_whitespace().collect::<Vec<_>>().join(" "),
    );
    let value = number(digits.trim_end_matches([',', '.']))?;
    let (length, unit) = match Stamp::at(rest, 0) {
        Some(stamp) => {
            let fraction = number(&format!("0.{}0", stamp.fraction))?;
            (stamp.whole_seconds + fraction, Some(TimeUnit::SECONDS))
        }
        None if is_rate && (unit.is_empty() || is_per_second(unit)) => {
            let factor =
                if is_per_second(split_prefix(unit).1) { split_prefix(unit).0 } else { 1.0 };
            (1.0 / (value * factor), Some(TimeUnit::SECONDS))
        }
        None => match unit.to_lowercase().parse() {
            Ok(unit) => (value, Some(unit)),
            Err(_) if is_rate => return None,
            Err(_) => (value, None),
        },
    };
    (length > 0.0 && length.is_finite()).then_some(Interval { length, unit, source })
}

fn is_per_second(unit: &str) -> bool {
    PER_SECOND.contains(&split_prefix(unit).1.to_lowercase().as_str())
}
