//! A finished design: its rows and its file.

use std::io::{self, Write};
use std::path::Path;

use mcvd::{Code, Decoder, Design, Estimate, Link};

use super::request::DesignRequest;
use super::{conclusion, record};
use crate::error::Result;
use crate::input::{Point, designed_text};
use crate::output::wrap::wrapped;
use crate::output::{Cell, Format, Table, write_files};
use crate::results::{Place, Row, Sweeps, advise, summary};

/// A designed code, with its error rate and those of its rivals.
pub struct Designed {
    design: Design,
    points: Vec<Point>,
    request: DesignRequest,
    kept_decoder: Option<Decoder>,
    rows: Vec<Row>,
}

impl Designed {
    pub(super) fn new(
        design: Design,
        points: Vec<Point>,
        request: DesignRequest,
        kept_decoder: Option<Decoder>,
    ) -> Self {
        let row = |(link, estimate): (&Link, &Estimate)| Row {
            point: Point {
                label: link.code().to_string(),
                link: link.clone(),
                ..points[0].clone()
            },
            measurement: estimate.into(),
        };
        let own = std::iter::once((design.link(), design.estimate()));
        let rows: Vec<_> = own.chain(design.rivals()).map(row).collect();
        advise(&rows.iter().collect::<Vec<_>>());
        Self { design, points, request, kept_decoder, rows }
    }

    /// The code. Its native decoder is the designed one, if the receiver has any.
    pub fn code(&self) -> &Code {
        self.design.code()
    }

    /// The designed code's row, then those of its rivals.
    pub fn rows(&self) -> impl Iterator<Item = &Row> {
        self.rows.iter()
    }

    /// Writes every field as CSV or JSON, or the main ones as a table with a conclusion below it.
    pub fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        if matches!(format, Format::Table | Format::WideTable) {
            let swept = Sweeps::of(self.points.iter().map(Place::of));
            summary(&self.rows().collect::<Vec<_>>(), &swept).write(format, out)?;
            let lines =
                conclusion::lines(&self.design, &self.rows, self.points.len(), &self.request);
            return writeln!(out, "\n{}", wrapped(&lines.join("\n")));
        }
        let search = [
            ("search_steps", Cell::Count(self.design.steps())),
            ("search_stop", Cell::text(self.design.stop())),
            ("search_order", conclusion::order(&self.design).map_or(Cell::Empty, Cell::Numbers)),
        ];
        let records = self.rows().enumerate().map(|(place, row)| {
            let own = |(name, cell)| (name, if place == 0 { cell } else { Cell::Empty });
            row.record_with(&search.clone().map(own))
        });
        records.collect::<Table>().write(format, out)
    }

    /// The text of the code's file.
    pub fn text(&self) -> Result<String> {
        let record =
            record::of(&self.design, &self.rows[0], &self.points, &self.request, self.kept_decoder);
        designed_text(self.code(), conclusion::has_decoder(self.design.link()), &record)
    }

    /// Writes the code's file, whole or not at all.
    pub fn save(&self, path: &Path) -> Result<()> {
        write_files(&[(path.to_owned(), self.text()?.into_bytes())])
    }
}
