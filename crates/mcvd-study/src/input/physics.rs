//! What the paper's channel lacks: flow, decay and a transmitter with a body.

use mcvd::Channel;

use super::settings::Settings;
use super::units::Quantity;
use crate::error::Result;
use crate::output::number::{in_full, significant};
use crate::output::{Cell, unguarded};

/// `channel`, with those of these settings that are given.
pub(super) fn with_physics(channel: Channel, settings: &Settings) -> Result<Channel> {
    let radius = settings.number("transmitter_radius", Quantity::Length)?;
    Ok(channel
        .with_drift(settings.read("drift", parse_drift)?.unwrap_or_default())
        .with_half_life(settings.number("half_life", Quantity::Time)?)
        .with_transmitter_radius(radius.unwrap_or_default())
        .with_particles(settings.count("particles")?.unwrap_or(Channel::DEFAULT_PARTICLES)))
}

/// Reads `10`, `-10um/s` or `10,0,5`, also as a CSV file of results or a designed code holds it.
fn parse_drift(text: &str) -> std::result::Result<[f64; 3], String> {
    let speed = |part| Quantity::Speed.parse_signed(part);
    let bare = unguarded(text);
    let spaced: Vec<_> = bare.split_whitespace().collect();
    let is_spaced = spaced.len() == 3 && !bare.contains(',');
    let parts = if is_spaced { spaced } else { bare.split(',').collect() };
    match parts[..] {
        [along] => Ok([speed(along)?, 0.0, 0.0]),
        [x, y, z] => Ok([speed(x)?, speed(y)?, speed(z)?]),
        _ => Err(format!(
            "{text:?} is not one velocity; give the speed towards the receiver (try 10), or that \
             and two across the axis (try 10,5,0)"
        )),
    }
}

/// The settings as a row holds them. Those that are not in use are empty.
pub(crate) fn physics_cells(channel: &Channel) -> [(&'static str, Cell); 3] {
    let unless_zero = |value: f64| if value == 0.0 { Cell::Empty } else { Cell::Number(value) };
    let drift = match channel.drift() {
        [along, 0.0, 0.0] => unless_zero(along),
        parts => Cell::Text(parts.map(in_full).join(",")),
    };
    [
        ("drift", drift),
        ("half_life", channel.half_life().map_or(Cell::Empty, Cell::Number)),
        ("transmitter_radius", unless_zero(channel.transmitter_radius())),
    ]
}

/// The settings that are in use, in words.
pub(crate) fn physics_in_words(channel: &Channel) -> Vec<String> {
    let drift = match channel.drift() {
        [0.0, 0.0, 0.0] => None,
        [along, 0.0, 0.0] => Some(in_full(along)),
        parts => Some(format!("({})", parts.map(in_full).join(", "))),
    };
    let radius = Some(channel.transmitter_radius()).filter(|&radius| radius > 0.0);
    let words = [
        drift.map(|drift| format!("drift {drift} µm/s")),
        channel.half_life().map(|seconds| format!("half-life {} s", in_full(seconds))),
        radius.map(|radius| format!("transmitter radius {} µm", in_full(radius))),
    ];
    words.into_iter().flatten().collect()
}

/// Says that the taps are simulated, if they are, and how precisely.
pub(crate) fn particles_warning(channel: &Channel) -> Option<String> {
    let particles = channel.particles()?;
    Some(format!(
        "no formula gives these taps, so they come from {particles} particles; each has a standard \
         error of up to {}, which no interval includes (--particles sets their number)",
        significant(0.5 / (particles as f64).sqrt(), 2)
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_drift_is_one_speed_or_three() {
        assert_eq!(parse_drift("-10"), Ok([-10.0, 0.0, 0.0]));
        assert_eq!(parse_drift("1mm/s, -2e-6 m/s,3µm/s"), Ok([1000.0, -2.0, 3.0]));
        assert_eq!(parse_drift("'-1,2,3"), Ok([-1.0, 2.0, 3.0]));
        assert_eq!(parse_drift("10 -5 0"), Ok([10.0, -5.0, 0.0]));
        for text in ["", "1 2", "1,2", "1,2,3,4", "0:10:5", "5um", "nan", "1,,2", "-1e999"] {
            assert!(parse_drift(text).is_err(), "{text}");
        }
    }
}
