//! `design`.

use std::path::PathBuf;

use mcvd_study::{CodeSearch, Row};
use pyo3::prelude::*;

use crate::code::Code;
use crate::error::Result;
use crate::output::Output;
use crate::settings::Settings;
use crate::watch::Watch;

/// A dictionary of the flags that are no settings.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct DesignRequest {
    length: Option<String>,
    message_bits: Option<String>,
    min_distance: Option<String>,
    max_weight: Option<String>,
    steps: Option<String>,
    systematic: bool,
    permute: Option<Code>,
    out: Option<PathBuf>,
}

/// It only checks `out`. Python writes the file.
#[pyfunction]
pub fn design(
    py: Python,
    request: DesignRequest,
    settings: &Settings,
    watch: &Watch,
) -> Result<Output> {
    let request = mcvd_study::DesignRequest {
        length: request.length,
        message_bits: request.message_bits,
        min_distance: request.min_distance,
        max_weight: request.max_weight,
        steps: request.steps,
        systematic: request.systematic,
        permute: request.permute.map(|code| code.0),
        out: request.out,
    };
    py.detach(|| {
        let search = CodeSearch::new(&request, settings.0.clone())?;
        let Some(designed) = search.run(watch.start(1))? else {
            return Ok(Output::default());
        };
        Ok(Output {
            warnings: designed.rows().flat_map(Row::warnings).collect(),
            file: Some(designed.text()?),
            code: Some(Code(designed.code().clone())),
            ..Output::written_by(|format, out| designed.write(format, out))?
        })
    })
}
