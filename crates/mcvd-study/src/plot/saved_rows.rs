//! What a figure needs of the rows in a CSV file of results.

use std::path::Path;

use csv::StringRecord;

use super::notation::Notation;
use crate::error::{Error, Result};
use crate::grouping::grouped;
use crate::input::{Axis, SETTING_NAMES};
use crate::measurement::Rate;
use crate::output::unguarded;
use crate::reader::{SUMMARIES, plain_name, quoted, read_text};
use crate::remarks::Remark;
use crate::results::Place;

/// These change from point to point of one curve, or only say how hard the estimator tried.
const NOT_OF_A_CURVE: [&str; 7] =
    ["threshold", "method", "words", "precision", "max_seconds", "seed", "threads"];

pub(super) struct SavedRow {
    label: String,
    values: [f64; 4],
    /// The code, and each setting that makes another curve of it.
    settings: Vec<(&'static str, String)>,
    pub(super) ber: Rate,
    pub(super) figure: String,
    pub(super) part: String,
}

impl SavedRow {
    pub(super) fn place(&self) -> Place<'_> {
        Place { label: &self.label, values: self.values }
    }
}

/// At least one row.
pub(super) fn read(path: &Path) -> Result<Vec<SavedRow>> {
    let text = read_text(path)?;
    let refuse = |cause: String| Error::Input(format!("{}{cause}", path.display()));
    // A spreadsheet may have saved the file again in its own way, and below a title.
    let is_header = |line: &str| line.to_lowercase().contains("ber_low");
    let above: Vec<_> = text.split_inclusive('\n').take_while(|line| !is_header(line)).collect();
    let skipped = above.iter().map(|line| line.len()).sum();
    let (above, table) =
        if skipped < text.len() { (above.len(), &text[skipped..]) } else { (0, &*text) };
    let delimiter = table.bytes().find(|byte| b",;\t|".contains(byte)).unwrap_or(b',');
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(delimiter).flexible(true).trim(csv::Trim::All);
    let mut reader = builder.from_reader(table.as_bytes());
    let written = reader.headers().map_err(|why| refuse(format!(": {why}")))?.clone();
    let header: StringRecord = written.iter().map(str::to_lowercase).collect();
    let mut needed = ["code", "molecules", "ber", "ber_low", "ber_high"].into_iter();
    if let Some(name) = needed.find(|&name| !header.iter().any(|found| found == name)) {
        return Err(refuse(format!(
            " has no column {name}; give the results.csv of a report, or the CSV that ber prints"
        )));
    }
    let records = reader.records().collect::<csv::Result<Vec<_>>>();
    let mut records = records.map_err(|why| refuse(format!(": {why}")))?;
    // Files that were joined repeat their header.
    let is_header = |record: &StringRecord| {
        record.iter().map(|field| field.trim_start_matches('\u{feff}')).eq(&written)
    };
    records.retain(|record| !is_header(record) && record.iter().any(|field| !field.is_empty()));
    let rates = records.iter().flat_map(|record| header.iter().zip(record));
    let notation = Notation::of(rates.filter(|it| it.0.starts_with("ber")).map(|it| it.1));
    let mut rows = Vec::new();
    for record in &records {
        let line = above as u64 + record.position().map_or(0, csv::Position::line);
        if SUMMARIES.contains(&plain_name(&record[0]).as_str()) {
            let (path, name) = (path.display(), quoted(&record[0]));
            Remark::Note(format!("{path}: left out line {line}, {name}, which is no point")).tell();
            continue;
        }
        let row = row(&header, record, notation);
        rows.push(row.map_err(|why| refuse(format!(", line {line}: {why}")))?);
    }
    if rows.is_empty() { Err(refuse(" has no rows to draw".to_owned())) } else { Ok(rows) }
}

fn row(
    header: &StringRecord,
    record: &StringRecord,
    notation: Notation,
) -> std::result::Result<SavedRow, String> {
    if record.len() != header.len() {
        let (found, wanted) = (record.len(), header.len());
        return Err(format!("it has {found} fields and the header {wanted}; mend or remove it"));
    }
    let text = |name: &str| {
        let field = header.iter().zip(record).find(|&(heading, _)| heading == name);
        field.map_or("", |(_, field)| unguarded(field))
    };
    let number = |name: &str| match text(name).trim() {
        "" | "NaN" | "NA" => Ok(None),
        field => match notation.read(field, name == "molecules")? {
            Some(number) if number >= 0.0 => Ok(Some(number)),
            _ => Err(format!("{name} is {field:?}; it must be a number, 0 or more")),
        },
    };
    let ber = match (number("ber_low")?, number("ber_high")?) {
        (Some(low), Some(high)) if low <= high && high > 0.0 => {
            Rate { value: number("ber")?.filter(|&ber| ber > 0.0), low, high }
        }
        _ => return Err("ber_low and ber_high are no interval; mend or remove the row".to_owned()),
    };
    number("molecules")?.ok_or("molecules is empty; mend or remove the row")?;
    let mut values = [0.0; 4];
    for (value, axis) in values.iter_mut().zip(Axis::ALL) {
        *value = number(axis.name())?.unwrap_or_default();
    }
    let names = ["code"]
        .into_iter()
        .chain(SETTING_NAMES)
        .filter(|name| !NOT_OF_A_CURVE.contains(name) && !Axis::ALL.map(Axis::name).contains(name));
    let label = Some(text("label")).filter(|label| !label.is_empty()).unwrap_or(text("code"));
    Ok(SavedRow {
        label: label.to_owned(),
        values,
        settings: names.map(|name| (name, text(name).to_owned())).collect(),
        ber,
        figure: text("figure").to_owned(),
        part: text("part").to_owned(),
    })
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
    for repeats in grouped(0..curve.len(), |&row| curve[row].values.map(f64::to_bits)) {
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
