//! The runs of numbers in a recording, and what each may be.

use super::clock::TimeUnit;
use super::stamps::{HALF_A_DAY, run_on};
use crate::error::{Error, Result};
use crate::reader::{Numbers, plain_name, quoted, split_prefix};

const TIME_WORDS: [&str; 12] = [
    "t",
    "time",
    "times",
    "timestamp",
    "elapsed",
    "zeit",
    "temps",
    "tiempo",
    "tempo",
    "millis",
    "uptime",
    "epoch",
];
const INDEX_NAMES: [&str; 8] = ["index", "idx", "sample", "n", "i", "no", "scan", "sequence"];
/// Of the steps of a series without a heading, the share that may fall for it to be the time.
const MOST_FALLING: f64 = 0.02;
const MOST_LISTED: usize = 12;

/// How a user can name a column.
#[derive(Clone)]
pub(super) struct Name {
    /// Its place in the file, from 0.
    pub position: usize,
    /// The one for messages first.
    pub headings: Vec<String>,
}

impl Name {
    pub fn of_column(table: &Numbers, position: usize) -> Self {
        let headings = table.name_at(position).into_iter().chain(table.headings_at(position));
        Self { position, headings: headings.map(String::from).collect() }
    }

    fn heading(&self) -> Option<&String> {
        self.headings.iter().find(|heading| !heading.is_empty())
    }

    pub fn label(&self) -> String {
        match self.heading() {
            Some(heading) => format!("{} {}", self.position + 1, quoted(heading)),
            None => (self.position + 1).to_string(),
        }
    }

    /// What to type after a flag.
    fn argument(&self) -> String {
        self.heading().map_or_else(|| (self.position + 1).to_string(), |heading| typed(heading))
    }
}

/// A heading as a shell takes it.
pub(super) fn typed(heading: &str) -> String {
    let is_word = heading.len() < 20 && heading.chars().all(char::is_alphanumeric);
    if is_word { heading.to_owned() } else { quoted(heading) }
}

/// Which of `names` is `wanted`: by its heading, its number from 1, or its heading without a unit.
pub(super) fn find(table: &Numbers, names: &[&Name], wanted: &str, flag: &str) -> Result<usize> {
    let plain = plain_name(wanted);
    let tests: [&dyn Fn(&Name) -> bool; 3] = [
        &|it| it.headings.iter().any(|heading| heading == wanted),
        &|it| wanted.trim().parse() == Ok(it.position + 1),
        &|it| !plain.is_empty() && it.headings.iter().any(|heading| plain_name(heading) == plain),
    ];
    let matching = |test: &dyn Fn(&Name) -> bool| -> Vec<usize> {
        (0..names.len()).filter(|&at| test(names[at])).collect()
    };
    let cause = match tests.map(matching).into_iter().find(|found| !found.is_empty()).as_deref() {
        Some(&[only]) => return Ok(only),
        Some(_) => format!("several columns are {}", quoted(wanted)),
        None => format!("it has no column {} of numbers", quoted(wanted)),
    };
    Err(unclear(table, names, &cause, flag))
}

pub(super) fn unclear(table: &Numbers, names: &[&Name], cause: &str, flag: &str) -> Error {
    let labels: Vec<_> = names.iter().take(MOST_LISTED).map(|name| name.label()).collect();
    let more = if names.len() > MOST_LISTED { ", …" } else { "" };
    let example = names.first().map(|name| name.argument()).unwrap_or_default();
    table.refuse(format!(
        "{cause}; give a number or a heading, as in {flag} {example}: {}{more}",
        labels.join(", ")
    ))
}

/// A column, or a row of a table that lies on its side.
pub(super) struct TimeSeries {
    pub name: Name,
    /// With NaN for a gap.
    pub values: Result<Vec<f64>>,
}

impl TimeSeries {
    pub fn columns(table: &Numbers) -> Vec<Self> {
        let column = |column| Self {
            name: Name::of_column(table, table.position(column)),
            values: table.column_with_gaps(column),
        };
        (0..table.width()).map(column).collect()
    }

    pub fn rows(table: &Numbers) -> Vec<Self> {
        let row = |row| {
            let stray = table.texts(row).find(|&(after, _)| 0 < after && after < table.width());
            let labels = table.texts(row).take_while(|&(after, _)| after == 0).take(MOST_LISTED);
            let values = match stray {
                Some((_, text)) => {
                    Err(table.refuse_row(row, format!("{} is not a number", quoted(text))))
                }
                None => (0..table.width()).map(|column| table.number_or_gap(row, column)).collect(),
            };
            let headings = labels.map(|it| it.1.to_owned()).collect();
            Self { name: Name { position: row, headings }, values }
        };
        (0..table.height()).map(row).collect()
    }

    pub fn is_named_time(&self) -> bool {
        self.name.headings.iter().any(|heading| {
            let (lower, name) = (heading.to_lowercase(), plain_name(heading));
            let mut words = lower.split(|c: char| !c.is_alphanumeric());
            let is_unit = name.strip_prefix("time").unwrap_or(&name).parse::<TimeUnit>().is_ok();
            // A lone T is as often the temperature, and uS or mS the conductance.
            let is_vague = name.chars().count() <= 2 || lower.starts_with("t ");
            (is_unit || words.any(|word| TIME_WORDS.contains(&word))) && (!is_vague || self.rises())
        })
    }

    pub fn time_unit(&self) -> Option<TimeUnit> {
        self.name.headings.iter().find_map(|heading| TimeUnit::in_heading(heading))
    }

    fn known(&self) -> impl Iterator<Item = &f64> {
        self.values.iter().flatten().filter(|value| value.is_finite())
    }

    fn steps(&self) -> impl Iterator<Item = f64> {
        self.known().zip(self.known().skip(1)).map(|(first, next)| next - first)
    }

    pub fn rises(&self) -> bool {
        let count = |test: fn(&f64) -> bool| self.steps().filter(test).count() as f64;
        let (falling, rising) = (count(|&step| step < 0.0), count(|&step| step > 0.0));
        rising > 0.0 && falling <= MOST_FALLING * rising
    }

    /// Whether it counts the samples, of which some may be missing.
    pub fn is_index(&self) -> bool {
        let is_named =
            self.name.headings.iter().any(|it| INDEX_NAMES.contains(&plain_name(it).as_str()));
        self.steps().all(|step| step.fract() == 0.0)
            && self.rises()
            && (is_named || 2 * self.steps().filter(|&it| it == 1.0).count() > self.steps().count())
    }

    pub fn is_constant(&self) -> bool {
        self.values.is_ok() && self.steps().all(|step| step == 0.0)
    }

    /// How many values it has. One that cannot be read counts as full.
    pub fn filled(&self) -> usize {
        self.values.as_ref().map_or(usize::MAX, |_| self.known().count())
    }
}

/// Makes one series of three that hold the hour, the minute and the second, as a clock chip gives
/// them. It gives the positions of the two that go.
pub(super) fn join_time_of_day(all: &mut Vec<TimeSeries>) -> Vec<usize> {
    let is_part = |series: &TimeSeries, unit: &str| {
        let is_named = |heading: &String| {
            plain_name(heading).parse::<TimeUnit>().is_ok_and(|it| it.name == unit)
        };
        series.name.headings.iter().any(is_named)
            && series.values.is_ok()
            && series.known().all(|&value| value < 61.0 && (unit == "s" || value.fract() == 0.0))
    };
    let are_parts = |three: &[TimeSeries]| {
        three.iter().zip(["h", "min", "s"]).all(|(it, unit)| is_part(it, unit))
    };
    let Some(at) = all.windows(3).position(are_parts) else { return Vec::new() };
    let larger: Vec<_> = all.drain(at..at + 2).collect();
    if let (Ok(hours), Ok(minutes), Ok(seconds)) =
        (&larger[0].values, &larger[1].values, &mut all[at].values)
    {
        for ((second, minute), hour) in seconds.iter_mut().zip(minutes).zip(hours) {
            *second += 60.0 * (minute + 60.0 * hour);
        }
        run_on(seconds, HALF_A_DAY);
    }
    larger.iter().map(|series| series.name.position).collect()
}

/// Brings values to one unit, where the column at `position` shows that a meter changed its range.
/// It gives that unit.
pub(super) fn rescale<'a>(
    table: &'a Numbers,
    position: usize,
    values: &mut [f64],
) -> Option<&'a str> {
    let units = || table.cells_at(position).filter(|unit| !unit.is_empty());
    let first = units().next()?;
    let (usual, base) = split_prefix(first);
    if !units().all(|unit| split_prefix(unit).1 == base) || units().all(|unit| unit == first) {
        return None;
    }
    for (value, unit) in values.iter_mut().zip(table.cells_at(position)) {
        *value *= if unit.is_empty() { 1.0 } else { split_prefix(unit).0 / usual };
    }
    Some(first)
}
