//! Cells of a sheet whose saved value may not be the number that the user means.

use std::collections::HashMap;

use calamine::DataRef;

use super::markup::Markup;
use crate::reader::fault::{Fault, Reading};

/// A row and a column, from 0.
pub(super) type CellAddress = (usize, usize);

/// A column with more dates than this for each plain number is a clock, and the number its summary.
const DATES_OF_A_CLOCK: usize = 10;

/// Hears of every cell in order.
#[derive(Default)]
pub(super) struct Doubts {
    columns: HashMap<usize, Column>,
    /// The last cell that held a date or a number, and whether it was a date.
    last: Option<(CellAddress, bool)>,
    /// A date just left of a number, in the first row of numbers.
    date_before_number: Option<CellAddress>,
    rows_of_numbers: usize,
    last_row_of_numbers: Option<usize>,
    last_row_of_text: Option<usize>,
    formulas: usize,
    zero_formulas: usize,
    first_zero_formula: Option<CellAddress>,
}

#[derive(Default)]
struct Column {
    dates: usize,
    numbers: usize,
    /// Its last date or number: the row, whether it was a date, and whether text came before it.
    last: Option<(usize, bool, bool)>,
    /// The first date just above or below a number, and whether text came before it in its row.
    stray: Option<(usize, bool)>,
}

impl Doubts {
    pub fn hear_value(&mut self, place @ (row, column): CellAddress, value: &DataRef) {
        let is_date = match value {
            DataRef::DateTime(_) | DataRef::DateTimeIso(_) => true,
            DataRef::Int(_) | DataRef::Float(_) => false,
            _ => return self.last_row_of_text = Some(row),
        };
        if !is_date && self.last_row_of_numbers.replace(row) != Some(row) {
            self.rows_of_numbers += 1;
        }
        if let Some((before, true)) = self.last.replace((place, is_date))
            && !is_date
            && before == (row, column.wrapping_sub(1))
        {
            self.date_before_number.get_or_insert(before);
        }
        let is_labelled = self.last_row_of_text == Some(row);
        let column = self.columns.entry(column).or_default();
        *(if is_date { &mut column.dates } else { &mut column.numbers }) += 1;
        if let Some((above, was_date, was_labelled)) =
            column.last.replace((row, is_date, is_labelled))
            && above + 1 == row
            && was_date != is_date
        {
            column.stray.get_or_insert(if is_date {
                (row, is_labelled)
            } else {
                (above, was_labelled)
            });
        }
    }

    /// A script can write a formula without its result. It then leaves the cell empty, or puts 0.
    pub fn hear_formula(&mut self, place: CellAddress, result: &DataRef) -> Reading<()> {
        self.formulas += 1;
        match result {
            DataRef::Empty => return Err(not_calculated(place)),
            DataRef::Int(0) | DataRef::Float(0.0) => {}
            DataRef::DateTime(moment) if moment.as_f64() == 0.0 => {}
            _ => return Ok(()),
        }
        self.zero_formulas += 1;
        self.first_zero_formula.get_or_insert(place);
        Ok(())
    }

    /// A refusal, or else the warnings.
    pub fn weigh(&self, markup: &Markup) -> Reading<Vec<String>> {
        let mut warnings = Vec::new();
        let are_all_zero = self.zero_formulas == self.formulas;
        match self.first_zero_formula {
            Some(place) if are_all_zero && markup.awaits_calculation => {
                return Err(not_calculated(place));
            }
            Some(place) if markup.awaits_calculation || (are_all_zero && self.formulas > 1) => {
                warnings.push(format!(
                    "the formula in cell {} gives 0, as one does that was never calculated; {RECALCULATE}",
                    cell_name(place)
                ));
            }
            _ if markup.may_be_stale && self.formulas > 0 => warnings.push(format!(
                "its formulas are calculated only on demand, and may be out of date; {RECALCULATE}"
            )),
            _ => {}
        }
        let columns =
            self.columns.iter().filter(|(_, it)| it.dates <= DATES_OF_A_CLOCK * it.numbers);
        let strays =
            columns.filter_map(|(&at, it)| it.stray.map(|(row, label)| (label, (row, at))));
        // In a lone row the date may be a label.
        let in_row = self.date_before_number.filter(|_| self.rows_of_numbers == 1);
        if let Some((may_be_title, place)) = strays.chain(in_row.map(|place| (true, place))).min() {
            let cause = format!(
                "cell {} is formatted as a date or time, among plain numbers, and is not read as \
                 one; give it a number format, or make it text if it is a title",
                cell_name(place)
            );
            if !may_be_title {
                return Err(Fault::at(place.0 + 1, cause));
            }
            warnings.push(cause);
        }
        let rows = markup.hidden_rows.map(|(count, first)| match count {
            1 => format!("row {first} is"),
            _ => format!("{count} rows, from row {first} on, are"),
        });
        let is_hidden = |at: &usize| markup.hidden_columns.iter().any(|it| it.contains(&(at + 1)));
        let column = self.columns.keys().copied().filter(is_hidden).min();
        for hidden in
            rows.into_iter().chain(column.map(|at| format!("column {} is", column_name(at))))
        {
            warnings.push(format!(
                "{hidden} hidden, but read all the same; delete what should not count"
            ));
        }
        Ok(warnings)
    }
}

const RECALCULATE: &str = "open the file in a spreadsheet, calculate all formulas, and save it";

fn not_calculated(place: CellAddress) -> Fault {
    let cause = format!("a formula, in cell {}, was never calculated", cell_name(place));
    Fault::at(place.0 + 1, format!("{cause}; {RECALCULATE}"))
}

fn cell_name((row, column): CellAddress) -> String {
    format!("{}{}", column_name(column), row + 1)
}

fn column_name(column: usize) -> String {
    let before = (column / 26).checked_sub(1).map(column_name).unwrap_or_default();
    format!("{before}{}", char::from(b'A' + (column % 26) as u8))
}
