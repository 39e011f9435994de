use std::path::PathBuf;

use clap::{Arg, Args};

use crate::failure::Result;
use crate::flags::{EstimateFlags, LinkFlags, MediumFlags, OutputFlags, settings};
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
#[command(after_help = EXAMPLES, mut_args = with_study_default)]
pub struct Paper {
    /// The folder to write to
    #[arg(long, value_name = "DIR", default_value = "mcvd-paper")]
    out: PathBuf,
    /// List the points and what is stored of each; compute and write nothing
    #[arg(long)]
    dry_run: bool,
    #[command(flatten)]
    link: LinkFlags,
    #[command(flatten)]
    medium: MediumFlags,
    #[command(flatten)]
    estimate: EstimateFlags,
    #[command(flatten)]
    output: OutputFlags,
}

/// Makes a shared flag's help state the default of the paper's study.
fn with_study_default(flag: Arg) -> Arg {
    let default = match flag.get_id().as_str() {
        "counts" => "gaussian",
        "precision" => "0.1",
        "molecules" | "noise_variance" => "each figure's own",
        _ => return flag,
    };
    let help = flag.get_help().map(ToString::to_string).unwrap_or_default();
    let text = help.split("[default:").next().unwrap_or_default();
    flag.help(format!("{text}[default: {default}]"))
}

impl Paper {
    pub fn run(self) -> Result {
        let settings = settings(&[&self.link, &self.medium, &self.estimate])?;
        let paper = mcvd_study::Paper::new(&settings)?;
        reporting::run(&paper, &self.out, self.dry_run, None, &self.output)
    }
}
