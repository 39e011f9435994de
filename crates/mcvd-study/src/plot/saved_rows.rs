//! What a figure needs of the rows in a CSV file of results.

use std::path::Path;

use csv::StringRecord;
use mcvd::{Budget, Receiver};

use super::notation::Notation;
use crate::error::{Error, Result};
use crate::input::{Axis, Group, Kind, Quantity, Setting, parse_drift};
use crate::measurement::Rate;
use crate::output::unguarded;
use crate::reader::{SUMMARIES, plain_name, quoted, read_text};
use crate::remarks::Remark;
use crate::results::{Coordinates, Field, Place};
use crate::solve::Unknown;

pub(super) struct SavedRow {
    pub(super) label: String,
    pub(super) values: Vec<(Axis, Option<f64>)>,
    /// The code, and each setting that makes another curve of it.
    pub(super) settings: Vec<(&'static str, String)>,
    /// The settings of the estimate that are the same in all rows of one run.
    pub(super) effort: [String; 3],
    pub(super) has_taps: bool,
    pub(super) has_auto_delay: bool,
    /// The molecules at the limit of its code.
    pub(super) limit: Option<f64>,
    budget: Budget,
    /// The value of the field that was chosen for x.
    pub(super) x: Option<f64>,
    pub(super) ber: Rate,
    /// Where the row is an answer of `--solve`: the unknown, its value, and the target BER.
    pub(super) solved: Option<(Unknown, Rate, f64)>,
    pub(super) figure: String,
    pub(super) part: String,
}

impl SavedRow {
    pub(super) fn place(&self) -> Place<'_> {
        Place { label: &self.label, coordinates: self }
    }

    pub(super) fn set(&mut self, axis: Axis, value: Option<f64>) {
        self.values.iter_mut().filter(|it| it.0 == axis).for_each(|it| it.1 = value);
    }
}

impl Coordinates for SavedRow {
    fn along(&self, axis: Axis) -> Option<f64> {
        self.values.iter().find(|it| it.0 == axis)?.1
    }

    fn budget(&self) -> Budget {
        self.budget
    }

    fn limit(&self) -> Option<f64> {
        self.limit
    }
}

/// At least one row.
pub(super) fn read(path: &Path, x: Option<Field>) -> Result<Vec<SavedRow>> {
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
        let field = |name: &str| header.iter().zip(record).find(|it| it.0 == name).map(|it| it.1);
        if field("solve").and_then(field).is_some_and(|value| ["", "NaN", "NA"].contains(&value)) {
            let path = path.display();
            Remark::Note(format!("{path}: left out line {line}, which is not solved")).tell();
            continue;
        }
        let row = row(&header, record, notation, x);
        rows.push(row.map_err(|why| refuse(format!(", line {line}: {why}")))?);
    }
    if rows.is_empty() { Err(refuse(" has no rows to draw".to_owned())) } else { Ok(rows) }
}

fn row(
    header: &StringRecord,
    record: &StringRecord,
    notation: Notation,
    x: Option<Field>,
) -> std::result::Result<SavedRow, String> {
    if record.len() != header.len() {
        let (found, wanted) = (record.len(), header.len());
        return Err(format!("it has {found} fields and the header {wanted}; mend or remove it"));
    }
    let text = |name: &str| {
        let field = header.iter().zip(record).find(|&(heading, _)| heading == name);
        field.map_or("", |(_, field)| unguarded(field))
    };
    let read = |name: &str, is_count: bool, is_signed: bool| match text(name).trim() {
        "" | "NaN" | "NA" => Ok(None),
        field => match notation.read(field, is_count)? {
            Some(number) if number >= 0.0 || is_signed => Ok(Some(number + 0.0)),
            _ if is_signed => Err(format!("{name} is {field:?}; it must be a number")),
            _ => Err(format!("{name} is {field:?}; it must be a number, 0 or more")),
        },
    };
    let number = |name: &str| read(name, name == "molecules", false);
    let ber = match (number("ber_low")?, number("ber_high")?) {
        (Some(low), Some(high)) if low <= high && high > 0.0 => {
            Rate { value: number("ber")?.filter(|&ber| ber > 0.0), low, high }
        }
        _ => return Err("ber_low and ber_high are no interval; mend or remove the row".to_owned()),
    };
    number("molecules")?.ok_or("molecules is empty; mend or remove the row")?;
    let has_list_of_thresholds =
        text("receiver").parse().ok() == Some(Receiver::PerSlot) && text("threshold").contains(',');
    let value = |axis: Axis| -> std::result::Result<_, String> {
        let setting = axis.setting();
        let is_signed = matches!(setting.kind, Kind::Signed(_));
        let stated = read(setting.name, setting.quantity() == Quantity::Count, is_signed);
        Ok(match (stated, setting.component_of) {
            _ if axis == Axis::DENSITY => None,
            // A threshold for each slot is no number, though 100,200 looks like one.
            _ if axis == Axis::THRESHOLD && has_list_of_thresholds => None,
            (Err(_), _) if axis == Axis::THRESHOLD => None,
            _ if axis == Axis::DELAY && text("delay") == "auto" => None,
            // These taps follow from the time.
            _ if axis == Axis::MEMORY && !text(Axis::MEMORY_SECONDS.name()).is_empty() => None,
            // The first release wrote the vector alone.
            (Ok(None), Some(vector)) if text("taps").is_empty() => {
                let components = match read(vector, false, true) {
                    Ok(along) if text(vector).matches(',').count() < 2 => {
                        [along.unwrap_or(0.0), 0.0, 0.0]
                    }
                    _ => parse_drift(text(vector)).map_err(|why| format!("{vector}: {why}"))?,
                };
                let siblings = Setting::all().filter(|it| it.component_of == Some(vector));
                siblings.zip(components).find(|it| it.0.name == setting.name).map(|it| it.1)
            }
            (Ok(None), None) if setting.is_optional && text("taps").is_empty() => {
                setting.default_value().number()
            }
            (stated, _) => stated?,
        })
    };
    let values = Axis::all().map(|axis| Ok((axis, value(axis)?)));
    let x = match x.map(|x| (x, Axis::named(x.name))) {
        None => None,
        Some((_, Some(axis))) => value(axis)?,
        Some((x, None)) => read(x.name, x.quantity == Quantity::Count, x.is_signed)?,
    };
    let is_of_a_curve = |setting: &&Setting| {
        setting.group != Group::Estimate
            && !setting.sweeps()
            && !matches!(setting.kind, Kind::Vector(_))
    };
    let names = ["code"].into_iter().chain(Setting::all().filter(is_of_a_curve).map(|it| it.name));
    // The rows of an earlier release lack the later settings.
    let stated_or_default = |name| match Setting::named(name).filter(|_| text(name).is_empty()) {
        Some(setting) if !setting.legend.is_empty() => setting.default_value().for_reading(),
        _ => text(name).to_owned(),
    };
    let solved = match Unknown::named(text("solve")) {
        Ok(unknown) => {
            let value = number(unknown.axis().name())?;
            let [low, high] = [number("solved_low")?, number("solved_high")?]
                .map(|end| end.or(value).unwrap_or(0.0));
            number("target_ber")?.map(|target| (unknown, Rate { value, low, high }, target))
        }
        Err(_) => None,
    };
    let label = Some(text("label")).filter(|label| !label.is_empty()).unwrap_or(text("code"));
    Ok(SavedRow {
        label: label.to_owned(),
        values: values.collect::<std::result::Result<_, String>>()?,
        settings: names.map(|name| (name, stated_or_default(name))).collect(),
        effort: ["seed", "precision", "max_seconds"].map(|name| text(name).to_owned()),
        has_taps: !text("taps").is_empty(),
        has_auto_delay: text("delay") == "auto",
        limit: number("limit_molecules")?,
        budget: text("budget").parse().unwrap_or_default(),
        x,
        ber,
        solved,
        figure: text("figure").to_owned(),
        part: text("part").to_owned(),
    })
}
