//! The taps of a channel.

use mcvd::{Channel, Monitor};

use super::listed::{Listed, channels_to_list};
use super::profile::{Profile, from_taps, indexed_series};
use crate::error::Result;
use crate::figure::{LineChart, Series};
use crate::input::Settings;
use crate::output::Cell;

/// Of the largest tap. In a flow the taps fall by hundreds of decades, which would flatten the rest.
const SMALLEST_DRAWN: f64 = 1e-10;

/// The share of a release that arrives in each slot, and the running sum.
///
/// `monitor` watches any simulation, as point 0. Channels that an interrupt kept it from get no rows.
pub fn taps(settings: &Settings, monitor: &dyn Monitor) -> Result<Profile> {
    let (mut records, mut curves) = (Vec::new(), Vec::new());
    let channels = channels_to_list(settings, Channel::memory)?;
    for (listed, taps) in channels.iter().zip(from_taps(&channels, monitor, |taps| taps)?) {
        let mut cumulative = 0.0;
        for (index, tap) in taps.indexed() {
            cumulative += tap;
            let cells = vec![
                ("index", Cell::Index(index)),
                ("tap", Cell::Number(tap)),
                ("cumulative", Cell::Number(cumulative)),
            ];
            records.push(listed.record(cells));
        }
        let least = SMALLEST_DRAWN * taps.indexed().fold(0.0, |largest, (_, tap)| tap.max(largest));
        curves.push(indexed_series(listed.label(), taps.down_to(least)));
    }
    Ok(Profile::new(records.into_iter().collect(), chart(curves, &channels)).of_channels(&channels))
}

pub(super) fn chart(series: Vec<Series>, channels: &[Listed]) -> LineChart {
    let is_observed = channels.iter().any(|listed| listed.channel.is_observed());
    let is_delayed = channels.iter().any(Listed::is_delayed);
    LineChart {
        x_title: format!("Tap (slots after the {})", if is_delayed { "delay" } else { "release" }),
        y_title: match is_observed {
            true => "Share of the molecules in the receiver",
            false => "Share of the molecules absorbed",
        },
        log_y: true,
        limits: Vec::new(),
        series,
    }
}
