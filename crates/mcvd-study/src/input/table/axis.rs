//! The settings that can be swept.

use serde::{Deserialize, Deserializer};

use super::entry::{Group, Setting};
use super::{channel, input, link};
use crate::output::Cell;

/// A setting that can be swept.
#[derive(Clone, Copy)]
pub(crate) struct Axis(&'static Setting);

impl Axis {
    pub(crate) const MOLECULES: Self = Self(&link::MOLECULES);
    pub(crate) const NOISE_VARIANCE: Self = Self(&link::NOISE_VARIANCE);
    pub(crate) const BACKGROUND: Self = Self(&link::BACKGROUND);
    pub(crate) const DENSITY: Self = Self(&input::DENSITY);
    pub(crate) const SLOT: Self = Self(&channel::SLOT);
    pub(crate) const DISTANCE: Self = Self(&channel::DISTANCE);
    pub(crate) const MEMORY: Self = Self(&channel::MEMORY);
    pub(crate) const MEMORY_SECONDS: Self = Self(&channel::MEMORY_SECONDS);
    pub(crate) const DELAY: Self = Self(&channel::DELAY);
    pub(crate) const PARTICLES: Self = Self(&channel::PARTICLES);
    pub(crate) const THRESHOLD: Self = Self(&link::THRESHOLD);

    /// Those that a point is always named by.
    pub(crate) const MAIN: [Self; 4] =
        [Self::MOLECULES, Self::NOISE_VARIANCE, Self::SLOT, Self::DISTANCE];

    /// Those of the link first. Of sweeps that are equally long, the earliest runs along x.
    pub(crate) fn all() -> impl Iterator<Item = Self> + Clone {
        let swept = Setting::all().filter(|setting| setting.sweeps());
        let of_link = swept.clone().filter(|setting| setting.group == Group::Link);
        of_link.chain(swept.filter(|setting| setting.group != Group::Link)).map(Self)
    }

    pub(crate) fn named(name: &str) -> Option<Self> {
        Setting::named(name).filter(|setting| setting.sweeps()).map(Self)
    }

    pub(crate) const fn setting(self) -> &'static Setting {
        self.0
    }

    pub(crate) fn name(self) -> &'static str {
        self.0.name
    }

    /// A value in words, for a legend or a sentence.
    pub(crate) fn describe(self, value: f64) -> String {
        self.0.describe(&Cell::Number(value))
    }
}

impl PartialEq for Axis {
    fn eq(&self, other: &Self) -> bool {
        self.name() == other.name()
    }
}

impl<'de> Deserialize<'de> for Axis {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let name = String::deserialize(deserializer)?;
        Self::named(&name).ok_or_else(|| serde::de::Error::custom(format!("{name} cannot sweep")))
    }
}
