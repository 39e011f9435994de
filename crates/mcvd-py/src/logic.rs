//! `logic`.

use mcvd_study::Logic;
use pyo3::prelude::*;

use crate::code::Code;
use crate::error::Result;
use crate::watch::Watch;

/// The text, then the gates, literals and depth, and whether it is proven minimal.
#[pyfunction]
pub fn logic(
    py: Python,
    code: Code,
    part: &str,
    decoder: Option<&str>,
    format: &str,
    watch: &Watch,
) -> Result<(String, usize, usize, usize, bool)> {
    py.detach(|| {
        let logic = Logic::new(&code.0, part, decoder, watch.start(1))?;
        let (text, circuit) = (logic.render(format)?, logic.circuit());
        let gates = circuit.gates().total();
        Ok((text, gates, circuit.literals(), circuit.depth(), circuit.is_minimal()))
    })
}
