//! The taps of a channel.

use mcvd::{Channel, Monitor};

use super::listed::channels_to_list;
use super::profile::{Profile, from_taps, series};
use crate::error::Result;
use crate::figure::{LineChart, Series};
use crate::input::Settings;
use crate::output::Cell;

/// The share of a release that arrives in each slot, and the running sum.
///
/// `monitor` watches any simulation, as point 0. Channels that an interrupt kept it from get no rows.
pub fn taps(settings: &Settings, monitor: &dyn Monitor) -> Result<Profile> {
    let (mut records, mut curves) = (Vec::new(), Vec::new());
    let channels = channels_to_list(settings, Channel::memory)?;
    for (listed, taps) in channels.iter().zip(from_taps(&channels, monitor, |taps| taps)?) {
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
    Ok(Profile::new(records.into_iter().collect(), chart(curves)).of_channels(&channels))
}

pub(super) fn chart(series: Vec<Series>) -> LineChart {
    LineChart {
        x_title: "Tap (slots after the release)".to_owned(),
        y_title: "Share of the molecules absorbed",
        log_y: true,
        series,
    }
}
