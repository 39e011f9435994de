use clap::Args;
use mcvd_study::{Field, FigureFile, Point, Run, Scope, Solver, Study, YRange, check_plottable};

use crate::failure::Result;
use crate::flags::{OutputFlags, PlotFlag, SettingFlags, TakesSettings, XFlag, YRangeFlag};
use crate::{console, interrupt, progress};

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
  mcvd ber ckm:4,5 hamming:7,4 --target-ber 1e-6 --solve molecules
  mcvd ber ckm:4,5 --molecules 25:300:25 --budget energy --limit --plot limit.pdf
  mcvd ber file:mine.csv ckm:4,5 --taps measured.csv";

/// Bit and word error rates over a sweep
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Ber {
    /// The codes, such as ckm:4,5, file:words.csv, linear:G.m or checks:H.alist; `mcvd code` lists the families
    #[arg(value_name = "SPEC", required = true)]
    specs: Vec<String>,
    /// The BER to reach with --solve; takes a list
    #[arg(long, value_name = "BER", allow_hyphen_values = true, help_heading = "Question")]
    target_ber: Option<String>,
    #[arg(long, value_name = "SETTING", help_heading = "Question", help = format!(
        "molecules, slot or distance: find the value that just reaches --target-ber. --max-seconds \
         then bounds each row's whole search, by default to {}",
        Solver::DEFAULT_MAX_SECONDS
    ))]
    solve: Option<String>,
    #[command(flatten)]
    flags: SettingFlags<Self>,
    #[command(flatten)]
    output: OutputFlags,
    #[command(flatten)]
    plot: PlotFlag,
    /// The name of each code in the rows and the legend, in order; may be repeated
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true, help_heading = "Output")]
    label: Vec<String>,
    #[command(flatten)]
    y_range: YRangeFlag,
    #[command(flatten)]
    x: XFlag,
}

impl TakesSettings for Ber {
    const SCOPE: Scope = Scope::Ber;
}

impl Ber {
    pub fn run(self) -> Result {
        let study = Study::new(&self.specs, self.flags.settings.clone()).labelled(&self.label)?;
        let (x, y_range) = (self.x.field()?, self.y_range.range()?);
        if let Some(solver) =
            Solver::new(&study, self.solve.as_deref(), self.target_ber.as_deref())?
        {
            return self.solve(&solver, x, y_range);
        }
        let points = study.points()?;
        let figure_file = self.figure_file(&points, x)?;
        let results = progress::watch(Run::new(&points, None)?, self.output.quiet)?;
        // Neither a closed pipe nor a full disk may cost the other output.
        let printed = console::print(|out| results.write(self.output.format(), out));
        console::tell_warnings(results.rows());
        if let Some(file) = figure_file
            && results.rows().next().is_some()
        {
            file.save(&results.figure(x, y_range))?;
        }
        printed
    }

    fn solve(&self, solver: &Solver, x: Option<Field>, y_range: Option<YRange>) -> Result {
        let figure_file = self.figure_file(solver.points(), x)?;
        interrupt::defer();
        let solutions = progress::follow(self.output.quiet, |monitor| solver.run(None, monitor))?;
        if interrupt::was_requested() {
            console::tell("interrupted: these results are partial");
        }
        let printed = console::print(|out| solutions.write(self.output.format(), out));
        solutions.warnings().iter().for_each(console::warn);
        if let Some(file) = figure_file.filter(|_| !solutions.is_empty()) {
            file.save(&solutions.figure(x, y_range)?)?;
        }
        printed
    }

    /// The file to draw in, once it is known that the figure can be made.
    fn figure_file(&self, points: &[Point], x: Option<Field>) -> Result<Option<FigureFile>> {
        let file = self.plot.file()?;
        if file.is_some() {
            check_plottable(points, x)?;
        }
        Ok(file)
    }
}
