//! `ber`, `information`, `run` and `paper`.

use std::path::{Path, PathBuf};

use mcvd::Monitor;
use mcvd_study::{
    InformationRates, Paper, Point, ReportFolder, Reportable, Results, Row, Run, SavedStudy,
    Solutions, Solver, Study, check_plottable,
};
use pyo3::prelude::*;

use crate::cluster::Exchange;
use crate::code::{Code, unwrapped};
use crate::error::Result;
use crate::output::Output;
use crate::plot::x_field;
use crate::settings::Settings;
use crate::watch::Watch;

/// What a call of `ber` asks beyond its codes and settings.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct BerRequest {
    labels: Vec<String>,
    solve: Option<String>,
    target_ber: Option<String>,
    x: Option<String>,
    y_range: Option<String>,
    needs_figure: bool,
}

impl BerRequest {
    pub fn study(&self, codes: Vec<Code>, settings: &Settings) -> Result<Study> {
        Ok(Study::of_codes(&unwrapped(codes), settings.0.clone()).labelled(&self.labels)?)
    }

    /// Checks all input, and then has the study solved or else estimated.
    pub fn answer(
        &self,
        study: &Study,
        solve: impl FnOnce(&Solver) -> mcvd_study::Result<Solutions>,
        estimate: impl FnOnce(&[Point]) -> Result<Results>,
    ) -> Result<Output> {
        let x = x_field(self.x.as_deref())?;
        let y_range = self.y_range.as_deref().map(str::parse).transpose()?;
        let solver = Solver::new(study, self.solve.as_deref(), self.target_ber.as_deref())?;
        let points =
            solver.as_ref().map_or_else(|| study.points(), |it| Ok(it.points().to_vec()))?;
        if self.needs_figure {
            check_plottable(&points, x)?;
        }
        if let Some(solver) = solver {
            let solutions = solve(&solver)?;
            let mut output = Output::written_by(|format, out| solutions.write(format, out))?;
            output.warnings = solutions.warnings();
            return Ok(match solutions.is_empty() {
                true => output,
                false => output.with_figure("ber", solutions.figure(x, y_range)),
            });
        }
        let results = estimate(&points)?;
        let mut output = Output::written_by(|format, out| results.write(format, out))?;
        output.warnings.extend(results.rows().flat_map(Row::warnings));
        let figure = || check_plottable(&points, x).map(|()| results.figure(x, y_range));
        Ok(if results.rows().next().is_some() {
            output.with_figure("ber", figure())
        } else {
            output
        })
    }
}

#[pyfunction]
pub fn ber(
    py: Python,
    codes: Vec<Code>,
    settings: &Settings,
    request: BerRequest,
    exchange: Option<Exchange>,
    watch: &Watch,
) -> Result<Output> {
    py.detach(|| {
        request.answer(
            &request.study(codes, settings)?,
            |solver| solver.run(exchange.as_ref().map(Exchange::executor), watch.start(1)),
            |points| finish(Run::new(points, None)?, exchange.as_ref(), watch),
        )
    })
}

/// Each input is a name, with its code if it is one.
#[pyfunction]
pub fn information(
    py: Python,
    inputs: Vec<(String, Option<Code>)>,
    settings: &Settings,
    labels: Vec<String>,
    x: Option<&str>,
    needs_figure: bool,
    watch: &Watch,
) -> Result<Output> {
    py.detach(|| {
        let inputs =
            inputs.into_iter().map(|(name, code)| (name, unwrapped(Vec::from_iter(code)).pop()));
        let study = Study::of_some_codes(inputs.collect(), settings.0.clone()).of_inputs();
        let x = x.map(InformationRates::x_field).transpose()?;
        let points = study.labelled(&labels)?.points()?;
        if needs_figure {
            check_plottable(&points, x)?;
        }
        let rates = InformationRates::of(&points, watch.start(1))?;
        let mut output = Output::written_by(|format, out| rates.write(format, out))?;
        output.warnings = rates.warnings();
        Ok(match rates.is_empty() {
            true => output,
            false => output.with_figure("information", rates.figure(x)),
        })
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
    y_range: Option<&str>,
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
        study.set_x(x)?;
        study.set_y_range(y_range.map(str::parse).transpose()?);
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

fn finish(run: Run, exchange: Option<&Exchange>, watch: &Watch) -> Result<Results> {
    let monitor = watch.start(run.pending());
    Ok(run.on(exchange.map(Exchange::executor)).finish(monitor)?)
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
    let results = finish(run, exchange.as_ref(), watch)?;
    let report = study.report(&results, watch)?;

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
