//! What a designed code's file says of the link and the search that it came from.

use mcvd::{Decoder, Design};

use super::conclusion;
use super::request::DesignRequest;
use crate::grouping::distinct;
use crate::input::{Axis, Group, Point, Setting};
use crate::output::Cell;
use crate::output::number::in_full;
use crate::results::{Place, Row, Sweeps};

/// The fields that are recorded beside the settings.
const OUTCOMES: [&str; 5] = ["ber", "ber_low", "ber_high", "molecules_sent", "version"];

/// The others would make two runs of one search differ, or say nothing of it.
fn is_recorded(setting: &Setting) -> bool {
    setting.name == "seed" || (setting.group != Group::Estimate && setting.name != "decoder")
}

/// Each name with its value. A list has spaces between its values.
pub(super) fn of(
    design: &Design,
    row: &Row,
    points: &[Point],
    request: &DesignRequest,
    kept_decoder: Option<Decoder>,
) -> Vec<(&'static str, String)> {
    let code = design.code();
    let mut record = vec![("length", code.length().to_string())];
    record.push(("message_bits", code.message_bits().to_string()));
    let constraints = [
        ("min_distance", request.min_distance.clone()),
        ("max_weight", request.max_weight.clone()),
        ("systematic", request.systematic.then(|| true.to_string())),
        ("permute", request.permute.as_ref().map(ToString::to_string)),
        ("kept_decoder", kept_decoder.map(|decoder| decoder.to_string())),
        ("order", conclusion::order(design).map(|order| Cell::Numbers(order).for_reading())),
    ];
    record.extend(constraints.into_iter().filter_map(|(name, text)| Some((name, text?))));

    let swept = Sweeps::of(points.iter().map(Place::of));
    let settings = Setting::to_state(|axis| swept.contains(axis)).into_iter();
    let settings = settings.filter(|setting| is_recorded(setting)).map(|setting| setting.name);
    let recorded: Vec<_> = settings.chain(OUTCOMES).collect();
    for (name, cell) in row.record().0.into_iter().filter(|(name, _)| recorded.contains(name)) {
        let text = match (Axis::named(name).filter(|&axis| swept.contains(axis)), cell) {
            (Some(axis), _) => {
                distinct(points.iter().filter_map(|point| point.value(axis).map(in_full))).join(" ")
            }
            (None, Cell::Empty) => continue,
            (None, Cell::Number(value)) => in_full(value),
            (None, cell) if name == "taps" => cell.for_reading(),
            (None, cell) => cell.for_reading().replace(',', " "),
        };
        record.push((name, text));
    }
    let channel = design.link().channel_used();
    if channel.given_taps().is_some() {
        for (name, taps) in [("tap_values", channel.taps()), ("precursors", channel.precursors())] {
            let used: Vec<_> = taps.into_iter().flatten().map(in_full).collect();
            record.extend((!used.is_empty()).then(|| (name, used.join(" "))));
        }
    }
    record.push(("steps", design.steps().to_string()));
    record
}
