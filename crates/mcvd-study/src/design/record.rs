//! What a designed code's file says of the link and the search that it came from.

use mcvd::{Decoder, Design};

use super::verdict;
use super::wishes::Wishes;
use crate::grouping::grouped;
use crate::input::{Axis, Point, SETTING_NAMES};
use crate::output::Cell;
use crate::output::number::in_full;
use crate::results::Row;

/// These would make two runs of one search differ, or say nothing of it.
const UNRECORDED: [&str; 6] = ["decoder", "method", "precision", "max_seconds", "words", "threads"];

/// Each name with its value. A list has spaces between its values.
pub(super) fn of(
    design: &Design,
    row: &Row,
    points: &[Point],
    wishes: &Wishes,
    kept_decoder: Option<Decoder>,
) -> Vec<(&'static str, String)> {
    let code = design.code();
    let mut record = vec![("length", code.length().to_string())];
    record.push(("message_bits", code.message_bits().to_string()));
    let constraints = [
        ("min_distance", wishes.min_distance.clone()),
        ("max_weight", wishes.max_weight.clone()),
        ("systematic", wishes.systematic.then(|| true.to_string())),
        ("permute", wishes.permute.as_ref().map(ToString::to_string)),
        ("kept_decoder", kept_decoder.map(|decoder| decoder.to_string())),
        ("order", verdict::order(design).map(|order| Cell::Numbers(order).for_reading())),
    ];
    record.extend(constraints.into_iter().filter_map(|(name, text)| Some((name, text?))));

    let is_recorded = |name: &str| {
        (SETTING_NAMES.contains(&name) && !UNRECORDED.contains(&name))
            || ["ber", "ber_low", "ber_high", "molecules_sent", "version"].contains(&name)
    };
    for (name, cell) in row.record().0 {
        let text = match (Axis::ALL.into_iter().find(|axis| axis.name() == name), cell) {
            (_, Cell::Empty) => continue,
            (Some(axis), _) => {
                let values = points.iter().map(|point| in_full(axis.value(&point.link)));
                let distinct =
                    grouped(values, String::clone).into_iter().flat_map(|mut same| same.pop());
                distinct.collect::<Vec<_>>().join(" ")
            }
            (None, Cell::Number(value)) => in_full(value),
            (None, cell) if name == "taps" => cell.for_reading(),
            (None, cell) => cell.for_reading().replace(',', " "),
        };
        record.extend(is_recorded(name).then_some((name, text)));
    }
    let channel = design.link().channel_used();
    if let Some(Ok(taps)) = channel.given_taps().map(|_| channel.taps()) {
        let used = taps.into_iter().map(in_full);
        record.push(("tap_values", used.collect::<Vec<_>>().join(" ")));
    }
    record.push(("steps", design.steps().to_string()));
    record
}
