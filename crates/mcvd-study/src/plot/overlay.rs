//! Curves from a user's table, such as one read off a published figure.

use std::path::Path;

use crate::error::Result;
use crate::figure::{Mark, Series};
use crate::input::{Axis, MOST_POINTS};
use crate::reader::{Expected, Numbers};

pub(super) struct Overlay {
    pub(super) series: Vec<Series>,
    pub(super) warnings: Vec<String>,
}

/// The column named after `axis`, or else the first, is x. A column named `ber` is the one curve,
/// with `ber_low` and `ber_high` as its error bars. Without it, every other column is a curve.
pub(super) fn read(file: &str, label: Option<&str>, axis: Axis) -> Result<Overlay> {
    let expected = Expected { things: "points", most: MOST_POINTS, lone_comma_is_decimal: false };
    let table = Numbers::read(file, Path::new(""), expected)?;
    let ber = table.column_named(&["ber"])?;
    let x = x_column(&table, axis, ber)?;
    let bounds = table.column_named(&["berlow"])?.zip(table.column_named(&["berhigh"])?);
    let columns: Vec<_> = match ber {
        Some(column) => vec![column],
        None => (0..table.width()).filter(|&column| column != x).collect(),
    };
    if columns.is_empty() || columns == [x] {
        let name = axis.name();
        return Err(table.refuse(format!("it has one column; give two, {name} and the BER")));
    }
    let xs = table.column(x)?;
    if let Some(row) = xs.iter().position(|&x| x < 0.0) {
        return Err(table.refuse_row(row, format!("{} cannot be negative", axis.name())));
    }
    let stem = Path::new(file).file_stem().unwrap_or_default().to_string_lossy();
    let mut overlay = Overlay { series: Vec::new(), warnings: Vec::new() };
    for (&column, number) in columns.iter().zip(1..) {
        let mut marks = Vec::new();
        for (row, &x) in xs.iter().enumerate() {
            match mark(&table, row, column, bounds.filter(|_| ber.is_some()))? {
                Some(Mark::Exact(0.0)) => overlay.warnings.push(format!(
                    "{file}, {}: a BER of 0 has no place on a log axis, and is left out",
                    table.place(row)
                )),
                mark => marks.extend(mark.map(|mark| (x, mark))),
            }
        }
        let heading = table.headings(column).find(|heading| !heading.is_empty());
        let label = match (label, heading) {
            (Some(label), _) if columns.len() == 1 => label.to_owned(),
            (Some(label), Some(heading)) => format!("{label}, {heading}"),
            (None, Some(heading)) if ber.is_none() && heading.len() > 1 => heading.to_owned(),
            (None, _) if columns.len() == 1 => stem.to_string(),
            _ => format!("{}, {number}", label.unwrap_or(&stem)),
        };
        overlay.series.push(Series { label, marks });
    }
    Ok(overlay)
}

fn x_column(table: &Numbers, axis: Axis, ber: Option<usize>) -> Result<usize> {
    let column_of = |axis: Axis| table.column_named(&[&axis.name().replace('_', "")]);
    if let Some(column) = column_of(axis)? {
        return Ok(column);
    }
    let first = usize::from(ber == Some(0) && table.width() > 1);
    for other in Axis::ALL {
        if column_of(other)? == Some(first) {
            return Err(table.refuse(format!(
                "its curve runs along {}, and the figure along {}; lay it over another figure",
                other.name(),
                axis.name()
            )));
        }
    }
    Ok(first)
}

/// `None` is a gap in the curve.
fn mark(
    table: &Numbers,
    row: usize,
    column: usize,
    bounds: Option<(usize, usize)>,
) -> Result<Option<Mark>> {
    let rate = |column| {
        let cell = table.cell(row, column);
        if cell.is_empty() || cell.eq_ignore_ascii_case("nan") {
            return Ok(None);
        }
        match table.number(row, column)? {
            rate if (0.0..=1.0).contains(&rate) => Ok(Some(rate)),
            _ => Err(table.refuse_row(
                row,
                format!(
                    "{cell} is no error rate; give a share from 0 to 1, not its logarithm, and \
                     put it after the column for x"
                ),
            )),
        }
    };
    let interval = match bounds {
        Some((low, high)) => rate(low)?.zip(rate(high)?),
        None => None,
    };
    Ok(match (rate(column)?, interval) {
        (None | Some(0.0), Some((_, high))) => Some(Mark::UpperBound(high)),
        (Some(value), Some((low, high))) => Some(Mark::Interval { value, low, high }),
        (value, None) => value.map(Mark::Exact),
    })
}
