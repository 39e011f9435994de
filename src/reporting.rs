//! The steps that `run` and `paper` share: from a study to a folder with its report.

use std::path::Path;

use mcvd::cluster::Executor;
use mcvd_study::{ReportFolder, Reportable, Run};

use crate::failure::Result;
use crate::flags::OutputFlags;
use crate::{console, interrupt, progress};

pub fn run(
    study: &dyn Reportable,
    out: &Path,
    dry_run: bool,
    executor: Option<&dyn Executor>,
    output: &OutputFlags,
) -> Result {
    let outline = study.outline();
    if dry_run {
        return output.print(&outline.listing(out)?);
    }
    let folder = ReportFolder::open(out, outline)?;
    folder.store().warning().into_iter().for_each(console::warn);
    let run = Run::new(outline.points(), Some(folder.store()))?.on(executor);
    if run.stored() > 0 {
        let (stored, all) = (run.stored(), outline.points().len());
        output.note(format_args!("{stored} of {all} points come from the store"));
    }
    let results = progress::watch(run, output.quiet)?;
    let report = progress::follow(output.quiet, |monitor| study.report(&results, monitor))?;
    // Neither a closed pipe nor a full disk may cost the other output.
    let printed = console::print(|out| report.write_gist(output.format(), out));
    console::tell_warnings(results.rows());
    report.warning().into_iter().for_each(console::warn);
    report.save(&folder)?;
    output.note(format_args!("wrote {}", folder.page().display()));
    if interrupt::was_requested() {
        output.note("the same command goes on from here");
    }
    printed
}
