//! The settings of the link and of its receiver.

use mcvd::{Budget, Counts, Decoder, Receiver, Tail, Threshold};

use super::entry::{Access, Group, Kind, Setting, choice};
use super::scope::Scope;
use super::value::{Parsed, Value};
use crate::input::sweep::parse_signed_sweep;
use crate::input::units::Quantity::{Count, Length, Plain};
use crate::output::Cell;

const OF_LINK: Setting = Setting {
    group: Group::Link,
    scopes: &[Scope::Design, Scope::Paper, Scope::Transmit],
    ..Setting::PLAIN
};
const OF_RECEIVER: Setting = Setting {
    group: Group::Receiver,
    scopes: &[Scope::Design, Scope::Paper, Scope::Transmit],
    ..Setting::PLAIN
};

pub(super) const LINK: &[Setting] = &[
    MOLECULES,
    NOISE_VARIANCE,
    BACKGROUND,
    Setting {
        name: "tail",
        kind: choice!(Tail),
        placeholder: "TAIL",
        help: "Drop what arrives after the last tap, or add its mean to the background",
        example: "steady",
        access: Access::Link(
            |link, value| Ok(link.tail(value.parse()?)),
            |link| Cell::text(link.tail()),
        ),
        legend: "{} tail",
        ..OF_LINK
    },
    Setting {
        name: "counts",
        kind: choice!(Counts),
        placeholder: "MODEL",
        help: "How the count in a slot is drawn",
        example: "poisson",
        access: Access::Link(
            |link, value| Ok(link.counts(value.parse()?)),
            |link| Cell::text(link.counts()),
        ),
        ..OF_LINK
    },
    Setting {
        name: "refresh",
        kind: Kind::Switch,
        placeholder: "BOOL",
        help: "Empty the channel before every word",
        example: "true",
        access: Access::Link(
            |link, value| Ok(link.refresh(value.switch()?)),
            |link| Cell::Switch(link.refresh()),
        ),
        ..OF_LINK
    },
    Setting {
        name: "budget",
        kind: choice!(Budget),
        placeholder: "BUDGET",
        help: "What is held equal between codes",
        example: "energy",
        access: Access::Link(
            |link, value| Ok(link.budget(value.parse()?)),
            |link| Cell::text(link.budget()),
        ),
        ..OF_LINK
    },
];

pub(super) const RECEIVER: &[Setting] = &[
    Setting {
        name: "receiver",
        kind: choice!(Receiver),
        placeholder: "RECEIVER",
        help: "How counts become words",
        example: "feedback",
        access: Access::Link(
            |link, value| Ok(link.receiver(value.parse()?)),
            |link| Cell::text(link.receiver()),
        ),
        ..OF_RECEIVER
    },
    THRESHOLD,
    Setting {
        name: "decoder",
        kind: choice!(Decoder),
        placeholder: "DECODER",
        help: "How a word of bits becomes a message",
        example: "best",
        access: Access::Link(
            |link, value| Ok(link.decoder(value.parse()?)),
            |link| Cell::text(link.decoder()),
        ),
        ..OF_RECEIVER
    },
    Setting {
        name: "iterations",
        kind: Kind::Number(Count),
        help: "The most rounds of the iterative receiver",
        default: Some("50"),
        example: "2",
        example_needs: &[("receiver", "iterative")],
        scopes: &[Scope::Transmit],
        access: Access::Link(
            |link, value| Ok(link.iterations(Some(value.count()?.try_into().unwrap_or(usize::MAX)))),
            |link| link.iterations().map_or(Cell::Empty, Cell::size),
        ),
        is_optional: true,
        title: "Iterations",
        legend: "{} iterations",
        ..OF_RECEIVER
    },
    Setting {
        name: "assume_distance",
        kind: Kind::Number(Length),
        placeholder: "LENGTH",
        help: "The distance that the receiver believes, in µm",
        default: Some("the true one"),
        example: "14",
        scopes: &[Scope::Paper, Scope::Transmit],
        access: Access::Link(
            |link, value| Ok(link.assume_distance(Some(value.number()?))),
            |link| link.assume_distance().into(),
        ),
        is_optional: true,
        title: "Assumed distance",
        legend: "assuming {}",
        ..OF_RECEIVER
    },
];

pub(super) const MOLECULES: Setting = Setting {
    name: "molecules",
    kind: Kind::Number(Count),
    placeholder: "M",
    help: "Molecules for a 1, before the budget",
    example: "100",
    scopes: &[Scope::Design, Scope::Paper, Scope::Transmit, Scope::Particles],
    access: Access::Link(
        |link, value| Ok(link.molecules(value.count()?)),
        |link| Cell::Count(link.molecules()),
    ),
    title: "Molecules, M",
    legend: "{} molecules",
    ..OF_LINK
};

pub(super) const NOISE_VARIANCE: Setting = Setting {
    name: "noise_variance",
    kind: Kind::Number(Plain),
    placeholder: "VARIANCE",
    help: "Variance of the receiver's noise",
    example: "60",
    access: Access::Link(
        |link, value| Ok(link.noise_variance(value.number()?)),
        |link| Cell::Number(link.noise_variance()),
    ),
    title: "Noise variance, σ² (molecules²)",
    ..OF_LINK
};

pub(super) const BACKGROUND: Setting = Setting {
    name: "background",
    kind: Kind::Number(Plain),
    placeholder: "MEAN",
    help: "Mean stray molecules in each slot, before the budget",
    example: "3",
    access: Access::Link(
        |link, value| Ok(link.background(value.number()?)),
        |link| Cell::Number(link.background()),
    ),
    title: "Background, B (molecules a slot)",
    ..OF_LINK
};

pub(super) const THRESHOLD: Setting = Setting {
    name: "threshold",
    kind: Kind::Signed(Plain),
    placeholder: "THRESHOLD",
    help: "auto, a count, or a share from 0 to 1 (adaptive). With per-slot, a list is one count \
           for each position",
    example: "40",
    access: Access::Link(
        |link, value| Ok(link.threshold(value.parse()?)),
        |link| match link.threshold() {
            Threshold::Fixed(level) => Cell::Number(*level),
            other => Cell::text(other),
        },
    ),
    grammar: Some(|text, other| threshold_values(text, other("receiver"))),
    title: "Threshold",
    ..OF_RECEIVER
};

fn threshold_values(text: &str, receiver: Option<&str>) -> Parsed<Vec<Value>> {
    if !text.contains([',', ':']) {
        return Ok(vec![Value::Text(text.to_owned())]);
    }
    let levels = parse_signed_sweep(text, Plain)?.into_iter().map(Value::Number);
    Ok(match receiver.map(str::parse) {
        Some(Ok(Receiver::PerSlot)) => {
            vec![Value::Text(levels.map(|level| level.text()).collect::<Vec<_>>().join(","))]
        }
        _ => levels.collect(),
    })
}
