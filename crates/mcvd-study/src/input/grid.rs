//! Every combination of the values of some settings.

use super::settings::{Settings, refusal};
use super::sweep::too_many_points;
use super::table::{Access, Put, Setting, Value};
use crate::error::{Error, Result};

/// The given settings that are put on a `T`, each with its values.
pub(super) struct Grid<T>(Vec<(&'static Setting, Put<T>, Vec<Value>)>);

impl<T: Clone> Grid<T> {
    pub(super) fn read(settings: &Settings, put: fn(Access) -> Option<Put<T>>) -> Result<Self> {
        let mut given = Vec::new();
        for setting in Setting::all() {
            if let Some(put) = put(setting.access)
                && let Some(values) = settings.values(setting)?
            {
                given.push((setting, put, values));
            }
        }
        Ok(Self(given))
    }

    pub(super) fn size(&self) -> usize {
        self.0.iter().map(|(.., values)| values.len()).fold(1, usize::saturating_mul)
    }

    /// The refusal of a grid that is too large.
    pub(super) fn too_large(&self) -> Error {
        let swept = self.0.iter().filter(|(.., values)| values.len() > 1);
        let flags: Vec<_> = swept.map(|(setting, ..)| format!("--{}", setting.flag())).collect();
        Error::Input(too_many_points(&flags.join(" times ")))
    }

    /// `base` with each combination put on it. The first setting of the table varies fastest.
    pub(super) fn on(&self, base: T) -> Result<Vec<T>> {
        self.0.iter().try_fold(vec![base], |so_far, (setting, put, values)| {
            let each = values
                .iter()
                .flat_map(|value| so_far.iter().map(move |earlier| put(earlier.clone(), value)));
            each.map(|made| made.map_err(|why| refusal(setting.name, &why))).collect()
        })
    }
}
