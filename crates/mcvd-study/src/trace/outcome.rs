//! A trace as bits, rows, notes, a figure, and a file of taps.

use std::io::{self, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};

use mcvd::{Code, Trace};

use super::truth::{Truth, errors};
use crate::error::{Error, Result};
use crate::figure::{Decision, Figure, SignalChart};
use crate::input::{TRACE_FORMAT, TRACE_FORMAT_NAME};
use crate::output::number::significant;
use crate::output::{
    Cell, Format, Record, Table, check_writable_as_csv, failed_to_write, write_files,
};

/// The most slots in one close view of the figure, and the most such views.
const STRETCH: usize = 72;
const STRETCHES: usize = 4;
/// From this many seconds on, a clock is too long for an axis.
const LONG_CLOCK: f64 = 1e5;

/// What [`Tracing::run`](super::Tracing::run) found.
#[derive(Clone, Debug)]
pub struct Traced {
    pub(super) trace: Trace,
    pub(super) samples: Vec<(f64, f64)>,
    /// The nominal one.
    pub(super) slot: f64,
    pub(super) pilot: usize,
    pub(super) code: Option<Code>,
    pub(super) truth: Option<Truth>,
    pub(super) assumption: Option<String>,
    /// Samples that were empty cells or rows.
    pub(super) missing: usize,
}

impl Traced {
    /// The bits, the messages, the warnings and all that was learned.
    pub fn trace(&self) -> &Trace {
        &self.trace
    }

    /// [`Format::Table`] is the bits on one line or, with a code, the messages, one a line. The
    /// others are [`Self::rows`].
    pub fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        match (format, self.messages()) {
            (Format::Csv | Format::Json, _) => self.rows().write(format, out),
            (_, Some(mut all)) => all.try_for_each(|it| writeln!(out, "{}", spelt(it))),
            (_, None) => writeln!(out, "{}", spelt(self.trace.bits())),
        }
    }

    fn messages(&self) -> Option<std::slice::Chunks<'_, u8>> {
        Some(self.trace.messages()?.chunks(self.code.as_ref()?.message_bits()))
    }

    /// One row a slot.
    pub fn rows(&self) -> Table {
        let row = |(index, (slot, &bit)): (usize, (&mcvd::TracedSlot, &u8))| {
            let mut cells = vec![
                ("index", Cell::size(index + 1)),
                ("bit", Cell::Count(bit.into())),
                ("pilot", Cell::Switch(index < self.pilot)),
                ("start", Cell::Number(slot.start)),
                ("gain", Cell::Number(slot.gain)),
                ("baseline", Cell::Number(slot.baseline)),
                ("recorded", Cell::Switch(slot.recorded)),
            ];
            if let Some((code, mut messages)) = self.code.as_ref().zip(self.messages()) {
                let place = index.checked_sub(self.trace.preamble().unwrap_or(0));
                let word = place.map(|place| place / code.length());
                let message = word.and_then(|word| messages.nth(word)).map(spelt);
                cells.push(("word", word.map_or(Cell::Empty, |word| Cell::size(word + 1))));
                cells.push(("message", message.map_or(Cell::Empty, Cell::Text)));
            }
            cells.extend(self.truth.iter().map(|it| ("truth", Cell::Count(it.bits[index].into()))));
            Record(cells)
        };
        self.trace.slots().iter().zip(self.trace.bits()).enumerate().map(row).collect()
    }

    /// One row of findings.
    pub fn summary(&self) -> Table {
        let (trace, testbed) = (&self.trace, self.trace.testbed());
        let size = |count: Option<usize>| count.map_or(Cell::Empty, Cell::size);
        let (bits, messages) = (self.bit_errors(), self.message_errors());
        let warning = (!trace.warnings().is_empty()).then(|| trace.warnings().join("; "));
        let record = Record(vec![
            ("slots", Cell::size(trace.bits().len())),
            ("pilot_bits", Cell::size(self.pilot)),
            ("start", Cell::Number(trace.slots()[0].start)),
            ("slot", Cell::Number(self.slot)),
            ("true_slot", Cell::Number(trace.slot())),
            ("pilot_errors", Cell::size(trace.pilot_errors().len())),
            ("bit_errors", size(bits.map(|it| it.0))),
            ("bits_compared", size(bits.map(|it| it.1))),
            ("message_bit_errors", size(messages.map(|it| it.0))),
            ("message_bits_compared", size(messages.map(|it| it.1))),
            ("molecules", Cell::Count(testbed.molecules())),
            ("noise_variance", Cell::Number(testbed.noise_variance())),
            ("scale", Cell::Number(testbed.scale())),
            ("warning", warning.map_or(Cell::Empty, Cell::Text)),
            ("version", Cell::text(mcvd::VERSION)),
        ]);
        [record].into_iter().collect()
    }

    /// One row a tap, with the molecules and the noise variance that go with them.
    pub fn taps(&self) -> Table {
        let testbed = self.trace.testbed();
        let row = |(index, &tap): (usize, &f64)| {
            Record(vec![
                ("index", Cell::size(index + 1)),
                ("tap", Cell::Number(tap)),
                ("molecules", Cell::Count(testbed.molecules())),
                ("noise_variance", Cell::Number(testbed.noise_variance())),
                ("scale", Cell::Number(testbed.scale())),
                ("slot", Cell::Number(self.slot)),
                ("true_slot", Cell::Number(self.trace.slot())),
                (TRACE_FORMAT_NAME, Cell::Count(TRACE_FORMAT)),
            ])
        };
        testbed.taps().iter().enumerate().map(row).collect()
    }

    /// What was assumed and found, for reading.
    pub fn notes(&self) -> Vec<String> {
        let (trace, slots) = (&self.trace, self.trace.slots());
        let gains = || slots.iter().map(|slot| slot.gain);
        let change = gains().fold(0.0, f64::max) / gains().fold(f64::INFINITY, f64::min);
        let decimals = (2.0 - self.slot.log10().floor()).max(0.0) as usize;
        let timing = format!(
            "the first slot shows at {:.decimals$} s, a slot lasts {} s ({:+.2}%), and the gain \
             varies {change:.1}-fold",
            slots[0].start,
            significant(trace.slot(), 5),
            100.0 * (trace.slot() / self.slot - 1.0),
        );
        let words = self.code.as_ref().zip(trace.preamble());
        let words = words.map(|(code, at)| format!("the words of {code} start at slot {}", at + 1));
        let missing = (self.missing > 0)
            .then(|| format!("empty cells or rows, taken as missing samples: {}", self.missing));
        [self.assumption.clone(), missing, Some(timing), words].into_iter().flatten().collect()
    }

    /// With a truth, the errors in words.
    pub fn score(&self) -> Option<String> {
        let (wrong, of) = self.bit_errors()?;
        let mut score = format!("errors: {wrong} of {of} bits after the pilot");
        if let Some((wrong, of)) = self.message_errors() {
            score += &format!(", and {wrong} of {of} message bits");
        }
        let pilot = &self.trace.bits()[..self.pilot];
        match errors(pilot, &self.truth.as_ref()?.bits, 0).0 {
            0 => Some(score),
            wrong => Some(format!("{score}; the truth differs from the pilot in {wrong} bits")),
        }
    }

    fn bit_errors(&self) -> Option<(usize, usize)> {
        Some(errors(self.trace.bits(), &self.truth.as_ref()?.bits, self.pilot))
    }

    /// Words that lie wholly in the pilot are left out.
    fn message_errors(&self) -> Option<(usize, usize)> {
        let (code, sent) = (self.code.as_ref()?, self.truth.as_ref()?.messages.as_ref()?);
        let known = self.pilot.saturating_sub(self.trace.preamble()?) / code.length();
        Some(errors(self.trace.messages()?, sent, known * code.message_bits()))
    }

    /// The recording and the fitted signal, with close views of the slots and the decisions.
    pub fn figure(&self) -> Figure {
        let (origin, x_title) = match self.samples[0].0 {
            first if first.abs() >= LONG_CLOCK => (first, "Time since the first sample (s)"),
            _ => (0.0, "Time (s)"),
        };
        let shifted = |points: &[(f64, f64)]| -> Vec<_> {
            points.iter().map(|&(time, value)| (time - origin, value)).collect()
        };
        let decision = |index: usize| {
            let (slot, bit) = (self.trace.slots()[index], self.trace.bits()[index]);
            let is_wrong = self.truth.as_ref().is_some_and(|truth| truth.bits[index] != bit);
            let (start, end) = (slot.start - origin, slot.end - origin);
            Decision { start, end, baseline: slot.baseline, bit, is_wrong }
        };
        let slots: Vec<_> = (0..self.trace.bits().len()).map(decision).collect();
        let chart = SignalChart {
            x_title,
            recording: &shifted(&self.samples),
            fitted: &shifted(self.trace.fitted()),
            pilot: self.pilot,
            stretches: &self.stretches(&slots),
            slots: &slots,
        };
        chart.draw()
    }

    /// All slots if they fit; else the start, the pilot's end, the first error after it, and the end.
    fn stretches(&self, slots: &[Decision]) -> Vec<Range<usize>> {
        let (count, views) = (slots.len(), slots.len().div_ceil(STRETCH));
        if views <= STRETCHES {
            return (0..views)
                .map(|view| view * count / views..(view + 1) * count / views)
                .collect();
        }
        let around = |slot: usize| slot.saturating_sub(STRETCH / 2).min(count - STRETCH);
        let later = around(self.pilot) + STRETCH;
        let error = (later..count - STRETCH).find(|&slot| slots[slot].is_wrong);
        let middle = error.unwrap_or((self.pilot + count) / 2);
        let mut firsts = [0, self.pilot, middle, count].map(around).to_vec();
        firsts.dedup();
        firsts.into_iter().map(|first| first..first + STRETCH).collect()
    }
}

fn spelt(bits: &[u8]) -> String {
    bits.iter().map(|bit| char::from(b'0' + bit)).collect()
}

/// A path that is known to be writable, for the taps of a trace.
#[derive(Debug)]
pub struct TapsOutput(PathBuf);

impl TapsOutput {
    /// Checks the path, and writes nothing yet. It must be none of the files named in `inputs`,
    /// since a recording cannot be made again.
    pub fn new(path: &Path, inputs: &[impl AsRef<str>]) -> Result<Self> {
        let names = inputs.iter().map(AsRef::as_ref);
        let files = names.flat_map(|name| [name, name.rsplit_once('#').map_or(name, |it| it.0)]);
        let mut real = files.filter_map(|file| Path::new(file).canonicalize().ok());
        if path.canonicalize().is_ok_and(|output| real.any(|input| input == output)) {
            return Err(Error::Input(format!(
                "--save-taps would replace the input {}; name another file",
                path.display()
            )));
        }
        check_writable_as_csv(path)?;
        Ok(Self(path.to_owned()))
    }

    /// Writes [`Traced::taps`] as CSV, whole or not at all. `--taps` reads it.
    pub fn save(&self, traced: &Traced) -> Result<()> {
        let bytes = traced.taps().to_csv().map_err(failed_to_write(&self.0))?;
        write_files(&[(self.0.clone(), bytes)])
    }
}
