use std::path::Path;

use clap::Args;
use mcvd_study::describe::{CodeSheet, codes_of_rate, families};
use mcvd_study::{Scope, Setting, read_code};

use crate::failure::{Failure, Result};
use crate::flags::{OutputFlags, SettingFlags, TakesSettings};
use crate::{console, progress};

const EXAMPLES: &str = "\
Examples:
  mcvd code                  the families
  mcvd code ckm:3,4 --words  a code's parameters and its words
  mcvd code file:mine.csv    the parameters of your own codebook
  mcvd code linear:G.m       those of a generator matrix; checks:H.alist takes parity checks
  mcvd code --rate 1/5       the ckm codes of that rate, with the expected ISI on their last bit";

/// A code's parameters; with no code, the list of families
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Code {
    /// The code, such as ckm:4,5, file:words.csv, linear:G.m or checks:H.alist
    spec: Option<String>,
    /// List the words too, in message order
    #[arg(long, requires = "spec")]
    words: bool,
    /// List the ckm codes of this rate, such as 1/5
    #[arg(long, conflicts_with_all = ["spec", "words"], allow_hyphen_values = true)]
    rate: Option<String>,
    #[command(flatten)]
    flags: SettingFlags<Self>,
    #[command(flatten)]
    output: OutputFlags,
}

impl TakesSettings for Code {
    const SCOPE: Scope = Scope::Channel;
}

impl Code {
    pub fn run(self) -> Result {
        if let Some(rate) = &self.rate {
            let settings = self.flags.settings;
            let codes = progress::follow(self.output.quiet, |monitor| {
                codes_of_rate(rate, &settings, monitor)
            })?;
            codes.warnings().iter().for_each(console::warn);
            return self.output.print(codes.table());
        }
        if let Some(name) = self.flags.settings.given().next().map(Setting::flag) {
            return Err(Failure::Input(format!(
                "--{name} applies only with --rate; for one code's ISI use mcvd isi"
            )));
        }
        match &self.spec {
            Some(spec) => {
                let sheet = CodeSheet::new(&read_code(spec, Path::new(""))?, self.words)?;
                console::print(|out| sheet.write(self.output.format(), out))
            }
            None => self.output.print(&families()),
        }
    }
}
