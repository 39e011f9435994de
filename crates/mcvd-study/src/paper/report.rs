//! The findings on the paper, as a table and as files.

use std::io::{self, Write};

use super::claims::CLAIMS;
use super::evidence::Evidence;
use super::figures::exhibits;
use super::folder::ReportFolder;
use super::page;
use crate::error::{Error, Result};
use crate::figure::FigureFormat;
use crate::output::{Cell, Format, Record, Table, write_files};
use crate::results::Row;

/// What was measured under each convention, that of the figures first.
pub struct Report {
    pub(super) evidence: Vec<Evidence>,
}

impl Report {
    /// Each row that was computed.
    pub fn rows(&self) -> impl Iterator<Item = &Row> {
        let outcomes = self.evidence.iter().flat_map(|each| &each.outcomes);
        outcomes.filter_map(|outcome| outcome.row.as_ref())
    }

    /// Writes the verdicts: as CSV or JSON under every convention, as a table under the first.
    pub fn write_verdicts(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        let is_brief = format == Format::Table;
        let shown = if is_brief { 1 } else { self.evidence.len() };
        let mut records = Vec::new();
        for evidence in &self.evidence[..shown] {
            for claim in &CLAIMS {
                let finding = claim.check(evidence);
                let mut cells = vec![
                    ("claim", Cell::text(claim.name)),
                    ("verdict", Cell::text(finding.verdict.name())),
                    ("budget", Cell::text(evidence.convention.budget)),
                    ("refresh", Cell::Switch(evidence.convention.refresh)),
                ];
                if !is_brief {
                    cells.push(("says", Cell::text(claim.says)));
                    cells.push(("measured", Cell::Text(finding.measured)));
                }
                records.push(Record(cells));
            }
        }
        Table::from_iter(records).write(format, out)
    }

    /// Writes `report.html`, `results.csv`, and each figure in each format.
    pub fn save(&self, folder: &ReportFolder) -> Result<()> {
        let exhibits = exhibits(&self.evidence[0]);
        let mut files = Vec::new();
        for exhibit in &exhibits {
            for format in FigureFormat::ALL {
                let path = folder.figure(exhibit.part, format);
                files.push((path, exhibit.figure.bytes(format)?));
            }
        }
        let csv = self.results().to_csv();
        let csv = csv.map_err(|why| Error::Render(format!("the results: {why}")))?;
        files.push((folder.results(), csv));
        let page = page::render(&self.evidence, &exhibits)?;
        files.push((folder.page(), page.into_bytes()));
        write_files(&files)
    }

    fn results(&self) -> Table {
        let outcomes = self.evidence.iter().flat_map(|each| &each.outcomes);
        let records = outcomes.filter_map(|outcome| {
            let mut record = outcome.row.as_ref()?.record();
            record.0.push(("part", Cell::text(outcome.part.name())));
            Some(record)
        });
        records.collect()
    }
}
