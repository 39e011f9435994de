//! Lines as a program prints them to a serial port: `09:15:00.250 -> Gas: 199 ppm, Light: 303`.
//!
//! Each label that keeps coming back is a column. Lines join into one row until a label repeats or
//! the time changes. Any other line is a stray.

mod lines;

mod columns;
mod commas;

use self::columns::{Column, keys};
use self::commas::Commas;
use self::lines::{FEWEST_LINES, LONGEST_LINE, Log, SAMPLE_LINES};
use super::fields::{SEPARATORS, is_printed};
use crate::reader::cell::{is_gap, number};
use crate::reader::fault::Reading;
use crate::reader::grid::{Expected, Grid};
use crate::reader::unit::{looks_like_unit, split_prefix};

/// `None` if the text is a plain table.
pub(super) fn read(text: &str, expected: Expected) -> Reading<Option<Grid>> {
    let commas = Commas::of(text);
    let log = Log { text, inner_commas: commas != Commas::Part };
    if !log.is_one() {
        return Ok(None);
    }
    let columns = log.columns();
    if columns.iter().all(|column| column.key.is_stamp) {
        return Ok(None);
    }
    log.grid(&columns, commas, expected).map(Some)
}

impl<'a> Log<'a> {
    fn is_one(&self) -> bool {
        let (mut fields, mut printed, mut with_values) = (Vec::new(), 0, 0);
        for (_, line) in self.lines().take(SAMPLE_LINES) {
            self.split(line, &mut fields);
            with_values += usize::from(!fields.is_empty());
            printed += usize::from(!fields.is_empty() && is_printed(line, &fields));
        }
        printed >= FEWEST_LINES && 2 * printed > with_values
    }

    fn grid(&self, columns: &[Column<'a>], commas: Commas, expected: Expected) -> Reading<Grid> {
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
                Some(line) if opens_row => push_row(&mut grid, columns, commas, &mut row, line)?,
                Some(_) => {}
            }
            row_line = row_line.filter(|_| !opens_row).or(Some(number));
            places.iter().zip(&fields).for_each(|(&at, it)| row[at] = Some((it.text, it.unit)));
        }
        row_line.map_or(Ok(()), |line| push_row(&mut grid, columns, commas, &mut row, line))?;
        Ok(grid)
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
    commas: Commas,
    row: &mut [Option<(&str, &str)>],
    line: usize,
) -> Reading<()> {
    let mut next = 0;
    for (column, cell) in columns.iter().zip(row) {
        let Some((text, unit)) = cell.take() else { continue };
        grid.skip(column.position - next);
        next = column.position + 1;
        let plain = text.contains(',').then(|| commas.plain(text));
        let text = plain.as_deref().unwrap_or(text);
        let ((factor, base), (usual, usual_base)) = (split_prefix(unit), split_prefix(column.unit));
        let is_rescaled = factor != usual && base == usual_base && !is_gap(text);
        match is_rescaled.then(|| number(text)).flatten() {
            Some(value) => grid.push_number(value * factor / usual)?,
            None => grid.push(text)?,
        }
    }
    grid.end_row(line)
}
