//! One link, for sending bits through it and for telling a user's receiver about it.

use mcvd_study::Study;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyByteArray;

use crate::code::Code;
use crate::error::Result;
use crate::settings::Settings;
use crate::watch::Watch;

#[pyclass(frozen, module = "mcvd._native")]
pub struct Link(pub mcvd::Link);

/// The bytes of an array of `float64`.
pub fn float_bytes<'py>(py: Python<'py>, values: &[f64]) -> PyResult<Bound<'py, PyByteArray>> {
    PyByteArray::new_with(py, size_of_val(values), |bytes| {
        let places = bytes.as_chunks_mut().0.iter_mut();
        places.zip(values).for_each(|(place, value)| *place = value.to_ne_bytes());
        Ok(())
    })
}

#[pymethods]
impl Link {
    /// The link of settings that sweep nothing, and their seed.
    #[staticmethod]
    fn single(py: Python, code: Code, settings: &Settings) -> Result<(Self, u64)> {
        match &py.detach(|| Study::of_codes(&[code.0], settings.0.clone()).points())?[..] {
            [point] => Ok((Self(point.link().clone()), point.seed())),
            points => Err(PyValueError::new_err(format!(
                "these settings sweep {} links, and this takes one; give each a single value",
                points.len()
            )))?,
        }
    }

    fn code(&self) -> Code {
        Code(self.0.code().clone())
    }

    fn molecules_sent(&self) -> u64 {
        self.0.molecules_sent()
    }

    fn noise_variance(&self) -> f64 {
        self.0.noise_variance()
    }

    fn refresh(&self) -> bool {
        self.0.refresh()
    }

    fn taps(&self, py: Python) -> Result<Vec<f64>> {
        Ok(py.detach(|| self.0.channel_used().taps())?)
    }

    fn precursors(&self, py: Python) -> Result<Vec<f64>> {
        Ok(py.detach(|| self.0.channel_used().precursors())?)
    }

    fn stray_molecules(&self, py: Python) -> Result<f64> {
        Ok(py.detach(|| self.0.stray_molecules())?)
    }

    fn transmit<'py>(
        &self,
        py: Python<'py>,
        words: &[u8],
        seed: u64,
        watch: &Watch,
    ) -> Result<Bound<'py, PyByteArray>> {
        // Taps from particles take seconds. They are kept, so only this step has to be watched.
        let counts = py.detach(|| match self.0.channel_used().taps_with(watch)? {
            Some(_) => self.0.transmit(words, seed),
            None => Ok(Vec::new()),
        })?;
        Ok(float_bytes(py, &counts)?)
    }
}
