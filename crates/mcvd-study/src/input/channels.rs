//! The channels that settings describe.

use mcvd::Channel;

use super::physics::with_physics;
use super::settings::Settings;
use super::sweep::{Axis, MOST_POINTS, too_many_points};
use super::taps::{Signal, read_taps};
use super::units::Quantity;
use crate::error::{Error, Result};
use crate::remarks::Remark;

/// The settings that given taps replace.
const GEOMETRY: [&str; 7] =
    ["diffusion", "radius", "distance", "drift", "half_life", "transmitter_radius", "particles"];

/// With fewer steps than this in a slot, the split of one can move a tap by a percent or more.
const FEWEST_STEPS_TO_SPLIT: f64 = 10.0;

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

/// One channel for each distance and slot, or those of a taps file.
pub(crate) fn channels(settings: &Settings) -> Result<Vec<Channel>> {
    Ok(channels_and_signal(settings)?.0)
}

/// The same, with the defaults that a taps file may bring.
pub(super) fn channels_and_signal(settings: &Settings) -> Result<(Vec<Channel>, Signal)> {
    if let Some(name) = settings.text("taps") {
        return given_channels(name, settings);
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

fn given_channels(name: &str, settings: &Settings) -> Result<(Vec<Channel>, Signal)> {
    if let Some(flag) = GEOMETRY.iter().find(|flag| settings.text(flag).is_some()) {
        let flag = flag.replace('_', "-");
        return Err(Error::Input(format!(
            "--taps gives the whole channel, so --{flag} would have no effect; leave one of them out"
        )));
    }
    let slots = match settings.text("slot") {
        Some(_) => settings.sweep(Axis::Slot, 0.0)?,
        None => Vec::new(),
    };
    let read = || read_taps(name, settings.folder(), &slots);
    let given = settings.given_taps().map(|channel| (channel, Signal::default()));
    let (mut channel, signal) = given.map_or_else(read, Ok)?;
    let has_times = channel.time_step().is_some();
    if slots.len() > 1 && !has_times {
        return Err(Error::Input(format!(
            "{name} holds the taps of one slot length, so --slot cannot sweep; give one slot, or a \
             response in finer steps with a column of times"
        )));
    }
    if let Some(memory) = settings.size("memory")? {
        let taps = channel.memory();
        if memory > taps && !has_times {
            return Err(Error::Input(format!(
                "--memory is {memory}, but {name} has {taps} taps; leave it out to use them all"
            )));
        }
        channel = channel.with_memory(memory);
    }
    let mut channels: Vec<_> = slots.iter().map(|&slot| channel.clone().with_slot(slot)).collect();
    channels.extend(slots.is_empty().then_some(channel));
    channels.iter().for_each(warn_of_split_steps);
    Ok((channels, signal))
}

/// Warns where a slot's edge falls inside a step of a given response, and the steps are long.
pub(super) fn warn_of_split_steps(channel: &Channel) {
    let steps = channel.steps_in_slot();
    if steps.fract() != 0.0 && (1.0..FEWEST_STEPS_TO_SPLIT).contains(&steps) {
        Remark::Warning(format!(
            "a slot holds fewer than {FEWEST_STEPS_TO_SPLIT} steps of the given response, and no \
             whole number of them, so its taps are interpolated and rough; give finer steps"
        ))
        .tell();
    }
}
