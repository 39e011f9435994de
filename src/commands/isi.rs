use std::path::Path;

use clap::Args;
use mcvd_study::describe::isi;
use mcvd_study::{Scope, read_code};

use crate::failure::Result;
use crate::flags::{OutputFlags, PlotFlag, SettingFlags, TakesSettings};
use crate::progress;

const EXAMPLES: &str = "\
isi_word counts the earlier bits of the same word, as the paper does. isi_stream adds the earlier
words of a steady stream. Both are per molecule released for a 1.

Examples:
  mcvd isi ckm:4,5
  mcvd isi ckm:4,5 ckm:4,5,plain --slot 400ms --plot isi.pdf";

/// Expected intersymbol interference at each position of a word
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Isi {
    /// The codes, such as ckm:4,5, file:words.csv, linear:G.m or checks:H.alist
    #[arg(value_name = "SPEC", required = true)]
    specs: Vec<String>,
    #[command(flatten)]
    flags: SettingFlags<Self>,
    #[command(flatten)]
    output: OutputFlags,
    #[command(flatten)]
    plot: PlotFlag,
}

impl TakesSettings for Isi {
    const SCOPE: Scope = Scope::Channel;
}

impl Isi {
    pub fn run(self) -> Result {
        let codes = self.specs.iter().map(|spec| read_code(spec, Path::new("")));
        let codes = codes.collect::<mcvd_study::Result<Vec<_>>>()?;
        let settings = self.flags.settings;
        let compute =
            || progress::follow(self.output.quiet, |monitor| isi(&codes, &settings, monitor));
        self.output.show(&settings, &self.plot, compute)
    }
}
