//! Keywords, as the text that flags would hold.

use pyo3::prelude::*;

use crate::error::Result;

#[pyclass(frozen, module = "mcvd._native")]
pub struct Settings(pub mcvd_study::Settings);

#[pymethods]
impl Settings {
    #[new]
    fn new(values: Vec<(String, String)>, taps: Option<(String, Vec<f64>)>) -> Result<Self> {
        let mut settings = mcvd_study::Settings::default();
        for (name, value) in values {
            settings.set(&name, value)?;
        }
        if let Some((name, taps)) = taps {
            settings.set_taps(&name, taps)?;
        }
        Ok(Self(settings))
    }
}
