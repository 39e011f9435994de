//! Which settings each command takes, and what they mean there.

use mcvd::{Channel, Designer, InformationEstimator, Receiver};

use super::axis::Axis;
use super::entry::{Group, Kind, Setting};
use crate::output::Cell;

/// The settings of a command, or of several that take the same.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Scope {
    /// `ber`: every setting but those of an input.
    Ber,
    /// `channel`, `isi` and `code --rate`.
    Channel,
    /// `particles`.
    Particles,
    /// `design`.
    Design,
    /// `paper`.
    Paper,
    /// The flags of `run`, which win over its study file.
    Run,
    /// `transmit` and `receive`.
    Transmit,
    /// `information`.
    Information,
}

impl Scope {
    /// Its settings, in the order of its help.
    pub fn settings(self) -> impl Iterator<Item = &'static Setting> {
        let groups = [Group::Input, Group::Link, Group::Receiver, Group::Channel, Group::Estimate];
        groups.into_iter().flat_map(move |group| {
            Setting::all().filter(move |setting| setting.group == group && self.takes(setting))
        })
    }

    /// Whether the setting is one of its own.
    pub fn takes(self, setting: &Setting) -> bool {
        setting.given_by.is_none()
            && match (self, setting.group) {
                (Self::Ber, group) => group != Group::Input,
                (Self::Information, Group::Channel | Group::Link) => true,
                _ => setting.scopes.contains(&self),
            }
    }

    /// Whether the setting takes a list or a range here.
    pub fn sweeps(self, setting: &Setting) -> bool {
        setting.sweeps()
            && match self {
                Self::Ber | Self::Channel | Self::Run | Self::Information => true,
                Self::Particles => setting.group == Group::Channel,
                Self::Design => setting.group != Group::Receiver,
                Self::Paper => {
                    [Axis::MOLECULES.name(), Axis::NOISE_VARIANCE.name()].contains(&setting.name)
                }
                Self::Transmit => false,
            }
    }

    /// The heading that the setting stands under in help.
    pub fn heading(self, setting: &Setting) -> &'static str {
        match (self, setting.group) {
            (Self::Design, Group::Estimate) => "Search",
            (Self::Particles, Group::Link | Group::Estimate) => "Simulation",
            (_, group) => group.heading(),
        }
    }

    /// The names that the setting takes here. There are none unless it is a choice.
    pub fn choices(self, setting: &Setting) -> Vec<&'static str> {
        match (self, setting.name, setting.kind) {
            (Self::Design, "receiver", _) => {
                [Receiver::Threshold, Receiver::PerSlot, Receiver::Feedback, Receiver::Sequence]
                    .map(Receiver::name)
                    .to_vec()
            }
            (_, _, Kind::Choice(names)) => names(),
            _ => Vec::new(),
        }
    }

    /// What the setting means here.
    pub fn help(self, setting: &Setting) -> &'static str {
        match (self, setting.name) {
            (Self::Particles, "molecules") => "Molecules to follow",
            (Self::Particles, "seed") => "The same seed gives the same taps",
            (Self::Design, "receiver") => "The receiver that the code is made for",
            (Self::Design, "threshold") => "auto, or a count that the code must work with",
            (Self::Design, "decoder") => "A permuted code may keep its native or nearest decoder",
            (Self::Design, "precision") => {
                "Half the interval of each printed rate, as a share of it"
            }
            (Self::Design, "max_seconds") => "End within this time",
            (Self::Design, "seed") => "Another seed gives another search",
            (Self::Transmit, "seed") => "The same seed gives the same counts and tuned threshold",
            (Self::Information, "precision") => {
                "Stop when half the distance between the bounds is this share of the input's entropy"
            }
            (Self::Information, "max_seconds") => "Stop a point after this long, with wider bounds",
            (Self::Information, "seed") => "The same seed gives the same bounds",
            _ => setting.help,
        }
    }

    /// What holds here if the setting is left out.
    pub fn default(self, setting: &Setting) -> Option<String> {
        Some(match (self, setting.name, setting.default) {
            (Self::Particles, "molecules", _) => Channel::DEFAULT_PARTICLES.to_string(),
            (Self::Design, "decoder", _) => "best".to_owned(),
            (Self::Design, "max_seconds", _) => {
                format!("{}, or no limit with --steps", Designer::DEFAULT_MAX_SECONDS)
            }
            (Self::Information, "precision", _) => {
                InformationEstimator::DEFAULT_PRECISION.to_string()
            }
            (Self::Information, "max_seconds", _) => setting.default_value().for_reading(),
            (Self::Paper, "counts", _) => "gaussian".to_owned(),
            (Self::Paper, "precision", _) => "0.1".to_owned(),
            (Self::Paper, "molecules" | "noise_variance", _) => "each figure's own".to_owned(),
            (_, _, Some(words)) => words.replace("{}", &setting.default_value().for_reading()),
            _ => Some(setting.default_value()).filter(|value| *value != Cell::Empty)?.for_reading(),
        })
    }
}
