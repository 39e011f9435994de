//! A user's study file, and the report on it.

mod settings;

use std::path::Path;

use mcvd::Monitor;
use serde_json::json;

use crate::error::{Error, Result};
use crate::figure::YRange;
use crate::information::InformationRates;
use crate::input::{Settings, StudyFile, target_bers};
use crate::output::Record;
use crate::remarks::Remark;
use crate::report::{
    Comparison, Draft, Exhibit, Outline, Report, Reportable, Section, TerminalTables,
};
use crate::results::{Field, Results, check_has_x};

/// The stem of the figure of information rates, and the file of their rows.
const INFORMATION: &str = "information";
const INFORMATION_ROWS: &str = "information.csv";

/// A study from a file, checked and ready to run.
pub struct SavedStudy {
    outline: Outline,
    title: String,
    text: String,
    information_x: Option<Field>,
}

impl SavedStudy {
    /// Reads the file, with `flags` laid over its settings and over those of each curve.
    pub fn read(path: &Path, flags: &Settings) -> Result<Self> {
        let file = StudyFile::read(path)?;
        let points = file.points(flags)?.into_iter();
        let (inputs, points): (Vec<_>, Vec<_>) = points.partition(|point| point.input.is_some());
        let section = Section { name: "ber", subject: None, x: None, points: 0..points.len() };
        let has_inputs = !inputs.is_empty();
        let outline = Outline {
            sections: (!points.is_empty()).then_some(section).into_iter().collect(),
            points,
            inputs,
            other_figures: has_inputs.then_some(INFORMATION).into_iter().collect(),
            other_files: has_inputs.then_some(INFORMATION_ROWS).into_iter().collect(),
            y_range: file.y_range()?,
            target_bers: file.target_bers.clone(),
        };
        let (title, text) = (file.title.clone(), file.text.clone());
        let mut study = Self { outline, title, text, information_x: None };
        file.x(|name| study.set_x(Some(name)))?;
        Ok(study)
    }

    /// Replaces the file's `x`, if a field is named. Information rates follow it where they can.
    pub fn set_x(&mut self, name: Option<&str>) -> Result<()> {
        let Some(name) = name else { return Ok(()) };
        let Outline { points, inputs, sections, .. } = &mut self.outline;
        let own =
            InformationRates::x_field(name).and_then(|x| check_has_x(inputs, Some(x)).map(|()| x));
        self.information_x = if points.is_empty() { Some(own?) } else { own.ok() };
        for section in sections {
            section.x = Some(Field::along_x(name)?);
            check_has_x(points, section.x)?;
        }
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

    fn report(&self, results: &Results, monitor: &dyn Monitor) -> Result<Report> {
        let rates = InformationRates::of(&self.outline.inputs, monitor)?;
        rates.warnings().into_iter().map(Remark::Warning).for_each(Remark::tell);
        let mut draft = Draft::new(&self.outline, results);
        if !rates.is_empty() {
            let caption = "Information rates between their bounds.".to_owned();
            match rates.figure(self.information_x) {
                Ok(figure) => draft.exhibits.push(Exhibit::new(INFORMATION, caption, figure)),
                Err(why) => Remark::Warning(format!("no information rate is drawn: {why}")).tell(),
            }
            draft.tables.push((INFORMATION_ROWS, rates.in_full()));
        }
        let cells = |record: Record| {
            let cells = record
                .0
                .into_iter()
                .map(|(name, cell)| (name.replace('_', " "), cell.for_reading()));
            cells.collect::<Vec<_>>()
        };
        let context = json!({
            "title": self.title,
            "text": self.text,
            "settings": settings::context(results),
            "information": rates.brief_records().into_iter().map(cells).collect::<Vec<_>>(),
            "information_notes": rates.notes(),
        });
        let gist = match self.outline.points.is_empty() {
            true => TerminalTables { for_reading: rates.summary(), in_full: rates.in_full() },
            false => TerminalTables {
                for_reading: Comparison::table(&draft.comparisons),
                in_full: draft.results(),
            },
        };
        draft.finish(include_str!("report.html"), context, gist)
    }
}
