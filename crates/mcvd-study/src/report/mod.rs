//! What `run` and `paper` both write: a page, figures, rankings, and data for other tools.

// Each module uses only those above it, and this file uses them all.
mod file_names;

mod outline;

mod folder;
mod plot_data;
mod rank;
mod spending;
mod target;

mod comparison;
mod exhibit;

mod latex;
mod page;

mod coverage;

use std::io::{self, Write};

use mcvd::Monitor;
use serde_json::{Value, json};

pub(crate) use comparison::Comparison;
pub(crate) use exhibit::Exhibit;
use file_names::{LATEX_TABLE, PAGE, RESULTS};
pub use folder::ReportFolder;
pub use outline::Outline;
pub(crate) use outline::{PlannedRow, Section};
pub(crate) use page::shown_rate;

use crate::error::{Error, Result};
use crate::figure::Figure;
use crate::grouping::distinct;
use crate::output::{Cell, Format, Table, write_each};
use crate::remarks::{Remark, remarks_so_far};
use crate::results::{Results, Row};

/// A study that ends in a report.
pub trait Reportable {
    /// Its points, and how they fall into figures.
    fn outline(&self) -> &Outline;

    /// The report on the results of those points. `monitor` watches any further work as point 0.
    fn report(&self, results: &Results, monitor: &dyn Monitor) -> Result<Report>;
}

/// The files of a report, and its gist for a terminal.
pub struct Report {
    exhibits: Vec<Exhibit>,
    files: Vec<(String, Vec<u8>)>,
    gist: TerminalTables,
    warning: Option<String>,
}

/// What goes to standard output.
pub(crate) struct TerminalTables {
    pub(crate) for_reading: Table,
    pub(crate) in_full: Table,
}

/// The parts that every report has, to which a study adds its own.
pub(crate) struct Draft<'a> {
    pub(crate) outcomes: Vec<PlannedRow<'a>>,
    pub(crate) exhibits: Vec<Exhibit>,
    pub(crate) comparisons: Vec<Comparison>,
    /// For each outcome, the fields that `results.csv` adds to its row.
    pub(crate) extra_fields: Vec<Vec<(&'static str, Cell)>>,
    /// Each of the outline's other files, after its name.
    pub(crate) tables: Vec<(&'static str, Table)>,
}

impl<'a> Draft<'a> {
    pub(crate) fn new(outline: &'a Outline, results: &'a Results) -> Self {
        let outcomes = outline.outcomes(results);
        let mut extra_fields = vec![vec![("figure", Cell::Empty)]; outcomes.len()];
        let (mut exhibits, mut comparisons) = (Vec::new(), Vec::new());
        for section in &outline.sections {
            let sweeps = section.sweeps(&outcomes).against(section.x);
            for figure in section.figures(outline.points()) {
                for &point in &figure.points {
                    extra_fields[point] = vec![("figure", Cell::text(&figure.name))];
                }
                exhibits.push(Exhibit::of_rates(
                    section,
                    &sweeps,
                    &figure,
                    &outcomes,
                    outline.y_range,
                ));
            }
            comparisons.extend(Comparison::all(section, &outcomes, &outline.target_bers));
        }
        Self { outcomes, exhibits, comparisons, extra_fields, tables: Vec::new() }
    }

    /// Every row, with every field.
    pub(crate) fn results(&self) -> Table {
        let rows = self.outcomes.iter().zip(&self.extra_fields);
        rows.filter_map(|(outcome, fields)| Some(outcome.row?.record_with(fields))).collect()
    }

    /// What bears on more than one point. A doubt about one point is listed with that point.
    fn remarks(&self) -> Vec<Remark> {
        let rows = self.outcomes.iter().filter_map(|outcome| outcome.row);
        let on_taps = rows.filter_map(Row::taps_warning).map(Remark::Warning);
        distinct(remarks_so_far().into_iter().chain(on_taps))
    }

    /// `template` extends `layout.html`, and finds `context` under the name `study`.
    pub(crate) fn finish(
        self,
        template: &str,
        context: Value,
        gist: TerminalTables,
    ) -> Result<Report> {
        let (mut files, has_rates) = (Vec::new(), !self.outcomes.is_empty());
        for (name, table) in
            self.tables.iter().chain(has_rates.then_some(&(RESULTS, self.results())))
        {
            let csv = table.to_csv().map_err(|why| Error::Render(format!("{name}: {why}")))?;
            files.push((name.to_string(), csv));
        }
        let latex = latex::tables(&self.comparisons, &self.remarks());
        let context = json!({
            "study": context,
            "remarks": self.remarks().iter().map(page::remark).collect::<Vec<_>>(),
            "figures": self.exhibits.iter().map(Exhibit::context).collect::<Vec<_>>(),
            "comparisons": page::comparisons(&self.comparisons),
            "coverage": coverage::context(&self.outcomes),
            "version": mcvd::VERSION,
        });
        files.extend(has_rates.then(|| (LATEX_TABLE.to_owned(), latex.into_bytes())));
        files.push((PAGE.to_owned(), page::render(template, &context)?.into_bytes()));
        let warning = self.comparisons.into_iter().find_map(|comparison| comparison.warning);
        Ok(Report { exhibits: self.exhibits, files, gist, warning })
    }
}

impl Report {
    /// Writes the gist: rounded as a table, or in full as CSV or JSON.
    pub fn write_gist(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        match format {
            Format::Table | Format::WideTable => self.gist.for_reading.write(format, out),
            Format::Csv | Format::Json => self.gist.in_full.write(format, out),
        }
    }

    /// Each figure, after the stem of its files.
    pub fn figures(&self) -> impl Iterator<Item = (&str, Figure)> {
        self.exhibits.iter().map(Exhibit::named_figure)
    }

    /// Says so if the codes spend different molecules or time on a message bit.
    pub fn warning(&self) -> Option<&str> {
        self.warning.as_deref()
    }

    /// Writes every file, or leaves the earlier report as it was.
    pub fn save(self, folder: &ReportFolder) -> Result<()> {
        let files =
            self.exhibits.iter().flat_map(Exhibit::files).chain(self.files.into_iter().map(Ok));
        let files = files.map(|file| file.map(|(name, bytes)| (folder.path_of(&name), bytes)));
        write_each(files).map_err(|why| Error::Unsaved(Box::new(why)))
    }
}
