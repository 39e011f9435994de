//! Settings by name, as text: the form that flags and study files share.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use mcvd::{Channel, ChannelKind};
use serde::Deserialize;

use super::table::{Axis, Setting, Value};
use super::units::{Quantity, parse_count, parse_switch};
use crate::error::{Error, Result};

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
        let known = Setting::named(&wanted).ok_or_else(|| {
            let names = Setting::all().map(|setting| setting.name).collect::<Vec<_>>().join(", ");
            Error::Input(format!("{name:?} is not a setting; use one of {names}"))
        })?;
        let value = value.to_string();
        let with_unit = Setting::all().find(|setting| setting.given_by == Some(known.name));
        let known = with_unit
            .filter(|_| value.trim_end().ends_with('s') || value.contains("s,"))
            .unwrap_or(known);
        self.insert(known, value);
        if known.name == "taps" {
            self.given_taps = None;
        }
        Ok(())
    }

    /// It replaces any value under the same flag.
    fn insert(&mut self, setting: &'static Setting, value: String) {
        let is_replaced = |name| Setting::named(name).is_some_and(|it| it.flag() == setting.flag());
        self.values.retain(|name, _| !is_replaced(name));
        self.values.insert(setting.name, value);
    }

    /// Sets `taps` to these values in place of a file's. Rows and messages call them `name`.
    pub fn set_taps(&mut self, name: &str, taps: Vec<f64>) -> Result<()> {
        self.set_shares(name, None, taps)
    }

    /// The same for what [`Channel::from_shares`] takes. Set `channel` first.
    pub fn set_shares(
        &mut self,
        name: &str,
        time_step: Option<f64>,
        shares: Vec<f64>,
    ) -> Result<()> {
        let channel = Channel::from_shares(self.channel_kind()?, time_step, shares)?;
        self.set("taps", name)?;
        self.given_taps = Some(channel);
        Ok(())
    }

    pub(super) fn channel_kind(&self) -> Result<ChannelKind> {
        Ok(self.choice("channel")?.unwrap_or_default())
    }

    pub(super) fn given_taps(&self) -> Option<Channel> {
        self.given_taps.clone()
    }

    /// These settings, with those of `overrides` laid over them.
    pub fn overridden_by(&self, overrides: &Self) -> Self {
        let mut merged = self.clone();
        // A vector replaces the components that were set before it.
        merged.values.retain(|name, _| {
            let vector = Setting::named(name).and_then(|setting| setting.component_of);
            vector.is_none_or(|vector| overrides.text(vector).is_none())
        });
        for setting in overrides.given() {
            merged.insert(setting, overrides.values[setting.name].clone());
        }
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

    /// Those that are set, in the order of the table.
    pub fn given(&self) -> impl Iterator<Item = &'static Setting> {
        Setting::all().filter(|setting| self.values.contains_key(setting.name))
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
        Ok(self.read(name, parse_switch)?.unwrap_or(false))
    }

    pub(crate) fn choice<T: FromStr<Err: Display>>(&self, name: &str) -> Result<Option<T>> {
        self.read(name, |text| text.parse().map_err(|why| format!("{why}")))
    }

    /// The numbers given along `axis`.
    pub(crate) fn sweep(&self, axis: Axis) -> Result<Vec<f64>> {
        let values = self.values(axis.setting())?.unwrap_or_default();
        Ok(values.iter().flat_map(Value::number).collect())
    }

    /// Each value of the setting, if it is set.
    pub(super) fn values(&self, setting: &Setting) -> Result<Option<Vec<Value>>> {
        self.read(setting.name, |text| setting.parse(text, &|name| self.text(name)))
    }

    fn read<T>(
        &self,
        name: &str,
        parse: impl Fn(&str) -> std::result::Result<T, String>,
    ) -> Result<Option<T>> {
        debug_assert!(Setting::named(name).is_some(), "{name} is no setting");
        let value = self.values.get(name).map(|text| parse(text)).transpose();
        value.map_err(|why| refusal(name, &why))
    }
}

pub(super) fn refusal(name: &str, why: &str) -> Error {
    let flag = Setting::named(name).map_or_else(|| name.to_owned(), Setting::flag);
    Error::Input(format!("--{flag}: {why}"))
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
