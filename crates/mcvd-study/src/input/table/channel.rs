//! The settings of the channel.

use mcvd::{Channel, ChannelKind, Delay};

use super::entry::{Access, Kind, Setting, choice};
use super::grammar::{delays, drift_values, memory_times, parse_drift};
use super::scope::Scope;
use super::value::Value;
use crate::input::units::Quantity::{Count, Diffusion, Length, Speed, Time};
use crate::output::Cell;
use crate::output::number::in_full;

/// A setting of any channel, given taps among them.
const ANY: Setting = Setting {
    scopes: &[Scope::Channel, Scope::Particles, Scope::Design, Scope::Transmit],
    ..Setting::PLAIN
};
/// A setting that given taps replace.
const MODELLED: Setting = Setting { belongs_to: |channel| channel.given_taps().is_none(), ..ANY };
const OF_ABSORBING: Setting =
    Setting { belongs_to: |channel| is_one_of(channel, &[ChannelKind::Absorbing]), ..ANY };
const DRIFT_COMPONENT: Setting = Setting {
    kind: Kind::Signed(Speed),
    placeholder: "SPEED",
    component_of: Some("drift"),
    ..MODELLED
};
const DRIFT_ACROSS: Setting = Setting {
    belongs_to: |channel| is_one_of(channel, &[ChannelKind::Absorbing, ChannelKind::Passive]),
    ..DRIFT_COMPONENT
};

const WITH_PAPER: &[Scope] =
    &[Scope::Channel, Scope::Particles, Scope::Design, Scope::Transmit, Scope::Paper];
const WITHOUT_PARTICLES: &[Scope] = &[Scope::Channel, Scope::Design, Scope::Transmit];

pub(super) const CHANNEL: &[Setting] = &[
    KIND,
    SLOT,
    MEMORY,
    MEMORY_SECONDS,
    DELAY,
    Setting {
        name: "diffusion",
        kind: Kind::Number(Diffusion),
        placeholder: "D",
        help: "Diffusion coefficient in µm²/s",
        example: "50",
        scopes: WITH_PAPER,
        access: Access::Channel(
            |channel, value| Ok(channel.with_diffusion(value.number()?)),
            |channel| Cell::Number(channel.diffusion()),
        ),
        title: "Diffusion coefficient",
        ..MODELLED
    },
    Setting {
        name: "radius",
        kind: Kind::Number(Length),
        placeholder: "LENGTH",
        help: "The radius of the receiver, or of a duct, in µm",
        example: "4",
        scopes: WITH_PAPER,
        access: Access::Channel(
            |channel, value| Ok(channel.with_radius(value.number()?)),
            |channel| Cell::Number(channel.radius()),
        ),
        belongs_to: |channel| channel.given_taps().is_none() && channel.kind() != ChannelKind::Line,
        title: "Radius",
        ..ANY
    },
    DISTANCE,
    Setting {
        name: "drift",
        kind: Kind::Vector(Speed),
        placeholder: "VELOCITY",
        help: "Flow in µm/s: the speed towards the receiver, or one vector X,Y,Z with X towards \
               it. In a duct, the mean speed",
        default: Some("0"),
        example: "10,5,0",
        access: Access::Channel(
            |channel, value| Ok(channel.with_drift(parse_drift(&value.text())?)),
            |channel| match channel.drift() {
                [along, 0.0, 0.0] => Cell::Number(along),
                components => Cell::Text(components.map(in_full).join(",")),
            },
        ),
        grammar: Some(|text, _| drift_values(text)),
        is_optional: true,
        ..MODELLED
    },
    Setting {
        name: "drift_x",
        help: "The flow towards the receiver in µm/s, in place of X of --drift",
        example: "-5",
        access: drift_component::<0>(),
        title: "Drift towards the receiver",
        ..DRIFT_COMPONENT
    },
    Setting {
        name: "drift_y",
        help: "The flow across the axis in µm/s, in place of Y of --drift",
        example: "20",
        access: drift_component::<1>(),
        title: "Drift across the axis, y",
        ..DRIFT_ACROSS
    },
    Setting {
        name: "drift_z",
        help: "The flow across the axis in µm/s, in place of Z of --drift",
        example: "20",
        access: drift_component::<2>(),
        title: "Drift across the axis, z",
        ..DRIFT_ACROSS
    },
    Setting {
        name: "half_life",
        kind: Kind::Number(Time),
        placeholder: "TIME",
        help: "Seconds in which half of the molecules decay",
        default: Some("no decay"),
        example: "500ms",
        access: Access::Channel(
            |channel, value| Ok(channel.with_half_life(Some(value.number()?))),
            |channel| channel.half_life().into(),
        ),
        is_optional: true,
        title: "Half-life",
        legend: "half-life {}",
        ..MODELLED
    },
    Setting {
        name: "transmitter_radius",
        kind: Kind::Number(Length),
        placeholder: "LENGTH",
        help: "The radius in µm of a reflecting sphere behind the point of release",
        example: "5",
        example_needs: &[("particles", "2000")],
        access: Access::Channel(
            |channel, value| Ok(channel.with_transmitter_radius(value.number()?)),
            |channel| Cell::Number(channel.transmitter_radius()),
        ),
        is_optional: true,
        title: "Transmitter radius",
        ..OF_ABSORBING
    },
    Setting {
        name: "reaction_rate",
        kind: Kind::Number(Speed),
        placeholder: "SPEED",
        help: "The rate in µm/s at which an absorbing sphere takes up what touches it",
        default: Some("it takes all"),
        example: "100",
        access: Access::Channel(
            |channel, value| Ok(channel.with_reaction_rate(Some(value.number()?))),
            |channel| channel.reaction_rate().into(),
        ),
        is_optional: true,
        title: "Reaction rate",
        ..OF_ABSORBING
    },
    Setting {
        name: "receiver_length",
        kind: Kind::Number(Length),
        placeholder: "LENGTH",
        help: "The length in µm of the slice of a duct in which molecules are counted",
        default: Some("the duct's diameter"),
        example: "4",
        example_needs: &[("channel", "duct"), ("drift", "20")],
        access: Access::Channel(
            |channel, value| Ok(channel.with_receiver_length(value.number()?)),
            |channel| channel.receiver_length().into(),
        ),
        belongs_to: |channel| is_one_of(channel, &[ChannelKind::Duct]),
        is_optional: true,
        title: "Receiver length",
        ..ANY
    },
    PARTICLES,
    Setting {
        name: "taps",
        placeholder: "FILE",
        help: "Your own channel impulse response in place of the geometry: a column or row of \
               shares in text, .xlsx, .npy or .mat. FILE#NAME picks a sheet or variable. --memory \
               then keeps the first taps. Rows with a column of times are summed into slots of \
               --slot",
        example: "measured.csv",
        scopes: WITHOUT_PARTICLES,
        ..ANY
    },
];

const KIND: Setting = Setting {
    name: "channel",
    kind: choice!(ChannelKind),
    placeholder: "KIND",
    help: "An absorbing sphere, an absorbing point on a line, a transparent sphere, or a \
           transparent slice of a pipe with laminar flow",
    example: "line",
    access: Access::Channel(
        |channel, value| Ok(channel.with_kind(value.parse()?)),
        |channel| Cell::text(channel.kind()),
    ),
    legend: "{} channel",
    ..ANY
};

pub(super) const SLOT: Setting = Setting {
    name: "slot",
    kind: Kind::Number(Time),
    placeholder: "TIME",
    help: "Seconds a slot, the symbol interval",
    example: "200ms",
    access: Access::Channel(
        |channel, value| Ok(channel.with_slot(value.number()?)),
        |channel| Cell::Number(channel.slot()),
    ),
    title: "Slot",
    ..ANY
};

pub(super) const MEMORY: Setting = Setting {
    name: "memory",
    kind: Kind::Number(Count),
    placeholder: "TAPS",
    help: "Slots that a release reaches. With a unit, as in 12s, the time that they span",
    example: "3",
    scopes: WITH_PAPER,
    access: Access::Channel(
        |channel, value| Ok(channel.with_memory(value.size()?)),
        |channel| channel.memory_seconds().map_or(Cell::size(channel.memory()), |_| Cell::Empty),
    ),
    title: "Channel memory (taps)",
    ..ANY
};

pub(super) const MEMORY_SECONDS: Setting = Setting {
    name: "memory_seconds",
    kind: Kind::Number(Time),
    example: "3s",
    access: Access::Channel(
        |channel, value| Ok(channel.with_memory_seconds(value.number()?)),
        |channel| channel.memory_seconds().into(),
    ),
    grammar: Some(|text, _| memory_times(text)),
    given_by: Some("memory"),
    is_optional: true,
    title: "Channel memory",
    legend: "memory {}",
    ..ANY
};

pub(super) const DELAY: Setting = Setting {
    name: "delay",
    kind: Kind::Signed(Time),
    placeholder: "TIME",
    help: "Seconds that the receiver's clock runs behind, or auto for those that make tap 1 largest",
    default: Some("0, or auto for passive and duct"),
    example: "30ms",
    access: Access::Channel(
        |channel, value| Ok(channel.with_delay(value.parse()?)),
        |channel| match channel.delay() {
            Some(Delay::Seconds(seconds)) => Cell::Number(seconds),
            delay => delay.map_or(Cell::Empty, Cell::text),
        },
    ),
    grammar: Some(|text, _| delays(text)),
    is_optional: true,
    title: "Delay",
    ..ANY
};

pub(super) const DISTANCE: Setting = Setting {
    name: "distance",
    kind: Kind::Number(Length),
    placeholder: "LENGTH",
    help: "From the transmitter to the receiver's centre, in µm",
    example: "12",
    scopes: WITH_PAPER,
    access: Access::Channel(
        |channel, value| Ok(channel.with_distance(value.number()?)),
        |channel| Cell::Number(channel.distance()),
    ),
    title: "Distance",
    ..MODELLED
};

pub(super) const PARTICLES: Setting = Setting {
    name: "particles",
    kind: Kind::Number(Count),
    help: "Particles that give the taps where no formula does: with --transmitter-radius, in a \
           strong flow, or in any flow with --reaction-rate",
    example: "1000",
    example_needs: &[("transmitter_radius", "5"), ("particles", "2000")],
    scopes: WITHOUT_PARTICLES,
    access: Access::Channel(
        |channel, value| Ok(channel.with_particles(value.count()?)),
        // A channel tells their number only if it needs them, as one with a transmitter does.
        |channel| {
            let simulated = channel.clone().with_transmitter_radius(1.0);
            simulated.particles().into()
        },
    ),
    title: "Particles",
    legend: "{} particles",
    ..OF_ABSORBING
};

/// Whether it is of one of these kinds, and has no given taps.
fn is_one_of(channel: &Channel, kinds: &[ChannelKind]) -> bool {
    channel.given_taps().is_none() && kinds.contains(&channel.kind())
}

const fn drift_component<const INDEX: usize>() -> Access {
    let put = |channel: Channel, value: &Value| {
        let mut drift = channel.drift();
        drift[INDEX] = value.number()?;
        Ok(channel.with_drift(drift))
    };
    Access::Channel(put, |channel| Cell::Number(channel.drift()[INDEX]))
}
