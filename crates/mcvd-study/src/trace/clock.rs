//! A recording's times, in seconds.

use std::str::FromStr;

use crate::reader::{is_time_in_hour, number};

/// A recording may be this much shorter than its slots, and have this few samples in one.
const LEEWAY: f64 = 0.8;
pub(super) const HOUR: f64 = 3600.0;
/// A clock of twelve hours starts again at noon too.
pub(super) const HALF_A_DAY: f64 = 12.0 * HOUR;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct TimeUnit {
    pub name: &'static str,
    /// Dividing by this gives seconds.
    per_second: f64,
}

/// Each with the words that a heading may call it by.
const UNITS: [(TimeUnit, &[&str]); 6] = [
    (TimeUnit { name: "ns", per_second: 1e9 }, &["nanoseconds"]),
    (TimeUnit { name: "us", per_second: 1e6 }, &["µs", "μs", "micros", "microseconds"]),
    (TimeUnit { name: "ms", per_second: 1e3 }, &["msec", "millis", "milliseconds"]),
    (TimeUnit::SECONDS, &["sec", "secs", "second", "seconds"]),
    (TimeUnit { name: "min", per_second: 1.0 / 60.0 }, &["mins", "minutes"]),
    (TimeUnit { name: "h", per_second: 1.0 / HOUR }, &["hr", "hrs", "hour", "hours"]),
];

impl TimeUnit {
    pub const SECONDS: Self = Self { name: "s", per_second: 1.0 };

    pub fn seconds(self, time: f64) -> f64 {
        time / self.per_second
    }

    /// The unit that a heading such as `time_ms` or `t [s]` ends in.
    pub fn in_heading(heading: &str) -> Option<Self> {
        let lower = heading.to_lowercase();
        let last = lower.rsplit(|c: char| !c.is_alphabetic()).find(|word| !word.is_empty())?;
        last.strip_prefix("time").unwrap_or(last).parse().ok()
    }

    /// The finest unit, up to seconds, in which the recording can hold the slots; or the nearest.
    pub fn likeliest(times: &[f64], slot: f64, slots: usize) -> Self {
        let mut known = times.iter().filter(|time| time.is_finite());
        let span = known.next().zip(known.next_back()).map_or(0.0, |(first, last)| last - first);
        let share = |unit: &Self| unit.seconds(span) / (slot * slots as f64);
        let units = UNITS[..4].iter().map(|&(unit, _)| unit);
        let is_sampled = |unit: &Self| share(unit) * LEEWAY <= times.len() as f64 / slots as f64;
        let fitting = units.clone().find(|unit| share(unit) >= LEEWAY && is_sampled(unit));
        let distance = |unit: &Self| share(unit).ln().abs();
        let nearest = units.rev().min_by(|one, other| distance(one).total_cmp(&distance(other)));
        fitting.or(nearest).unwrap_or(Self::SECONDS)
    }
}

impl FromStr for TimeUnit {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let found = UNITS.iter().find(|(unit, words)| unit.name == text || words.contains(&text));
        found
            .map(|&(unit, _)| unit)
            .ok_or_else(|| format!("{text:?} is not s, ms, us, ns, min or h"))
    }
}

/// The seconds of a cell such as `03:07.2`, which is how a spreadsheet shows fine times.
pub(super) fn time_in_hour(cell: &str) -> Option<f64> {
    let (minutes, seconds) = cell.split_once(':').filter(|_| is_time_in_hour(cell))?;
    Some(60.0 * number(minutes)? + number(seconds)?)
}

/// The seconds since midnight of a cell such as `14:03:07.25`, with or without a date before it.
pub(super) fn time_of_day(cell: &str) -> Option<f64> {
    let mut parts = cell.split(':');
    let (hours, minutes, seconds) = (parts.next()?, parts.next()?, parts.next()?);
    let hours = hours.rsplit(|c: char| !c.is_ascii_digit()).next()?;
    let seconds = seconds.split(|c: char| !c.is_ascii_digit() && !".,".contains(c)).next()?;
    Some(HOUR * number(hours)? + 60.0 * number(minutes)? + number(seconds)?)
}

/// Lets the times of a clock that starts again after each `period` run on.
pub(super) fn run_on(times: &mut [f64], period: f64) {
    let (mut last, mut added) = (f64::NEG_INFINITY, 0.0);
    for time in times.iter_mut().filter(|time| time.is_finite()) {
        if *time + added < last - period / 2.0 {
            added += ((last - *time - added) / period).round() * period;
        }
        *time += added;
        last = *time;
    }
}
