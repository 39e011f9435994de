//! The settings of the bits whose information rate is found.

use super::entry::{Access, Group, Kind, Setting};
use super::estimate::{Density, Options};
use super::scope::Scope;
use super::value::{Parsed, Value};
use crate::input::sweep::parse_sweep;
use crate::input::units::Quantity::Plain;
use crate::output::Cell;

pub(super) const INPUT: &[Setting] = &[DENSITY];

pub(super) const DENSITY: Setting = Setting {
    name: "density",
    group: Group::Input,
    kind: Kind::Number(Plain),
    placeholder: "SHARE",
    help: "The share of 1s, or auto for the best",
    default: Some("0.5, or auto for markov:N"),
    example: "0.2",
    scopes: &[Scope::Information],
    access: Access::Estimator(
        |options, value| {
            let density = value.number().map_or(Density::Auto, Density::Share);
            Ok(Options { density: Some(density), ..options })
        },
        |options| match options.density {
            Some(Density::Share(share)) => Cell::Number(share),
            Some(Density::Auto) => Cell::text("auto"),
            None => Cell::Empty,
        },
    ),
    grammar: Some(|text, _| densities(text)),
    title: "Density of 1s",
    ..Setting::PLAIN
};

fn densities(text: &str) -> Parsed<Vec<Value>> {
    if text.trim().eq_ignore_ascii_case("auto") {
        return Ok(vec![Value::Text("auto".to_owned())]);
    }
    let shares = parse_sweep(text, Plain).map_err(|why| why + ", or auto alone")?;
    Ok(shares.into_iter().map(Value::Number).collect())
}
