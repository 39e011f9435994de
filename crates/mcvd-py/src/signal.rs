//! `transmit` and `receive`.

use std::path::PathBuf;

use mcvd::Monitor;
use mcvd_study::{
    FigureFile, Format, OneLink, RandomMessages, Reception, Recorder, RowWriter, Sender, Words,
};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyByteArray;

use crate::code::Code;
use crate::error::Result;
use crate::link::float_bytes;
use crate::settings::Settings;
use crate::watch::Watch;

/// The arrays of this many slots take 2.7 GB.
const MOST_SLOTS: u64 = 1 << 28;
/// Ctrl-C is heeded after this many counts.
const STRETCH: usize = 1 << 16;

/// The file for the rows, that for the figure, and the format in which the rows are printed.
type Wanted = (Option<PathBuf>, Option<PathBuf>, Option<String>);
type Bytes<'py> = Bound<'py, PyByteArray>;

#[pyclass(frozen, module = "mcvd._native")]
pub struct Signal(OneLink);

struct Outputs {
    recorder: Recorder,
    rows: Option<RowWriter>,
    text: Vec<u8>,
}

impl Outputs {
    fn new(link: &OneLink, wanted: Wanted, slots: u64, watch: &Watch) -> Result<Option<Self>> {
        let (out, plot, format) = wanted;
        let rows = format.map(|format| match format.as_str() {
            "csv" => link.row_writer(Format::Csv),
            "json" => link.row_writer(Format::Json),
            _ => link.row_writer(Format::Table),
        });
        let plot = plot.as_deref().map(FigureFile::new).transpose()?;
        let recorder = Recorder::new(link, out.as_deref(), plot, slots, watch)?;
        Ok(recorder.map(|recorder| Self { recorder, rows, text: Vec::new() }))
    }

    fn take(&mut self, words: &Words) -> Result<()> {
        self.rows.iter_mut().try_for_each(|rows| rows.write(words, &mut self.text))?;
        Ok(self.recorder.record(words)?)
    }

    fn finish(mut self, watch: &Watch) -> Result<String> {
        self.rows.iter().try_for_each(|rows| rows.finish(&mut self.text))?;
        self.recorder.save(watch.start(1))?;
        Ok(String::from_utf8_lossy(&self.text).into_owned())
    }
}

#[pymethods]
impl Signal {
    #[new]
    fn new(py: Python, code: Option<Code>, settings: &Settings) -> Result<Self> {
        Ok(Self(py.detach(|| OneLink::new(code.map(|code| code.0), settings.0.clone()))?))
    }

    /// The counts, and the printed rows. However many they are, they are drawn at once.
    fn transmit<'py>(
        &self,
        py: Python<'py>,
        bits: &[u8],
        wanted: Wanted,
        watch: &Watch,
    ) -> Result<(Bytes<'py>, String)> {
        let (counts, text) = py.detach(|| -> Result<_> {
            let Some(mut outputs) = Outputs::new(&self.0, wanted, bits.len() as u64, watch)? else {
                return Ok(Default::default());
            };
            let counts = self.0.link().transmit(bits, self.0.seed())?;
            if !outputs.recorder.has_files() && outputs.rows.is_none() {
                return Ok((counts, String::new()));
            }
            let words = Words::with_counts(&self.0, bits.to_vec(), counts)?;
            outputs.take(&words)?;
            Ok((words.counts, outputs.finish(watch)?))
        })?;
        Ok((float_bytes(py, &counts)?, text))
    }

    /// The messages, the bits, the counts, and the printed rows.
    fn transmit_random<'py>(
        &self,
        py: Python<'py>,
        words: &str,
        wanted: Wanted,
        watch: &Watch,
    ) -> Result<(Bytes<'py>, Bytes<'py>, Bytes<'py>, String)> {
        let (all, text) = py.detach(|| self.send_random(words, wanted, watch))?;
        let [messages, bits] = [&all.messages, &all.bits].map(|bits| PyByteArray::new(py, bits));
        Ok((messages, bits, float_bytes(py, &all.counts)?, text))
    }

    /// `counts` holds the bytes of an array of `float64`.
    fn receive(&self, py: Python, counts: &[u8], watch: &Watch) -> Result<Vec<u8>> {
        let stretches = counts.as_chunks().0.chunks(STRETCH);
        let floats =
            |bytes: &[[u8; 8]]| Ok(bytes.iter().copied().map(f64::from_ne_bytes).collect());
        py.detach(|| self.decide(stretches.map(floats), watch))
    }

    fn receive_file(&self, py: Python, file: &str, watch: &Watch) -> Result<Vec<u8>> {
        py.detach(|| self.decide(self.0.read_counts(Some(file))?, watch))
    }
}

impl Signal {
    fn send_random(&self, words: &str, wanted: Wanted, watch: &Watch) -> Result<(Words, String)> {
        let mut messages = RandomMessages::new(&self.0, words)?;
        if messages.slots() > MOST_SLOTS {
            Err(PyValueError::new_err(format!(
                "{words} words are past the limit of {MOST_SLOTS} slots for arrays; take fewer at \
                 once with a seed for each, or use the command"
            )))?;
        }
        let Some(mut outputs) = Outputs::new(&self.0, wanted, messages.slots(), watch)? else {
            return Ok(Default::default());
        };
        let (mut sender, mut all) = (Sender::of_messages(&self.0), Words::default());
        let mut keep = |words: Words| {
            all.messages.extend(&words.messages);
            all.bits.extend(&words.bits);
            all.counts.extend(&words.counts);
            outputs.take(&words)
        };
        watch.start(1);
        while let Some(bits) = messages.next() {
            if watch.interrupted() {
                return Ok(Default::default());
            }
            keep(sender.send(&bits)?)?;
            watch.progress(0, messages.done());
        }
        keep(sender.finish()?)?;
        Ok((all, outputs.finish(watch)?))
    }

    fn decide(
        &self,
        stretches: impl Iterator<Item = mcvd_study::Result<Vec<f64>>>,
        watch: &Watch,
    ) -> Result<Vec<u8>> {
        let mut messages = Vec::new();
        let Some(mut receiver) = Reception::new(&self.0, watch)? else { return Ok(messages) };
        for counts in stretches {
            if watch.interrupted() {
                return Ok(messages);
            }
            receiver.push(&counts?, &mut messages)?;
        }
        receiver.finish(&mut messages)?;
        Ok(messages)
    }
}
