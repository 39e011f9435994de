//! The settings that a study ran with: those that its curves share, and those that differ.

use serde_json::{Value, json};

use crate::grouping::{distinct, grouped};
use crate::input::Setting;
use crate::output::Cell;
use crate::results::{Place, Results, Row, Sweeps};

/// A longer sweep is given by its ends.
const MOST_LISTED: usize = 4;

pub(super) fn context(results: &Results) -> Value {
    let curves = grouped(results.rows(), |row| row.point.label.as_str());
    let swept = Sweeps::of(results.rows().map(|row| Place::of(&row.point)));
    let stated = Setting::to_state(|axis| swept.contains(axis));
    let settings: Vec<_> = curves.iter().map(|curve| curve_settings(curve, &stated)).collect();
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

fn curve_settings(curve: &[&Row], stated: &[&Setting]) -> Vec<(&'static str, String)> {
    let cells = curve.iter().flat_map(|row| as_asked(row, stated));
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
fn as_asked(row: &Row, stated: &[&Setting]) -> impl Iterator<Item = (&'static str, Cell)> {
    row.record().0.into_iter().filter_map(move |(name, cell)| {
        let setting = stated.iter().find(|setting| setting.name == name);
        match name {
            "code" => Some((name, cell)),
            "method" | "words" | "threshold" => Some((name, row.point.asked(setting?))),
            "threads" => None,
            _ => setting.map(|_| (name, cell)),
        }
    })
}
