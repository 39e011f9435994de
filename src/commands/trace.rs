use std::path::PathBuf;

use clap::Args;
use mcvd_study::{Recording, SentBits, TapsOutput, Tracing};

use crate::failure::Result;
use crate::flags::{OutputFlags, PlotFlag};
use crate::{console, progress};

const EXAMPLES: &str = "\
It finds the start and the true slot, learns the response, follows gain and baseline, and prints the
N sent bits, pilot included, on one line. --format csv or json gives one row a slot.

Examples:
  mcvd trace run.csv --slot 125ms --pilot pilot.txt --slots 1000
  mcvd trace run.xlsx --sample-interval 1 --slot 10 --pilot pilot.txt --slots 200 --plot run.pdf
  mcvd trace run.csv --slot 2 --pilot pilot.txt --slots 640 --code ckm:4,5 --truth sent.txt
  mcvd trace run.csv --slot 2 --pilot pilot.txt --slots 640 --save-taps testbed.csv
  mcvd ber ckm:4,5 --taps testbed.csv";

/// The sent bits, from a testbed's recording and a pilot
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Trace {
    /// The recording: one row or column of samples, with or without times, in text, .xlsx, .mat,
    /// .npy, .npz or HDF5
    file: String,
    /// The nominal length of a slot; the true one may be 6% off
    #[arg(long, value_name = "TIME", allow_hyphen_values = true)]
    slot: String,
    /// The first bits that were sent: a file of 0s and 1s, or the bits themselves
    #[arg(long, value_name = "FILE")]
    pilot: String,
    /// The number of bits that were sent, pilot included
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    slots: String,
    /// The bits are words of this code: use that, and print the messages, one a line
    #[arg(long, value_name = "SPEC")]
    code: Option<String>,
    /// Slots before the code's first word [default: 0 if the pilot is made of words, else the pilot]
    #[arg(long, value_name = "N", allow_hyphen_values = true, requires = "code")]
    preamble: Option<String>,
    /// Count errors against these sent bits, or messages; the detector never sees them
    #[arg(long, value_name = "FILE")]
    truth: Option<String>,
    /// The unit of the file's times: s, ms, us, ns, min, h or d [default: from its heading or its length]
    #[arg(long, value_name = "UNIT", help_heading = "Recording")]
    time_unit: Option<String>,
    /// The time between samples, where the file has no times [default: its header's, or 1 s]
    #[arg(long, value_name = "TIME", allow_hyphen_values = true, help_heading = "Recording")]
    sample_interval: Option<String>,
    /// The sheet of a workbook, or the variable of a .mat file
    #[arg(long, value_name = "NAME", help_heading = "Recording")]
    sheet: Option<String>,
    /// The signal's column, by its heading or its number from 1
    #[arg(long, value_name = "COLUMN", help_heading = "Recording")]
    column: Option<String>,
    /// The column of times, by its heading or its number [default: the one that fits the pilot]
    #[arg(long, value_name = "COLUMN", help_heading = "Recording")]
    time_column: Option<String>,
    /// Print one row of findings instead of the bits
    #[arg(long, help_heading = "Output")]
    summary: bool,
    /// Save the response and the noise as CSV, for --taps of ber and design
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    save_taps: Option<PathBuf>,
    #[command(flatten)]
    output: OutputFlags,
    #[command(flatten)]
    plot: PlotFlag,
}

impl Trace {
    pub fn run(self) -> Result {
        let tracing = self.tracing()?;
        let figure_file = self.plot.file()?;
        let inputs: Vec<_> = [&self.file, &self.pilot].into_iter().chain(&self.truth).collect();
        let taps_file = self.save_taps.map(|path| TapsOutput::new(&path, &inputs)).transpose()?;
        let (recording, pilot) = (Recording::File(self.file), SentBits::File(self.pilot));
        let traced = progress::follow(self.output.quiet, |monitor| {
            tracing.run(recording, pilot, self.truth.map(SentBits::File), monitor)
        })?;
        // Neither a closed pipe nor a full disk may cost the other output.
        let printed = match self.summary {
            true => self.output.print(&traced.summary()),
            false => console::print(|out| traced.write(self.output.format(), out)),
        };
        traced.notes().iter().for_each(|note| self.output.note(note));
        traced.trace().warnings().iter().for_each(console::warn);
        traced.score().into_iter().for_each(console::tell);
        let saved = taps_file.map(|file| file.save(&traced)).transpose();
        figure_file.map(|file| file.save(&traced.figure())).transpose()?;
        saved?;
        printed
    }

    fn tracing(&self) -> Result<Tracing> {
        let mut tracing = Tracing::default();
        for (name, value) in [
            ("slot", Some(&self.slot)),
            ("slots", Some(&self.slots)),
            ("time-unit", self.time_unit.as_ref()),
            ("sample-interval", self.sample_interval.as_ref()),
            ("sheet", self.sheet.as_ref()),
            ("column", self.column.as_ref()),
            ("time-column", self.time_column.as_ref()),
            ("code", self.code.as_ref()),
            ("preamble", self.preamble.as_ref()),
        ] {
            value.map(|value| tracing.set(name, value)).transpose()?;
        }
        Ok(tracing)
    }
}
