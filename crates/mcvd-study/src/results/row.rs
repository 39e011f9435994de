//! One point with its estimate.

use super::fields::Field;
use crate::input::{Point, particles_warning};
use crate::measurement::Measurement;
use crate::output::{Cell, Record};
use crate::remarks::joined;

/// One point with its estimate.
#[derive(Clone)]
pub struct Row {
    pub(crate) point: Point,
    pub(crate) measurement: Measurement,
}

impl Row {
    /// The estimator's warning, after the point that it is about, and that the taps are simulated.
    pub fn warnings(&self) -> impl Iterator<Item = String> + use<> {
        let own = self.measurement.warning.as_ref();
        let own = own.map(|warning| format!("{}: {warning}", self.point));
        own.into_iter().chain(self.taps_warning())
    }

    /// All of [`Self::warnings`] in one text.
    pub fn warning(&self) -> Option<String> {
        joined(self.warnings())
    }

    /// It casts no doubt on the estimate for those taps, so the point is still ranked.
    pub(crate) fn taps_warning(&self) -> Option<String> {
        particles_warning(self.point.link.channel())
    }

    /// Every result and every setting: enough to run the point again.
    pub(crate) fn record(&self) -> Record {
        self.record_with(&[])
    }

    /// The same with a command's own fields. Scripts count columns, so new ones follow even those.
    pub(crate) fn record_with(&self, own_fields: &[(&'static str, Cell)]) -> Record {
        let (first, later) = Field::all();
        let cell = |field: &Field| (field.name, field.cell(self));
        let leading = first.iter().map(cell).chain(own_fields.iter().cloned());
        Record(leading.chain(later.iter().map(cell)).collect())
    }

    /// The warnings without the point, which the other fields name. Those on the code's file were
    /// told as it was read, and are kept here for whoever sees only the saved row.
    pub(super) fn warning_field(&self) -> Option<String> {
        let on_code = self.point.code_warning.as_deref().map(str::to_owned);
        joined(
            [self.measurement.warning.clone(), self.taps_warning(), on_code].into_iter().flatten(),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::input::{Settings, Study};

    #[test]
    fn a_doubt_does_not_hide_that_the_taps_are_simulated() {
        let mut settings = Settings::default();
        for (name, value) in
            [("transmitter_radius", 5), ("particles", 500), ("words", 9), ("memory", 2)]
        {
            settings.set(name, value).unwrap();
        }
        let point = Study::new(&["uncoded".to_owned()], settings).points().unwrap().remove(0);
        let estimate = point.options.estimator().estimate(&point.link).unwrap();
        let measurement = Measurement { warning: Some("a doubt".to_owned()), ..(&estimate).into() };
        let row = Row { point, measurement };
        let (_, field) = row.record().0.into_iter().find(|(name, _)| *name == "warning").unwrap();
        for text in [field.for_reading(), row.warning().unwrap()] {
            assert!(text.contains("a doubt") && text.contains("500 particles"), "{text}");
        }
    }
}
