//! Expected ISI at each position of a word.

use mcvd::{Code, Monitor};

use super::listed::channels_to_list;
use super::profile::{Profile, Response, from_taps, series};
use crate::error::Result;
use crate::figure::LineChart;
use crate::input::Settings;
use crate::output::Cell;

/// Expected ISI per molecule, from the word itself and from a steady stream.
///
/// `monitor` watches any simulation, as point 0. Channels that an interrupt kept it from get no rows.
pub fn isi(codes: &[Code], settings: &Settings, monitor: &dyn Monitor) -> Result<Profile> {
    let channels = channels_to_list(settings, |_| codes.iter().map(Code::length).sum())?;
    let of_each_code = |Response { taps, precursors }| {
        codes.iter().map(|code| code.expected_isi_with(&taps, &precursors)).collect()
    };
    let profiles: Vec<Vec<_>> = from_taps(&channels, monitor, of_each_code)?;
    let (mut records, mut curves) = (Vec::new(), Vec::new());
    for (index, code) in codes.iter().enumerate() {
        for (listed, profiles) in channels.iter().zip(&profiles) {
            let profile = &profiles[index];
            for (position, isi) in (1..).zip(profile) {
                let cells = vec![
                    ("code", Cell::text(code)),
                    ("position", Cell::Count(position)),
                    ("isi_word", Cell::Number(isi.word)),
                    ("isi_stream", Cell::Number(isi.stream)),
                ];
                records.push(listed.record(cells));
            }
            let label = match channels.len() {
                1 => code.to_string(),
                _ => format!("{code}, {}", listed.label()),
            };
            let in_stream = profile.iter().map(|isi| isi.stream);
            curves.push(series(format!("{label}, stream"), in_stream));
            let in_word = profile.iter().map(|isi| isi.word);
            curves.push(series(format!("{label}, word"), in_word));
        }
    }
    let chart = LineChart {
        x_title: "Position in the word".to_owned(),
        y_title: "Expected ISI per molecule",
        log_y: false,
        limits: Vec::new(),
        series: curves,
    };
    Ok(Profile::new(records.into_iter().collect(), chart).of_channels(&channels))
}
