//! The settings that a study ran with: those that its curves share, and those that differ.

use serde_json::{Value, json};

use crate::grouping::{distinct, grouped};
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
    let cells = curve.iter().flat_map(|row| as_asked(row));
    let texts = distinct(cells.map(|(name, cell)| (name, cell.for_reading())));
    let described = grouped(texts, |&(name, _)| name).into_iter().map(|texts| {
        let name = texts[0].0;
        let values: Vec<_> = texts.iter().map(|(_, text)| text.as_str()).collect();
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
