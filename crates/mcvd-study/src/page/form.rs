//! The fields of the form, from the table of settings, and the families of codes.

use mcvd::Code;
use serde::Serialize;
use serde_json::{Value, json};

use super::request::{X, Y_RANGE};
use crate::input::{Kind, Scope, Setting};
use crate::results::Field;

/// These come first, in this order. The others stand in their groups.
const COMMON: [&str; 6] = ["molecules", "slot", "distance", "noise_variance", "receiver", "budget"];

#[derive(Serialize)]
struct Input {
    flag: String,
    label: String,
    /// None for the common ones.
    group: Option<&'static str>,
    help: &'static str,
    default: String,
    choices: Vec<&'static str>,
    is_file: bool,
}

fn input(setting: &'static Setting) -> Input {
    let (flag, unit) = (setting.flag(), setting.quantity().unit());
    let name = flag[..1].to_uppercase() + &flag[1..].replace('-', " ");
    Input {
        label: if unit.is_empty() { name } else { format!("{name} ({unit})") },
        flag,
        group: (!COMMON.contains(&setting.name)).then(|| setting.group.heading()),
        help: Scope::Ber.help(setting),
        default: Scope::Ber.default(setting).unwrap_or_default(),
        choices: match setting.kind {
            Kind::Switch => vec!["false", "true"],
            _ => Scope::Ber.choices(setting),
        },
        is_file: matches!(setting.kind, Kind::File),
    }
}

pub(super) fn describe() -> Value {
    let mut settings: Vec<_> = Scope::Ber.settings().collect();
    settings
        .sort_by_key(|it| COMMON.iter().position(|&name| name == it.name).unwrap_or(usize::MAX));
    let of_figure = |flag: &str, label: &str, help, default: &str, choices| Input {
        flag: flag.to_owned(),
        label: label.to_owned(),
        group: Some("Figure"),
        help,
        default: default.to_owned(),
        choices,
        is_file: false,
    };
    let fields = Field::numeric().map(|field| field.name).collect();
    let axes = [
        of_figure(X, "X axis", "The field of a row that runs along it", "longest sweep", fields),
        of_figure(Y_RANGE, "Y range", "Its ends, such as 1e-8:1", "around the data", Vec::new()),
    ];
    let inputs: Vec<_> = settings.into_iter().map(input).chain(axes).collect();
    let families = Code::families()
        .iter()
        .map(|it| json!({ "pattern": it.pattern, "example": it.example, "summary": it.summary }));
    json!({ "version": mcvd::VERSION, "inputs": inputs, "families": families.collect::<Vec<_>>() })
}
