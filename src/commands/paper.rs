use std::path::PathBuf;

use clap::Args;
use mcvd_study::Scope;

use crate::failure::Result;
use crate::flags::{OutputFlags, SettingFlags, TakesSettings};
use crate::reporting;

const EXAMPLES: &str = "\
Writes what run writes, with five figures, and prints the verdicts, rival by rival. It resumes
as run does.
A list for --molecules or --noise-variance replaces the figures' sweep of it; one value replaces
it where a figure holds it fixed.

Examples:
  mcvd paper
  mcvd paper --budget power --refresh --out power-refresh
  mcvd paper --counts binomial --out binomial";

/// The paper's figures, and its claims checked (arXiv 2502.19943)
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Paper {
    /// The folder to write to
    #[arg(long, value_name = "DIR", default_value = "mcvd-paper")]
    out: PathBuf,
    /// List the points and what is stored of each; compute and write nothing
    #[arg(long)]
    dry_run: bool,
    #[command(flatten)]
    flags: SettingFlags<Self>,
    #[command(flatten)]
    output: OutputFlags,
}

impl TakesSettings for Paper {
    const SCOPE: Scope = Scope::Paper;
}

impl Paper {
    pub fn run(self) -> Result {
        let settings = self.flags.settings;
        let paper = mcvd_study::Paper::new(&settings)?;
        reporting::run(&paper, &self.out, self.dry_run, None, &self.output)
    }
}
