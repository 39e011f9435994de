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
    /// The estimator's warning, after the point that it is about, or else that the taps are simulated.
    pub fn warning(&self) -> Option<String> {
        let own = self.measurement.warning.as_ref();
        let own = own.map(|warning| format!("{}: {warning}", self.point));
        own.or_else(|| particles_warning(self.point.link.channel()))
    }

    /// Every result and every setting: enough to run the point again.
    pub(crate) fn record(&self) -> Record {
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
        Record(vec![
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
            ("memory", Cell::size(channel.memory())),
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
            ("warning", measurement.warning.as_ref().map_or(Cell::Empty, Cell::text)),
            ("version", Cell::text(mcvd::VERSION)),
        ])
    }
}
