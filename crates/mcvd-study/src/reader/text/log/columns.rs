//! The labels that keep coming back in a log.

use std::collections::HashMap;

use super::lines::{FEWEST_LINES, Log, MOST_COLUMNS, RARE};
use crate::reader::text::fields::{Field, SEPARATORS};
use crate::reader::unit::{looks_like_unit, split_prefix};

const MOST_KEYS: usize = 1 << 12;

/// What tells the values of one column from all others.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Key<'a> {
    pub is_stamp: bool,
    pub name: &'a str,
    /// Among those of the same name in its line. A line that was cut has fewer, and so other keys.
    place: usize,
    of: usize,
}

pub(super) struct Column<'a> {
    pub key: Key<'a>,
    count: usize,
    /// The line and offset of its first value.
    first: (usize, usize),
    /// Among the cells of that line.
    pub position: usize,
    pub unit: &'a str,
}

impl<'a> Log<'a> {
    /// In the order of their positions.
    pub fn columns(&self) -> Vec<Column<'a>> {
        let (mut fields, mut found) = (Vec::new(), HashMap::new());
        for (number, line) in self.lines() {
            self.split(line, &mut fields);
            for (key, field) in keys(&fields).zip(&fields) {
                if found.len() == MOST_KEYS {
                    found.retain(|_, column: &mut Column| column.count > RARE);
                    if found.len() > MOST_KEYS / 2 {
                        return Vec::new();
                    }
                }
                let new = || {
                    let (first, position) = ((number, field.offset), position(line, field.offset));
                    Column { key, count: 0, first, position, unit: field.unit }
                };
                found.entry(key).or_insert_with(new).count += 1;
            }
        }
        let mut columns: Vec<_> = found.into_values().collect();
        let values = columns.iter().filter(|column| !column.key.is_stamp);
        let commonest = values.map(|column| column.count).max().unwrap_or(0);
        columns.retain(|column| column.count >= FEWEST_LINES && column.count * RARE >= commonest);
        columns.sort_by_key(|column| (column.key.is_stamp, column.first));
        columns.truncate(MOST_COLUMNS);
        // Values keep the numbers that a user counts in a line, and times take the places left.
        let mut taken: Vec<usize> = Vec::new();
        for column in &mut columns {
            let least = taken.last().map_or(0, |last| last + 1).max(column.position);
            let free = (0..).find(|at| !taken.contains(at)).filter(|_| column.key.is_stamp);
            column.position = free.unwrap_or(least);
            taken.push(column.position);
        }
        columns.sort_by_key(|column| column.position);
        columns
    }
}

pub(super) fn keys<'a>(fields: &[Field<'a>]) -> impl Iterator<Item = Key<'a>> {
    let name = |field: &Field<'a>| match field {
        Field { is_stamp: true, .. } => (true, ""),
        Field { label: "", unit, .. } if looks_like_unit(unit) => (false, split_prefix(unit).1),
        _ => (false, field.label),
    };
    fields.iter().enumerate().map(move |(at, field)| {
        let (is_stamp, own) = name(field);
        let count =
            |among: &[Field<'a>]| among.iter().filter(|it| name(it) == (is_stamp, own)).count();
        Key { is_stamp, name: own, place: count(&fields[..at]), of: count(fields) }
    })
}

fn position(line: &str, offset: usize) -> usize {
    match SEPARATORS.into_iter().find(|&mark| line.contains(mark)) {
        Some(mark) => line[..offset].matches(mark).count(),
        None => line[..offset].split(' ').rev().skip(1).filter(|word| !word.is_empty()).count(),
    }
}
