use clap::Args;
use mcvd_study::Scope;
use mcvd_study::describe::taps;

use crate::failure::Result;
use crate::flags::{OutputFlags, PlotFlag, SettingFlags, TakesSettings};
use crate::progress;

const EXAMPLES: &str = "\
Examples:
  mcvd channel
  mcvd channel --slot 400ms --memory 10 --format csv
  mcvd channel --distance 8,10,12 --plot taps.svg
  mcvd channel --drift 10 --half-life 2s
  mcvd channel --taps measured.xlsx";

/// The taps: the share of a release that arrives in each slot
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Channel {
    #[command(flatten)]
    flags: SettingFlags<Self>,
    #[command(flatten)]
    output: OutputFlags,
    #[command(flatten)]
    plot: PlotFlag,
}

impl TakesSettings for Channel {
    const SCOPE: Scope = Scope::Channel;
}

impl Channel {
    pub fn run(self) -> Result {
        let settings = self.flags.settings;
        let compute = || progress::follow(self.output.quiet, |monitor| taps(&settings, monitor));
        self.output.show(&settings, &self.plot, compute)
    }
}
