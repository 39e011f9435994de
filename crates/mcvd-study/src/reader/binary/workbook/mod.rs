//! Excel's `.xlsx`.

mod markup;

mod doubts;

use std::io::{self, BufReader, Read};

use calamine::{DataRef, Reader, Sheet, SheetType, SheetVisible, Style, Xlsx};
use zip::ZipArchive;

use self::doubts::Doubts;
use self::markup::{Markup, find_part};
use super::inventory::listed;
use super::source::Source;
use crate::reader::cell::{opens_with_spreadsheet_error, quoted};
use crate::reader::fault::{Fault, MOST_BYTES, Reading};
use crate::reader::grid::{Expected, Grid};
use crate::remarks::Remark;

/// A spreadsheet rounds a number to 15 digits.
const FIRST_ROUNDED_NUMBER: f64 = 1e15;

/// The most bytes of the parts that calamine holds whole, and at several times their size.
const HELD_PARTS: [(&str, u64); 2] = [("sharedStrings.xml", 1 << 27), ("styles.xml", 1 << 24)];

struct Workbook<'a> {
    sheets: Xlsx<BufReader<Source>>,
    archive: &'a ZipArchive<Source>,
    expected: Expected,
}

/// The sheet that is `asked` for, or else the only one with a table. Remarks name it as `file`.
pub(in crate::reader) fn read(
    source: &Source,
    archive: &ZipArchive<Source>,
    file: &str,
    asked: Option<&str>,
    expected: Expected,
) -> Reading<Grid> {
    check_archive(archive.clone())?;
    let sheets = Xlsx::new(BufReader::new(source.at(0))).map_err(Fault::damaged)?;
    let mut all = sheets.sheets_metadata().to_vec();
    all.retain(|sheet| sheet.typ == SheetType::WorkSheet);
    let mut workbook = Workbook { sheets, archive, expected };
    let names = listed(all.iter().map(|sheet| quoted(&sheet.name)));
    let name = match (asked, &all[..]) {
        (_, []) => return Err(Fault::new("the file has no sheet")),
        (Some(asked), _) if all.iter().any(|sheet| sheet.name == asked) => asked,
        (Some(asked), _) => {
            let asked = quoted(asked);
            return Err(Fault::new(format!("there is no sheet {asked}; the file has {names}")));
        }
        (None, [only]) => &only.name,
        (None, _) => workbook.only_table(&all, file).ok_or_else(|| {
            Fault::new(format!(
                "the file has several sheets ({names}); choose one by adding #NAME to the path"
            ))
        })?,
    };
    let (grid, doubts) = workbook.sheet(name)?;
    let doubts = workbook.with_formulas(name, doubts)?;
    for warning in doubts.weigh(&Markup::read(workbook.archive, name)?)? {
        Remark::Warning(format!("{file}: {warning}")).tell();
    }
    Ok(grid)
}

/// Unpacks every part into nothing, which proves its stated size and its checksum.
fn check_archive(mut archive: ZipArchive<Source>) -> Reading<()> {
    let mut sizes = Vec::new();
    for index in 0..archive.len() {
        sizes.push(archive.by_index_raw(index).map_err(Fault::damaged)?.size());
    }
    if sizes.iter().fold(0u64, |sum, &size| sum.saturating_add(size)) > MOST_BYTES {
        return Err(Fault::too_large_unpacked());
    }
    if archive.index_for_name("[Content_Types].xml").is_none() {
        return Err(Fault::new(
            "it is a zip archive but no .xlsx or .npz (perhaps .ods); save it as .xlsx or CSV",
        ));
    }
    for (name, most) in HELD_PARTS {
        if find_part(&archive, name).is_some_and(|part| sizes[part] > most) {
            return Err(Fault::new(format!(
                "its part {name} is past the limit of {} MiB; save the sheet as CSV",
                most >> 20
            )));
        }
    }
    for (index, stated) in sizes.into_iter().enumerate() {
        let mut part = archive.by_index(index).map_err(Fault::damaged)?.take(stated + 1);
        if io::copy(&mut part, &mut io::sink()).map_err(Fault::damaged)? != stated {
            return Err(Fault::damaged("a part is not of its stated size"));
        }
    }
    Ok(())
}

impl Workbook<'_> {
    /// A hidden table counts only if there is no other. The sheets that are left out are named.
    fn only_table<'s>(&mut self, all: &'s [Sheet], file: &str) -> Option<&'s str> {
        let (mut filled, mut tables) = (Vec::new(), Vec::new());
        for sheet in all {
            // A sheet that cannot be read may be the one that was meant.
            let (is_filled, is_table) = match self.sheet(&sheet.name) {
                Ok((grid, _)) => (grid.height() > 0, grid.holds_table()),
                Err(_) => (true, true),
            };
            let is_table = is_table || self.with_formulas(&sheet.name, Doubts::default()).is_err();
            filled.extend(is_filled.then_some(sheet));
            tables.extend(is_table.then_some(sheet));
        }
        let is_visible = |sheet: &&Sheet| sheet.visible == SheetVisible::Visible;
        if tables.iter().any(is_visible) {
            tables.retain(is_visible);
        }
        let [only] = tables[..] else { return None };
        filled.retain(|sheet| sheet.name != only.name);
        let label = |sheet: &Sheet| {
            format!("{}{}", quoted(&sheet.name), if is_visible(&sheet) { "" } else { " (hidden)" })
        };
        if !filled.is_empty() {
            let (read, left) = (label(only), listed(filled.into_iter().map(label)));
            Remark::Note(format!("{file}: read the sheet {read}; left out {left}")).tell();
        }
        Some(&only.name)
    }

    /// Goes cell by cell: a whole range would take memory for every empty cell between two far ones.
    fn sheet(&mut self, name: &str) -> Reading<(Grid, Doubts)> {
        let mut cells = self.sheets.worksheet_cells_reader(name).map_err(Fault::damaged)?;
        let padded_widths: Vec<_> = cells.styles().iter().map(padded_width).collect();
        let (mut grid, mut doubts) = (Grid::new(self.expected), Doubts::default());
        let mut next = (0, 0);
        while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(Fault::damaged)? {
            if *cell.get_value() == DataRef::Empty {
                continue;
            }
            let (row, column) = place(cell.get_position())?;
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
            doubts.hear_value((row, column), cell.get_value());
        }
        grid.end_row(next.0 + 1)?;
        Ok((grid, doubts))
    }

    /// A pass of its own, as calamine gives a cell's formula or its style, but not both.
    fn with_formulas(&mut self, name: &str, mut doubts: Doubts) -> Reading<Doubts> {
        let mut cells = self.sheets.worksheet_cells_reader(name).map_err(Fault::damaged)?;
        while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(Fault::damaged)? {
            if cell.formula.is_some() {
                doubts.hear_formula(place(cell.pos)?, &cell.value)?;
            }
        }
        Ok(doubts)
    }
}

/// A sheet has 16,384 columns. Its 2^20 rows are passed by some scripts.
fn place((row, column): (u32, u32)) -> Reading<doubts::CellAddress> {
    if column >= 1 << 14 || row >= 1 << 30 {
        return Err(Fault::damaged("a cell lies outside the sheet"));
    }
    Ok((row as usize, column as usize))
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
        DataRef::Error(error) => {
            // A newer error, such as #SPILL!, must not pass for a title.
            let text = error.to_string();
            let is_known = opens_with_spreadsheet_error(&text);
            return grid.push(&if is_known { text } else { format!("#VALUE! ({text})") });
        }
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
