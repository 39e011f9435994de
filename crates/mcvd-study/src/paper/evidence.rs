//! What was measured under one convention.

use std::iter::repeat_n;

use super::plan::{Convention, ConventionPlan, Experiment};
use crate::error::Result;
use crate::input::Point;
use crate::report::PlannedRow;

/// Which earlier bits count towards the expected ISI.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Isi {
    /// All of a steady stream, as in the paper's simulation.
    Stream,
    /// Those of the bit's own word, as in the paper's formula.
    Word,
}

impl Isi {
    pub(super) const BOTH: [Self; 2] = [Self::Stream, Self::Word];

    /// The field of `mcvd isi`.
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Stream => "isi_stream",
            Self::Word => "isi_word",
        }
    }
}

/// Expected ISI on a code's last bit, as a share of the molecules asked for.
pub(super) struct LastBitIsi {
    pub(super) point: Point,
    pub(super) word: f64,
    pub(super) stream: f64,
}

impl LastBitIsi {
    fn of(point: &Point) -> Result<Self> {
        let link = &point.link;
        let taps = link.channel().clone().with_slot(link.slot_used()).taps()?;
        let last = &link.code().expected_isi(&taps)[link.code().length() - 1];
        let scale = link.molecules_sent() as f64 / link.molecules() as f64;
        Ok(Self { point: point.clone(), word: scale * last.word, stream: scale * last.stream })
    }

    pub(super) fn by(&self, isi: Isi) -> f64 {
        match isi {
            Isi::Stream => self.stream,
            Isi::Word => self.word,
        }
    }
}

pub(super) struct Evidence<'a> {
    pub(super) convention: Convention,
    pub(super) isi: Vec<LastBitIsi>,
    outcomes: Vec<(Experiment, PlannedRow<'a>)>,
}

/// The points of a layout that need an estimator. Expected ISI has a closed form.
pub(super) fn parts_to_estimate(
    layout: &ConventionPlan,
) -> impl Iterator<Item = (Experiment, &[Point])> {
    let parts = layout.parts.iter().filter(|&(&part, _)| part != Experiment::Isi);
    parts.map(|(&part, points)| (part, &points[..]))
}

/// The part of each of those points.
pub(super) fn part_of_each_point(layout: &ConventionPlan) -> impl Iterator<Item = Experiment> {
    parts_to_estimate(layout).flat_map(|(part, points)| repeat_n(part, points.len()))
}

impl<'a> Evidence<'a> {
    /// Takes one of `outcomes` for each point of the layout's [`parts_to_estimate`].
    pub(super) fn new(
        layout: &ConventionPlan,
        outcomes: &mut impl Iterator<Item = PlannedRow<'a>>,
    ) -> Result<Self> {
        let outcomes = part_of_each_point(layout).zip(outcomes);
        let isi = layout.parts[&Experiment::Isi].iter().map(LastBitIsi::of);
        Ok(Self {
            convention: layout.convention,
            isi: isi.collect::<Result<_>>()?,
            outcomes: outcomes.collect(),
        })
    }

    pub(super) fn isi_of(&self, spec: &str) -> &LastBitIsi {
        let found = self.isi.iter().find(|isi| is_code(&isi.point, spec));
        found.expect("the claims name only codes of the plan")
    }

    pub(super) fn label(&self, spec: &str) -> &str {
        &self.isi_of(spec).point.label
    }

    /// What the receiver meets: refresh clears the earlier words.
    pub(super) fn isi_met(&self) -> Isi {
        if self.convention.refresh { Isi::Word } else { Isi::Stream }
    }

    /// One code's points in one part, in the order of the sweep.
    pub(super) fn curve(
        &self,
        part: Experiment,
        spec: &str,
    ) -> impl Iterator<Item = PlannedRow<'a>> {
        let outcomes = self.outcomes.iter().filter(move |&&(found, _)| found == part);
        outcomes.map(|&(_, outcome)| outcome).filter(|outcome| is_code(outcome.point, spec))
    }
}

pub(super) fn is_code(point: &Point, spec: &str) -> bool {
    point.link.code().to_string() == spec
}
