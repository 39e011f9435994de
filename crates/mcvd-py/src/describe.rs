//! `code`, `channel` and `isi`.

use mcvd_study::describe::{self, CodeSheet, Profile};
use pyo3::prelude::*;

use crate::code::{Code, unwrapped};
use crate::error::Result;
use crate::output::Output;
use crate::settings::Settings;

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
pub fn codes_of_rate(py: Python, rate: &str, settings: &Settings) -> Result<Output> {
    py.detach(|| Output::of_table(&describe::codes_of_rate(rate, &settings.0)?))
}

#[pyfunction]
pub fn channel(py: Python, settings: &Settings) -> Result<Output> {
    py.detach(|| of_profile("taps", &describe::taps(&settings.0)?))
}

#[pyfunction]
pub fn isi(py: Python, codes: Vec<Code>, settings: &Settings) -> Result<Output> {
    py.detach(|| of_profile("isi", &describe::isi(&unwrapped(codes), &settings.0)?))
}

fn of_profile(name: &str, profile: &Profile) -> Result<Output> {
    Ok(Output::of_table(profile.table())?.with_figure(name, profile.figure()))
}
