//! The limits of saved rows: their own, or else those that their settings give.

use std::path::Path;

use mcvd::Monitor;

use super::saved_rows::SavedRow;
use crate::error::{Error, Result};
use crate::input::{Point, Setting, Settings, Study};
use crate::output::Cell;
use crate::results::{add_limits, bears_on_limit};

pub(super) fn complete(
    rows: &mut [&mut SavedRow],
    path: &Path,
    monitor: &dyn Monitor,
) -> Result<()> {
    let lacking = rows.iter_mut().filter(|row| row.limit.is_none());
    let pairs = lacking.map(|row| match point_of(row) {
        Ok(point) => Ok((point, row)),
        Err(why) => Err(Error::Input(format!(
            "{} has no limit for {}, and its row gives none: {why}; compute the rows with --limit",
            path.display(),
            row.label
        ))),
    });
    let mut pairs: Vec<_> = pairs.collect::<Result<_>>()?;
    add_limits(pairs.iter_mut().map(|pair| &mut pair.0), monitor)?;
    for (point, row) in pairs {
        row.limit = point.limit.map(|limit| limit.molecules);
    }
    Ok(())
}

fn point_of(row: &SavedRow) -> Result<Point> {
    let (mut settings, mut code) = (Settings::default(), String::new());
    for (name, text) in row.settings.iter().filter(|(_, text)| !text.is_empty()) {
        match Setting::named(name) {
            None => code.clone_from(text),
            Some(setting) if bears_on_limit(setting) => settings.set(name, text.to_owned())?,
            Some(_) => {}
        }
    }
    for &(axis, value) in &row.values {
        let setting = axis.setting();
        // Rows of any channel get the defaults of the settings that are not in use.
        let is_unused = setting.is_optional && Cell::from(value) == setting.default_value();
        let is_wanted = !is_unused && (bears_on_limit(setting) || setting.name == "molecules");
        if let Some(value) =
            value.filter(|&value| is_wanted && (value != 0.0 || setting.component_of.is_none()))
        {
            settings.set(setting.name, value)?;
        }
    }
    if row.has_auto_delay {
        settings.set("delay", "auto")?;
    }
    settings.set("limit", true)?;
    let point = Study::new(&[code], settings).points()?.remove(0);
    Ok(Point { label: row.label.clone(), ..point })
}
