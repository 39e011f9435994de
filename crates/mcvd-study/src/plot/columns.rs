//! Which columns of an overlay are x, which are error rates, and which rows make a curve.

use crate::error::Result;
use crate::grouping::{distinct, grouped};
use crate::input::Axis;
use crate::reader::{Numbers, counts_up, number, plain_name};
use crate::results::Field;

const INDEX_NAMES: [&str; 6] = ["", "unnamed0", "index", "idx", "row", "no"];
const CURVE_NAMES: [&str; 6] = ["label", "curve", "code", "name", "series", "scheme"];

/// The columns of one curve, or of several that stand one below another.
pub(super) struct Columns {
    pub x: usize,
    pub ber: usize,
    pub bounds: Option<(usize, usize)>,
    pub name: Option<String>,
}

pub(super) fn find(table: &Numbers, axis: Field) -> Result<Vec<Columns>> {
    let named = |name: &str| -> Vec<usize> {
        (0..table.width()).filter(|&at| table.names(at).any(|it| it == name)).collect()
    };
    let (rates, along) = (named("ber"), named(&plain_name(axis.name)));
    let start = usize::from(!along.contains(&0) && has_index(table));
    if let Some(pairs) = in_pairs(table, start) {
        check_axis(table, start, axis)?;
        return Ok(pairs);
    }
    let x =
        along.first().copied().or_else(|| (start..table.width()).find(|at| !rates.contains(at)));
    let Some(x) = x.filter(|_| table.width() > 1) else {
        return Err(table.refuse(format!("it has one column; give two, {} and the BER", axis.name)));
    };
    check_axis(table, x, axis)?;
    if let [ber] = rates[..] {
        let bounds = table.column_named(&["berlow"])?.zip(table.column_named(&["berhigh"])?);
        return Ok(vec![Columns { x, ber, bounds, name: None }]);
    }
    let others =
        (start..table.width()).filter(|&at| at != x && (rates.is_empty() || rates.contains(&at)));
    Ok(others
        .map(|ber| Columns { x, ber, bounds: None, name: heading(table, ber).map(String::from) })
        .collect())
}

pub(super) fn heading(table: &Numbers, column: usize) -> Option<&str> {
    let mut names = table
        .name_at(table.position(column))
        .into_iter()
        .chain(table.headings(column).skip(1).take(1));
    let name = names.next()?;
    // A curve named "Second" passes for a unit, and leaves only the dash below it.
    if name == "-" { names.next() } else { (name.len() > 1).then_some(name) }
}

/// pandas and R write the rows' numbers first, under no heading. Sorting and filtering jumble them.
fn has_index(table: &Numbers) -> bool {
    if table.width() < 3
        || !table.cells(0).all(|cell| number(cell).is_some_and(|it| it.fract() == 0.0))
    {
        return false;
    }
    let is_so_headed = table.names(0).next().is_some_and(|it| INDEX_NAMES.contains(&it.as_str()));
    let counts = counts_up(table.cells(0));
    if is_beyond_rates(table, 1) {
        return is_so_headed || counts;
    }
    is_so_headed && counts && table.names(1).next().is_some_and(|name| name != "ber")
}

fn is_beyond_rates(table: &Numbers, column: usize) -> bool {
    table.cells(column).filter_map(number).any(|value| value > 1.0)
}

/// Curves that each have an x of their own, as WebPlotDigitizer exports them: `X,Y,X,Y`.
fn in_pairs(table: &Numbers, start: usize) -> Option<Vec<Columns>> {
    let stem = |at: usize| {
        let heading = table.headings(at).next()?.to_lowercase();
        heading.split(|c: char| !c.is_alphabetic()).next().map(String::from)
    };
    let is_x = |at: usize| match stem(start) {
        Some(first) => stem(at) == Some(first),
        None => is_beyond_rates(table, at),
    };
    let width = table.width() - start;
    if width < 4 || width % 2 == 1 || !(0..width).all(|at| is_x(start + at) == (at % 2 == 0)) {
        return None;
    }
    // The curves' names stand above their x, in a row that ends before the table does.
    let preamble = table.preamble();
    let names = preamble.iter().rev().nth(2).filter(|cells| cells.len() > 1);
    let pair = |x: usize| {
        let above = names.and_then(|cells| cells.get(table.position(x))).map(String::as_str);
        let name = above.filter(|name| !name.is_empty()).or(heading(table, x + 1));
        Columns { x, ber: x + 1, bounds: None, name: name.map(String::from) }
    };
    Some((start..table.width()).step_by(2).map(pair).collect())
}

fn check_axis(table: &Numbers, x: usize, axis: Field) -> Result<()> {
    let is_along = |axis: &Axis| table.names(x).any(|name| name == plain_name(axis.name()));
    match Axis::all().find(is_along).filter(|other| other.name() != axis.name) {
        None => Ok(()),
        Some(other) => Err(table.refuse(format!(
            "its curve runs along {}, and the figure along {}; lay it over another figure",
            other.name(),
            axis.name
        ))),
    }
}

/// The position of a column of text that says to which curve each row belongs.
pub(super) fn of_curve_names(table: &Numbers, x: usize) -> Option<usize> {
    let texts = || table.text_positions().iter().copied();
    let names = |at: usize| distinct(table.cells_at(at)).len();
    let is_headed = |at, name: &str| table.headings_at(at).any(|it| plain_name(it) == name);
    let headed = CURVE_NAMES.iter().find_map(|name| texts().find(|&at| is_headed(at, name)));
    let repeats_x = distinct(table.cells(x)).len() < table.height();
    let is_shared = |at: &usize| (2..table.height()).contains(&names(*at));
    headed.filter(is_shared).or_else(|| texts().find(is_shared).filter(|_| repeats_x))
}

/// The rows of each curve, and its name. Without `names`, a curve ends where x starts again after an
/// empty line, as in gnuplot's files.
pub(super) fn rows_of_curves<'a>(
    table: &'a Numbers,
    names: Option<usize>,
    xs: &[Option<f64>],
) -> Vec<(Option<&'a str>, Vec<usize>)> {
    let rows: Vec<_> = (0..table.height()).collect();
    if let Some(at) = names {
        let curves = grouped(rows, |&row| table.cell_at(row, at));
        return curves.into_iter().map(|rows| (Some(table.cell_at(rows[0], at)), rows)).collect();
    }
    let is_parted = |row: usize| table.row_position(row) > table.row_position(row - 1) + 1;
    let is_double_spaced = (1..table.height()).all(is_parted);
    let rises = xs.first() < xs.get(1);
    let goes_on = |&last: &usize, &next: &usize| {
        is_double_spaced || !is_parted(next) || xs[next].is_none() || (xs[last] < xs[next]) == rises
    };
    rows.chunk_by(goes_on).map(|rows| (None, rows.to_vec())).collect()
}
