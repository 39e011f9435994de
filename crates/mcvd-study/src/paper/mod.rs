//! The study of arXiv 2502.19943, its claims, and the report on them.

mod claims;
mod codes;
mod construction;
mod evidence;
mod findings;
mod gist;
mod isi_figure;
mod page;
mod plan;
mod ranking;
mod verdict;

use evidence::{Evidence, is_code, part_of_each_point, parts_to_estimate};
use plan::{ConventionPlan, Detection, Experiment};

use crate::error::Result;
use crate::input::{Axis, DEFAULT_TARGET_BER, Point, Settings};
use crate::output::Cell;
use crate::report::{Draft, Outline, Report, Reportable, Section};
use crate::results::Results;

/// Every verdict, rival by rival.
const RIVALS: &str = "rivals.csv";

/// The paper's study, checked and ready to run.
pub struct Paper {
    /// The one of the figures comes first.
    layouts: Vec<ConventionPlan>,
    outline: Outline,
}

impl Paper {
    /// The study, with `flags` laid over its settings.
    pub fn new(flags: &Settings) -> Result<Self> {
        let layouts = plan::layouts(flags)?;
        let (mut points, mut sections) = (Vec::new(), Vec::new());
        for (index, layout) in layouts.iter().enumerate() {
            for (part, own) in parts_to_estimate(layout) {
                if index == 0 && part != Experiment::Printed {
                    sections.push(Section {
                        x: None,
                        name: part.name(),
                        subject: (part == Experiment::Receivers)
                            .then_some("C(4,5) under each receiver (not in the paper)"),
                        points: points.len()..points.len() + own.len(),
                    });
                }
                let start = points.len();
                points.extend_from_slice(own);
                if layout.convention.detection == Detection::OneThreshold {
                    share_threshold(&mut points, start);
                }
            }
        }
        let (other_figures, target_bers) = (vec![Experiment::Isi.name()], vec![DEFAULT_TARGET_BER]);
        let other_files = vec![RIVALS];
        let outline = Outline {
            points,
            inputs: Vec::new(),
            sections,
            other_figures,
            other_files,
            target_bers,
            y_range: None,
        };
        Ok(Self { layouts, outline })
    }
}

/// Has each point from `start` on wait for the threshold of C(4,5) at the same settings.
fn share_threshold(points: &mut [Point], start: usize) {
    let (tuned, waiting): (Vec<_>, Vec<_>) =
        (start..points.len()).partition(|&place| is_code(&points[place], codes::C45));
    for place in waiting {
        let values = |place: usize| Axis::MAIN.map(|axis| points[place].value(axis));
        let twin = tuned.iter().copied().find(|&twin| values(twin) == values(place));
        points[place].threshold_of = twin;
    }
}

impl Reportable for Paper {
    fn outline(&self) -> &Outline {
        &self.outline
    }

    fn report(&self, results: &Results, _: &dyn mcvd::Monitor) -> Result<Report> {
        let mut draft = Draft::new(&self.outline, results);
        let mut outcomes = draft.outcomes.iter().copied();
        let evidence = self.layouts.iter().map(|layout| Evidence::new(layout, &mut outcomes));
        let evidence: Vec<_> = evidence.collect::<Result<_>>()?;
        draft.exhibits.insert(0, isi_figure::exhibit(&evidence[0]));
        // These rows would otherwise pass for those of the figures' convention.
        let parts = self.layouts.iter().flat_map(|layout| {
            let suffix = layout.convention.detection.name().map(|name| format!("-{name}"));
            let suffix = suffix.unwrap_or_default();
            part_of_each_point(layout).map(move |part| format!("{}{suffix}", part.name()))
        });
        for (fields, part) in draft.extra_fields.iter_mut().zip(parts) {
            fields.push(("part", Cell::Text(part)));
        }
        draft.tables.push((RIVALS, gist::rivals(&evidence)));
        let template = include_str!("report.html");
        draft.finish(template, page::context(&evidence)?, gist::verdicts(&evidence))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::results::Run;

    #[test]
    fn a_shared_estimate_is_the_one_that_the_point_itself_gives() {
        let mut flags = Settings::default();
        for (name, value) in [("words", "200"), ("memory", "4"), ("threshold", "9")] {
            flags.set(name, value).unwrap();
        }
        flags.set("molecules", "20,30").unwrap();
        flags.set("noise_variance", "800,900").unwrap();
        let paper = Paper::new(&flags).unwrap();
        let run = Run::new(paper.outline.points(), None).unwrap();
        assert!(run.pending() < paper.outline.points().len());
        let results = run.finish(&()).unwrap();
        for row in results.rows().filter(|row| row.point.label.starts_with("SOCC")) {
            let own = row.point.options.estimator().estimate(&row.point.link).unwrap();
            assert_eq!(own.bit_errors(), row.measurement.bit_errors, "{}", row.point);
        }
    }
}
