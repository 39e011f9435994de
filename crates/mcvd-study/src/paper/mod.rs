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

use std::collections::HashMap;
use std::hash::Hash;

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
    /// The layouts' points, each physical link once.
    distinct: Vec<Point>,
    /// For each point of the layouts, its place in `distinct`.
    sources: Vec<usize>,
}

impl Paper {
    /// The study, with `flags` laid over its settings.
    pub fn new(flags: &Settings) -> Result<Self> {
        let layouts = plan::layouts(flags)?;
        let (mut distinct, mut sources) = (Vec::new(), Vec::new());
        let mut places = HashMap::new();
        for (_, point) in layouts.iter().flat_map(|layout| points_to_estimate(&layout.parts)) {
            sources.push(*places.entry(identity(point)).or_insert_with(|| {
                distinct.push(point.clone());
                distinct.len() - 1
            }));
        }
        Ok(Self { layouts, distinct, sources })
    }

    /// The points that a monitor will hear of.
    pub fn points(&self) -> &[Point] {
        &self.distinct
    }

    /// Estimates every point. After an interrupt, the report says what is missing.
    pub fn run(&self, monitor: &dyn Monitor) -> Result<Report> {
        let rows = run(&self.distinct, monitor)?;
        let estimate = |&source: &usize| rows[source].as_ref().map(|row| row.measurement.clone());
        let mut estimates = self.sources.iter().map(estimate);
        let evidence = self.layouts.iter().map(|layout| Evidence::new(layout, &mut estimates));
        Ok(Report { evidence: evidence.collect::<Result<_>>()? })
    }
}

/// All that the plan lets differ between points, but for the budget's name. Two budgets that
/// send the same molecules in the same slot give the same estimate, seed for seed.
fn identity(Point { label, link, options, .. }: &Point) -> impl Hash + Eq + use<> {
    let sent = (link.molecules_sent(), link.slot_used().to_bits(), link.refresh());
    (label.clone(), sent, link.noise_variance().to_bits(), options.precision.to_bits())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shared_estimate_is_the_one_that_the_point_itself_gives() {
        let mut flags = Settings::default();
        for (name, value) in [("words", "200"), ("memory", "4"), ("threshold", "9")] {
            flags.set(name, value).unwrap();
        }
        flags.set("molecules", "20,30").unwrap();
        let paper = Paper::new(&flags).unwrap();
        assert!(paper.distinct.len() < paper.sources.len());
        let report = paper.run(&()).unwrap();
        for row in report.rows().filter(|row| row.point.label.starts_with("SOCC")) {
            let own = row.point.options.estimator().estimate(&row.point.link).unwrap();
            assert_eq!(own.bit_errors(), row.measurement.bit_errors, "{}", row.point);
        }
    }
}
