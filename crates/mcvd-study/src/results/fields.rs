//! The fields of a row: the settings of the table, and what came of them.

use std::sync::LazyLock;

use mcvd::Link;

use super::row::Row;
use crate::error::{Error, Result};
use crate::input::{Axis, Group, Kind, Quantity, Setting};
use crate::output::Cell;

/// Scripts count columns, so these keep their places. Any other field follows them.
const FIRST_COLUMNS: &str = "\
    code label molecules noise_variance slot distance ber ber_low ber_high wer wer_low wer_high \
    method words bit_errors word_errors stop seconds threshold molecules_sent slot_used memory \
    diffusion radius drift half_life transmitter_radius particles taps counts refresh budget \
    receiver decoder assume_distance precision max_seconds seed threads warning version";

/// A column of the rows of `ber`.
#[derive(Clone, Copy)]
pub struct Field {
    pub(crate) name: &'static str,
    /// On an axis, before the unit. Only numbers have one.
    title: &'static str,
    pub(crate) quantity: Quantity,
    pub(crate) is_signed: bool,
    source: Source,
}

#[derive(Clone, Copy)]
enum Source {
    Setting(&'static Setting),
    /// Its value, and whether a sweep can change it.
    Outcome(fn(&Row) -> Cell, fn(Axis) -> bool),
}

const fn text(name: &'static str, cell: fn(&Row) -> Cell) -> Field {
    number(name, "", cell)
}

const fn number(name: &'static str, title: &'static str, cell: fn(&Row) -> Cell) -> Field {
    derived(name, title, cell, |_| true)
}

const fn derived(
    name: &'static str,
    title: &'static str,
    cell: fn(&Row) -> Cell,
    follows: fn(Axis) -> bool,
) -> Field {
    let source = Source::Outcome(cell, follows);
    Field { name, title, quantity: Quantity::Plain, is_signed: false, source }
}

/// One that has a setting's name stands in for it: a row tells what was used, not what was asked.
const OUTCOMES: &[Field] = &[
    text("code", |row| Cell::text(row.point.link.code())),
    text("label", |row| Cell::text(&row.point.label)),
    number("ber", "Bit error rate", |row| row.measurement.ber.value.into()),
    number("ber_low", "Lower bound of the BER", |row| Cell::Number(row.measurement.ber.low)),
    number("ber_high", "Upper bound of the BER", |row| Cell::Number(row.measurement.ber.high)),
    number("wer", "Word error rate", |row| row.measurement.wer.value.into()),
    number("wer_low", "Lower bound of the WER", |row| Cell::Number(row.measurement.wer.low)),
    number("wer_high", "Upper bound of the WER", |row| Cell::Number(row.measurement.wer.high)),
    text("method", |row| Cell::text(&row.measurement.method)),
    number("words", "Words sent", |row| row.measurement.words.into()),
    number("bit_errors", "Bit errors", |row| row.measurement.bit_errors.into()),
    number("word_errors", "Word errors", |row| row.measurement.word_errors.into()),
    text("stop", |row| Cell::text(&row.measurement.stop)),
    number("seconds", "Computing time (s)", |row| Cell::Number(row.measurement.seconds)),
    Field { is_signed: true, ..number("threshold", Axis::THRESHOLD.setting().title, threshold) },
    derived(
        "molecules_sent",
        "Molecules sent for a 1",
        |row| Cell::Count(row.point.link.molecules_sent()),
        |axis| axis == Axis::MOLECULES,
    ),
    Field {
        quantity: Quantity::Time,
        ..derived("slot_used", "Slot used", |row| slot_used(row).into(), |axis| axis == Axis::SLOT)
    },
    derived(
        "memory",
        Axis::MEMORY.setting().title,
        |row| Cell::size(row.point.link.channel_used().memory()),
        is_memory,
    ),
    derived(
        "particles",
        Axis::PARTICLES.setting().title,
        |row| row.point.link.channel().particles().into(),
        |axis| axis == Axis::PARTICLES,
    ),
    text("receiver", |row| Cell::text(row.point.receiver_name())),
    text("decoder", |row| match row.point.own_receiver {
        None => Cell::text(row.point.link.decoder()),
        Some(_) => Cell::Empty,
    }),
    text("warning", |row| row.warning_field().map_or(Cell::Empty, Cell::Text)),
    text("version", |row| Cell::text(&row.measurement.version)),
    derived(
        "length",
        "Code length, n",
        |row| Cell::size(row.point.link.code().length()),
        |_| false,
    ),
    derived(
        "message_bits",
        "Message bits, k",
        |row| Cell::size(row.point.link.code().message_bits()),
        |_| false,
    ),
    Field {
        is_signed: true,
        ..derived(
            "snr_db",
            "SNR (dB)",
            |row| {
                // Simulated taps that time cut short are not made again.
                (!lacks_taps(row)).then(|| snr_db(&row.point.link)).flatten().into()
            },
            |axis| matches!(axis.setting().group, Group::Link | Group::Channel) && !is_memory(axis),
        )
    },
    derived(
        "bits_per_second",
        "Message bits per second",
        |row| slot_used(row).map(|slot| row.point.link.code().rate() / slot).into(),
        |axis| axis == Axis::SLOT,
    ),
    derived(
        "molecules_per_bit",
        "Molecules per message bit",
        |row| Cell::Number(molecules_per_bit(&row.point.link)),
        |axis| axis == Axis::MOLECULES,
    ),
    Field {
        quantity: Quantity::Time,
        is_signed: true,
        ..derived(
            "delay_used",
            "Delay used",
            |row| delay_used(row).into(),
            |axis| axis.setting().group == Group::Channel,
        )
    },
    number("limit_molecules", "Limit, M", |row| row.point.limit.map(|it| it.molecules).into()),
    text("limit_low", |row| row.point.limit.and_then(|it| it.low).into()),
    text("limit_high", |row| row.point.limit.and_then(|it| it.high).into()),
    text("limit_density", |row| row.point.limit.map(|it| it.density).into()),
];

fn is_memory(axis: Axis) -> bool {
    [Axis::MEMORY, Axis::MEMORY_SECONDS].contains(&axis)
}

/// The time limit may have cut a simulation of the taps short, and must hold for the fields too.
fn lacks_taps(row: &Row) -> bool {
    let ber = row.measurement.ber;
    row.point.link.channel().particles().is_some() && ber.value.is_none() && ber.high >= 1.0
}

fn delay_used(row: &Row) -> Option<f64> {
    let channel = row.point.link.channel_used();
    let is_known = row.point.states(Axis::SLOT) || channel.time_step().is_some();
    (is_known && !lacks_taps(row)).then(|| channel.delay_used().ok())?
}

fn threshold(row: &Row) -> Cell {
    let cell = |text: &String| text.parse().map_or_else(|_| Cell::text(text), Cell::Number);
    row.measurement.threshold.as_ref().map_or(Cell::Empty, cell)
}

fn slot_used(row: &Row) -> Option<f64> {
    row.point.states(Axis::SLOT).then(|| row.point.link.slot_used())
}

fn molecules_per_bit(link: &Link) -> f64 {
    link.molecules_sent() as f64 * link.code().mean_weight() / link.code().message_bits() as f64
}

/// 10 log₁₀ of s² / (s + B + σ²), where s = M·p₁ is the mean count of a lone 1 and also its Poisson
/// variance. M and p₁ are those of the uncoded link, so codes under one budget share an axis.
pub(crate) fn snr_db(link: &Link) -> Option<f64> {
    let channel = match link.channel().particles() {
        None => link.channel().clone().with_memory(1),
        // A simulation's first tap depends on how many it makes.
        Some(_) => link.channel().clone(),
    };
    let signal = link.molecules() as f64 * channel.taps().ok()?.first()?;
    let decibels =
        20.0 * signal.log10() - 10.0 * (signal + link.background() + link.noise_variance()).log10();
    decibels.is_finite().then_some(decibels)
}

impl Field {
    /// Every field: the first columns, and those that follow even a command's own fields.
    pub(super) fn all() -> (&'static [Self], &'static [Self]) {
        static ALL: LazyLock<(Vec<Field>, Vec<Field>)> = LazyLock::new(|| {
            let is_used = |setting: &&Setting| OUTCOMES.iter().all(|it| it.name != setting.name);
            let settings = Setting::all()
                .filter(|it| it.group != Group::Input)
                .filter(is_used)
                .map(Field::of_setting);
            let place = |field: &Field| FIRST_COLUMNS.split(' ').position(|it| it == field.name);
            let (mut first, later): (Vec<_>, _) =
                OUTCOMES.iter().copied().chain(settings).partition(|it| place(it).is_some());
            first.sort_by_key(place);
            (first, later)
        });
        (&ALL.0, &ALL.1)
    }

    /// Those that can run along the x axis of a figure.
    pub(crate) fn numeric() -> impl Iterator<Item = Self> {
        let (first, later) = Self::all();
        first.iter().chain(later).copied().filter(|field| !field.title.is_empty())
    }

    /// The numeric field of this name, as `--x` takes it.
    pub fn along_x(name: &str) -> Result<Self> {
        let wanted = name.trim().to_lowercase().replace('-', "_");
        // A vector that is one number is its first component.
        let component = Setting::all().find(|setting| setting.component_of == Some(&wanted));
        let wanted = component.map_or(wanted.as_str(), |setting| setting.name);
        Self::numeric().find(|field| field.name == wanted).ok_or_else(|| {
            let names: Vec<_> = Self::numeric().map(|field| field.name).collect();
            Error::Input(format!(
                "--x: {name:?} is no numeric field of a row; use one of {}",
                names.join(", ")
            ))
        })
    }

    pub(crate) fn of_axis(axis: Axis) -> Self {
        let own = Self::numeric().find(|field| field.name == axis.name());
        own.unwrap_or_else(|| Self::of_setting(axis.setting()))
    }

    fn of_setting(setting: &'static Setting) -> Self {
        Self {
            name: setting.name,
            title: setting.title,
            quantity: setting.quantity(),
            is_signed: matches!(setting.kind, Kind::Signed(_)),
            source: Source::Setting(setting),
        }
    }

    /// With its unit.
    pub(crate) fn title(&self) -> String {
        match self.quantity.unit() {
            "" => self.title.to_owned(),
            unit => format!("{} ({unit})", self.title),
        }
    }

    /// Whether a sweep along `axis` can change it.
    pub(super) fn follows(&self, axis: Axis) -> bool {
        match self.source {
            Source::Setting(setting) => setting.name == axis.name(),
            Source::Outcome(_, follows) => follows(axis),
        }
    }

    /// The setting that it only repeats, if it does.
    pub(super) fn setting(&self) -> Option<&'static Setting> {
        match self.source {
            Source::Setting(setting) => Some(setting),
            Source::Outcome(..) => None,
        }
    }

    pub(super) fn cell(&self, row: &Row) -> Cell {
        match self.source {
            Source::Outcome(cell, _) => cell(row),
            Source::Setting(setting) => row.point.stated(setting),
        }
    }
}
