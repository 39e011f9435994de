//! The channels that settings describe.

use mcvd::Channel;

use super::settings::Settings;
use super::sweep::{Axis, MOST_POINTS, too_many_points};
use super::units::Quantity;
use crate::error::{Error, Result};

/// One channel for each distance and slot.
pub(crate) fn channels(settings: &Settings) -> Result<Vec<Channel>> {
    let mut base = Channel::default();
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
    Ok(channels)
}
