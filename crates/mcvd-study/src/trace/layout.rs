//! Which cells of a table are a recording's samples, and which their times.

use std::path::Path;

use super::clock::{HALF_A_DAY, HOUR, TimeUnit, run_on, time_in_hour, time_of_day};
use crate::error::{Error, Result};
use crate::reader::{Expected, Numbers, plain_name, quoted};

/// Only the limit on bytes bounds a recording.
const EXPECTED: Expected =
    Expected { things: "samples", most: 1 << 29, lone_comma_is_decimal: true };
const TIME_WORDS: [&str; 7] = ["t", "time", "times", "timestamp", "elapsed", "zeit", "temps"];
const INDEX_NAMES: [&str; 7] = ["index", "idx", "sample", "n", "i", "no", "scan"];
/// Of the steps of a series without a heading, the share that may fall for it to be the time.
const MOST_FALLING: f64 = 0.02;
const MOST_LISTED: usize = 12;

/// When each sample was taken.
pub(super) enum Times {
    /// With their unit, if the file states it.
    Stated(Vec<f64>, Option<TimeUnit>),
    /// In sample intervals.
    Counted(Vec<f64>),
}

impl Times {
    /// The samples that a count passes over.
    pub fn skipped(&self) -> usize {
        let Self::Counted(counts) = self else { return 0 };
        let jumps = counts.windows(2).map(|pair| (pair[1] - pair[0] - 1.0).max(0.0));
        jumps.sum::<f64>() as usize
    }
}

/// A column, or a row of a table that lies on its side.
struct Series {
    /// Its place in the file, from 1.
    number: usize,
    headings: Vec<String>,
    values: Result<Vec<f64>>,
}

impl Series {
    fn is_named_time(&self) -> bool {
        self.headings.iter().any(|heading| {
            let (lower, name) = (heading.to_lowercase(), plain_name(heading));
            let mut words = lower.split(|c: char| !c.is_alphanumeric());
            let is_unit = name.strip_prefix("time").unwrap_or(&name).parse::<TimeUnit>().is_ok();
            // A lone T is as often the temperature, and uS or mS the conductance.
            let is_vague = name.chars().count() <= 2 || lower.starts_with("t ");
            (is_unit || words.any(|word| TIME_WORDS.contains(&word))) && (!is_vague || self.rises())
        })
    }

    fn steps(&self) -> Vec<f64> {
        let known: Vec<_> = self.values.iter().flatten().filter(|it| it.is_finite()).collect();
        known.windows(2).map(|pair| pair[1] - pair[0]).collect()
    }

    fn rises(&self) -> bool {
        let steps = self.steps();
        let count = |test: fn(&&f64) -> bool| steps.iter().filter(test).count() as f64;
        let (falling, rising) = (count(|&&step| step < 0.0), count(|&&step| step > 0.0));
        rising > 0.0 && falling <= MOST_FALLING * rising
    }

    /// Whether it counts the samples, of which some may be missing.
    fn is_index(&self) -> bool {
        let is_named =
            self.headings.iter().any(|it| INDEX_NAMES.contains(&plain_name(it).as_str()));
        let steps = self.steps();
        let ones = steps.iter().filter(|&&step| step == 1.0).count();
        self.rises()
            && steps.iter().all(|it| it.fract() == 0.0)
            && (is_named || 2 * ones > steps.len())
    }

    fn is_constant(&self) -> bool {
        self.values.is_ok() && self.steps().iter().all(|&step| step == 0.0)
    }

    fn label(&self) -> String {
        match self.headings.iter().rfind(|heading| !heading.is_empty()) {
            Some(heading) => format!("{} {}", self.number, quoted(heading)),
            None => self.number.to_string(),
        }
    }
}

/// The times and the values, with NaN for a gap. `wanted` is the signal's heading or number.
pub(super) fn read(name: &str, wanted: Option<&str>) -> Result<(Times, Vec<f64>)> {
    let table = Numbers::read(name, Path::new(""), EXPECTED)?;
    let is_sideways = table.width() > table.height();
    let mut all = if is_sideways { rows(&table) } else { columns(&table) };
    let chosen = wanted.map(|wanted| take_wanted(&table, &mut all, wanted)).transpose()?;
    let mut take = |test: &dyn Fn(&Series) -> bool| {
        let spare = all.len() + usize::from(chosen.is_some()) > 1;
        all.iter().position(test).filter(|_| spare).map(|at| all.remove(at))
    };
    let named_time = take(&|it| it.is_named_time() && it.rises());
    let named_time = named_time.or_else(|| take(&Series::is_named_time));
    let index = take(&Series::is_index);
    let time = named_time.or_else(|| take(&Series::rises));
    let values = chosen.map_or_else(|| take_only(&table, all), Ok)?.values?;
    let clock = if is_sideways { None } else { clock_times(&table) };
    let times = match (time, clock, index) {
        (Some(time), ..) => {
            let unit = time.headings.iter().find_map(|heading| TimeUnit::in_heading(heading));
            Times::Stated(time.values?, unit)
        }
        (None, Some(clock), _) => Times::Stated(clock, Some(TimeUnit::SECONDS)),
        (None, None, Some(index)) => Times::Counted(index.values?),
        (None, None, None) if is_sideways => {
            Times::Counted(counted((0..table.width()).map(|column| table.position(column))))
        }
        _ => Times::Counted(counted((0..table.height()).map(|row| table.row_position(row)))),
    };
    let (Times::Stated(stamps, _) | Times::Counted(stamps)) = &times;
    check_order(&table, stamps, &values, is_sideways)?;
    Ok((times, values))
}

fn columns(table: &Numbers) -> Vec<Series> {
    let column = |column| Series {
        number: table.position(column) + 1,
        headings: table.headings(column).map(String::from).collect(),
        values: table.column_with_gaps(column),
    };
    (0..table.width()).map(column).collect()
}

fn rows(table: &Numbers) -> Vec<Series> {
    let row = |row| {
        let stray = table.texts(row).find(|&(after, _)| 0 < after && after < table.width());
        let labels = table.texts(row).filter(|&(after, _)| after == 0);
        let values = match stray {
            Some((_, text)) => {
                Err(table.refuse_row(row, format!("{} is not a number", quoted(text))))
            }
            None => (0..table.width()).map(|column| table.number_or_gap(row, column)).collect(),
        };
        Series { number: row + 1, headings: labels.map(|it| it.1.to_owned()).collect(), values }
    };
    (0..table.height()).map(row).collect()
}

fn take_wanted(table: &Numbers, all: &mut Vec<Series>, wanted: &str) -> Result<Series> {
    let tests: [&dyn Fn(&Series) -> bool; 3] = [
        &|it| it.headings.iter().any(|heading| heading == wanted),
        &|it| wanted.trim().parse() == Ok(it.number),
        &|it| {
            it.headings
                .iter()
                .map(|it| plain_name(it))
                .any(|it| !it.is_empty() && it == plain_name(wanted))
        },
    ];
    let matching = |test: &dyn Fn(&Series) -> bool| -> Vec<usize> {
        (0..all.len()).filter(|&at| test(&all[at])).collect()
    };
    match tests.map(matching).into_iter().find(|found| !found.is_empty()).as_deref() {
        Some(&[only]) => Ok(all.remove(only)),
        Some(_) => Err(unclear(table, all, &format!("several columns are {}", quoted(wanted)))),
        None => {
            Err(unclear(table, all, &format!("it has no column {} of numbers", quoted(wanted))))
        }
    }
}

fn take_only(table: &Numbers, mut all: Vec<Series>) -> Result<Series> {
    if all.len() > 1 && !all.iter().all(Series::is_constant) {
        all.retain(|series| !series.is_constant());
    }
    match all.len() {
        1 => Ok(all.remove(0)),
        _ => Err(unclear(table, &all, "it is unclear which column holds the signal")),
    }
}

fn unclear(table: &Numbers, all: &[Series], cause: &str) -> Error {
    let labels: Vec<_> = all.iter().take(MOST_LISTED).map(Series::label).collect();
    let more = if all.len() > MOST_LISTED { ", …" } else { "" };
    table.refuse(format!(
        "{cause}; give --column a number or a heading: {}{more}",
        labels.join(", ")
    ))
}

/// The times of day, if most rows have one.
fn clock_times(table: &Numbers) -> Option<Vec<f64>> {
    times_by(table, time_of_day, HALF_A_DAY).or_else(|| times_by(table, time_in_hour, HOUR))
}

fn times_by(table: &Numbers, read: fn(&str) -> Option<f64>, period: f64) -> Option<Vec<f64>> {
    let of_row = |row| table.texts(row).find_map(|(_, text)| read(text)).unwrap_or(f64::NAN);
    let mut times: Vec<_> = (0..table.height()).map(of_row).collect();
    run_on(&mut times, period);
    let known: Vec<_> = times.iter().filter(|time| time.is_finite()).collect();
    (2 * known.len() > times.len() && known.first() != known.last()).then_some(times)
}

/// An empty cell is a missing sample, unless one follows most samples.
fn counted(positions: impl Iterator<Item = usize>) -> Vec<f64> {
    let positions: Vec<_> = positions.collect();
    let steps: Vec<_> = positions.windows(2).map(|pair| pair[1].saturating_sub(pair[0])).collect();
    let mut sorted = steps.clone();
    sorted.sort_unstable();
    let usual = sorted.get(sorted.len() / 4).map_or(1, |&step| step.max(1));
    let mut count = 0;
    let later = steps.into_iter().map(|step| {
        count += (step / usual).max(1);
        count as f64
    });
    [0.0].into_iter().chain(later).collect()
}

fn check_order(table: &Numbers, times: &[f64], values: &[f64], is_sideways: bool) -> Result<()> {
    let mut last = f64::NEG_INFINITY;
    for (at, &time) in times.iter().enumerate().filter(|&(at, it)| !(it + values[at]).is_nan()) {
        if time < last {
            let cause = format!(
                "time runs backwards, from {last} to {time}; keep one recording, in order of time"
            );
            return Err(if is_sideways {
                table.refuse(cause)
            } else {
                table.refuse_row(at, cause)
            });
        }
        last = time;
    }
    Ok(())
}
