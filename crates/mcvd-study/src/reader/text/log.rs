//! Lines as a program prints them to a serial port: `09:15:00.250 -> Gas: 199 ppm, Light: 303`.
//!
//! Each label that keeps coming back is a column. Lines join into one row until a label repeats or
//! the time changes. Any other line is a stray.

use std::collections::HashMap;

use super::comments::whole_line_comment;
use super::fields::{Field, SEPARATORS, is_printed, split};
use crate::reader::cell::{is_gap, number};
use crate::reader::fault::Reading;
use crate::reader::grid::{Expected, Grid};
use crate::reader::unit::{looks_like_unit, split_prefix};

const SAMPLE_LINES: usize = 2000;
const FEWEST_LINES: usize = 8;
const LONGEST_LINE: usize = 1 << 12;
const MOST_KEYS: usize = 1 << 12;
const MOST_COLUMNS: usize = 64;
/// A label that comes this many times less often than the commonest is no column.
const RARE: usize = 20;

/// What tells the values of one column from all others.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key<'a> {
    is_stamp: bool,
    name: &'a str,
    /// Among those of the same name in its line. A line that was cut has fewer, and so other keys.
    place: usize,
    of: usize,
}

struct Column<'a> {
    key: Key<'a>,
    count: usize,
    /// The line and offset of its first value.
    first: (usize, usize),
    /// Among the cells of that line.
    position: usize,
    unit: &'a str,
}

struct Log<'a> {
    text: &'a str,
    decimal_commas: bool,
}

/// `None` if the text is a plain table.
pub(super) fn read(text: &str, expected: Expected) -> Reading<Option<Grid>> {
    let mut log = Log { text, decimal_commas: false };
    log.decimal_commas = log.shows_decimal_commas();
    if !log.is_one() {
        return Ok(None);
    }
    let columns = log.columns();
    if columns.iter().all(|column| column.key.is_stamp) {
        return Ok(None);
    }
    log.grid(&columns, expected).map(Some)
}

impl<'a> Log<'a> {
    /// With their numbers, and without empty lines and comments.
    fn lines(&self) -> impl Iterator<Item = (usize, &'a str)> + use<'a> {
        let lines = (1..).zip(self.text.lines().map(str::trim));
        lines.filter(|(_, line)| !line.is_empty() && whole_line_comment(line).is_none())
    }

    fn split(&self, line: &'a str, fields: &mut Vec<Field<'a>>) {
        split(if line.len() > LONGEST_LINE { "" } else { line }, self.decimal_commas, fields);
        if fields.len() > MOST_COLUMNS || fields.iter().all(|field| field.is_stamp) {
            fields.clear();
        }
    }

    /// `7,01` is one number, and `199,200` two. A fraction shows itself by a leading zero, or by
    /// always having one digit.
    fn shows_decimal_commas(&self) -> bool {
        let (mut fields, mut fractions, mut others) = (Vec::new(), Vec::new(), 0);
        for (_, line) in self.lines().take(SAMPLE_LINES).filter(|it| it.1.len() <= LONGEST_LINE) {
            split(line, true, &mut fields);
            for field in fields.iter().filter(|field| !field.is_stamp) {
                match field.text.split_once(',') {
                    Some((_, fraction)) if number(field.text).is_some() => fractions.push(fraction),
                    _ => others += usize::from(field.text.contains(['.', ','])),
                }
            }
        }
        let padded = fractions.iter().filter(|it| it.len() > 1 && it.starts_with('0')).count();
        fractions.len() > RARE * others
            && (padded * 200 > fractions.len() || fractions.iter().all(|it| it.len() == 1))
    }

    fn is_one(&self) -> bool {
        let (mut fields, mut printed, mut with_values) = (Vec::new(), 0, 0);
        for (_, line) in self.lines().take(SAMPLE_LINES) {
            self.split(line, &mut fields);
            with_values += usize::from(!fields.is_empty());
            printed += usize::from(!fields.is_empty() && is_printed(line, &fields));
        }
        printed >= FEWEST_LINES && 2 * printed > with_values
    }

    /// In the order of their positions.
    fn columns(&self) -> Vec<Column<'a>> {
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

    fn grid(&self, columns: &[Column<'a>], expected: Expected) -> Reading<Grid> {
        let mut grid = Grid::new(expected);
        grid.is_log = true;
        grid.reserve(self.text.len());
        let (mut fields, mut places) = (Vec::new(), Vec::new());
        let mut row: Vec<Option<(&str, &str)>> = vec![None; columns.len()];
        let (mut row_line, mut header) = (None, None);
        for (number, line) in self.lines() {
            self.split(line, &mut fields);
            places.clear();
            places
                .extend(keys(&fields).map_while(|key| columns.iter().position(|it| it.key == key)));
            if fields.is_empty() || places.len() < fields.len() {
                let is_title = row_line.is_none() && fields.is_empty();
                header = if is_title { Some(line) } else { header };
                if row_line.is_none() && grid.remarks.len() < SAMPLE_LINES {
                    grid.remarks.push(line.to_owned());
                }
                if !is_title {
                    grid.strays.add(number, || line.chars().take(80).collect());
                }
                continue;
            }
            let opens_row = places.iter().zip(&fields).any(|(&place, field)| {
                row[place].is_some_and(|(text, _)| !field.is_stamp || text != field.text)
            });
            match row_line {
                None => push_header(&mut grid, columns, header, number)?,
                Some(line) if opens_row => push_row(&mut grid, columns, &mut row, line)?,
                Some(_) => {}
            }
            row_line = row_line.filter(|_| !opens_row).or(Some(number));
            places.iter().zip(&fields).for_each(|(&at, it)| row[at] = Some((it.text, it.unit)));
        }
        row_line.map_or(Ok(()), |line| push_row(&mut grid, columns, &mut row, line))?;
        Ok(grid)
    }
}

fn keys<'a>(fields: &[Field<'a>]) -> impl Iterator<Item = Key<'a>> {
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

/// A line of as many names as there are values names those that have no label.
fn push_header(
    grid: &mut Grid,
    columns: &[Column],
    header: Option<&str>,
    line: usize,
) -> Reading<()> {
    let header = header.unwrap_or_default();
    let header =
        header.rsplit(['>', ']']).next().filter(|_| header.contains(':')).unwrap_or(header);
    let mut names: Vec<_> = match header.contains(SEPARATORS) {
        true => header.split(SEPARATORS).map(str::trim).take(LONGEST_LINE).collect(),
        false => header.split_whitespace().take(LONGEST_LINE).collect(),
    };
    let values = columns.iter().filter(|column| !column.key.is_stamp).count();
    // A date and a time may have a name each.
    if !(values..=values + 2 * (columns.len() - values)).contains(&names.len()) {
        names.clear();
    }
    let mut names = names.iter().skip(names.len().saturating_sub(values));
    let mut next = 0;
    for Column { key, position, unit, .. } in columns {
        let given = if key.is_stamp { None } else { names.next() };
        let is_labelled = !key.name.is_empty() && key.name != split_prefix(unit).1;
        grid.skip(position - next);
        next = position + 1;
        grid.push(&match given {
            _ if key.is_stamp => "time of day".to_owned(),
            _ if is_labelled && looks_like_unit(unit) && !unit.is_empty() => {
                format!("{} ({unit})", key.name)
            }
            _ if is_labelled => key.name.to_owned(),
            Some(name) => (*name).to_owned(),
            None => (*unit).to_owned(),
        })?;
    }
    grid.end_row(line)
}

fn push_row(
    grid: &mut Grid,
    columns: &[Column],
    row: &mut [Option<(&str, &str)>],
    line: usize,
) -> Reading<()> {
    let mut next = 0;
    for (column, cell) in columns.iter().zip(row) {
        let Some((text, unit)) = cell.take() else { continue };
        grid.skip(column.position - next);
        next = column.position + 1;
        let ((factor, base), (usual, usual_base)) = (split_prefix(unit), split_prefix(column.unit));
        let is_rescaled = factor != usual && base == usual_base && !is_gap(text);
        match is_rescaled.then(|| number(text)).flatten() {
            Some(value) => grid.push_number(value * factor / usual)?,
            None if text.contains(',') => grid.push(&text.replace(',', "."))?,
            None => grid.push(text)?,
        }
    }
    grid.end_row(line)
}
