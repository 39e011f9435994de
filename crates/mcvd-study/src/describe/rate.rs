//! The members of the paper's family that have a given rate.

use mcvd::Code;

use super::profile::channels_to_list;
use crate::error::{Error, Result};
use crate::input::Settings;
use crate::output::{Cell, Table};

/// Each `ckm` code of `rate` (`1/5` or `0.2`), with the expected ISI on its last bit.
pub fn codes_of_rate(rate: &str, settings: &Settings) -> Result<Table> {
    let (numerator, denominator) = parse_fraction(rate.trim()).ok_or_else(|| {
        Error::Input(format!(
            "--rate: {rate:?} is not a fraction of positive whole numbers (try 1/5 or 0.2)"
        ))
    })?;
    let codes = Code::ckm_with_rate(numerator, denominator)?;
    let mut records = Vec::new();
    for listed in channels_to_list(settings, |_| codes.len())? {
        let taps = listed.channel.taps()?;
        for code in &codes {
            let last = &code.expected_isi(&taps)[code.length() - 1];
            let parity_weight = code.largest_parity_weight().map_or(Cell::Empty, Cell::size);
            let mean_density = code.mean_weight() / code.length() as f64;
            let cells = vec![
                ("code", Cell::text(code)),
                ("length", Cell::size(code.length())),
                ("message_bits", Cell::size(code.message_bits())),
                ("largest_parity_weight", parity_weight),
                ("mean_density", Cell::Number(mean_density)),
                ("isi_word", Cell::Number(last.word)),
                ("isi_stream", Cell::Number(last.stream)),
            ];
            records.push(listed.record(cells));
        }
    }
    Ok(records.into_iter().collect())
}

fn parse_fraction(text: &str) -> Option<(u64, u64)> {
    if let Some((numerator, denominator)) = text.split_once('/') {
        return Some((numerator.trim().parse().ok()?, denominator.trim().parse().ok()?));
    }
    let (whole, decimals) = text.split_once('.').unwrap_or((text, ""));
    let denominator = 10u64.checked_pow(decimals.len().try_into().ok()?)?;
    Some((format!("{whole}{decimals}").parse().ok()?, denominator))
}
