//! What a report will hold, known before anything is computed.

use std::ops::Range;
use std::path::Path;

use super::file_names::{self, LATEX_TABLE, PAGE, RESULTS};
use crate::error::Result;
use crate::figure::{DISTINCT_STYLES, YRange};
use crate::grouping::grouped;
use crate::input::{Axis, Point, input_name};
use crate::measurement::Rate;
use crate::output::{Cell, Record, Table};
use crate::results::{Field, Place, Results, Row, Sweeps};
use crate::store::{Ledger, Store, Task};

/// Sweeps share a figure up to this many curves.
const CLEAR_CURVES: usize = 12;

/// The points of a report, and how they fall into figures.
pub struct Outline {
    pub(crate) points: Vec<Point>,
    /// Those of information rates, which no store holds.
    pub(crate) inputs: Vec<Point>,
    pub(crate) sections: Vec<Section>,
    /// The names of figures that show no error rates.
    pub(crate) other_figures: Vec<&'static str>,
    /// The names of further tables.
    pub(crate) other_files: Vec<&'static str>,
    pub(crate) target_bers: Vec<f64>,
    pub(crate) y_range: Option<YRange>,
}

/// Points that are drawn and ranked together.
pub(crate) struct Section {
    /// The stem of its files.
    pub(crate) name: &'static str,
    /// What its figure shows, if not merely the BER.
    pub(crate) subject: Option<&'static str>,
    /// What its figures have along x, if not the sweep with the most values.
    pub(crate) x: Option<Field>,
    pub(crate) points: Range<usize>,
}

pub(super) struct PlannedFigure {
    pub(super) name: String,
    pub(super) points: Vec<usize>,
}

/// A planned point. It has no row if an interrupt came first.
#[derive(Clone, Copy)]
pub(crate) struct PlannedRow<'a> {
    pub(crate) point: &'a Point,
    pub(crate) row: Option<&'a Row>,
}

impl<'a> PlannedRow<'a> {
    pub(crate) fn place(&self) -> Place<'a> {
        Place::of(self.point)
    }

    pub(crate) fn ber(&self) -> Option<Rate> {
        Some(self.row?.measurement.ber)
    }

    pub(crate) fn trusted_ber(&self) -> Option<Rate> {
        self.row?.measurement.trusted_ber()
    }
}

impl Outline {
    /// Every point, in the order of `results.csv`.
    pub fn points(&self) -> &[Point] {
        &self.points
    }

    /// A line for each point, which says what the store in `folder` has of it.
    pub fn listing(&self, folder: &Path) -> Result<Table> {
        let ledger = Store::peek(folder)?;
        let points = || self.points.iter().chain(&self.inputs);
        let swept = Sweeps::of(points().map(Place::of));
        let others =
            Axis::all().filter(|&axis| swept.contains(axis) && !Axis::MAIN.contains(&axis));
        let others: Vec<_> = others.collect();
        let record = |point: &Point| {
            let (link, state) = (&point.link, self.state(point, &ledger)?);
            let code = point.input.and_then(input_name).unwrap_or_else(|| link.code().to_string());
            let mut cells = vec![("code", Cell::Text(code)), ("label", Cell::text(&point.label))];
            cells.extend(Axis::MAIN.map(|axis| (axis.name(), point.value(axis).into())));
            let slot_used = point.states(Axis::SLOT).then(|| link.slot_used());
            cells.extend([
                ("budget", Cell::text(link.budget())),
                ("molecules_sent", Cell::Count(link.molecules_sent())),
                ("slot_used", slot_used.map_or(Cell::Empty, Cell::Number)),
                ("receiver", point.input.map_or(Cell::text(link.receiver()), |_| Cell::Empty)),
                ("state", Cell::text(state)),
            ]);
            cells.extend(others.iter().map(|&axis| (axis.name(), point.value(axis).into())));
            Ok(Record(cells))
        };
        points().map(record).collect()
    }

    fn state(&self, point: &Point, ledger: &Ledger) -> Result<&'static str> {
        if point.input.is_some() {
            return Ok("new");
        }
        if let Some(place) = point.threshold_of {
            let tuned = ledger.result(&Task::of(&self.points[place])?);
            return match tuned.and_then(|tuned| tuned.threshold.as_ref()) {
                Some(threshold) => self.state(&point.with_threshold(threshold)?, ledger),
                None => Ok("new"),
            };
        }
        let task = Task::of(point)?;
        Ok(match (ledger.result(&task), ledger.checkpoint(&task)) {
            (Some(_), _) => "stored",
            (None, Some(_)) => "started",
            (None, None) => "new",
        })
    }

    pub(super) fn outcomes<'a>(&'a self, results: &'a Results) -> Vec<PlannedRow<'a>> {
        assert_eq!(results.rows.len(), self.points.len(), "the results are of another study");
        let pairs = self.points.iter().zip(&results.rows);
        pairs.map(|(point, row)| PlannedRow { point, row: row.as_ref() }).collect()
    }

    pub(super) fn file_names(&self) -> Vec<String> {
        let mut names = [PAGE, RESULTS, LATEX_TABLE].map(str::to_owned).to_vec();
        names.extend(self.other_files.iter().map(ToString::to_string));
        for figure in self.sections.iter().flat_map(|section| section.figures(&self.points)) {
            names.extend(file_names::of_figure(&figure.name));
        }
        names.extend(self.other_figures.iter().flat_map(|name| file_names::of_figure(name)));
        names
    }
}

impl Section {
    pub(super) fn sweeps(&self, outcomes: &[PlannedRow]) -> Sweeps {
        Sweeps::of(outcomes[self.points.clone()].iter().map(PlannedRow::place))
    }

    /// One figure, unless it would be crowded. Curves under the same conditions stay together.
    pub(super) fn figures(&self, points: &[Point]) -> Vec<PlannedFigure> {
        let place = |&index: &usize| Place::of(&points[index]);
        let sweeps = Sweeps::of(points[self.points.clone()].iter().map(Place::of)).against(self.x);
        let mut figures: Vec<Vec<Vec<usize>>> = Vec::new();
        for alike in grouped(self.points.clone(), |index| sweeps.conditions(&place(index))) {
            for curves in grouped(alike, |index| place(index).label).chunks(DISTINCT_STYLES) {
                match figures.last_mut() {
                    Some(last) if last.len() + curves.len() <= CLEAR_CURVES => {
                        last.extend_from_slice(curves);
                    }
                    _ => figures.push(curves.to_vec()),
                }
            }
        }
        let numbered = figures.into_iter().zip(1..).map(|(curves, number)| {
            let mut points = curves.concat();
            points.sort_unstable();
            let suffix = if number > 1 { format!("-{number}") } else { String::new() };
            PlannedFigure { name: format!("{}{suffix}", self.name), points }
        });
        numbered.collect()
    }
}

/// The settings that all these points share and that a reader would ask about, in words.
pub(super) fn fixed_settings(outcomes: &[PlannedRow]) -> Vec<String> {
    let shared = |describe: &dyn Fn(&Point) -> Option<String>| {
        let mut texts = outcomes.iter().map(|outcome| describe(outcome.point));
        texts.next().filter(|first| texts.all(|text| text == *first)).flatten()
    };
    let axes = [Axis::SLOT, Axis::MOLECULES, Axis::NOISE_VARIANCE];
    let axes = axes.map(|axis| shared(&|point| point.describe(axis)));
    let budget = shared(&|point| Some(format!("{} budget", point.link.budget())));
    axes.into_iter().chain([budget]).flatten().collect()
}
