//! The study of arXiv 2502.19943, its claims, and the report on them.

mod claims;
mod construction;
mod evidence;
mod figures;
mod folder;
mod page;
mod plan;
mod ranking;
mod report;
mod verdict;

use mcvd::Monitor;

use evidence::{Evidence, points_to_estimate};
pub use folder::ReportFolder;
use plan::Layout;
pub use report::Report;

use crate::error::Result;
use crate::input::{Point, Settings};
use crate::results::run;

/// The paper's study, checked and ready to run.
pub struct Paper {
    layouts: Vec<Layout>,
    points: Vec<Point>,
}

impl Paper {
    /// The study, with `flags` laid over its settings.
    pub fn new(flags: &Settings) -> Result<Self> {
        let layouts = plan::layouts(flags)?;
        let points = layouts
            .iter()
            .flat_map(|layout| points_to_estimate(&layout.parts))
            .map(|(_, point)| point.clone())
            .collect();
        Ok(Self { layouts, points })
    }

    /// The points that a monitor will hear of.
    pub fn points(&self) -> &[Point] {
        &self.points
    }

    /// Estimates every point. After an interrupt, the report says what is missing.
    pub fn run(&self, monitor: &dyn Monitor) -> Result<Report> {
        let mut rows = run(&self.points, monitor)?.into_iter();
        let evidence = self.layouts.iter();
        let evidence = evidence.map(|layout| Evidence::new(layout, &mut rows));
        Ok(Report { evidence: evidence.collect::<Result<_>>()? })
    }
}
