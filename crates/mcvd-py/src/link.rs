//! One link, for telling a user's receiver about it.

use pyo3::prelude::*;
use pyo3::types::PyByteArray;

use crate::code::Code;
use crate::error::Result;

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
}
