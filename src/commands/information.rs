use clap::Args;
use mcvd_study::{InformationRates, Scope, Study, check_plottable};

use crate::failure::Result;
use crate::flags::{OutputFlags, PlotFlag, SettingFlags, TakesSettings, XFlag};
use crate::{console, interrupt, progress};

const EXAMPLES: &str = "\
These are rates that can be achieved with the given input. They are not the capacity.
Under any budget but peak, sparser bits get larger pulses, so that the mean molecules stay.

Examples:
  mcvd information --molecules 10:100:10 --plot rates.pdf
  mcvd information --molecules 20 --slot 0.15 --budget power --density 0.05:0.5:0.05
  mcvd information --molecules 30 --input independent --input markov:2 --density auto
  mcvd information --molecules 60 --input rlim:1,16,10 --budget energy-time --memory 12s";

/// Information rates over a sweep, between two bounds
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Information {
    /// What is sent: independent, markov:N for the best chain of that order, or a code's spec for
    /// its words; may be repeated [default: independent]
    #[arg(long, value_name = "INPUT", help_heading = "Input")]
    input: Vec<String>,
    #[command(flatten)]
    flags: SettingFlags<Self>,
    #[command(flatten)]
    output: OutputFlags,
    #[command(flatten)]
    plot: PlotFlag,
    /// The name of each input in the rows and the legend, in order; may be repeated
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true, help_heading = "Output")]
    label: Vec<String>,
    #[command(flatten)]
    x: XFlag,
}

impl TakesSettings for Information {
    const SCOPE: Scope = Scope::Information;
}

impl Information {
    pub fn run(self) -> Result {
        let study =
            Study::new(&self.input, self.flags.settings).of_inputs().labelled(&self.label)?;
        let x = self.x.name().map(InformationRates::x_field).transpose()?;
        let (points, figure_file) = (study.points()?, self.plot.file()?);
        if figure_file.is_some() {
            check_plottable(&points, x)?;
        }
        interrupt::defer();
        let rates = progress::follow(self.output.quiet, |it| InformationRates::of(&points, it))?;
        if interrupt::was_requested() {
            console::tell("interrupted: these results are partial");
        }
        // Neither a closed pipe nor a full disk may cost the other output.
        let printed = console::print(|out| rates.write(self.output.format(), out));
        rates.warnings().iter().for_each(console::warn);
        if let Some(file) = figure_file.filter(|_| !rates.is_empty()) {
            file.save(&rates.figure(x)?)?;
        }
        printed
    }
}
