//! Remarks, kept until Python shows them. Making one never needs the GIL.

use std::sync::{Arc, Mutex};

use mcvd_study::{Remark, with_remarks};
use pyo3::prelude::*;

#[pyclass(frozen, module = "mcvd._native")]
#[derive(Default)]
pub struct Remarks(Arc<Mutex<Vec<Remark>>>);

#[pymethods]
impl Remarks {
    #[new]
    fn new() -> Self {
        Self::default()
    }

    /// Calls `work`, and keeps the remarks of all compiled code that it runs on this thread.
    fn listen<'py>(&self, work: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        let kept = self.0.clone();
        let keep = move |remark: &Remark| kept.lock().expect(UNPOISONED).push(remark.clone());
        with_remarks(keep, || work.call0())
    }

    /// Those made since the last call: whether each is a warning, and its text.
    fn take(&self) -> Vec<(bool, String)> {
        let remarks = std::mem::take(&mut *self.0.lock().expect(UNPOISONED));
        let pairs = remarks.into_iter().map(|remark| match remark {
            Remark::Note(text) => (false, text),
            Remark::Warning(text) => (true, text),
        });
        pairs.collect()
    }
}

const UNPOISONED: &str = "nothing panics under the lock";
