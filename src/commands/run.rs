use std::path::PathBuf;

use clap::Args;
use mcvd_study::{SavedStudy, Scope};

use crate::failure::Result;
use crate::flags::{OutputFlags, SettingFlags, TakesSettings, XFlag, YRangeFlag};
use crate::reporting;
use crate::scheduler::Connect;

const EXAMPLES: &str = "\
A study names its settings as the flags of ber do. Its paths start at its own folder.

  codes = [\"ckm:4,5\", \"repetition:3\", \"file:mine.csv\"]
  molecules = \"100:300:25\"
  budget = \"energy\"

  [[curve]]
  code = \"ckm:4,5\"
  label = \"C(4,5) with feedback\"
  receiver = \"feedback\"

Writes report.html, results.csv, figures, a LaTeX table and plot data, and prints the ranking.
Results are saved as they come, so the same command goes on after an interruption and computes
only what is new. The estimate flags override the file.

Examples:
  mcvd run study.toml --out report
  mcvd run study.toml --out report --dry-run
  mcvd run study.toml --out report --precision 0.01 --target-ber 1e-3,1e-6
  mcvd run study.toml --out report --scheduler tcp://HOST:8786";

/// A saved comparison of codes, with a report; it can be resumed
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Run {
    /// The study, a TOML file
    #[arg(value_name = "STUDY")]
    study: PathBuf,
    /// The folder to write to [default: the study's name, then -report]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// List the points and what is stored of each; compute and write nothing
    #[arg(long)]
    dry_run: bool,
    /// Report the molecules needed for this BER; takes a list [default: 1e-3]
    #[arg(long, value_name = "BER", allow_hyphen_values = true)]
    target_ber: Option<String>,
    #[command(flatten)]
    x: XFlag,
    /// Compute on the Dask cluster with this scheduler; needs the Python package mcvd[dask]
    #[arg(long, value_name = "ADDRESS")]
    scheduler: Option<String>,
    #[command(flatten)]
    flags: SettingFlags<Self>,
    #[command(flatten)]
    output: OutputFlags,
    #[command(flatten)]
    y_range: YRangeFlag,
}

impl TakesSettings for Run {
    const SCOPE: Scope = Scope::Run;
}

impl Run {
    pub fn run(self, connect: Connect) -> Result {
        let mut study = SavedStudy::read(&self.study, &self.flags.settings)?;
        if let Some(list) = &self.target_ber {
            study.set_target_ber(list)?;
        }
        study.set_x(self.x.name())?;
        study.set_y_range(self.y_range.range()?);
        let out = self.out.unwrap_or_else(|| {
            let mut name = self.study.file_stem().unwrap_or_default().to_owned();
            name.push("-report");
            name.into()
        });
        let address = self.scheduler.filter(|_| !self.dry_run);
        let executor = address.map(|address| connect(&address, self.output.quiet)).transpose()?;
        reporting::run(&study, &out, self.dry_run, executor.as_deref(), &self.output)
    }
}
