//! The settings that a study ran with: those that its curves share, and those that differ.

use serde_json::{Value, json};

use crate::grouping::grouped;
use crate::input::SETTING_NAMES;
use crate::output::Cell;
use crate::results::{Results, Row};

/// A longer sweep is given by its ends.
const MOST_LISTED: usize = 4;

pub(super) fn context(results: &Results) -> Value {
    let curves = grouped(results.rows(), |row| row.point.label.as_str());
    let settings: Vec<_> = curves.iter().map(|curve| curve_settings(curve)).collect();
    let (mut shared, mut differing) = (Vec::new(), Vec::new());
    for (index, setting) in settings.iter().take(1).flatten().enumerate() {
        if settings.iter().any(|other| other[index] != *setting) {
            differing.push(index);
        } else if setting.1 != Cell::Empty.for_reading() {
            shared.push(setting);
        }
    }
    let curves = curves.iter().zip(&settings).map(|(curve, settings)| {
        let values: Vec<_> = differing.iter().map(|&index| &settings[index].1).collect();
        (&curve[0].point.label, values)
    });
    json!({
        "shared": shared,
        "differing": differing.iter().map(|&index| settings[0][index].0).collect::<Vec<_>>(),
        "curves": curves.collect::<Vec<_>>(),
    })
}

fn curve_settings(curve: &[&Row]) -> Vec<(&'static str, String)> {
    let by_name = grouped(curve.iter().flat_map(|row| as_asked(row)), |&(name, _)| name);
    let described = by_name.into_iter().map(|cells| {
        let name = cells[0].0;
        let repeats = grouped(cells.iter().map(|(_, cell)| cell.for_reading()), String::clone);
        let values: Vec<_> = repeats.iter().map(|same| same[0].as_str()).collect();
        match values[..] {
            [first, .., last] if values.len() > MOST_LISTED => {
                (name, format!("{first} to {last} ({} values)", values.len()))
            }
            _ => (name, values.join(", ")),
        }
    });
    described.collect()
}

/// A row's settings. Three of its fields tell what came of a setting, not what was asked.
fn as_asked(row: &Row) -> impl Iterator<Item = (&'static str, Cell)> {
    let (link, options) = (&row.point.link, &row.point.options);
    row.record().0.into_iter().filter_map(move |(name, cell)| match name {
        "method" => Some((name, Cell::text(options.method))),
        "words" => Some((name, options.words.map_or(Cell::Empty, Cell::Count))),
        "threshold" => Some((name, Cell::text(link.threshold()))),
        "threads" => None,
        _ => (name == "code" || SETTING_NAMES.contains(&name)).then_some((name, cell)),
    })
}
