//! The channels that settings describe.

use mcvd::Channel;

use super::physics::with_physics;
use super::settings::Settings;
use super::sweep::{Axis, MOST_POINTS, too_many_points};
use super::taps::{Signal, read_taps};
use super::units::Quantity;
use crate::error::{Error, Result};

/// The settings that given taps replace.
const GEOMETRY: [&str; 7] =
    ["diffusion", "radius", "distance", "drift", "half_life", "transmitter_radius", "particles"];

/// The file that a channel's taps come from.
#[derive(Clone, Debug)]
pub(crate) struct TapsFile {
    /// As the user wrote it.
    pub(crate) name: String,
    has_slot: bool,
}

impl TapsFile {
    pub(crate) fn named_in(settings: &Settings) -> Option<Self> {
        let name = settings.text("taps")?.to_owned();
        Some(Self { name, has_slot: settings.text("slot").is_some() })
    }
}

/// Whether a channel has a value along `axis`. Given taps have no distance, and only a stated slot.
pub(crate) fn states(taps_file: Option<&TapsFile>, axis: Axis) -> bool {
    taps_file.is_none_or(|file| match axis {
        Axis::Distance => false,
        Axis::Slot => file.has_slot,
        Axis::Molecules | Axis::NoiseVariance => true,
    })
}

/// One channel for each distance and slot, or the one of a taps file.
pub(crate) fn channels(settings: &Settings) -> Result<Vec<Channel>> {
    Ok(channels_and_signal(settings)?.0)
}

/// The same, with the defaults that a taps file may bring.
pub(super) fn channels_and_signal(settings: &Settings) -> Result<(Vec<Channel>, Signal)> {
    if let Some(name) = settings.text("taps") {
        return given_channel(name, settings).map(|(channel, signal)| (vec![channel], signal));
    }
    let mut base = with_physics(Channel::default(), settings)?;
    if let Some(memory) = settings.size("memory")? {
        base = base.with_memory(memory);
    }
    if let Some(diffusion) = settings.number("diffusion", Quantity::Diffusion)? {
        base = base.with_diffusion(diffusion);
    }
    if let Some(radius) = settings.number("radius", Quantity::Length)? {
        base = base.with_radius(radius);
    }
    let distances = settings.sweep(Axis::Distance, base.distance())?;
    let slots = settings.sweep(Axis::Slot, base.slot())?;
    if distances.len().saturating_mul(slots.len()) > MOST_POINTS {
        return Err(Error::Input(too_many_points("--distance times --slot")));
    }
    let mut channels = Vec::new();
    for &distance in &distances {
        for &slot in &slots {
            channels.push(base.clone().with_distance(distance).with_slot(slot));
        }
    }
    Ok((channels, Signal::default()))
}

fn given_channel(name: &str, settings: &Settings) -> Result<(Channel, Signal)> {
    if let Some(flag) = GEOMETRY.iter().find(|flag| settings.text(flag).is_some()) {
        let flag = flag.replace('_', "-");
        return Err(Error::Input(format!(
            "--taps gives the whole channel, so --{flag} would have no effect; leave one of them out"
        )));
    }
    let slot = match (settings.text("slot"), &settings.sweep(Axis::Slot, 0.0)?[..]) {
        (None, _) => None,
        (Some(_), &[slot]) => Some(slot),
        (Some(_), _) => {
            let cause =
                "--taps holds the taps of one slot length, so --slot cannot sweep; give one";
            return Err(Error::Input(cause.to_owned()));
        }
    };
    let read = || read_taps(name, settings.folder(), slot);
    let given = settings.given_taps().map(|channel| (channel, Signal::default()));
    let (mut channel, signal) = given.map_or_else(read, Ok)?;
    if let Some(slot) = slot {
        channel = channel.with_slot(slot);
    }
    match (settings.size("memory")?, channel.memory()) {
        (Some(memory), taps) if memory > taps => Err(Error::Input(format!(
            "--memory is {memory}, but {name} has {taps} taps; leave it out to use them all"
        ))),
        (memory, taps) => Ok((channel.with_memory(memory.unwrap_or(taps)), signal)),
    }
}
