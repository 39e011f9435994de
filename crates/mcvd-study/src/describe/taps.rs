//! The taps of a channel.

use mcvd::Channel;

use super::profile::{Profile, channels_to_list, series};
use crate::error::Result;
use crate::figure::LineChart;
use crate::input::Settings;
use crate::output::Cell;

/// The share of a release that arrives in each slot, and the running sum.
pub fn taps(settings: &Settings) -> Result<Profile> {
    let (mut records, mut curves) = (Vec::new(), Vec::new());
    for listed in channels_to_list(settings, Channel::memory)? {
        let taps = listed.channel.taps()?;
        let mut cumulative = 0.0;
        for (index, &tap) in (1..).zip(&taps) {
            cumulative += tap;
            let cells = vec![
                ("index", Cell::Count(index)),
                ("tap", Cell::Number(tap)),
                ("cumulative", Cell::Number(cumulative)),
            ];
            records.push(listed.record(cells));
        }
        curves.push(series(listed.label(), taps.into_iter()));
    }
    Ok(Profile {
        table: records.into_iter().collect(),
        chart: LineChart {
            x_title: "Tap (slots after the release)",
            y_title: "Share of the molecules absorbed",
            log_y: true,
            series: curves,
        },
    })
}
