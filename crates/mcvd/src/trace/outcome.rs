//! What a recording turned out to hold.

use super::confidence::error_probabilities;
use super::drift::{BASELINE, GAIN, State, TIME};
use super::fit::{Fit, LEAD};
use super::linear::mean;
use super::testbed::Testbed;
use super::warnings::warnings;

/// One slot of a [`Trace`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct TracedSlot {
    /// When its pulse reaches a fifth of its peak, in seconds on the recording's clock.
    pub start: f64,
    /// When the next slot's does.
    pub end: f64,
    /// The size of a pulse, over its mean in the recording.
    pub gain: f64,
    /// The signal with no release, in the recording's unit.
    pub baseline: f64,
    /// Whether the recording has samples of its pulse. If not, its bit is a guess.
    pub recorded: bool,
}

/// The bits that a [`Tracer`](super::Tracer) found in a recording, and what it learned on the way.
#[derive(Clone, Debug)]
pub struct Trace {
    bits: Vec<u8>,
    slots: Vec<TracedSlot>,
    fitted: Vec<(f64, f64)>,
    pilot_errors: Vec<usize>,
    testbed: Testbed,
    pub(super) messages: Option<Vec<u8>>,
    pub(super) preamble: Option<usize>,
    pub(super) warnings: Vec<String>,
}

impl Trace {
    pub(super) fn new(fit: &Fit, pilot: usize, pilot_errors: Vec<usize>, is_coded: bool) -> Self {
        let (readings, path) = (fit.readings, &fit.path[LEAD..]);
        let placed = fit.place();
        let departures = fit.weigh(&placed).0;
        let probabilities = error_probabilities(fit, &departures);
        let warnings = warnings(fit, &departures, pilot, &pilot_errors, &probabilities, is_coded);
        // They are large, and the testbed's fit needs the room.
        drop(departures);
        let usual_gain = mean(path.iter().map(|state| state[GAIN]));
        let rise = fit.response.rise();
        let signal = |value: f64| readings.offset + readings.unit * value;
        let slot = |(ends, probability): (&[State], &Option<f64>)| TracedSlot {
            start: readings.seconds(ends[0][TIME] + rise),
            end: readings.seconds(ends[1][TIME] + rise),
            gain: ends[0][GAIN] / usual_gain,
            baseline: signal(ends[0][BASELINE]),
            recorded: probability.is_some(),
        };
        Self {
            bits: fit.bits[LEAD..].to_vec(),
            slots: path.windows(2).zip(&probabilities).map(slot).collect(),
            fitted: placed
                .into_iter()
                .map(|it| (readings.seconds(it.reading.time), signal(it.fitted)))
                .collect(),
            pilot_errors,
            testbed: Testbed::of(fit),
            messages: None,
            preamble: None,
            warnings,
        }
    }

    /// The sent bits, which open with the pilot as it was given.
    pub fn bits(&self) -> &[u8] {
        &self.bits
    }

    /// With a code, the bits of all messages.
    pub fn messages(&self) -> Option<&[u8]> {
        self.messages.as_deref()
    }

    /// With a code, the slots before its first word.
    pub fn preamble(&self) -> Option<usize> {
        self.preamble
    }

    /// The timing, gain and baseline of each slot.
    pub fn slots(&self) -> &[TracedSlot] {
        &self.slots
    }

    /// The true length of a slot in seconds, on average.
    pub fn slot(&self) -> f64 {
        mean(self.slots.iter().map(|slot| slot.end - slot.start))
    }

    /// The signal that the bits explain, as times and values, a few to a slot.
    pub fn fitted(&self) -> &[(f64, f64)] {
        &self.fitted
    }

    /// The slots of the pilot, from 0, that read otherwise when the detector is not told them.
    pub fn pilot_errors(&self) -> &[usize] {
        &self.pilot_errors
    }

    /// The response and the noise, as a link.
    pub fn testbed(&self) -> &Testbed {
        &self.testbed
    }

    /// Reasons to doubt some of the bits.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}
