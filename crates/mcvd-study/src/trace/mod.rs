//! From a testbed's recording and a pilot to the bits that were sent.

// Each module uses only those above it.
mod bits;
mod clock;
mod order;
mod truth;

mod interval;
mod stamps;

mod series;

mod quantities;
mod timing;

mod choice;
mod layout;

mod outcome;

use std::fmt::Display;
use std::path::Path;

use mcvd::{Code, Monitor, Tracer};

pub use self::bits::SentBits;
use self::choice::Timed;
use self::clock::{Clock, TimeUnit, Times};
use self::layout::{Samples, Wanted};
pub use self::outcome::{TapsOutput, Traced};
use self::truth::Truth;
use crate::error::{Error, Result};
use crate::input::{Quantity, parse_count, read_code};

const NAMES: &str =
    "slot, slots, time_unit, sample_interval, sheet, column, time_column, code, preamble";

/// A sensor's signal over time.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Recording {
    /// A table, as `PATH` or `PATH#PART`.
    File(String),
    /// Samples in memory. NaN marks a missing one.
    Samples {
        /// When each was taken. Without times they are `sample_interval` apart.
        times: Option<Vec<f64>>,
        /// In any unit.
        values: Vec<f64>,
    },
}

/// The settings of `mcvd trace`. It needs `slot` and `slots`.
#[derive(Clone, Debug, Default)]
pub struct Tracing {
    slot: Option<f64>,
    slots: Option<usize>,
    time_unit: Option<TimeUnit>,
    sample_interval: Option<f64>,
    sheet: Option<String>,
    column: Option<String>,
    time_column: Option<String>,
    code: Option<Code>,
    preamble: Option<usize>,
}

impl Tracing {
    /// Sets `slot`, `slots`, `time_unit`, `sample_interval`, `sheet`, `column`, `time_column`,
    /// `code` or `preamble` to a value as a user would type it.
    pub fn set(&mut self, name: &str, value: impl Display) -> Result<()> {
        let text = value.to_string();
        let refuse = |why: String| Error::Input(format!("--{}: {why}", name.replace('_', "-")));
        let time = || match Quantity::Time.parse(&text).map_err(refuse)? {
            0.0 => Err(refuse("it must be above 0".to_owned())),
            seconds => Ok(Some(seconds)),
        };
        let count = || {
            let count = parse_count(&text).map_err(refuse)?;
            Ok::<_, Error>(Some(usize::try_from(count).unwrap_or(usize::MAX)))
        };
        match name.replace('-', "_").as_str() {
            "slot" => self.slot = time()?,
            "slots" => self.slots = count()?,
            "time_unit" => self.time_unit = Some(text.parse().map_err(refuse)?),
            "sample_interval" => self.sample_interval = time()?,
            "sheet" => self.sheet = Some(text),
            "column" => self.column = Some(text),
            "time_column" => self.time_column = Some(text),
            "code" => self.code = Some(read_code(&text, Path::new(""))?),
            "preamble" => self.preamble = count()?,
            _ => {
                return Err(Error::Input(format!("{name:?} is not a setting; use one of {NAMES}")));
            }
        }
        Ok(())
    }

    /// Sets `code` to one that is already made.
    pub fn set_code(&mut self, code: Code) {
        self.code = Some(code);
    }

    /// Decodes the recording. `truth` holds the sent bits or, with a code, the messages; it only
    /// counts errors. Progress is reported as point 0, and an interrupt gives an error.
    pub fn run(
        &self,
        recording: Recording,
        pilot: SentBits,
        truth: Option<SentBits>,
        monitor: &dyn Monitor,
    ) -> Result<Traced> {
        let lacking = |what: &str| Error::Input(format!("a trace needs {what}"));
        let slot = self.slot.ok_or_else(|| lacking("--slot, the nominal length of a slot"))?;
        let slots = self.slots.ok_or_else(|| lacking("--slots, the number of bits sent"))?;
        let pilot = pilot.read("pilot")?;
        let truth = truth.map(|bits| bits.read("truth")).transpose()?;
        let file = match &recording {
            Recording::File(name) => name.clone(),
            Recording::Samples { .. } => "the recording".to_owned(),
        };
        let Samples { values, missing, clocks } = self.samples(recording)?;
        let timed = |Clock { label, times, notes }| {
            let skipped = times.skipped();
            let guess = match &times {
                Times::Stated(times, None) if self.time_unit.is_none() => {
                    Some(TimeUnit::likeliest(times, slot, slots))
                }
                _ => None,
            };
            let unguessed = guess.map(|unit| 1.0 / unit.seconds(1.0)).filter(|&it| it > 1.0);
            let (seconds, assumption) = self.in_seconds(times, slot, slots);
            Timed { label, seconds, assumption, notes, skipped, unguessed }
        };
        let clocks = clocks.into_iter().map(timed).collect();

        let mut tracer = Tracer::new(slot, slots);
        if let Some(code) = &self.code {
            tracer = tracer.code(code.clone());
        }
        if let Some(preamble) = self.preamble {
            tracer = tracer.preamble(preamble);
        }
        let run = |clock: &Timed| {
            let trace = tracer.trace(&clock.seconds, &values, &pilot, monitor);
            trace.map_err(|why| match &clock.assumption {
                Some(assumption) => Error::Input(format!("{why}\nnote: {assumption}")),
                None => why.into(),
            })
        };
        let (clock, trace) = choice::best(&file, clocks, (&values, slot), run)?;
        // Another clock may have been cut off before it could win.
        if monitor.interrupted() {
            return Err(Error::Input("the trace was interrupted".to_owned()));
        }
        let Timed { seconds: times, assumption, skipped, .. } = clock;
        let truth = truth.map(|bits| Truth::new(bits, &trace, self.code.as_ref())).transpose()?;
        let samples =
            times.into_iter().zip(values).filter(|(time, value)| !(time + value).is_nan());
        Ok(Traced {
            trace,
            samples: samples.collect(),
            slot,
            pilot: pilot.len(),
            code: self.code.clone(),
            truth,
            assumption,
            missing: missing.saturating_add(skipped),
        })
    }

    fn samples(&self, recording: Recording) -> Result<Samples> {
        let (column, time_column) = (self.column.as_deref(), self.time_column.as_deref());
        let wanted = Wanted { column, time_column, has_interval: self.sample_interval.is_some() };
        match (recording, &self.sheet) {
            (Recording::File(name), None) => layout::read(&name, &wanted),
            (Recording::File(name), Some(sheet)) => {
                layout::read(&format!("{name}#{sheet}"), &wanted)
            }
            (Recording::Samples { times, values }, None) if column.or(time_column).is_none() => {
                let counted = || Times::Counted((0..values.len()).map(|at| at as f64).collect());
                let times = times.map_or_else(counted, |times| Times::Stated(times, None));
                let missing = values.iter().filter(|value| value.is_nan()).count();
                let clocks = vec![Clock { label: String::new(), times, notes: Vec::new() }];
                Ok(Samples { values, missing, clocks })
            }
            _ => Err(Error::Input(
                "sheet, column and time_column choose from a file; leave them out".to_owned(),
            )),
        }
    }

    /// The times, and what had to be assumed or set aside to get them.
    fn in_seconds(&self, times: Times, slot: f64, slots: usize) -> (Vec<f64>, Option<String>) {
        let (mut times, stated) = match (times, self.sample_interval) {
            (Times::Counted(counts), Some(interval)) => {
                return (counts.iter().map(|count| count * interval).collect(), None);
            }
            (Times::Counted(counts), None) => {
                let unit = self.time_unit.unwrap_or(TimeUnit::SECONDS);
                let assumption = format!(
                    "the samples were taken to be 1 {} apart; if not, give --sample-interval",
                    unit.name
                );
                return (
                    counts.iter().map(|&count| unit.seconds(count)).collect(),
                    Some(assumption),
                );
            }
            (Times::Stated(times, unit), _) => (times, self.time_unit.or(unit)),
            (Times::Seconds(times), _) => (times, Some(TimeUnit::SECONDS)),
        };
        let unit = stated.unwrap_or_else(|| TimeUnit::likeliest(&times, slot, slots));
        times.iter_mut().for_each(|time| *time = unit.seconds(*time));
        let assumption = if stated.is_none() && unit != TimeUnit::SECONDS {
            Some(format!("the times were taken to be in {}; if not, give --time-unit", unit.name))
        } else {
            self.sample_interval
                .map(|_| "the recording has times, so --sample-interval was not used".into())
        };
        (times, assumption)
    }
}
