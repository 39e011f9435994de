//! Curves from a user's table, such as one read off a published figure.

use std::collections::HashSet;
use std::path::Path;

use super::columns::{self, Columns};
use super::notation::Notation;
use crate::error::Result;
use crate::figure::{Mark, Series, check_curve_count};
use crate::grouping::distinct;
use crate::input::{MOST_POINTS, Quantity};
use crate::reader::{Expected, Numbers, counts_up, number, plain_name, power_in, quoted};
use crate::results::Field;

const EXPECTED: Expected =
    Expected { things: "points", most: MOST_POINTS, lone_comma_is_decimal: false };

/// Headings that say nothing against the figure's axis.
const PLAIN_X_NAMES: [&str; 5] = ["", "x", "m", "n", "q"];

pub(super) struct Overlay {
    pub(super) series: Vec<Series>,
    pub(super) warnings: Vec<String>,
}

pub(super) fn read(file: &str, label: Option<&str>, axis: Field) -> Result<Overlay> {
    let table = Numbers::read_curves(file, Path::new(""), EXPECTED)?;
    let all = columns::find(&table, axis)?;
    check_curve_count(all.len())?;
    let notation = Notation::of((0..table.width()).flat_map(|column| table.cells(column)));
    let mut reader = Reader { table: &table, file, axis, notation, warnings: Vec::new() };
    let curve_names = columns::of_curve_names(&table, all[0].x);
    let mut curves = Vec::new();
    for columns in &all {
        let xs = reader.xs(columns.x)?;
        for (name, rows) in columns::rows_of_curves(&table, curve_names, &xs) {
            let heading = columns.name.as_deref().filter(|_| name.is_none() || all.len() > 1);
            // `BER (x1000)` names no curve, and is untrue of the values drawn.
            let is_scale = |it: &str| names_a_rate(it) && power_in(it, true).is_some();
            let heading = heading.filter(|it| all.len() > 1 || !is_scale(it));
            let names: Vec<_> = name.into_iter().chain(heading).collect();
            curves.push((names.join(", "), reader.marks(columns, &rows, &xs)?));
            check_curve_count(curves.len())?;
        }
    }
    let used = all.iter().flat_map(|it| [(it.x, it.ber)].into_iter().chain(it.bounds));
    let used = used.flat_map(<[_; 2]>::from).map(|column| table.position(column));
    table.account_for_positions(used.chain(curve_names), &[]);

    let stem = Path::new(file).file_stem().unwrap_or_default().to_string_lossy();
    let count = curves.len();
    let are_named = distinct(curves.iter().map(|curve| &curve.0)).len() == count;
    let series = curves.into_iter().zip(1..).map(|((name, marks), number)| {
        let label = match (label, are_named && !name.is_empty()) {
            (Some(label), _) if count == 1 => label.to_owned(),
            (Some(label), true) => format!("{label}, {name}"),
            (None, true) => name,
            (None, false) if count == 1 => stem.to_string(),
            (_, false) => format!("{}, {number}", label.unwrap_or(&stem)),
        };
        Series { label, marks }
    });
    Ok(Overlay { series: series.collect(), warnings: distinct(reader.warnings) })
}

fn names_a_rate(heading: &str) -> bool {
    plain_name(heading).starts_with("ber")
}

/// Shifts the decimal point, so that 0.15 thousand is exactly 150.
fn scaled(value: f64, power: i32) -> f64 {
    format!("{value}e{power}").parse().unwrap_or(value)
}

struct Reader<'a> {
    table: &'a Numbers,
    file: &'a str,
    axis: Field,
    notation: Notation,
    warnings: Vec<String>,
}

impl Reader<'_> {
    /// `None` is a gap.
    fn number(&self, row: usize, column: usize, is_count: bool) -> Result<Option<f64>> {
        let read = self.notation.read(self.table.cell(row, column), is_count);
        match read.map_err(|cause| self.table.refuse_row(row, cause))? {
            None => self.table.number_or_gap(row, column).map(|it| (!it.is_nan()).then_some(it)),
            number => Ok(number),
        }
    }

    /// The power of ten that the headings state, as it is `meant`, or 0.
    fn power(&self, column: usize, of_quantity: bool, meant: impl Fn(i32) -> i32) -> i32 {
        let mut headings = self.table.headings(column);
        let stated = headings.find_map(|it| Some((it, meant(power_in(it, of_quantity)?))));
        let Some((heading, power)) = stated else { return 0 };
        if !heading.contains('%') {
            self.table
                .note(format!("the values under {} are multiplied by 1e{power}", quoted(heading)));
        }
        power
    }

    /// In the unit of the axis, if the heading states another.
    fn xs(&mut self, column: usize) -> Result<Vec<Option<f64>>> {
        let (table, axis) = (self.table, self.axis);
        let mut units =
            table.headings(column).filter_map(|it| it.split(['(', '[', ')', ']']).nth(1));
        let unit = units.find(|unit| axis.quantity.parse(&format!("1 {unit}")).is_ok());
        let unit = unit.filter(|unit| unit.starts_with(char::is_alphabetic));
        // Molecules are never counted in thousandths, so that factor was applied already.
        let is_count = axis.quantity == Quantity::Count;
        let power = self.power(column, true, |it| if is_count { it.abs() } else { it });
        if let Some(heading) = table.name_at(table.position(column)) {
            let name = plain_name(heading);
            let is_plain = PLAIN_X_NAMES.contains(&name.trim_end_matches(char::is_numeric));
            if !is_plain
                && !axis.name.split('_').any(|word| name.contains(word.trim_end_matches('s')))
            {
                table.note(format!("the column {} is drawn as {}", quoted(heading), axis.name));
            } else if unit.is_none() && power == 0 && heading.contains(['(', '[']) {
                table.note(format!("the values under {} are drawn unscaled", quoted(heading)));
            }
        }
        let read = |row| self.number(row, column, is_count && power == 0);
        let x = |row| match (read(row)?.map(|x| scaled(x, power)), unit) {
            (Some(x), _) if x < 0.0 && !axis.is_signed => {
                Err(table.refuse_row(row, format!("{} cannot be negative", axis.name)))
            }
            (Some(x), Some(unit)) => {
                let x = axis.quantity.parse_signed(&format!("{x} {unit}"));
                x.map(Some).map_err(|cause| table.refuse_row(row, cause))
            }
            (x, _) => Ok(x),
        };
        let xs = (0..table.height()).map(x).collect();
        let has_no_name = table.names(column).next().is_some_and(|name| name.is_empty());
        if has_no_name && counts_up(table.cells(column)) {
            self.warn(
                0,
                &format!("the first column only numbers the rows, but is drawn as {}", axis.name),
            );
        }
        xs
    }

    fn marks(
        &mut self,
        columns: &Columns,
        rows: &[usize],
        xs: &[Option<f64>],
    ) -> Result<Vec<(f64, Mark)>> {
        let (mut marks, mut seen) = (Vec::new(), HashSet::new());
        let mut first_repeat = None;
        for &row in rows {
            match (xs[row], self.mark(row, columns)?) {
                (_, None) => {}
                (None, _) => {
                    return Err(self.table.refuse_row(row, "the BER has no x; give it one"));
                }
                (_, Some(Mark::Exact(0.0))) => {
                    self.warn(row, "a BER of 0 has no place on a log axis, and is left out");
                }
                (Some(x), Some(mark)) => {
                    first_repeat = first_repeat.or((!seen.insert(x.to_bits())).then_some(row));
                    marks.push((x, mark));
                }
            }
        }
        if let Some(row) = first_repeat {
            self.warn(row, "x repeats within a curve; if these are several, name each in a column");
        }
        Ok(marks)
    }

    /// `None` is a gap in the curve.
    fn mark(&self, row: usize, columns: &Columns) -> Result<Option<Mark>> {
        let interval = match columns.bounds {
            Some((low, high)) => self.rate(row, low)?.zip(self.rate(row, high)?),
            None => None,
        };
        Ok(match (self.rate(row, columns.ber)?, interval) {
            (None | Some(0.0), Some((_, high))) if high > 0.0 => Some(Mark::UpperBound(high)),
            (Some(value), Some((low, high))) if value > 0.0 => {
                Some(Mark::Interval { value, low, high })
            }
            (value, _) => value.map(Mark::Exact),
        })
    }

    fn rate(&self, row: usize, column: usize) -> Result<Option<f64>> {
        let (table, cell) = (self.table, self.table.cell(row, column));
        let is_named = table.headings(column).any(names_a_rate);
        // A rate is never counted in thousands, so that factor was applied already.
        let power = self.power(column, is_named, |it| -it.abs());
        let rate = match cell.strip_suffix('%').and_then(|digits| number(digits.trim_end())) {
            Some(percent) => Some(scaled(percent, -2)),
            None => self.number(row, column, false)?.map(|rate| scaled(rate, power)),
        };
        let cause = match rate {
            // So `1,000` falls apart where commas also part the cells.
            _ if cell == "000" => "follows a mark for thousands; write numbers without one",
            Some(rate) if !(0.0..=1.0).contains(&rate) => {
                "is no error rate; give a share from 0 to 1, not its logarithm, and put it after \
                 the column for x"
            }
            _ => return Ok(rate),
        };
        Err(table.refuse_row(row, format!("{cell} {cause}")))
    }

    fn warn(&mut self, row: usize, warning: &str) {
        self.warnings.push(format!("{}, {}: {warning}", self.file, self.table.place(row)));
    }
}
