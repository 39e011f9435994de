//! The members of the paper's family that have a given rate.

use mcvd::{Code, Monitor};

use super::listed::channels_to_list;
use super::profile::{Profile, Response, from_taps};
use crate::error::{Error, Result};
use crate::figure::{LineChart, Mark, Series};
use crate::input::Settings;
use crate::output::Cell;

/// Each `ckm` code of `rate` (`1/5` or `0.2`), with the expected ISI on its last bit.
///
/// `monitor` watches any simulation, as point 0. Channels that an interrupt kept it from get no rows.
pub fn codes_of_rate(rate: &str, settings: &Settings, monitor: &dyn Monitor) -> Result<Profile> {
    let (numerator, denominator) = parse_fraction(rate.trim()).ok_or_else(|| {
        Error::Input(format!(
            "--rate: {rate:?} is not a fraction of positive whole numbers (try 1/5 or 0.2)"
        ))
    })?;
    let codes = Code::ckm_with_rate(numerator, denominator)?;
    let channels = channels_to_list(settings, |_| codes.len())?;
    let on_last_bits = |Response { taps, precursors }| -> Vec<_> {
        codes
            .iter()
            .map(|code| code.expected_isi_with(&taps, &precursors).swap_remove(code.length() - 1))
            .collect()
    };
    let (mut records, mut series) = (Vec::new(), Vec::new());
    for (listed, last_bits) in channels.iter().zip(from_taps(&channels, monitor, on_last_bits)?) {
        let mut marks = Vec::new();
        for (code, last) in codes.iter().zip(last_bits) {
            marks.push((code.length() as f64, Mark::Exact(last.word)));
            let parity_weight = code.largest_parity_weight().map_or(Cell::Empty, Cell::size);
            let cells = vec![
                ("code", Cell::text(code)),
                ("length", Cell::size(code.length())),
                ("message_bits", Cell::size(code.message_bits())),
                ("largest_parity_weight", parity_weight),
                ("mean_density", Cell::Number(code.mean_density())),
                ("isi_word", Cell::Number(last.word)),
                ("isi_stream", Cell::Number(last.stream)),
            ];
            records.push(listed.record(cells));
        }
        series.push(Series { label: listed.label(), marks });
    }
    let chart = LineChart {
        x_title: "Length of the code".to_owned(),
        y_title: "ISI of a word on its last bit",
        log_y: false,
        limits: Vec::new(),
        series,
    };
    Ok(Profile::new(records.into_iter().collect(), chart).of_channels(&channels))
}

fn parse_fraction(text: &str) -> Option<(u64, u64)> {
    if let Some((numerator, denominator)) = text.split_once('/') {
        return Some((numerator.trim().parse().ok()?, denominator.trim().parse().ok()?));
    }
    let (whole, decimals) = text.split_once('.').unwrap_or((text, ""));
    let denominator = 10u64.checked_pow(decimals.len().try_into().ok()?)?;
    Some((format!("{whole}{decimals}").parse().ok()?, denominator))
}
