//! Which columns of a table hold the shares, their index and their times.

use super::headings::{self, is_constant};
use super::signal::TRACE_FORMAT_NAME;
use super::{clock, labels};
use crate::error::Result;
use crate::reader::{Numbers, counts_up, number, plain_name, quoted};

const TAP_NAMES: [&str; 9] =
    ["tap", "taps", "share", "p", "pi", "h", "probability", "fraction", "response"];
/// What a longer heading of the taps holds, as in `hitting probability`.
const TAP_WORDS: [&str; 4] = ["share", "prob", "fraction", "response"];
const CUMULATIVE_WORDS: [&str; 4] = ["cum", "accum", "cdf", "running"];
const INDEX_NAMES: [&str; 8] =
    ["index", "idx", "slotnumber", "slotindex", "slotno", "tapnumber", "tapindex", "tapno"];
/// These name an index only in the first column: elsewhere `n` may count molecules.
const COUNTER_NAMES: [&str; 4] = ["i", "k", "n", "lag"];
const STEP_WORDS: [&str; 4] = ["step", "steps", "sample", "samples"];
/// What `mcvd channel` and `mcvd particles` write beside the taps.
const OWN_NAMES: [&str; 3] = ["cumulative", "standarderror", "formula"];

/// `mcvd channel` rounds its table to 8 digits.
const SLOT_TOLERANCE: f64 = 1e-7;

pub(super) struct Columns {
    pub shares: usize,
    pub is_cumulative: bool,
    pub time: Option<usize>,
    /// Whether a column says for which slot the taps are, or that the rows are slots.
    pub states_slot: bool,
    /// That of an index which says that it counts steps, as `time_step` does.
    pub step_heading: Option<String>,
    /// Whether other columns show that each share stands for itself, and is no sum.
    pub are_single: bool,
}

/// `None` if the taps are one row. Where the file states its slot, `slots` must agree.
pub(super) fn find(table: &Numbers, slots: &[f64]) -> Result<Option<Columns>> {
    if let Some(name) =
        table.names_of_empty_columns().iter().find(|name| TAP_NAMES.contains(&name.as_str()))
    {
        return Err(table.refuse_row(0, format!("the column headed {name} is empty")));
    }
    let named_time = headings::named_column(table);
    let is_unnamed = table.column_named(&[&TAP_NAMES[..], &INDEX_NAMES].concat())?.is_none();
    if table.height() == 1 && table.width() > 1 && is_unnamed && named_time.is_none() {
        return Ok(None);
    }
    let as_text = headings::of_times_in_text(table).filter(|_| named_time.is_none());
    let as_text = as_text.map(|heading| {
        format!(
            "the times under {} are text; write bare numbers, with the unit in the heading, as in \"time (ms)\"",
            quoted(heading)
        )
    });
    labels::check(table).map_err(|error| as_text.as_ref().map_or(error, |it| table.refuse(it)))?;
    if let Some(cause) = as_text {
        table.warn(format!("each row is taken for one slot, since {cause}"));
    }
    let index = index_column(table, named_time)?;
    let slot = table
        .column_named(&["slot"])?
        .filter(|&column| ![index, named_time].contains(&Some(column)));
    let stated_slot = slot.filter(|&column| is_constant(table, column));
    if let Some(column) = stated_slot {
        check_slot(table, column, slots)?;
    }
    // Rows may be headed by the time at which their slot ends.
    let time = named_time.or(slot.filter(|_| stated_slot.is_none()));
    let time = time.or_else(|| clock::unnamed_column(table).filter(|_| index.is_none()));
    let shares = shares_column(table, &[index, time, slot])?;
    check_heading(table, shares)?;
    let times = (0..table.width()).filter(|&column| headings::is_named(table, column));
    table.account_for([index, time, Some(shares)].into_iter().flatten().chain(times), &OWN_NAMES);
    let is_own =
        |name: String| OWN_NAMES.contains(&name.as_str()) || name == plain_name(TRACE_FORMAT_NAME);
    let counting = |words| index.filter(|&column| headings::has_word(table, column, words));
    let step_heading = counting(&STEP_WORDS).and_then(|column| table.headings(column).next());
    Ok(Some(Columns {
        shares,
        is_cumulative: is_cumulative(table, shares),
        time,
        states_slot: stated_slot.or(counting(&["slot", "slots"])).is_some(),
        step_heading: step_heading.map(String::from),
        are_single: (0..table.width()).any(|at| at != shares && table.names(at).any(is_own)),
    }))
}

fn is_cumulative(table: &Numbers, column: usize) -> bool {
    let says_so = |heading: &str| {
        let lower = heading.to_lowercase();
        let mut words = lower.split(|c: char| !c.is_alphabetic());
        lower.contains("umul")
            || words.any(|word| CUMULATIVE_WORDS.iter().any(|it| word.starts_with(it)))
    };
    table.headings(column).any(says_so)
}

/// Whether a column is the running sum of the one to its left, but for rounding.
fn sums_its_neighbour(table: &Numbers, column: usize) -> bool {
    let mut sum = 0.0;
    let mut is_sum = |(share, stated): (&str, &str)| {
        sum += number(share).unwrap_or(f64::NAN);
        number(stated).is_some_and(|stated| (stated - sum).abs() <= 1e-3 * sum + 1e-6)
    };
    column > 0
        && table.height() > 2
        && table.cells(column - 1).zip(table.cells(column)).all(&mut is_sum)
}

/// The column that numbers the rows, whatever it is headed. A row that is missing or out of order
/// would shift the taps after it, so that is refused.
fn index_column(table: &Numbers, time: Option<usize>) -> Result<Option<usize>> {
    let mut columns =
        (0..table.width()).filter(|&column| table.width() > 1 && Some(column) != time);
    let whole = |column| -> Option<Vec<f64>> {
        table.cells(column).map(|cell| number(cell).filter(|it| it.fract() == 0.0)).collect()
    };
    let is_index = |&column: &usize| {
        let is_named = |names: &[&str]| table.names(column).any(|it| names.contains(&it.as_str()));
        let Some(mut places) = whole(column).filter(|_| !is_constant(table, column)) else {
            return column == 0 && is_named(&COUNTER_NAMES);
        };
        places.sort_by(f64::total_cmp);
        let neighbours = places.windows(2).filter(|pair| pair[1] - pair[0] == 1.0).count();
        is_named(&["slot"])
            || counts_up(table.cells(column))
            || (column == 0 && (is_named(&COUNTER_NAMES) || 2 * neighbours >= places.len() - 1))
    };
    let Some(column) = table.column_named(&INDEX_NAMES)?.or_else(|| columns.find(is_index)) else {
        return Ok(None);
    };
    let places = table.column(column)?;
    labels::check_numbering(table, &places)?;
    Ok(Some(column))
}

fn shares_column(table: &Numbers, taken: &[Option<usize>]) -> Result<usize> {
    let is_free =
        |&column: &usize| !taken.contains(&Some(column)) && !headings::is_named(table, column);
    if let Some(named) = table.column_named(&TAP_NAMES)?.filter(is_free) {
        return Ok(named);
    }
    let free: Vec<_> = (0..table.width()).filter(is_free).collect();
    let has_tap_word = |&column: &usize| {
        table.names(column).any(|name| TAP_WORDS.iter().any(|word| name.contains(word)))
    };
    let is_sum = |at: usize| is_cumulative(table, at) || sums_its_neighbour(table, at);
    let single: Vec<_> = free.iter().copied().filter(|&it| !is_sum(it)).collect();
    let worded: Vec<_> = single.iter().copied().filter(has_tap_word).collect();
    if let Some(only) = [free, worded, single].into_iter().find(|columns| columns.len() == 1) {
        return Ok(only[0]);
    }
    table.check_full()?;
    let way_out = match (table.height(), table.width()) {
        (2, 3..) if table.headings(0).next().is_none() => {
            "if one row holds times and the other the taps, transpose the table"
        }
        _ => "keep one column or one row, or head the column \"tap\"",
    };
    Err(table.refuse_row(0, format!("it is unclear which column holds the taps; {way_out}")))
}

fn check_heading(table: &Numbers, column: usize) -> Result<()> {
    for heading in table.headings(column) {
        let lower = heading.to_lowercase();
        let wrong = if is_rate(&lower) {
            "a rate or a density; multiply them by the time step, and head them \"share\""
        } else if lower.contains('%') || lower.contains("percent") {
            "percentages; write them as shares, 0.05 for 5%"
        } else {
            continue;
        };
        return Err(
            table.refuse(format!("the heading {} says that the taps are {wrong}", quoted(heading)))
        );
    }
    // Text with a fraction in it, between the taps' name and the taps, is a spoilt first tap.
    let has_fraction = |heading: &&str| heading.contains("0.") || heading.contains("0,");
    let is_named_above = table.names(column).skip(1).any(|name| TAP_NAMES.contains(&name.as_str()));
    if let Some(heading) = table.headings(column).next().filter(has_fraction)
        && is_named_above
    {
        let cause =
            format!("{} above this row is not a number; mend it or delete it", quoted(heading));
        return Err(table.refuse_row(0, cause));
    }
    // With no header to part them, "slot 0.3" above the taps would be one of them.
    let is_labelled = |&row: &usize| table.texts(row).any(|(after, _)| after == 0);
    match (0..table.height()).find(is_labelled) {
        Some(row) if table.height() > 1 && table.headings(column).next().is_none() => Err(table
            .refuse_row(
                row,
                "this row has a label, and may be no tap; head the taps' column \"tap\"",
            )),
        _ => Ok(()),
    }
}

fn is_rate(heading: &str) -> bool {
    let words: Vec<_> = heading.split(|c: char| !c.is_alphanumeric()).collect();
    let mut after_time = ["/s", "/ms", "per s"].iter().flat_map(|it| heading.split(it).skip(1));
    words.iter().any(|word| ["rate", "density", "pdf", "flux"].contains(word))
        || after_time.any(|rest| rest.starts_with("ec") || !rest.starts_with(char::is_alphabetic))
}

fn check_slot(table: &Numbers, column: usize, asked: &[f64]) -> Result<()> {
    let Some(stated) = number(table.cell(0, column)) else { return Ok(()) };
    let stated = match headings::unit(table, column) {
        Ok(unit) => stated * unit.unwrap_or(1.0),
        Err(_) => return Ok(()),
    };
    match asked.iter().find(|&asked| (stated - asked).abs() > asked * SLOT_TOLERANCE) {
        None => Ok(()),
        Some(asked) => {
            let cause = format!("these taps are for a slot of {stated} s, but --slot is {asked} s");
            Err(table.refuse_row(0, cause + "; given taps cannot be rescaled"))
        }
    }
}
