//! Expected ISI at each position of a word.

use mcvd::Code;

use super::profile::{Profile, channels_to_list, series};
use crate::error::Result;
use crate::figure::LineChart;
use crate::input::Settings;
use crate::output::Cell;

/// Expected ISI per molecule, from the word itself and from a steady stream.
pub fn isi(codes: &[Code], settings: &Settings) -> Result<Profile> {
    let channels = channels_to_list(settings, |_| codes.iter().map(Code::length).sum())?;
    let (mut records, mut curves) = (Vec::new(), Vec::new());
    for code in codes {
        for listed in &channels {
            let profile = code.expected_isi(&listed.channel.taps()?);
            for (position, isi) in (1..).zip(&profile) {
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
    Ok(Profile {
        table: records.into_iter().collect(),
        chart: LineChart {
            x_title: "Position in the word",
            y_title: "Expected ISI per molecule",
            log_y: false,
            series: curves,
        },
    })
}
