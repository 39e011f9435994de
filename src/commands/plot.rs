use std::path::PathBuf;

use clap::Args;
use mcvd_study::FigureFile;

use crate::console;
use crate::failure::{Failure, Result};
use crate::flags::{XFlag, YRangeFlag};

const EXAMPLES: &str = "\
An overlay is a table in any form that a codebook may take: x in the first column, in the unit of
the figure's axis, and a BER in each further one.

Examples:
  mcvd plot report/results.csv --out ber.pdf
  mcvd plot report/results.csv --overlay theirs.csv --label \"Published\" --out both.pdf
  mcvd plot mcvd-paper/results.csv --figure ber-noise --out noise.png";

/// Draw saved results again, with published curves laid over them
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Plot {
    /// The results.csv of a report, or the CSV that ber prints
    #[arg(value_name = "RESULTS")]
    results: PathBuf,
    /// The figure to write, FILE.svg, FILE.pdf or FILE.png [default: results-plot.svg, beside
    /// results.csv]
    #[arg(long, visible_alias = "plot", value_name = "FILE")]
    out: Option<PathBuf>,
    /// Which figure of a report to draw [default: the first]
    #[arg(long, value_name = "NAME")]
    figure: Option<String>,
    #[command(flatten)]
    x: XFlag,
    /// A table of curves to lay over the figure; may be repeated
    #[arg(long, value_name = "FILE")]
    overlay: Vec<String>,
    /// The name of each overlay in the legend, in order [default: its heading, or its file's name]
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    label: Vec<String>,
    /// Also draw each code's limit; one that the rows lack is computed
    #[arg(long)]
    limit: bool,
    /// Show no notes; warnings still show
    #[arg(long, short)]
    quiet: bool,
    #[command(flatten)]
    y_range: YRangeFlag,
}

impl Plot {
    pub fn run(self) -> Result {
        if let Some(spare) = self.label.get(self.overlay.len()) {
            return Err(Failure::Input(format!(
                "--label {spare:?} has no --overlay to name; give one label for each overlay"
            )));
        }
        let mut plot = mcvd_study::Plot::read(
            &self.results,
            self.figure.as_deref(),
            self.x.field()?,
            self.limit.then_some(&()),
        )?;
        for (index, file) in self.overlay.iter().enumerate() {
            let label = self.label.get(index).map(String::as_str);
            plot.overlay(file, label)?.into_iter().for_each(console::warn);
        }
        let out = self.out.unwrap_or_else(|| {
            let mut name = self.results.file_stem().unwrap_or_default().to_owned();
            name.push("-plot.svg");
            self.results.with_file_name(name)
        });
        FigureFile::new(&out)?.save(&plot.figure(self.y_range.range()?))?;
        if !self.quiet {
            console::tell(format_args!("wrote {}", out.display()));
            let others = plot.other_figures().join(", ");
            if self.figure.is_none() && !others.is_empty() {
                console::tell(format_args!("--figure draws the others: {others}"));
            }
        }
        Ok(())
    }
}
