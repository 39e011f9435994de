//! The study of arXiv 2502.19943, its claims, and the report on them.

mod claims;
mod construction;
mod evidence;
mod gist;
mod isi_figure;
mod page;
mod plan;
mod ranking;
mod verdict;

use evidence::{Evidence, part_of_each_point, parts_to_estimate};
use plan::{Layout, Part};

use crate::error::Result;
use crate::input::{DEFAULT_TARGET_BER, Settings};
use crate::output::Cell;
use crate::report::{Draft, Outline, Report, Reportable, Section};
use crate::results::Results;

/// The paper's study, checked and ready to run.
pub struct Paper {
    /// The one of the figures comes first.
    layouts: Vec<Layout>,
    outline: Outline,
}

impl Paper {
    /// The study, with `flags` laid over its settings.
    pub fn new(flags: &Settings) -> Result<Self> {
        let layouts = plan::layouts(flags)?;
        let (mut points, mut sections) = (Vec::new(), Vec::new());
        for (index, layout) in layouts.iter().enumerate() {
            for (part, own) in parts_to_estimate(layout) {
                if index == 0 && part != Part::Printed {
                    sections.push(Section {
                        name: part.name(),
                        subject: (part == Part::Receivers)
                            .then_some("C(4,5) under each receiver (not in the paper)"),
                        points: points.len()..points.len() + own.len(),
                    });
                }
                points.extend_from_slice(own);
            }
        }
        let (other_figures, target_bers) = (vec![Part::Isi.name()], vec![DEFAULT_TARGET_BER]);
        Ok(Self { layouts, outline: Outline { points, sections, other_figures, target_bers } })
    }
}

impl Reportable for Paper {
    fn outline(&self) -> &Outline {
        &self.outline
    }

    fn report(&self, results: &Results) -> Result<Report> {
        let mut draft = Draft::new(&self.outline, results);
        let mut outcomes = draft.outcomes.iter().copied();
        let evidence = self.layouts.iter().map(|layout| Evidence::new(layout, &mut outcomes));
        let evidence: Vec<_> = evidence.collect::<Result<_>>()?;
        draft.exhibits.insert(0, isi_figure::exhibit(&evidence[0]));
        let parts = self.layouts.iter().flat_map(part_of_each_point);
        for (fields, part) in draft.extra_fields.iter_mut().zip(parts) {
            fields.push(("part", Cell::text(part.name())));
        }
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
