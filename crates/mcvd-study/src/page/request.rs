//! What the form holds: the arguments of `mcvd ber`, and the texts that stand in for its files.

use std::collections::BTreeMap;

use serde::Deserialize;

use crate::error::{Error, Result};
use crate::figure::YRange;
use crate::input::{Kind, Scope, Setting, Settings};
use crate::results::Field;

pub(super) const CODES: &str = "codes";
pub(super) const X: &str = "x";
pub(super) const Y_RANGE: &str = "y-range";

#[derive(Clone, Default, PartialEq, Deserialize)]
pub(super) struct Request {
    /// Specs, parted by spaces.
    pub codes: String,
    /// Each flag's name, without the dashes in front, and its value.
    pub flags: Vec<(String, String)>,
    pub files: BTreeMap<String, String>,
}

pub(super) fn setting_of(flag: &str) -> Option<&'static Setting> {
    Scope::Ber.settings().find(|setting| setting.flag() == flag)
}

impl Request {
    pub fn specs(&self) -> Vec<String> {
        self.codes.split_whitespace().map(str::to_owned).collect()
    }

    /// The first flag that is unknown or repeated, and its refusal.
    pub fn stray_flag(&self) -> Option<(&str, Error)> {
        self.flags.iter().enumerate().find_map(|(place, (flag, _))| {
            let cause = if flag == CODES || self.flags[..place].iter().any(|it| it.0 == *flag) {
                format!("the address gives {flag:?} twice; empty one of them")
            } else if setting_of(flag).is_none() && flag != X && flag != Y_RANGE {
                format!("{flag:?} is no setting of this page; empty this field to go on without it")
            } else {
                return None;
            };
            Some((flag.as_str(), Error::Input(cause)))
        })
    }

    pub fn settings(&self, scope: Scope) -> Result<Settings> {
        let mut settings = Settings::default();
        for (flag, value) in &self.flags {
            if setting_of(flag).is_some_and(|setting| scope.takes(setting)) {
                settings.set(flag, value)?;
            }
        }
        Ok(settings)
    }

    pub fn axes(&self) -> Result<(Option<Field>, Option<YRange>)> {
        let value = |wanted| self.flags.iter().find(|it| it.0 == wanted).map(|it| it.1.as_str());
        Ok((value(X).map(Field::along_x).transpose()?, value(Y_RANGE).map(str::parse).transpose()?))
    }

    /// The command that gives the same rows and figure, for a POSIX shell.
    pub fn command(&self) -> String {
        let flags = self.flags.iter().map(|(flag, value)| match setting_of(flag) {
            Some(Setting { kind: Kind::Switch, .. }) if value == "true" => format!("--{flag}"),
            Some(Setting { kind: Kind::Switch, .. }) => format!("--{flag}={}", quoted(value)),
            _ if value.starts_with('-') => format!("--{flag}={}", quoted(value)),
            _ => format!("--{flag} {}", quoted(value)),
        });
        let words: Vec<_> = self.specs().iter().map(|spec| quoted(spec)).chain(flags).collect();
        format!("mcvd ber {} --plot ber.svg", words.join(" "))
    }
}

fn quoted(word: &str) -> String {
    match word.chars().all(|letter| letter.is_ascii_alphanumeric() || "+,-./:_".contains(letter)) {
        true => word.to_owned(),
        false => format!("'{}'", word.replace('\'', r"'\''")),
    }
}
