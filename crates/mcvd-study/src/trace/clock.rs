//! A recording's times, in seconds.

use std::ops::Range;
use std::str::FromStr;

/// A recording may be this much shorter than its slots, and have this few samples in one.
const LEEWAY: f64 = 0.8;
pub(super) const HOUR: f64 = 3600.0;
/// The dates from 1982 on, as Excel and MATLAB count them in days.
const SERIAL_DATES: [Range<f64>; 2] = [3e4..7e4, 7.24e5..7.64e5];

/// When each sample was taken, with NaN where that is unknown.
pub(super) enum Times {
    /// With their unit, if the file states it.
    Stated(Vec<f64>, Option<TimeUnit>),
    /// In no other unit, whatever a user says.
    Seconds(Vec<f64>),
    /// In sample intervals.
    Counted(Vec<f64>),
}

impl Times {
    pub fn numbers_mut(&mut self) -> &mut Vec<f64> {
        let (Self::Stated(numbers, _) | Self::Seconds(numbers) | Self::Counted(numbers)) = self;
        numbers
    }

    /// The times of counted samples that are `interval` apart.
    pub fn spaced(mut self, interval: f64, unit: Option<TimeUnit>) -> Self {
        let mut times = std::mem::take(self.numbers_mut());
        let interval = unit.map_or(interval, |unit| unit.seconds(interval));
        times.iter_mut().for_each(|count| *count *= interval);
        if unit.is_some() { Self::Seconds(times) } else { Self::Stated(times, None) }
    }

    /// The samples that a count passes over.
    pub fn skipped(&self) -> usize {
        let Self::Counted(counts) = self else { return 0 };
        let jumps = counts.windows(2).map(|pair| (pair[1] - pair[0] - 1.0).max(0.0));
        jumps.sum::<f64>() as usize
    }
}

/// One of the ways in which a recording tells the time.
pub(super) struct Clock {
    /// Such as `column 2 "Time"`.
    pub label: String,
    pub times: Times,
    /// For the user, if this clock is the one that is used.
    pub notes: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct TimeUnit {
    pub name: &'static str,
    /// Dividing by this gives seconds.
    per_second: f64,
}

/// Each with the words that a heading may call it by.
const UNITS: [(TimeUnit, &[&str]); 7] = [
    (TimeUnit { name: "ns", per_second: 1e9 }, &["nanoseconds"]),
    (TimeUnit { name: "us", per_second: 1e6 }, &["µs", "μs", "micros", "microseconds"]),
    (TimeUnit { name: "ms", per_second: 1e3 }, &["msec", "millis", "milliseconds"]),
    (TimeUnit::SECONDS, &["sec", "secs", "second", "seconds"]),
    (TimeUnit { name: "min", per_second: 1.0 / 60.0 }, &["mins", "minute", "minutes"]),
    (TimeUnit { name: "h", per_second: 1.0 / HOUR }, &["hr", "hrs", "hour", "hours"]),
    (TimeUnit::DAYS, &[]),
];

impl TimeUnit {
    pub const SECONDS: Self = Self { name: "s", per_second: 1.0 };
    const DAYS: Self = Self { name: "d", per_second: 1.0 / (24.0 * HOUR) };

    pub fn seconds(self, time: f64) -> f64 {
        time / self.per_second
    }

    /// The unit that a heading such as `time_ms` or `t [s]` ends in.
    pub fn in_heading(heading: &str) -> Option<Self> {
        let lower = heading.to_lowercase();
        let last = lower.rsplit(|c: char| !c.is_alphabetic()).find(|word| !word.is_empty())?;
        last.strip_prefix("time").unwrap_or(last).parse().ok()
    }

    /// The finest unit, up to seconds, in which the recording can hold the slots; or days, for
    /// serial dates; or the nearest.
    pub fn likeliest(times: &[f64], slot: f64, slots: usize) -> Self {
        let mut known = times.iter().filter(|time| time.is_finite());
        let span = known.next().zip(known.next_back()).map_or(0.0, |(first, last)| last - first);
        let share = |unit: &Self| unit.seconds(span) / (slot * slots as f64);
        let units = UNITS[..4].iter().map(|&(unit, _)| unit);
        let is_date = |time: &f64| SERIAL_DATES.iter().any(|dates| dates.contains(time));
        let days = known.next().is_some_and(is_date).then_some(Self::DAYS);
        let is_sampled = |unit: &Self| share(unit) * LEEWAY <= times.len() as f64 / slots as f64;
        let fitting =
            units.clone().chain(days).find(|unit| share(unit) >= LEEWAY && is_sampled(unit));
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
            .ok_or_else(|| format!("{text:?} is not s, ms, us, ns, min, h or d"))
    }
}
