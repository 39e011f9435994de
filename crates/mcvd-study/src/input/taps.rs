//! A user's taps: one column or one row of shares.

use std::path::Path;

use mcvd::limits::TAPS;
use mcvd::{Channel, Link};

use crate::error::Result;
use crate::output::number::significant;
use crate::reader::{Expected, Numbers, counts_up, number, plain_name, quoted};

const EXPECTED: Expected = Expected { things: "taps", most: TAPS, lone_comma_is_decimal: true };

const TAP_NAMES: [&str; 9] =
    ["tap", "taps", "share", "p", "pi", "h", "probability", "fraction", "response"];
const INDEX_NAMES: [&str; 2] = ["index", "idx"];
/// These name an index only in the first column: elsewhere `n` may count molecules.
const COUNTER_NAMES: [&str; 4] = ["i", "k", "n", "lag"];
const TIME_NAMES: [&str; 4] = ["time", "t", "times", "timems"];

/// As much above 1 as the library allows a sum.
const SUM_TOLERANCE: f64 = 1e-9;

/// `mcvd channel` rounds its table to 8 digits.
const SLOT_TOLERANCE: f64 = 1e-7;

/// The column that marks the taps of `mcvd trace`, and the version that it holds.
pub(crate) const TRACE_FORMAT_NAME: &str = "trace_format";
pub(crate) const TRACE_FORMAT: u64 = 1;

/// What a link sends and adds where its settings do not say.
#[derive(Clone, Copy)]
pub(super) struct Signal {
    pub molecules: f64,
    pub noise_variance: f64,
}

impl Default for Signal {
    fn default() -> Self {
        Self { molecules: Link::DEFAULT_MOLECULES as f64, noise_variance: 0.0 }
    }
}

/// The channel of a taps file. If the file states its slot, `slot` must agree.
pub(super) fn read_taps(name: &str, folder: &Path, slot: Option<f64>) -> Result<(Channel, Signal)> {
    let table = Numbers::read(name, folder, EXPECTED)?;
    let signal = signal_of(&table)?;
    Ok((channel_of(&table, slot)?, signal))
}

/// Only a trace's own columns count: elsewhere `molecules` may be the particles that were followed.
fn signal_of(table: &Numbers) -> Result<Signal> {
    let field = |name: &str| {
        let column = table.column_named(&[&plain_name(name)])?;
        let values = column.map(|column| table.column(column)).transpose()?.unwrap_or_default();
        match values.iter().position(|value| *value != values[0]) {
            Some(row) => Err(table.refuse_row(row, format!("{name} differs from the first row's"))),
            None => Ok(values.first().copied()),
        }
    };
    match field(TRACE_FORMAT_NAME)? {
        None => return Ok(Signal::default()),
        Some(format) if format == TRACE_FORMAT as f64 => {}
        Some(format) => {
            return Err(table.refuse(format!(
                "its {TRACE_FORMAT_NAME} is {format}, and this version reads {TRACE_FORMAT}; update \
                 mcvd, or run trace again"
            )));
        }
    }
    match (field("molecules")?, field("noise_variance")?) {
        (Some(molecules), Some(noise_variance)) if molecules >= 1.0 && molecules.fract() == 0.0 => {
            Ok(Signal { molecules, noise_variance })
        }
        _ => Err(table.refuse(format!(
            "a trace's taps need whole molecules and a noise_variance; run trace again, or delete \
             the column {TRACE_FORMAT_NAME} to use the taps alone"
        ))),
    }
}

fn channel_of(table: &Numbers, slot: Option<f64>) -> Result<Channel> {
    if let Some(name) =
        table.names_of_empty_columns().iter().find(|name| TAP_NAMES.contains(&name.as_str()))
    {
        return Err(table.refuse_row(0, format!("the column headed {name} is empty")));
    }
    let is_row = table.height() == 1
        && table.width() > 1
        && table.column_named(&[&TAP_NAMES[..], &INDEX_NAMES, &TIME_NAMES].concat())?.is_none();
    let taps = if is_row { in_row(table)? } else { in_column(table, slot)? };
    if taps.len() > TAPS {
        return Err(table.refuse(format!("it has {} taps; the limit is {TAPS}", taps.len())));
    }
    let total: f64 = taps.iter().sum();
    let has_negative = taps.iter().any(|&tap| tap < 0.0);
    let mut sum = 0.0;
    for (index, &tap) in taps.iter().enumerate() {
        sum += tap;
        let place = index + 1;
        let cause = if tap < 0.0 {
            format!("tap {place} is negative, {tap}; a tap is a share from 0 to 1")
        } else if sum > 1.0 + SUM_TOLERANCE && !has_negative {
            format!(
                "the taps sum to {}, and pass 1 at tap {place}; they are shares of one release, so \
                 divide them by the molecules released",
                significant(total, 10)
            )
        } else {
            continue;
        };
        return Err(table.refuse_row(if is_row { 0 } else { index }, cause));
    }
    Channel::from_taps(taps).map_err(|why| table.refuse(why))
}

fn in_row(table: &Numbers) -> Result<Vec<f64>> {
    // One label may come first.
    let mut texts = table.texts(0).enumerate();
    if let Some((_, (_, text))) = texts.find(|&(count, (after, _))| count > 0 || after > 0) {
        return Err(table.refuse_row(0, format!("{} among the taps is not a number", quoted(text))));
    }
    if table.is_split_after(0) {
        return Err(table.refuse_row(0, "a cell among the taps is empty; write 0 for no arrival"));
    }
    (0..table.width()).map(|column| table.number(0, column)).collect()
}

fn in_column(table: &Numbers, slot: Option<f64>) -> Result<Vec<f64>> {
    let has_counter =
        table.width() > 1 && table.names(0).any(|name| COUNTER_NAMES.contains(&name.as_str()));
    let named_index = table.column_named(&INDEX_NAMES)?.or(has_counter.then_some(0));
    let counts = |&column: &usize| table.height() > 1 && counts_up(table.cells(column));
    let index =
        named_index.or_else(|| (0..table.width()).find(counts).filter(|_| table.width() > 1));
    if let Some(column) = named_index.or(table.column_named(&TIME_NAMES)?) {
        check_steps(table, column, named_index.is_some())?;
    }
    if let Some(column) = table.column_named(&["slot"])?.filter(|&column| Some(column) != index) {
        check_slot(table, column, slot)?;
    }
    let named = table.column_named(&TAP_NAMES)?.filter(|&column| Some(column) != index);
    let time = table.column_named(&TIME_NAMES)?;
    let mut others = (0..table.width()).filter(|&column| ![index, time].contains(&Some(column)));
    let column = match (named, others.next(), others.next()) {
        (Some(column), ..) | (None, Some(column), None) => column,
        _ => {
            table.check_full()?;
            let cause = "it is unclear which column holds the taps; keep one column or one row, or \
                         head the column \"tap\"";
            return Err(table.refuse_row(0, cause));
        }
    };
    check_heading(table, column)?;
    table.column(column)
}

fn check_heading(table: &Numbers, column: usize) -> Result<()> {
    for heading in table.headings(column) {
        let lower = heading.to_lowercase();
        let wrong = if lower.contains("cumul") || lower == "cdf" {
            "running sums; give the share of each slot alone"
        } else if lower.contains('%') || lower.contains("percent") {
            "percentages; write them as shares, 0.05 for 5%"
        } else {
            continue;
        };
        return Err(
            table.refuse(format!("the heading {} says that the taps are {wrong}", quoted(heading)))
        );
    }
    // Text with a fraction in it, between the taps' name and the taps, is a spoilt first tap.
    let has_fraction = |heading: &&str| heading.contains("0.") || heading.contains("0,");
    let is_named_above = table.names(column).skip(1).any(|name| TAP_NAMES.contains(&name.as_str()));
    if let Some(heading) = table.headings(column).next().filter(has_fraction)
        && is_named_above
    {
        let cause =
            format!("{} above this row is not a number; mend it or delete it", quoted(heading));
        return Err(table.refuse_row(0, cause));
    }
    // With no header to part them, "slot 0.3" above the taps would be one of them.
    let is_labelled = |&row: &usize| table.texts(row).any(|(after, _)| after == 0);
    match (0..table.height()).find(is_labelled) {
        Some(row) if table.height() > 1 && table.headings(column).next().is_none() => Err(table
            .refuse_row(
                row,
                "this row has a label, and may be no tap; head the taps' column \"tap\"",
            )),
        _ => Ok(()),
    }
}

/// A row that is missing or out of order would shift the taps after it.
fn check_steps(table: &Numbers, column: usize, is_index: bool) -> Result<()> {
    let places = table.column(column)?;
    if is_index && places[0] != 0.0 && places[0] != 1.0 {
        let cause = format!("the index starts at {}; list every tap from the first", places[0]);
        return Err(table.refuse_row(0, cause));
    }
    let step = if is_index { 1.0 } else { places.get(1).map_or(1.0, |next| next - places[0]) };
    let is_uneven = |pair: &[f64]| step <= 0.0 || (pair[1] - pair[0] - step).abs() > step / 4.0;
    match places.windows(2).position(is_uneven) {
        None => Ok(()),
        Some(row) => Err(table.refuse_row(
            row + 1,
            format!(
                "{} follows {}, so the rows are not one slot apart; list one channel's taps, in order",
                places[row + 1],
                places[row]
            ),
        )),
    }
}

fn check_slot(table: &Numbers, column: usize, asked: Option<f64>) -> Result<()> {
    let first = table.cell(0, column);
    if table.cells(column).any(|cell| cell != first) {
        return check_steps(table, column, false);
    }
    let has_unit = table.headings(column).any(|heading| !heading.eq_ignore_ascii_case("slot"));
    match (number(first), asked) {
        (Some(stated), Some(asked))
            if !has_unit && (stated - asked).abs() > asked * SLOT_TOLERANCE =>
        {
            let cause = format!("these taps are for a slot of {stated} s, but --slot is {asked} s");
            Err(table.refuse_row(0, cause + "; given taps cannot be rescaled"))
        }
        _ => Ok(()),
    }
}
