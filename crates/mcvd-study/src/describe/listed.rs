//! The channels of a sweep, and how rows and legends tell them apart.

use std::cell::OnceCell;
use std::rc::Rc;

use mcvd::{Channel, ChannelKind};

use crate::error::{Error, Result};
use crate::input::{Access, Axis, Quantity, Settings, TapsFile, channels};
use crate::output::{Cell, Record};

const MOST_ROWS: usize = 1_000_000;

/// One channel of a sweep.
pub(super) struct Listed {
    pub(super) channel: Channel,
    /// In seconds. An automatic one is known only once the taps are.
    delay: OnceCell<Option<f64>>,
    sweep: Rc<ChannelSweep>,
}

/// What tells the channels of a sweep apart.
struct ChannelSweep {
    taps_file: Option<TapsFile>,
    varying: Vec<Axis>,
    /// The settings that each row names.
    columns: Vec<Axis>,
    is_simulated: bool,
}

impl ChannelSweep {
    fn of(channels: &[Channel], taps_file: Option<TapsFile>) -> Self {
        let is_stated = |axis: &Axis| {
            !taps_file.as_ref().is_some_and(|file| file.leaves_unstated(axis.setting()))
                && channels.iter().any(|channel| value(channel, *axis).is_some())
        };
        let stated: Vec<_> = Axis::all().filter(is_stated).collect();
        let differs = |axis, from| channels.iter().any(|channel| value(channel, axis) != from);
        let varies = |&axis: &Axis| differs(axis, value(&channels[0], axis));
        let varying: Vec<_> = stated.iter().copied().filter(varies).collect();
        let is_changed = |axis: Axis| differs(axis, axis.setting().default_value().number());
        // Commas in a cell would spoil an aligned table as a file of taps, so a vector comes in parts.
        let is_in_use = |axis: Axis| match axis.setting().component_of {
            None => axis.setting().is_optional && is_changed(axis),
            vector => {
                stated.iter().any(|&it| it.setting().component_of == vector && is_changed(it))
            }
        };
        let is_named =
            |axis: &Axis| Axis::MAIN.contains(axis) || varying.contains(axis) || is_in_use(*axis);
        let mut columns: Vec<_> = stated.iter().copied().filter(is_named).collect();
        columns.sort_by_key(|axis| !Axis::MAIN.contains(axis));
        let is_simulated = channels.iter().any(|channel| channel.particles().is_some());
        Self { taps_file, varying, columns, is_simulated }
    }
}

fn value(channel: &Channel, axis: Axis) -> Option<f64> {
    match axis.setting().access {
        Access::Channel(_, read) if (axis.setting().belongs_to)(channel) => read(channel).number(),
        _ => None,
    }
}

/// The channels of a sweep, unless their table would be too long to hold.
pub(super) fn channels_to_list(
    settings: &Settings,
    rows_for: impl Fn(&Channel) -> usize,
) -> Result<Vec<Listed>> {
    let channels = channels(settings)?;
    let rows = channels.iter().map(rows_for).fold(0, usize::saturating_add);
    if rows > MOST_ROWS {
        // A channel that is wrong in itself has a better message.
        channels[0].check()?;
        return Err(Error::Input(format!(
            "the table would have {rows} rows, past the limit of {MOST_ROWS}; \
             sweep fewer values"
        )));
    }
    let sweep = Rc::new(ChannelSweep::of(&channels, TapsFile::named_in(settings)));
    let listed = |channel| Listed { channel, delay: OnceCell::new(), sweep: sweep.clone() };
    Ok(channels.into_iter().map(listed).collect())
}

impl Listed {
    /// Whether a delay was given, or is its kind's default.
    pub(super) fn is_delayed(&self) -> bool {
        self.channel.delay().is_some() || self.channel.is_observed()
    }

    /// [`Self::geometry_record`], then the number of particles if they gave the taps.
    pub(super) fn record(&self, cells: Vec<(&'static str, Cell)>) -> Record {
        let is_timed =
            self.sweep.columns.contains(&Axis::SLOT) || self.channel.time_step().is_some();
        let delay = self.delay.get_or_init(|| self.channel.delay_used().ok().filter(|_| is_timed));
        let mut record = self.geometry_record(cells, *delay);
        if self.sweep.is_simulated && !self.sweep.columns.contains(&Axis::PARTICLES) {
            record.0.push((Axis::PARTICLES.name(), self.channel.particles().into()));
        }
        record
    }

    /// A row of `cells`, then the slot, the distance, what varies, and whatever else is in use.
    pub(super) fn geometry_record(
        &self,
        mut cells: Vec<(&'static str, Cell)>,
        delay: Option<f64>,
    ) -> Record {
        let cell = |axis: Axis| match (value(&self.channel, axis), axis.setting().quantity()) {
            (Some(count), Quantity::Count) => Cell::Count(count as u64),
            (number, _) => number.into(),
        };
        let columns = self.sweep.columns.iter().filter(|&&axis| axis != Axis::DELAY);
        cells.extend(columns.map(|&axis| (axis.name(), cell(axis))));
        if self.channel.kind() != ChannelKind::default() {
            cells.push(("channel", Cell::text(self.channel.kind())));
        }
        if self.is_delayed() {
            cells.push((Axis::DELAY.name(), delay.into()));
        }
        Record(cells)
    }

    /// What varies in words, after the name of any file. The slot and the distance come together.
    pub(super) fn label(&self) -> String {
        let ChannelSweep { taps_file, varying, .. } = &*self.sweep;
        let is_plain = taps_file.is_none() && varying.iter().all(|axis| Axis::MAIN.contains(axis));
        let axes = if is_plain { &[Axis::SLOT, Axis::DISTANCE][..] } else { varying };
        let words =
            axes.iter().filter_map(|&axis| Some(axis.describe(value(&self.channel, axis)?)));
        taps_file.iter().map(|file| file.name.clone()).chain(words).collect::<Vec<_>>().join(", ")
    }
}
