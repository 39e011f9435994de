//! The files that are written from the table of settings.
//!
//! `MCVD_GENERATE=1 cargo test --test cli generated` writes them again.

use std::path::Path;

use mcvd_study::{Group, Kind, Scope, Setting};

const COMMAND: &str = "MCVD_GENERATE=1 cargo test --test cli generated";

/// Each scope, with the commands that have its flags.
const SCOPES: [(Scope, &[&str]); 8] = [
    (Scope::Ber, &["ber"]),
    (Scope::Channel, &["channel", "isi", "code --rate"]),
    (Scope::Particles, &["particles"]),
    (Scope::Design, &["design"]),
    (Scope::Paper, &["paper"]),
    (Scope::Run, &["run"]),
    (Scope::Transmit, &["transmit, receive"]),
    (Scope::Information, &["information"]),
];

fn assert_is_current(name: &str, text: &str) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(name);
    if std::env::var_os("MCVD_GENERATE").is_some() {
        std::fs::write(&path, text).unwrap();
    }
    let found = std::fs::read_to_string(path).unwrap().replace("\r\n", "\n");
    assert!(found == text, "{name} is stale; write it again with {COMMAND}");
}

fn python_type(scope: Scope, setting: &Setting) -> &'static str {
    match setting.kind {
        Kind::Number(_) if !scope.sweeps(setting) => "Number",
        Kind::Signed(_) if !scope.sweeps(setting) && setting.name != "threshold" => "Number",
        Kind::Number(_) | Kind::Signed(_) | Kind::Vector(_) => "Numbers",
        Kind::Switch => "bool | None",
        Kind::Choice(_) => "str | None",
        Kind::File => "Path | ArrayLike | Rows | None",
    }
}

#[test]
fn the_python_keywords_are_those_of_the_table() {
    let mut text = format!(
        "\"\"\"The settings that each function takes, with their types.\n\n\
         Written from the table of settings by `{COMMAND}`.\n\"\"\"\n\n\
         from typing import TypedDict\n\n\
         from numpy.typing import ArrayLike\n\n\
         from ._settings import Number, Numbers, Path\n\
         from ._tables import Rows\n"
    );
    for (scope, _) in SCOPES {
        text += &format!("\n\nclass {scope:?}Keywords(TypedDict, total=False):\n");
        // `ber` spells this one out, as it also takes a function.
        for setting in scope.settings().filter(|it| (scope, it.name) != (Scope::Ber, "receiver")) {
            text += &format!("    {}: {}\n", setting.name, python_type(scope, setting));
        }
    }
    assert_is_current("python/mcvd/_keywords.py", &text);
}

fn reference_line(setting: &Setting) -> String {
    let mut meaning = Scope::Ber.help(setting).to_owned();
    let choices = Scope::Ber.choices(setting);
    if !choices.is_empty() {
        meaning += &format!(": `{}`", choices.join("`, `"));
    }
    let usage = match setting.kind {
        Kind::Switch => format!("--{}[=false]", setting.flag()),
        _ => format!("--{} {}", setting.flag(), setting.example),
    };
    let default = Scope::Ber.default(setting).unwrap_or_default();
    let sweeps = if setting.sweeps() { "yes" } else { "" };
    let scopes = SCOPES[1..].iter().filter(|(scope, _)| scope.takes(setting));
    let commands: Vec<_> = scopes.flat_map(|(_, commands)| commands.first().copied()).collect();
    format!("| `{usage}` | {meaning} | {default} | {sweeps} | {} |\n", commands.join(", "))
}

#[test]
fn the_flag_reference_is_that_of_the_table() {
    let mut text = format!(
        "<!-- Written from the table of settings by `{COMMAND}`. -->\n\
         # Flags\n\n\
         These are the settings of `ber`, each with an example. With `_` for `-`, each is also a \
         study's key, a Python keyword\nand a row's field. [commands.md](commands.md#numbers-and-sweeps) \
         gives the units and the form of a sweep.\n\n\
         The last column names the other commands that take a flag; `channel` stands for `{}` \
         too.\nTheir `--help` says where its meaning or its default differs.\n",
        SCOPES[1].1[1..].join("` and `")
    );
    for group in [Group::Channel, Group::Link, Group::Receiver, Group::Estimate] {
        text += &format!(
            "\n## {}\n\n| flag | meaning | default | sweeps | also in |\n|---|---|---|---|---|\n",
            group.heading()
        );
        text.extend(Scope::Ber.settings().filter(|it| it.group == group).map(reference_line));
    }
    assert_is_current("docs/flags.md", &text);
}
