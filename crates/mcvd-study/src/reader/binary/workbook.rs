//! Excel's `.xlsx`.

use std::collections::HashSet;
use std::io::{self, Cursor, Read};

use calamine::{DataRef, Reader, Style, Xlsx};
use zip::ZipArchive;

use super::choice::choose;
use crate::reader::fault::{Fault, MOST_BYTES, Reading};
use crate::reader::grid::{Expected, Grid};

/// A spreadsheet rounds a number to 15 digits.
const FIRST_ROUNDED_NUMBER: f64 = 1e15;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

pub(in crate::reader) fn read(
    bytes: &[u8],
    asked: Option<&str>,
    expected: Expected,
) -> Reading<Grid> {
    check_archive(bytes)?;
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(Fault::damaged)?;
    let sheets = workbook.sheets_metadata().iter();
    let sheets = sheets.filter(|sheet| sheet.typ == calamine::SheetType::WorkSheet);
    let names: Vec<_> = sheets.map(|sheet| sheet.name.clone()).collect();
    choose("sheet", &names, asked, |index| read_sheet(&mut workbook, &names[index], expected))
}

/// Unpacks every part into nothing, which proves its stated size and its checksum.
fn check_archive(bytes: &[u8]) -> Reading<()> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(Fault::damaged)?;
    let mut size = 0u64;
    for index in 0..archive.len() {
        size = size.saturating_add(archive.by_index_raw(index).map_err(Fault::damaged)?.size());
    }
    if size > MOST_BYTES {
        return Err(Fault::too_large_unpacked());
    }
    if archive.index_for_name("[Content_Types].xml").is_none() {
        return Err(Fault::new(
            "it is a zip archive but no .xlsx (perhaps .ods or .npz); save it as .xlsx, .npy or CSV",
        ));
    }
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(Fault::damaged)?;
        let stated = part.size();
        if io::copy(&mut part.take(stated + 1), &mut io::sink()).map_err(Fault::damaged)? != stated
        {
            return Err(Fault::damaged("a part is not of its stated size"));
        }
    }
    Ok(())
}

/// Goes cell by cell: a whole range would take memory for every empty cell between two far ones.
fn read_sheet(workbook: &mut Workbook, name: &str, expected: Expected) -> Reading<Grid> {
    let mut cells = workbook.worksheet_cells_reader(name).map_err(Fault::damaged)?;
    let padded_widths: Vec<_> = cells.styles().iter().map(padded_width).collect();
    let mut grid = Grid::new(expected);
    let mut blanks = HashSet::new();
    let mut next = (0, 0);
    while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(Fault::damaged)? {
        let (row, column) = cell.get_position();
        if *cell.get_value() == DataRef::Empty {
            blanks.insert((row, column));
            continue;
        }
        let (row, column) = (row as usize, column as usize);
        if (row, column) < next {
            return Err(Fault::damaged("its cells are out of order"));
        }
        if row > next.0 {
            grid.end_row(next.0 + 1)?;
            next = (row, 0);
        }
        grid.skip(column - next.1);
        next.1 = column + 1;
        push(&mut grid, cell.get_value(), padded_widths.get(style).copied().flatten())?;
    }
    grid.end_row(next.0 + 1)?;
    drop(cells);
    if !blanks.is_empty() {
        check_formulas(workbook, name, &blanks)?;
    }
    Ok(grid)
}

/// The digits that a number format such as `0000000` shows.
fn padded_width(style: &Style) -> Option<usize> {
    let code = &style.number_format.as_ref()?.format_code;
    (code.len() > 1 && code.bytes().all(|byte| byte == b'0')).then_some(code.len())
}

fn push(grid: &mut Grid, value: &DataRef, padded_width: Option<usize>) -> Reading<()> {
    let number = match value {
        DataRef::Int(number) => *number as f64,
        DataRef::Float(number) => *number,
        DataRef::Bool(switch) => u8::from(*switch).into(),
        DataRef::String(text) => return grid.push(text),
        DataRef::SharedString(text) => return grid.push(text),
        DataRef::Error(error) => return grid.push(&error.to_string()),
        DataRef::DateTime(moment) => return grid.push(&time_of_day(moment.as_f64())),
        DataRef::DateTimeIso(text) => return grid.push(&format!("a date or time, {text}")),
        _ => return grid.push("a date or time"),
    };
    match padded_width {
        Some(width) if number.fract() == 0.0 && (0.0..FIRST_ROUNDED_NUMBER).contains(&number) => {
            let digits = number.to_string();
            grid.push(&("0".repeat(width.saturating_sub(digits.len())) + &digits))
        }
        _ => grid.push_number(number),
    }
}

/// It stays text, as Excel turns `1-2` into a date. A recording reads its clock from it.
fn time_of_day(days: f64) -> String {
    let milliseconds = (days.fract() * 86_400_000.0).round() as u64;
    let (minutes, seconds) = (milliseconds / 60_000, (milliseconds % 60_000) as f64 / 1000.0);
    format!("a date or time, {:02}:{:02}:{seconds:06.3}", minutes / 60, minutes % 60)
}

/// A script can write a formula without its result, and the cell then looks empty.
fn check_formulas(
    workbook: &mut Workbook,
    name: &str,
    blanks: &HashSet<(u32, u32)>,
) -> Reading<()> {
    let mut cells = workbook.worksheet_cells_reader(name).map_err(Fault::damaged)?;
    while let Some(cell) = cells.next_formula().map_err(Fault::damaged)? {
        if !cell.get_value().is_empty() && blanks.contains(&cell.get_position()) {
            return Err(Fault::at(
                cell.get_position().0 as usize + 1,
                "a formula has no saved result; open the file in a spreadsheet and save it",
            ));
        }
    }
    Ok(())
}
