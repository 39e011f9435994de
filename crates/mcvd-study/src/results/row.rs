//! One point with its estimate.

use crate::input::{Axis, Point, particles_warning, physics_cells};
use crate::measurement::Measurement;
use crate::output::{Cell, Record};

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
        let code = self.point.link.code();
        let size = [
            ("length", Cell::size(code.length())),
            ("message_bits", Cell::size(code.message_bits())),
        ];
        Record([&self.leading_fields(), own_fields, &size].concat())
    }

    fn leading_fields(&self) -> Vec<(&'static str, Cell)> {
        let Self { point, measurement } = self;
        let (link, options) = (&point.link, &point.options);
        let channel = link.channel();
        let number = |value: Option<f64>| value.map_or(Cell::Empty, Cell::Number);
        let count = |value: Option<u64>| value.map_or(Cell::Empty, Cell::Count);
        let timing = |value: f64| number(point.states(Axis::Slot).then_some(value));
        let geometry = |value: f64| number(point.states(Axis::Distance).then_some(value));
        let threshold = measurement.threshold.as_ref().map_or(Cell::Empty, |text| {
            text.parse().map_or_else(|_| Cell::text(text), Cell::Number)
        });
        let [drift, half_life, transmitter_radius] = physics_cells(channel);
        let decoder = point.own_receiver.is_none().then(|| link.decoder());
        let warning = joined(measurement.warning.clone().into_iter().chain(self.taps_warning()));
        vec![
            ("code", Cell::text(link.code())),
            ("label", Cell::text(&point.label)),
            ("molecules", Cell::Count(link.molecules())),
            ("noise_variance", Cell::Number(link.noise_variance())),
            ("slot", timing(channel.slot())),
            ("distance", geometry(channel.distance())),
            ("ber", number(measurement.ber.value)),
            ("ber_low", Cell::Number(measurement.ber.low)),
            ("ber_high", Cell::Number(measurement.ber.high)),
            ("wer", number(measurement.wer.value)),
            ("wer_low", Cell::Number(measurement.wer.low)),
            ("wer_high", Cell::Number(measurement.wer.high)),
            ("method", Cell::text(&measurement.method)),
            ("words", count(measurement.words)),
            ("bit_errors", count(measurement.bit_errors)),
            ("word_errors", count(measurement.word_errors)),
            ("stop", Cell::text(&measurement.stop)),
            ("seconds", Cell::Number(measurement.seconds)),
            ("threshold", threshold),
            ("molecules_sent", Cell::Count(link.molecules_sent())),
            ("slot_used", timing(link.slot_used())),
            ("memory", Cell::size(link.channel_used().memory())),
            ("diffusion", geometry(channel.diffusion())),
            ("radius", geometry(channel.radius())),
            drift,
            half_life,
            transmitter_radius,
            ("particles", count(channel.particles())),
            ("taps", point.taps_file.as_ref().map_or(Cell::Empty, |file| Cell::text(&file.name))),
            ("counts", Cell::text(link.counts())),
            ("refresh", Cell::Switch(link.refresh())),
            ("budget", Cell::text(link.budget())),
            ("receiver", Cell::text(point.receiver_name())),
            ("decoder", decoder.map_or(Cell::Empty, Cell::text)),
            ("assume_distance", number(link.assume_distance())),
            ("precision", Cell::Number(options.precision)),
            ("max_seconds", number(options.max_seconds)),
            ("seed", Cell::Count(options.seed)),
            ("threads", options.threads.map_or(Cell::Empty, Cell::size)),
            ("warning", warning.map_or(Cell::Empty, Cell::Text)),
            ("version", Cell::text(&measurement.version)),
        ]
    }
}

fn joined(warnings: impl Iterator<Item = String>) -> Option<String> {
    warnings.reduce(|all, next| all + "; " + &next)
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
