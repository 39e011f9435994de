//! What was measured under one convention.

use std::collections::BTreeMap;

use super::plan::{Convention, Layout, Part};
use crate::error::Result;
use crate::input::Point;
use crate::measurement::{Measurement, Rate};
use crate::results::Row;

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

    /// What the receiver meets: refresh clears the earlier words.
    pub(super) fn met(&self) -> f64 {
        if self.point.link.refresh() { self.word } else { self.stream }
    }
}

/// A planned point. It has no row if an interrupt came first.
pub(super) struct Outcome {
    pub(super) part: Part,
    pub(super) point: Point,
    pub(super) row: Option<Row>,
}

impl Outcome {
    /// The rate, if a verdict may rest on it: one that came with a warning may not.
    pub(super) fn trusted_ber(&self) -> Option<Rate> {
        self.row.as_ref()?.measurement.trusted_ber()
    }

    /// Whether half the interval is at most `precision` of the rate.
    pub(super) fn is_within(&self, precision: f64) -> bool {
        self.trusted_ber().is_some_and(|Rate { value, low, high }| {
            value.is_some_and(|value| (high - low) / 2.0 <= precision * value)
        })
    }
}

pub(super) struct Evidence {
    pub(super) convention: Convention,
    pub(super) isi: Vec<LastBitIsi>,
    pub(super) outcomes: Vec<Outcome>,
}

/// The points of a layout that need an estimator. Expected ISI has a closed form.
pub(super) fn points_to_estimate(
    parts: &BTreeMap<Part, Vec<Point>>,
) -> impl Iterator<Item = (Part, &Point)> {
    let parts = parts.iter().filter(|&(&part, _)| part != Part::Isi);
    parts.flat_map(|(&part, points)| points.iter().map(move |point| (part, point)))
}

impl Evidence {
    /// Takes one of `estimates` for each of the layout's [`points_to_estimate`].
    pub(super) fn new(
        layout: &Layout,
        estimates: &mut impl Iterator<Item = Option<Measurement>>,
    ) -> Result<Self> {
        let outcomes = points_to_estimate(&layout.parts).map(|(part, point)| Outcome {
            part,
            point: point.clone(),
            row: estimates
                .next()
                .flatten()
                .map(|measurement| Row { point: point.clone(), measurement }),
        });
        let isi = layout.parts[&Part::Isi].iter().map(LastBitIsi::of);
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

    /// One code's points in one part, in the order of the sweep.
    pub(super) fn curve(&self, part: Part, spec: &str) -> impl Iterator<Item = &Outcome> {
        let outcomes = self.outcomes.iter();
        outcomes.filter(move |outcome| outcome.part == part && is_code(&outcome.point, spec))
    }

    pub(super) fn rows(&self, part: Part) -> Vec<Row> {
        let outcomes = self.outcomes.iter().filter(|outcome| outcome.part == part);
        outcomes.filter_map(|outcome| outcome.row.clone()).collect()
    }
}

fn is_code(point: &Point, spec: &str) -> bool {
    point.link.code().to_string() == spec
}
