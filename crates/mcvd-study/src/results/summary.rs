//! The short table of error rates that a person reads.

use mcvd::Budget;

use super::curves::Sweeps;
use super::row::Row;
use crate::input::{Axis, Group, Point, Setting};
use crate::measurement::Measurement;
use crate::output::number::significant;
use crate::output::{Cell, Record, Table};

/// Swept settings get columns, and the others go in a note below.
pub(crate) fn summary(rows: &[&Row], swept: &Sweeps) -> Table {
    summary_along(rows, swept, Axis::MOLECULES)
}

/// The same, where `main` gets a column though it is not swept.
pub(crate) fn summary_along(rows: &[&Row], swept: &Sweeps, main: Axis) -> Table {
    let Some(first) = rows.first() else {
        return Table::default();
    };
    // The threshold has its column in any case.
    let is_shown = |axis| axis == main || swept.contains(axis) && axis != Axis::THRESHOLD;
    let shown: Vec<_> = Axis::all().filter(|&axis| is_shown(axis)).collect();
    let decoders_differ =
        rows.iter().any(|row| row.point.link.decoder() != first.point.link.decoder());
    let table: Table = rows.iter().map(|row| record(row, &shown, decoders_differ)).collect();
    table.without_empty_columns().with_note(note(first, &shown, decoders_differ))
}

fn record(row: &Row, axes: &[Axis], decoders_differ: bool) -> Record {
    let (link, measurement) = (&row.point.link, &row.measurement);
    let count = |value: Option<u64>| value.map_or(Cell::Empty, Cell::Count);
    let size = size_cell(link.code().length(), link.code().message_bits());
    let mut cells = vec![("code", Cell::text(&row.point.label)), size];
    cells.extend(decoders_differ.then(|| ("decoder", Cell::text(link.decoder()))));
    cells.extend(axes.iter().map(|&axis| (axis.name(), row.point.value(axis).into())));
    if link.budget() != Budget::Peak {
        cells.push(("molecules_sent", Cell::Count(link.molecules_sent())));
    }
    if link.budget() == Budget::EnergyTime && row.point.states(Axis::SLOT) {
        cells.push(("slot_used", Cell::Text(significant(link.slot_used(), 4))));
    }
    let ber = measurement.ber;
    cells.extend([
        ("ber", Cell::text(ber)),
        ("interval", ber.interval().map_or(Cell::Empty, Cell::Text)),
        ("method", Cell::text(&measurement.method)),
        ("words", count(measurement.words)),
        ("bit_errors", count(measurement.bit_errors)),
        ("stop", Cell::text(&measurement.stop)),
        ("seconds", Cell::Text(format!("{:.2}", measurement.seconds))),
        ("threshold", rounded_threshold(measurement)),
        (
            "limit",
            row.point.limit.map_or(Cell::Empty, |it| Cell::Text(significant(it.molecules, 3))),
        ),
    ]);
    Record(cells)
}

/// A code's length and message bits, as the textbooks write them.
pub(crate) fn size_cell(length: usize, message_bits: usize) -> (&'static str, Cell) {
    ("n_k", Cell::Text(format!("({length},{message_bits})")))
}

fn rounded_threshold(measurement: &Measurement) -> Cell {
    let digits = if measurement.threshold_levels().count() > 1 { 3 } else { 5 };
    let levels = measurement.threshold_levels().map(|level| significant(level, digits));
    levels.reduce(|all, level| all + "," + &level).map_or(Cell::Empty, Cell::Text)
}

/// The other numbers of a group, where they have no column and are not the defaults.
fn departures(point: &Point, shown: &[Axis], group: Group) -> impl Iterator<Item = String> {
    let said = [shown, &Axis::MAIN, &[Axis::MEMORY, Axis::PARTICLES, Axis::THRESHOLD]].concat();
    let settings = Setting::to_state(|axis| shown.contains(&axis)).into_iter();
    settings
        .filter(move |it| {
            it.group == group && (it.sweeps() || it.is_optional || !it.legend.is_empty())
        })
        .filter(move |setting| said.iter().all(|axis| axis.name() != setting.name))
        .filter_map(|setting| point.departure(setting))
}

/// The counts and the channel of a point, but for the settings that are `shown` in columns.
pub(crate) fn channel_in_words(point: &Point, shown: &[Axis]) -> String {
    let link = &point.link;
    let is_fixed = |axis: &Axis| !shown.contains(axis);
    let mut channel = vec![format!("{} counts", link.counts())];
    channel.extend(Axis::MAIN.into_iter().filter(is_fixed).filter_map(|axis| point.describe(axis)));
    let departures = |group| departures(point, shown, group);
    channel.extend(departures(Group::Link).chain(departures(Group::Channel)));
    let particles = link.channel().particles().filter(|_| is_fixed(&Axis::PARTICLES));
    let simulated = particles.map(|count| format!(" from {count} particles"));
    let source = point.taps_file.as_ref().map(|file| format!(" of {}", file.name)).or(simulated);
    if link.channel().is_observed() && link.channel().delay().is_none() {
        channel.push("delay auto".to_owned());
    }
    match is_fixed(&Axis::MEMORY) && link.channel().memory_seconds().is_none() {
        true => channel.push(format!(
            "{} taps{}",
            link.channel_used().memory(),
            source.unwrap_or_default()
        )),
        false => channel.extend(source.map(|source| format!("taps{source}"))),
    }
    if link.refresh() {
        channel.push("refresh".to_owned());
    }
    channel.join(", ")
}

fn note(row: &Row, shown: &[Axis], decoders_differ: bool) -> String {
    let (point, link) = (&row.point, &row.point.link);
    let mut receiver = format!("{} receiver", row.point.receiver_name());
    if row.measurement.threshold.is_some() && !decoders_differ {
        receiver += &format!(", {} decoder", link.decoder());
    }
    receiver.extend(departures(point, shown, Group::Receiver).map(|words| format!(", {words}")));
    format!(
        "Channel: {}.\n\
         Link: {} budget, {receiver}.\n\
         Intervals: 95% for sample and rare, hard bounds for exact.",
        channel_in_words(point, shown),
        link.budget()
    )
}
