//! Settings by name, as text: the form that flags and study files share.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use mcvd::Channel;
use serde::Deserialize;

use super::sweep::{Axis, parse_sweep};
use super::units::{Quantity, parse_count};
use crate::error::{Error, Result};

pub(crate) const NAMES: [&str; 25] = [
    "slot",
    "memory",
    "diffusion",
    "radius",
    "distance",
    "drift",
    "half_life",
    "transmitter_radius",
    "particles",
    "taps",
    "molecules",
    "noise_variance",
    "counts",
    "refresh",
    "budget",
    "receiver",
    "threshold",
    "decoder",
    "assume_distance",
    "method",
    "precision",
    "max_seconds",
    "words",
    "seed",
    "threads",
];

/// Settings under their flags' names. Whatever is not set keeps its default.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(try_from = "toml::Table")]
pub struct Settings {
    values: BTreeMap<&'static str, String>,
    /// Where a relative path starts. Empty is the working folder.
    folder: PathBuf,
    /// Stands in for the file that `taps` names.
    given_taps: Option<Channel>,
}

impl Settings {
    /// Sets `name` (`noise-variance` or `noise_variance`) to a value as a user would type it.
    pub fn set(&mut self, name: &str, value: impl Display) -> Result<()> {
        let wanted = name.replace('-', "_");
        let known = NAMES.iter().find(|&&known| known == wanted);
        let known = known.ok_or_else(|| {
            let names = NAMES.join(", ");
            Error::Input(format!("{name:?} is not a setting; use one of {names}"))
        })?;
        self.values.insert(known, value.to_string());
        if *known == "taps" {
            self.given_taps = None;
        }
        Ok(())
    }

    /// Sets `taps` to these values in place of a file's. Rows and messages call them `name`.
    pub fn set_taps(&mut self, name: &str, taps: Vec<f64>) -> Result<()> {
        self.set_given_channel(name, Channel::from_taps(taps)?)
    }

    /// The same for a channel of given taps or of a given response.
    pub fn set_given_channel(&mut self, name: &str, channel: Channel) -> Result<()> {
        self.set("taps", name)?;
        self.given_taps = Some(channel);
        Ok(())
    }

    pub(super) fn given_taps(&self) -> Option<Channel> {
        self.given_taps.clone()
    }

    /// These settings, with those of `overrides` laid over them.
    pub fn overridden_by(&self, overrides: &Self) -> Self {
        let mut merged = self.clone();
        merged.values.extend(overrides.values.clone());
        if overrides.text("taps").is_some() {
            merged.given_taps = overrides.given_taps();
        }
        merged
    }

    /// These settings, with a relative `taps` path starting at `folder`. Overrides keep it.
    pub fn in_folder(self, folder: &Path) -> Self {
        Self { folder: folder.to_owned(), ..self }
    }

    /// Where a relative path starts.
    pub(crate) fn folder(&self) -> &Path {
        &self.folder
    }

    /// The value as it was written.
    pub(crate) fn text(&self, name: &str) -> Option<&str> {
        self.values.get(name).map(String::as_str)
    }

    pub(crate) fn remove(&mut self, name: &str) -> Option<String> {
        self.values.remove(name)
    }

    pub(crate) fn number(&self, name: &str, quantity: Quantity) -> Result<Option<f64>> {
        self.read(name, |text| quantity.parse(text))
    }

    pub(crate) fn count(&self, name: &str) -> Result<Option<u64>> {
        self.read(name, parse_count)
    }

    /// A count of things in memory. One too large for that is left for its limit to refuse.
    pub(crate) fn size(&self, name: &str) -> Result<Option<usize>> {
        let count = self.count(name)?;
        Ok(count.map(|count| usize::try_from(count).unwrap_or(usize::MAX)))
    }

    pub(crate) fn switch(&self, name: &str) -> Result<bool> {
        let value = self.read(name, |text| match text.to_lowercase().as_str() {
            "true" | "1" => Ok(true),
            "false" | "0" => Ok(false),
            _ => Err(format!("{text:?} is neither true nor false")),
        })?;
        Ok(value.unwrap_or(false))
    }

    pub(crate) fn choice<T: FromStr<Err: Display>>(&self, name: &str) -> Result<Option<T>> {
        self.read(name, |text| text.parse().map_err(|why| format!("{why}")))
    }

    /// The values along `axis`, or `default` alone.
    pub(crate) fn sweep(&self, axis: Axis, default: f64) -> Result<Vec<f64>> {
        let values = self.read(axis.name(), |text| parse_sweep(text, axis.quantity()))?;
        Ok(values.unwrap_or_else(|| vec![default]))
    }

    pub(super) fn read<T>(
        &self,
        name: &str,
        parse: impl Fn(&str) -> std::result::Result<T, String>,
    ) -> Result<Option<T>> {
        debug_assert!(NAMES.contains(&name), "{name} is no setting");
        let value = self.values.get(name).map(|text| parse(text)).transpose();
        value.map_err(|why| Error::Input(format!("--{}: {why}", name.replace('_', "-"))))
    }
}

impl TryFrom<toml::Table> for Settings {
    type Error = Error;

    fn try_from(table: toml::Table) -> Result<Self> {
        let mut settings = Self::default();
        for (name, value) in &table {
            let text = match value {
                toml::Value::String(text) => text.clone(),
                toml::Value::Integer(number) => number.to_string(),
                toml::Value::Float(number) => number.to_string(),
                toml::Value::Boolean(switch) => switch.to_string(),
                _ => {
                    return Err(Error::Input(format!(
                        "{name} takes a number, a switch or text (write a list as \"100,200\")"
                    )));
                }
            };
            settings.set(name, text)?;
        }
        Ok(settings)
    }
}
