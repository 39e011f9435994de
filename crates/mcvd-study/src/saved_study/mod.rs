//! A user's study file, and the report on it.

mod settings;

use std::path::Path;

use serde_json::json;

use crate::error::{Error, Result};
use crate::figure::YRange;
use crate::input::{Settings, StudyFile, target_bers};
use crate::report::{Comparison, Draft, Outline, Report, Reportable, Section, TerminalTables};
use crate::results::{Field, Results, check_has_x};

/// A study from a file, checked and ready to run.
pub struct SavedStudy {
    outline: Outline,
    title: String,
    text: String,
}

impl SavedStudy {
    /// Reads the file, with `flags` laid over its settings and over those of each curve.
    pub fn read(path: &Path, flags: &Settings) -> Result<Self> {
        let file = StudyFile::read(path)?;
        let points = file.points(flags)?;
        let x = file.x(|name| {
            let x = Field::along_x(name)?;
            check_has_x(&points, Some(x)).map(|()| x)
        })?;
        let outline = Outline {
            sections: vec![Section { name: "ber", subject: None, x, points: 0..points.len() }],
            points,
            other_figures: Vec::new(),
            other_files: Vec::new(),
            y_range: file.y_range()?,
            target_bers: file.target_bers,
        };
        Ok(Self { outline, title: file.title, text: file.text })
    }

    /// Replaces the file's `x`, if a field is given.
    pub fn set_x(&mut self, x: Option<Field>) -> Result<()> {
        check_has_x(&self.outline.points, x)?;
        self.outline.sections.iter_mut().for_each(|section| section.x = x.or(section.x));
        Ok(())
    }

    /// Replaces the file's `y_range`, if one is given.
    pub fn set_y_range(&mut self, y_range: Option<YRange>) {
        self.outline.y_range = y_range.or(self.outline.y_range);
    }

    /// Replaces the file's `target_ber` by a list such as `1e-3,1e-6`.
    pub fn set_target_ber(&mut self, list: &str) -> Result<()> {
        self.outline.target_bers = target_bers(list).map_err(Error::Input)?;
        Ok(())
    }
}

impl Reportable for SavedStudy {
    fn outline(&self) -> &Outline {
        &self.outline
    }

    fn report(&self, results: &Results) -> Result<Report> {
        let draft = Draft::new(&self.outline, results);
        let settings = settings::context(results);
        let context = json!({ "title": self.title, "text": self.text, "settings": settings });
        let gist = TerminalTables {
            for_reading: Comparison::table(&draft.comparisons),
            in_full: draft.results(),
        };
        draft.finish(include_str!("report.html"), context, gist)
    }
}
