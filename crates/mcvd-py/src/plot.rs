//! `plot`, and figures' files.

use std::path::PathBuf;

use mcvd_study::{Field, Figure, FigureFile, Plot};
use pyo3::prelude::*;

use crate::error::Result;
use crate::output::Output;
use crate::watch::Watch;

pub fn x_field(name: Option<&str>) -> Result<Option<Field>> {
    Ok(name.map(Field::along_x).transpose()?)
}

/// `overlays` holds each table's file and its label.
#[pyfunction]
#[allow(clippy::too_many_arguments)]
pub fn plot(
    py: Python,
    results: PathBuf,
    figure: Option<&str>,
    x: Option<&str>,
    overlays: Vec<(String, Option<String>)>,
    y_range: Option<&str>,
    limit: bool,
    watch: &Watch,
) -> Result<Output> {
    py.detach(|| {
        let (mut plot, mut output) = (
            Plot::read(&results, figure, x_field(x)?, limit.then(|| watch.start(1) as _))?,
            Output::default(),
        );
        for (file, label) in overlays {
            output.warnings.extend(plot.overlay(&file, label.as_deref())?);
        }
        if figure.is_none() && !plot.other_figures().is_empty() {
            let others = plot.other_figures().join(", ");
            output.notes.push(format!("figure= draws the others: {others}"));
        }
        Ok(output.with_figure("ber", Ok(plot.figure(y_range.map(str::parse).transpose()?))))
    })
}

#[pyfunction]
pub fn check_figure_file(path: PathBuf) -> Result<()> {
    Ok(FigureFile::new(&path).map(drop)?)
}

#[pyfunction]
pub fn save_figure(py: Python, svg: String, path: PathBuf) -> Result<()> {
    Ok(py.detach(|| FigureFile::new(&path)?.save(&Figure::new(svg)))?)
}
