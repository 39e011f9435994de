//! What is in a file and not in the answer. It is either provably redundant, or named to the user.

use super::body::Body;
use super::cell::{Kind, counts_up, kind, number, plain_name, quoted};
use super::grid::{Grid, Strays};
use super::stamp::is_date_or_time;

/// How `mcvd code --words` opens. All that it says above the words follows from them.
const OWN_OPENING: [&str; 3] = ["code", "length", "message_bits"];
const MOST_NAMED: usize = 6;
/// A total may be rounded for display.
const TOTAL_TOLERANCE: f64 = 1e-3;
/// Each column is compared with this many of those in use.
const MOST_COMPARED: usize = 8;

/// A note on the rows around the table that hold numbers, and on all that were taken from it.
pub(super) fn rows(grid: &Grid, body: &Body, unit: &str) -> Option<String> {
    let is_own = body.rows.start > OWN_OPENING.len()
        && (0..).zip(OWN_OPENING).all(|(row, name)| grid.cell(row, 0) == name);
    let above = (0..body.rows.start).filter(|&row| !is_own && !is_header(grid, body, row));
    let below = (body.rows.end..grid.height()).filter(|&row| !sums_up(grid, body, row));
    let mut strays = Strays::default();
    for row in above.chain(below).filter(|&row| numbers_in(grid, row).next().is_some()) {
        strays.add(grid.line(row), || grid.shown(row));
    }
    strays.append(&grid.strays);
    let named = strays.first.iter().map(|(line, text)| format!("{unit} {line} {}", quoted(text)));
    let list = listed(named, strays.count)?;
    Some(match strays.count {
        1 => format!("left out 1 {unit} that is no part of the table: {list}"),
        count => format!("left out {count} {unit}s that are no part of the table: {list}"),
    })
}

/// The numbers among the words of a row.
fn numbers_in(grid: &Grid, row: usize) -> impl Iterator<Item = f64> {
    let words = grid.cells(row).filter(|cell| !is_date_or_time(cell));
    let words = words.flat_map(|cell| cell.split([' ', '\t', ':', '=']));
    // The unit of `10ms` goes, but `CH1` is a name.
    let words = words.map(|word| word.trim_end_matches(|c: char| !c.is_ascii_digit()));
    words.filter_map(number)
}

/// Names just above the columns, such as `Sensor 2`, or the columns' numbers.
fn is_header(grid: &Grid, body: &Body, row: usize) -> bool {
    let values = grid.cells(row).filter(|cell| kind(cell) == Kind::Value && *cell != "-");
    let states_value = |cell: &str| cell.contains([':', '=']) && cell.contains(char::is_numeric);
    let only_names = values.clone().next().is_none()
        && !grid.cells(row).any(states_value)
        && numbers_in(grid, row).all(|value| value.fract() == 0.0);
    let spans_table = body.columns.last().is_some_and(|&last| grid.width(row) > last);
    row + 1 == body.rows.start && spans_table && (only_names || counts_up(values))
}

/// A closing row such as `16 words`, or a total that is the sum of its column.
fn sums_up(grid: &Grid, body: &Body, row: usize) -> bool {
    // Each total costs a pass over the table.
    if row > body.rows.end + MOST_NAMED {
        return false;
    }
    let is_total = |column: usize, stated: f64| {
        let sum: f64 = body.rows.clone().filter_map(|row| number(grid.cell(row, column))).sum();
        (sum - stated).abs() <= TOTAL_TOLERANCE * sum.abs()
    };
    let mut cells = grid.cells(row).enumerate().filter_map(|(at, cell)| Some((at, number(cell)?)));
    let count = cells.clone().count();
    numbers_in(grid, row).all(|value| value == body.rows.len() as f64)
        || (count == numbers_in(grid, row).count()
            && count <= body.columns.len()
            && cells.all(|(column, stated)| is_total(column, stated)))
}

/// A note on the columns that are not at the sorted positions `used`, and have no `known` heading.
pub(super) fn columns(grid: &Grid, body: &Body, used: &[usize], known: &[&str]) -> Option<String> {
    let mut filled = [&body.columns[..], &body.texts].concat();
    filled.sort_unstable();
    let is_known = |at: usize| {
        body.headings(grid, at).any(|heading| known.contains(&plain_name(heading).as_str()))
    };
    let mut left = filled.into_iter().filter(|&at| {
        used.binary_search(&at).is_err() && !is_known(at) && !is_redundant(grid, body, at, used)
    });
    let first: Vec<_> = left.by_ref().take(MOST_NAMED).collect();
    let count = first.len() + left.count();
    let label = |at: usize| match body.name(grid, at) {
        Some(heading) => format!("{} {}", at + 1, quoted(heading)),
        None => (at + 1).to_string(),
    };
    let list = listed(first.into_iter().map(label), count)?;
    Some(format!("left out {} {list}", if count == 1 { "column" } else { "columns" }))
}

/// A column that is the same in each row, that numbers the rows, or that repeats one in use.
fn is_redundant(grid: &Grid, body: &Body, at: usize, used: &[usize]) -> bool {
    let cells = |at: usize| body.rows.clone().map(move |row| grid.cell(row, at));
    let first = grid.cell(body.rows.start, at);
    // A label such as `run_007` numbers its row too.
    let stem = first.trim_end_matches(|c: char| !c.is_alphabetic() && c != '_');
    cells(at).all(|cell| cell == first)
        || counts_up(cells(at))
        || counts_up(cells(at).map(|cell| cell.strip_prefix(stem).unwrap_or_default()))
        || used.iter().take(MOST_COMPARED).any(|&other| cells(at).eq(cells(other)))
}

fn listed(items: impl Iterator<Item = String>, count: usize) -> Option<String> {
    let mut items: Vec<_> = items.collect();
    if count > items.len() {
        items.push("…".to_owned());
    }
    (count > 0).then(|| items.join(", "))
}
