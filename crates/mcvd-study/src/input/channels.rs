//! The channels that settings describe.

use mcvd::Channel;

use super::grid::Grid;
use super::settings::Settings;
use super::sweep::MOST_POINTS;
use super::table::{Access, Axis, Setting};
use super::taps::{Signal, read_taps};
use crate::error::{Error, Result};
use crate::output::number::significant;
use crate::remarks::Remark;

/// With fewer steps than this in a slot, the split of one can move a tap by a percent or more.
const FEWEST_STEPS_TO_SPLIT: f64 = 10.0;

/// The file that a channel's taps come from.
#[derive(Clone, Debug)]
pub(crate) struct TapsFile {
    /// As the user wrote it.
    pub(crate) name: String,
    /// The settings that were given beside it.
    stated: Vec<&'static str>,
}

impl TapsFile {
    pub(crate) fn named_in(settings: &Settings) -> Option<Self> {
        let name = settings.text("taps")?.to_owned();
        Some(Self { name, stated: settings.given().map(|setting| setting.name).collect() })
    }

    /// Whether the setting is left to the file, so that the channel's default says nothing of it.
    pub(crate) fn leaves_unstated(&self, setting: &Setting) -> bool {
        matches!(setting.access, Access::Channel(..)) && !self.stated.contains(&setting.name)
    }
}

/// One channel for each combination of the swept values.
pub(crate) fn channels(settings: &Settings) -> Result<Vec<Channel>> {
    Ok(channels_and_signal(settings)?.0)
}

/// The same, with the defaults that a taps file may bring.
pub(super) fn channels_and_signal(settings: &Settings) -> Result<(Vec<Channel>, Signal)> {
    let grid = Grid::read(settings, |access| match access {
        Access::Channel(put, _) => Some(put),
        _ => None,
    })?;
    if grid.size() > MOST_POINTS {
        return Err(grid.too_large());
    }
    let (base, signal) = match settings.text("taps") {
        Some(name) => given_channel(name, settings)?,
        None => {
            let channel = Channel::default().with_kind(settings.channel_kind()?);
            let chosen_by = format!("--channel is {}", channel.kind());
            check_settings_belong(settings, &channel, &chosen_by)?;
            (channel, Signal::default())
        }
    };
    let channels = grid.on(base)?;
    channels.iter().for_each(warn_of_split_steps);
    Ok((channels, signal))
}

/// Refuses a setting that does not belong to `channel`. `chosen_by` says how it was chosen.
fn check_settings_belong(settings: &Settings, channel: &Channel, chosen_by: &str) -> Result<()> {
    match settings.given().find(|setting| !(setting.belongs_to)(channel)) {
        Some(setting) => Err(Error::Input(format!(
            "{chosen_by}, so --{} would have no effect; leave one of them out",
            setting.flag()
        ))),
        None => Ok(()),
    }
}

fn given_channel(name: &str, settings: &Settings) -> Result<(Channel, Signal)> {
    // Any taps show which settings they replace, so that a long file is not read in vain.
    let any_taps = Channel::from_taps(vec![1.0])?;
    check_settings_belong(settings, &any_taps, "--taps gives the whole channel")?;
    let slots = settings.sweep(Axis::SLOT)?;
    let read = || read_taps(name, settings.folder(), &slots, settings.channel_kind()?);
    let given = settings.given_taps().map(|channel| (channel, Signal::default()));
    let (channel, signal) = given.map_or_else(read, Ok)?;
    let has_times = channel.time_step().is_some();
    if slots.len() > 1 && !has_times {
        return Err(Error::Input(format!(
            "{name} holds the taps of one slot length, so --slot cannot sweep; give one slot, or a \
             response in finer steps with a column of times"
        )));
    }
    let (memory, taps) =
        (settings.sweep(Axis::MEMORY)?.into_iter().fold(0.0, f64::max), channel.memory());
    if memory > taps as f64 && !has_times {
        return Err(Error::Input(format!(
            "--memory is {memory}, but {name} has {taps} taps; leave it out to use them all"
        )));
    }
    Ok((channel, signal))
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

/// Warns where a slot's edge falls inside a step of a given response, and the steps are long.
pub(crate) fn warn_of_split_steps(channel: &Channel) {
    let steps = channel.steps_in_slot();
    if steps.fract() != 0.0 && (1.0..FEWEST_STEPS_TO_SPLIT).contains(&steps) {
        Remark::Warning(format!(
            "a slot holds fewer than {FEWEST_STEPS_TO_SPLIT} steps of the given response, and no \
             whole number of them, so its taps are interpolated and rough; give finer steps"
        ))
        .tell();
    }
}
