//! `code`, `channel`, `isi` and `particles`.

use mcvd_study::describe::{self, CodeSheet, Profile};
use pyo3::prelude::*;

use crate::code::{Code, unwrapped};
use crate::error::Result;
use crate::output::Output;
use crate::settings::Settings;
use crate::watch::Watch;

#[pyfunction]
pub fn families() -> Result<Output> {
    Output::of_table(&describe::families())
}

#[pyfunction]
pub fn code_sheet(py: Python, code: Code, words: bool) -> Result<Output> {
    py.detach(|| {
        let sheet = CodeSheet::new(&code.0, words)?;
        Output::written_by(|format, out| sheet.write(format, out))
    })
}

#[pyfunction]
pub fn codes_of_rate(py: Python, rate: &str, settings: &Settings, watch: &Watch) -> Result<Output> {
    let compute = || describe::codes_of_rate(rate, &settings.0, watch.start(1));
    py.detach(|| profile("rate", settings, false, compute))
}

#[pyfunction]
pub fn channel(
    py: Python,
    settings: &Settings,
    needs_figure: bool,
    watch: &Watch,
) -> Result<Output> {
    let compute = || describe::taps(&settings.0, watch.start(1));
    py.detach(|| profile("taps", settings, needs_figure, compute))
}

#[pyfunction]
pub fn isi(
    py: Python,
    codes: Vec<Code>,
    settings: &Settings,
    needs_figure: bool,
    watch: &Watch,
) -> Result<Output> {
    let compute = || describe::isi(&unwrapped(codes), &settings.0, watch.start(1));
    py.detach(|| profile("isi", settings, needs_figure, compute))
}

#[pyfunction]
pub fn particles(
    py: Python,
    settings: &Settings,
    step: Option<&str>,
    needs_figure: bool,
    watch: &Watch,
) -> Result<Output> {
    let compute = || describe::particles(&settings.0, step, watch.start(1));
    py.detach(|| profile("particles", settings, needs_figure, compute))
}

fn profile(
    name: &str,
    settings: &Settings,
    needs_figure: bool,
    compute: impl FnOnce() -> mcvd_study::Result<Profile>,
) -> Result<Output> {
    if needs_figure {
        Profile::check_plottable(&settings.0)?;
    }
    let profile = compute()?;
    let mut output = Output::of_table(profile.table())?;
    output.notes.extend_from_slice(profile.notes());
    output.warnings.extend_from_slice(profile.warnings());
    Ok(output.with_figure(name, profile.figure()))
}
