//! `trace`.

use std::path::PathBuf;

use mcvd_study::{Recording, SentBits, TapsOutput, Tracing};
use pyo3::prelude::*;

use crate::code::Code;
use crate::error::Result;
use crate::output::Output;
use crate::watch::Watch;

/// A file's name, or the bytes of an array.
#[derive(FromPyObject)]
enum Source {
    File(String),
    Array(Vec<u8>),
}

impl Source {
    fn file(&self) -> Option<&str> {
        if let Self::File(name) = self { Some(name) } else { None }
    }

    fn into_bits(self) -> SentBits {
        match self {
            Self::File(name) => SentBits::File(name),
            Self::Array(bits) => SentBits::Bits(bits),
        }
    }

    fn into_recording(self) -> Recording {
        match self {
            Self::File(name) => Recording::File(name),
            Self::Array(bytes) => {
                let values = bytes.as_chunks().0.iter().map(|&value| f64::from_ne_bytes(value));
                Recording::Samples { times: None, values: values.collect() }
            }
        }
    }
}

/// A dictionary of the arguments.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Request {
    recording: Source,
    pilot: Source,
    truth: Option<Source>,
    code: Option<Code>,
    settings: Vec<(String, String)>,
    summary: bool,
    /// It is only checked. Python writes the file.
    save_taps: Option<PathBuf>,
}

/// Its parts are the rows, the summary and the taps.
#[pyfunction]
pub fn trace(py: Python, request: Request, watch: &Watch) -> Result<Output> {
    let Request { recording, pilot, truth, code, settings, summary, save_taps } = request;
    py.detach(|| {
        let mut tracing = Tracing::default();
        settings.iter().try_for_each(|(name, value)| tracing.set(name, value))?;
        if let Some(code) = code {
            tracing.set_code(code.0);
        }
        let sources = [&recording, &pilot].into_iter().chain(&truth);
        let files: Vec<_> = sources.filter_map(Source::file).collect();
        save_taps.map(|path| TapsOutput::new(&path, &files)).transpose()?;

        let (pilot, truth) = (pilot.into_bits(), truth.map(Source::into_bits));
        let traced = tracing.run(recording.into_recording(), pilot, truth, watch.start(1))?;
        let printed = match summary {
            true => Output::of_table(&traced.summary())?,
            false => Output::written_by(|format, out| traced.write(format, out))?,
        };
        let [rows, findings, taps] =
            [traced.rows(), traced.summary(), traced.taps()].map(|table| Output::of_table(&table));
        let (rows, findings, taps) = (rows?, findings?, taps?);
        let output = Output {
            notes: traced.notes().into_iter().chain(traced.score()).collect(),
            warnings: traced.trace().warnings().to_vec(),
            file: Some(taps.csv.clone()),
            parts: vec![rows, findings, taps],
            ..printed
        };
        Ok(output.with_figure("trace", Ok(traced.figure())))
    })
}
