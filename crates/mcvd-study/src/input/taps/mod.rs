//! A user's taps: one column or one row of shares, or a response with its times.

mod clock;
mod columns;
mod headings;
mod labels;
mod signal;
mod stated;

use std::path::Path;

use mcvd::limits::TAPS;
use mcvd::{Channel, ChannelKind};

use self::clock::Clock;
use self::columns::Columns;
pub(super) use self::signal::Signal;
pub(crate) use self::signal::{TRACE_FORMAT, TRACE_FORMAT_NAME};
use super::variables::read_table;
use crate::error::Result;
use crate::output::number::significant;
use crate::reader::{Expected, Numbers, quoted};

/// A response in fine steps has many rows for each tap.
const EXPECTED: Expected =
    Expected { things: "rows", most: 100 * TAPS, lone_comma_is_decimal: true };

/// As much above 1 as the library allows a sum.
const SUM_TOLERANCE: f64 = 1e-9;

/// So many taps without times, which peak so late, look like the steps of a simulation.
const MANY_TAPS: usize = 20;
const LATE_PEAK: usize = 3;

const AS_SUMS: &str = "they never fall, so if they are running sums, head them \"cumulative\"";

/// The channel of a taps file, for the `slots` that were asked for, if any were.
pub(super) fn read_taps(
    name: &str,
    folder: &Path,
    slots: &[f64],
    kind: ChannelKind,
) -> Result<(Channel, Signal)> {
    let is_observed = kind.is_observed();
    let table = read_table(name, folder, EXPECTED)?;
    let signal = signal::signal_of(&table)?;
    let columns = columns::find(&table, slots)?;
    if !is_observed {
        check_is_gathered(&table)?;
    }
    let (shares, Clock { first_row, step }) = match &columns {
        None => (in_row(&table)?, Clock::SLOTS),
        Some(columns) => {
            in_column(&table, columns, slots, || stated::unit_in_titles(name, folder))?
        }
    };
    let row_of = |index| if columns.is_some() { first_row + index } else { 0 };
    check_shares(&table, &shares, step, row_of)?;
    if !is_observed {
        check_sum(&table, &shares, step, row_of)?;
    }
    if let Some(step) = step {
        clock::tell_of_slots(&table, step, &shares, slots, is_observed);
    }
    if !columns.as_ref().is_some_and(|columns| columns.are_single || columns.is_cumulative) {
        warn_of_sums(&table, &shares, row_of);
    }
    if step.is_none() && !columns.as_ref().is_some_and(|columns| columns.states_slot) {
        let heading = columns.as_ref().and_then(|columns| columns.step_heading.as_deref());
        let stated = stated::other_step(name, folder, slots.first().copied())
            .or(heading.map(|heading| format!("a column headed {}", quoted(heading))));
        warn_of_fine_steps(&table, &shares, stated);
    }
    let channel = Channel::from_shares(kind, step, shares);
    Ok((channel.map_err(|why| table.refuse(why))?, signal))
}

/// `mcvd channel` names the kind that it lists.
fn check_is_gathered(table: &Numbers) -> Result<()> {
    let stated = table.texts(0).find_map(|(_, text)| text.parse::<ChannelKind>().ok());
    match stated.filter(|_| table.header_has(&["channel"])) {
        Some(kind) if kind.is_observed() => Err(table.refuse(format!(
            "its taps are those of the {kind} channel, which observes its counts; add --channel {kind}"
        ))),
        _ => Ok(()),
    }
}

/// The shares from the release on.
fn in_column(
    table: &Numbers,
    columns: &Columns,
    slots: &[f64],
    other_unit: impl Fn() -> Option<f64>,
) -> Result<(Vec<f64>, Clock)> {
    let mut shares = table.column(columns.shares)?;
    if columns.is_cumulative {
        shares = differences(table, &shares)?;
    }
    let read = |column| Clock::read(table, column, &shares, slots, other_unit);
    let clock = columns.time.map_or(Ok(Clock::SLOTS), read)?;
    shares.drain(..clock.first_row);
    Ok((shares, clock))
}

fn differences(table: &Numbers, sums: &[f64]) -> Result<Vec<f64>> {
    if let Some(row) = (1..sums.len()).find(|&row| sums[row] < sums[row - 1]) {
        let cause = format!("the heading says running sums, but they fall to {}", sums[row]);
        return Err(table.refuse_row(row, cause + "; give the share of each row alone"));
    }
    table.note("the values are running sums, so their differences are taken");
    Ok(sums.iter().zip([0.0].iter().chain(sums)).map(|(sum, before)| sum - before).collect())
}

/// `row_of` gives the row of the table that holds a share.
fn check_shares(
    table: &Numbers,
    shares: &[f64],
    step: Option<f64>,
    row_of: impl Fn(usize) -> usize,
) -> Result<()> {
    if step.is_none() && shares.len() > TAPS {
        return Err(table.refuse(format!("it has {} taps; the limit is {TAPS}", shares.len())));
    }
    if let Some(index) = shares.iter().position(|&share| share < 0.0) {
        let cause = format!("tap {} is negative, {}", index + 1, shares[index]);
        return Err(table.refuse_row(row_of(index), cause + "; a tap is a share from 0 to 1"));
    }
    Ok(())
}

/// A gathering receiver takes no molecule twice.
fn check_sum(
    table: &Numbers,
    shares: &[f64],
    step: Option<f64>,
    row_of: impl Fn(usize) -> usize,
) -> Result<()> {
    let total: f64 = shares.iter().sum();
    let mut sums = shares.iter().scan(0.0, |sum, share| {
        *sum += share;
        Some(*sum)
    });
    if let Some(index) = sums.position(|sum| sum > 1.0 + SUM_TOLERANCE) {
        let way_out = match step {
            _ if never_fall(shares) && shares[shares.len() - 1] <= 1.0 => AS_SUMS,
            Some(step)
                if total * step <= 1.0 && shares.iter().any(|share| share.fract() != 0.0) =>
            {
                "if they are a rate, multiply them by the time step, and if they are counts, divide \
                 them by the molecules released"
            }
            _ if shares.iter().all(|&share| share < 1.0) => {
                "they are shares of one release, so divide them by the molecules released, or add \
                 --channel passive if the receiver can see a molecule again"
            }
            _ => "they are shares of one release, so divide them by the molecules released",
        };
        let (total, place) = (significant(total, 10), index + 1);
        let cause = format!("the taps sum to {total}, and pass 1 at tap {place}; {way_out}");
        return Err(table.refuse_row(row_of(index), cause));
    }
    Ok(())
}

fn never_fall(shares: &[f64]) -> bool {
    shares.len() > 2 && shares.is_sorted() && shares[0] < shares[shares.len() - 1]
}

fn warn_of_sums(table: &Numbers, shares: &[f64], row_of: impl Fn(usize) -> usize) {
    if never_fall(shares) {
        table.warn(format!("each value is read as a share of its own, but {AS_SUMS}"));
    } else if labels::ends_in_its_sum(shares) {
        let place = table.place(row_of(shares.len() - 1));
        table.warn(format!(
            "the last tap, in {place}, is the sum of the others; delete it if it is a total"
        ));
    }
}

/// A `stated` step is not used: a workspace holds that of the simulation beside taps of whole slots.
fn warn_of_fine_steps(table: &Numbers, shares: &[f64], stated: Option<String>) {
    let (count, largest) = (shares.len(), shares.iter().copied().fold(0.0, f64::max));
    let peak = 1 + shares.iter().position(|&share| share == largest).unwrap_or(0);
    let sign = match stated {
        Some(stated) => format!("the file has {stated}"),
        None if count >= MANY_TAPS && peak >= LATE_PEAK => {
            format!("there are {count}, and they peak only at number {peak}")
        }
        None => return,
    };
    table.warn(format!(
        "each value is taken for one slot, though {sign}; to sum finer steps into slots, add a \
         column of times, headed \"time (s)\" or \"time (ms)\""
    ));
}

fn in_row(table: &Numbers) -> Result<Vec<f64>> {
    // One label may come first.
    let mut texts = table.texts(0).enumerate();
    if let Some((_, (_, text))) = texts.find(|&(count, (after, _))| count > 0 || after > 0) {
        return Err(table.refuse_row(0, format!("{} among the taps is not a number", quoted(text))));
    }
    if table.is_split_after(0) {
        return Err(table.refuse_row(0, "a cell among the taps is empty; write 0 for no arrival"));
    }
    labels::check_last_heading(table)?;
    (0..table.width()).map(|column| table.number(0, column)).collect()
}
