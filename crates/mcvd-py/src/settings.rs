//! Keywords, as the text that flags would hold.

use mcvd_study::Study;
use pyo3::prelude::*;

use crate::error::Result;

#[pyclass(frozen, module = "mcvd._native")]
pub struct Settings(pub mcvd_study::Settings);

/// Shares, and the seconds between them if they are a response in steps.
type Shares = (Vec<f64>, Option<f64>);

#[pymethods]
impl Settings {
    #[new]
    fn new(values: Vec<(String, String)>, taps: Option<(String, Shares)>) -> Result<Self> {
        let mut settings = mcvd_study::Settings::default();
        for (name, value) in values {
            settings.set(&name, value)?;
        }
        if let Some((name, (shares, step))) = taps {
            settings.set_shares(&name, step, shares)?;
        }
        Ok(Self(settings))
    }

    /// What the file of `taps` holds, and the molecules and the noise variance that go with it.
    fn read_taps(&self, py: Python) -> Result<(Shares, u64, f64)> {
        let points = py.detach(|| Study::new(&["uncoded".to_owned()], self.0.clone()).points())?;
        let (link, channel) = (points[0].link(), points[0].link().channel());
        let shares = channel.given_taps().unwrap_or_default().to_vec();
        Ok(((shares, channel.time_step()), link.molecules(), link.noise_variance()))
    }
}
