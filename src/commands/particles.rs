use clap::Args;
use mcvd_study::Scope;
use mcvd_study::describe::particles;

use crate::failure::Result;
use crate::flags::{OutputFlags, PlotFlag, SettingFlags, TakesSettings};
use crate::{console, interrupt, progress};

const EXAMPLES: &str = "\
Each molecule moves by Brownian motion in three dimensions, and no hit between steps is missed.
--taps takes the output. Ctrl-C prints the taps of the molecules followed so far.

Examples:
  mcvd particles --molecules 1e7 --plot particles.pdf
  mcvd particles --drift 10,5,0 --half-life 2s
  mcvd particles --transmitter-radius 5um --format csv > taps.csv
  mcvd particles --molecules 1e5 --memory 1 --step 1ms";

/// Taps from a simulation of Brownian particles, with standard errors
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Particles {
    /// Take a plain walk with this fixed step instead, to see its bias; it is slow
    #[arg(long, help_heading = "Simulation", value_name = "TIME", allow_hyphen_values = true)]
    step: Option<String>,
    #[command(flatten)]
    flags: SettingFlags<Self>,
    #[command(flatten)]
    output: OutputFlags,
    #[command(flatten)]
    plot: PlotFlag,
}

impl TakesSettings for Particles {
    const SCOPE: Scope = Scope::Particles;
}

impl Particles {
    pub fn run(self) -> Result {
        let settings = self.flags.settings;
        self.output.show(&settings, &self.plot, || {
            interrupt::defer();
            let profile = progress::follow(self.output.quiet, |monitor| {
                particles(&settings, self.step.as_deref(), monitor)
            });
            if interrupt::was_requested() {
                console::tell("interrupted: these taps are from fewer molecules");
            }
            profile
        })
    }
}
