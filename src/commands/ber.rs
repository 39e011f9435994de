use clap::Args;
use mcvd_study::{Run, Scope, Study, check_plottable};

use crate::failure::Result;
use crate::flags::{OutputFlags, PlotFlag, SettingFlags, TakesSettings, XFlag};
use crate::{console, progress};

const EXAMPLES: &str = "\
A bare number is in seconds and micrometres; 300ms, 5um, 79.4e-12m2/s and 1e6 work too.
A flag that sweeps takes a list (100,200) or a range that includes its end (100:300:25, or
MATLAB's 100:25:300).

Examples:
  mcvd ber ckm:4,5
  mcvd ber ckm:4,5 repetition:3 uncoded --molecules 100:300:25 --plot ber.pdf
  mcvd ber ckm:4,5 --noise-variance 0:120:20 --budget energy --format csv
  mcvd ber ckm:4,5 uncoded --diffusion 50:150:25 --x snr_db --plot snr.pdf
  mcvd ber ckm:4,5 --molecules 100 --receiver feedback --assume-distance 10.5um
  mcvd ber file:mine.csv ckm:4,5 --taps measured.csv";

/// Bit and word error rates over a sweep
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Ber {
    /// The codes, such as ckm:4,5 or file:mine.csv; `mcvd code` lists the families
    #[arg(value_name = "SPEC", required = true)]
    specs: Vec<String>,
    #[command(flatten)]
    flags: SettingFlags<Self>,
    #[command(flatten)]
    output: OutputFlags,
    #[command(flatten)]
    plot: PlotFlag,
    #[command(flatten)]
    x: XFlag,
}

impl TakesSettings for Ber {
    const SCOPE: Scope = Scope::Ber;
}

impl Ber {
    pub fn run(self) -> Result {
        let settings = self.flags.settings;
        let points = Study::new(&self.specs, settings).points()?;
        let x = self.x.field()?;
        let figure_file = self.plot.file()?;
        if figure_file.is_some() {
            check_plottable(&points, x)?;
        }
        let results = progress::watch(Run::new(&points, None)?, self.output.quiet)?;
        // Neither a closed pipe nor a full disk may cost the other output.
        let printed = console::print(|out| results.write(self.output.format(), out));
        console::tell_warnings(results.rows());
        if let Some(file) = figure_file
            && results.rows().next().is_some()
        {
            file.save(&results.figure(x))?;
        }
        printed
    }
}
