//! `ber`, `run` and `paper`.

use std::path::{Path, PathBuf};

use mcvd::Monitor;
use mcvd_study::{
    Field, Paper, Point, ReportFolder, Reportable, Results, Row, Run, SavedStudy, Study,
    check_plottable,
};
use pyo3::prelude::*;

use crate::cluster::Exchange;
use crate::code::{Code, unwrapped};
use crate::error::Result;
use crate::output::Output;
use crate::plot::x_field;
use crate::settings::Settings;
use crate::watch::Watch;

#[pyfunction]
pub fn ber(
    py: Python,
    codes: Vec<Code>,
    settings: &Settings,
    x: Option<&str>,
    needs_figure: bool,
    exchange: Option<Exchange>,
    watch: &Watch,
) -> Result<Output> {
    py.detach(|| {
        let (study, x) = (Study::of_codes(&unwrapped(codes), settings.0.clone()), x_field(x)?);
        let points = points(&study, x, needs_figure)?;
        of_results(&finish(Run::new(&points, None)?, exchange, watch)?, &points, x)
    })
}

#[pyfunction]
#[allow(clippy::too_many_arguments)]
pub fn run(
    py: Python,
    study: PathBuf,
    settings: &Settings,
    target_ber: Option<&str>,
    x: Option<&str>,
    out: PathBuf,
    dry_run: bool,
    exchange: Option<Exchange>,
    watch: &Watch,
) -> Result<Output> {
    py.detach(|| {
        let mut study = SavedStudy::read(&study, &settings.0)?;
        if let Some(list) = target_ber {
            study.set_target_ber(list)?;
        }
        study.set_x(x_field(x)?)?;
        report(&study, &out, dry_run, exchange, watch)
    })
}

#[pyfunction]
pub fn paper(
    py: Python,
    settings: &Settings,
    out: PathBuf,
    dry_run: bool,
    watch: &Watch,
) -> Result<Output> {
    py.detach(|| report(&Paper::new(&settings.0)?, &out, dry_run, None, watch))
}

fn finish(run: Run, exchange: Option<Exchange>, watch: &Watch) -> Result<Results> {
    let monitor = watch.start(run.pending());
    Ok(run.on(exchange.as_ref().map(Exchange::executor)).finish(monitor)?)
}

pub fn points(study: &Study, x: Option<Field>, needs_figure: bool) -> Result<Vec<Point>> {
    let points = study.points()?;
    if needs_figure {
        check_plottable(&points, x)?;
    }
    Ok(points)
}

pub fn of_results(results: &Results, points: &[Point], x: Option<Field>) -> Result<Output> {
    let mut output = Output::written_by(|format, out| results.write(format, out))?;
    output.warnings.extend(results.rows().flat_map(Row::warnings));
    Ok(match results.rows().next() {
        Some(_) => {
            output.with_figure("ber", check_plottable(points, x).map(|()| results.figure(x)))
        }
        None => output,
    })
}

fn report(
    study: &dyn Reportable,
    out: &Path,
    dry_run: bool,
    exchange: Option<Exchange>,
    watch: &Watch,
) -> Result<Output> {
    let outline = study.outline();
    if dry_run {
        return Output::of_table(&outline.listing(out)?);
    }
    // Python has stopped waiting, so the folder must stay as it is.
    if watch.interrupted() {
        return Ok(Output::default());
    }
    let folder = ReportFolder::open(out, outline)?;
    let run = Run::new(outline.points(), Some(folder.store()))?;
    let (stored, all) = (run.stored(), outline.points().len());
    let results = finish(run, exchange, watch)?;
    let report = study.report(&results)?;

    let mut output = Output::written_by(|format, out| report.write_gist(format, out))?;
    for (name, figure) in report.figures() {
        output = output.with_figure(name, Ok(figure));
    }
    output.warnings.extend(folder.store().warning().map(|warning| warning.to_string()));
    output.warnings.extend(results.rows().flat_map(Row::warnings));
    output.warnings.extend(report.warning().map(str::to_owned));
    report.save(&folder)?;
    if stored > 0 {
        output.notes.push(format!("{stored} of {all} points came from the store"));
    }
    output.notes.push(format!("wrote {}", folder.page().display()));
    Ok(output)
}
