//! Rows of named cells, as aligned text, CSV or JSON.

use std::collections::HashSet;
use std::io::{self, Write};

use serde::{Serialize, Serializer};

use super::aligned::{TextColumn, write_fitted, write_whole};
use super::formula::guarded;
use super::number::{in_full, significant};

/// How a [`Table`] is written.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Format {
    /// Aligned and rounded, for reading in 80 columns.
    Table,
    /// The same with one line a row, however wide, for a notebook.
    WideTable,
    /// A header and one line a row, in full precision.
    Csv,
    /// One array of row objects, in full precision.
    Json,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
pub(crate) enum Cell {
    Empty,
    Switch(bool),
    Count(u64),
    /// A whole number that may be 0 or less.
    Index(i64),
    Number(f64),
    Numbers(Vec<f64>),
    Text(String),
}

impl Cell {
    pub(crate) fn text(value: impl ToString) -> Self {
        Self::Text(value.to_string())
    }

    pub(crate) fn size(value: usize) -> Self {
        Self::Count(value as u64)
    }

    pub(crate) fn number(&self) -> Option<f64> {
        match *self {
            Self::Count(count) => Some(count as f64),
            Self::Index(index) => Some(index as f64),
            Self::Number(number) => Some(number),
            _ => None,
        }
    }

    fn written(&self, number: impl Fn(f64) -> String) -> String {
        match self {
            Self::Empty => String::new(),
            Self::Switch(switch) => switch.to_string(),
            Self::Count(count) => count.to_string(),
            Self::Index(index) => index.to_string(),
            Self::Number(value) => number(*value),
            Self::Numbers(values) => {
                let values: Vec<_> = values.iter().map(|&value| number(value)).collect();
                values.join(" ")
            }
            Self::Text(text) => text.clone(),
        }
    }

    fn for_csv(&self) -> String {
        match self {
            Self::Text(text) => guarded(text),
            _ => self.written(in_full),
        }
    }

    pub(crate) fn for_reading(&self) -> String {
        match self {
            Self::Empty => "-".to_owned(),
            _ => self.written(|value| significant(value, 8)),
        }
    }
}

impl From<Option<f64>> for Cell {
    fn from(number: Option<f64>) -> Self {
        number.map_or(Self::Empty, Self::Number)
    }
}

impl From<Option<u64>> for Cell {
    fn from(count: Option<u64>) -> Self {
        count.map_or(Self::Empty, Self::Count)
    }
}

/// One row: each cell under its column's name.
#[derive(Clone, Debug, Default)]
pub(crate) struct Record(pub(crate) Vec<(&'static str, Cell)>);

impl Serialize for Record {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, cell)| (name, cell)))
    }
}

/// Rows that share their columns.
#[derive(Clone, Debug, Default)]
pub struct Table {
    records: Vec<Record>,
    note: Option<String>,
}

impl FromIterator<Record> for Table {
    fn from_iter<I: IntoIterator<Item = Record>>(records: I) -> Self {
        Self { records: records.into_iter().collect(), note: None }
    }
}

impl Table {
    /// Adds a line that only a table for reading shows, below the rows.
    pub(crate) fn with_note(mut self, note: String) -> Self {
        self.note = Some(note);
        self
    }

    /// Adds a line before those of the note.
    pub(crate) fn with_note_above(self, line: &str) -> Self {
        let note = self.note.iter().fold(line.to_owned(), |line, rest| line + "\n" + rest);
        self.with_note(note)
    }

    pub(crate) fn records_mut(&mut self) -> &mut [Record] {
        &mut self.records
    }

    pub(crate) fn without_empty_columns(mut self) -> Self {
        let cells = self.records.iter().flat_map(|record| &record.0);
        let filled = cells.filter(|(_, cell)| *cell != Cell::Empty);
        let kept: HashSet<_> = filled.map(|&(name, _)| name).collect();
        for record in &mut self.records {
            record.0.retain(|(name, _)| kept.contains(name));
        }
        self
    }

    /// Writes every row.
    pub fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        match format {
            Format::Table | Format::WideTable if self.records.is_empty() => Ok(()),
            Format::Table => write_fitted(self.text_columns(), self.note.as_deref(), out),
            Format::WideTable => write_whole(&self.text_columns(), self.note.as_deref(), out),
            Format::Csv => out.write_all(&self.to_csv()?),
            Format::Json => {
                serde_json::to_writer_pretty(&mut *out, &self.records)?;
                writeln!(out)
            }
        }
    }

    fn columns(&self) -> Vec<&'static str> {
        let first = self.records.iter().take(1).flat_map(|record| &record.0);
        first.map(|&(name, _)| name).collect()
    }

    pub(crate) fn to_csv(&self) -> io::Result<Vec<u8>> {
        let mut writer = csv::Writer::from_writer(Vec::new());
        if !self.records.is_empty() {
            writer.write_record(self.columns())?;
        }
        for record in &self.records {
            writer.write_record(record.0.iter().map(|(_, cell)| cell.for_csv()))?;
        }
        writer.into_inner().map_err(|why| why.into_error())
    }

    /// The headings, the cells of each row and the note, as [`Format::WideTable`] prints them.
    pub(crate) fn for_reading(&self) -> (Vec<&'static str>, Vec<Vec<String>>, Option<&str>) {
        let cells = |record: &Record| record.0.iter().map(|(_, cell)| cell.for_reading()).collect();
        (self.columns(), self.records.iter().map(cells).collect(), self.note.as_deref())
    }

    fn text_columns(&self) -> Vec<TextColumn> {
        let column = |(place, name): (usize, &'static str)| {
            let cells = self.records.iter().map(|record| record.0.get(place));
            let texts = cells.map(|cell| cell.map_or(&Cell::Empty, |(_, cell)| cell).for_reading());
            TextColumn::new(name, texts.collect())
        };
        self.columns().into_iter().enumerate().map(column).collect()
    }
}
