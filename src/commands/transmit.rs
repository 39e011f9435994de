use std::path::{Path, PathBuf};

use clap::Args;
use mcvd::Monitor;
use mcvd_study::{
    Format, OneLink, RandomMessages, Recorder, RowWriter, Scope, Sender, Words, read_code,
};

use crate::bits::BitReader;
use crate::failure::Result;
use crate::flags::{FormatName, PlotFlag, SettingFlags, TakesSettings};
use crate::{console, interrupt, progress};

const EXAMPLES: &str = "\
A row has the sent bit and the count; with --code, also the word, the position and the message.
The receiver's flags change no count: they give the threshold that --plot shows.

Examples:
  mcvd transmit 0110100 --molecules 100
  mcvd transmit --code ckm:4,5 --words 1e5 --out counts.npy --plot counts.pdf
  mcvd encode ckm:4,5 01101001 | mcvd transmit | mcvd receive ckm:4,5";

/// The counts for given bits, or for random words
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Transmit {
    /// The sent bits, as encode writes them; white space is skipped [default: standard input]
    bits: Option<String>,
    /// The code that the bits are words of; --budget, --refresh and --tail need it
    #[arg(long, value_name = "SPEC")]
    code: Option<String>,
    /// Send this many random words of the code, or random bits without one
    #[arg(long, value_name = "N", conflicts_with = "bits", allow_hyphen_values = true)]
    words: Option<String>,
    #[command(flatten)]
    flags: SettingFlags<Self>,
    /// Write the rows to FILE.csv, FILE.npy, FILE.mat or FILE.json
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    out: Option<PathBuf>,
    /// How the rows are printed [default: table, or not at all with --out]
    #[arg(long, help_heading = "Output")]
    format: Option<FormatName>,
    /// Show no progress or notes; warnings still show
    #[arg(long, short, help_heading = "Output")]
    quiet: bool,
    #[command(flatten)]
    plot: PlotFlag,
}

impl TakesSettings for Transmit {
    const SCOPE: Scope = Scope::Transmit;
}

impl Transmit {
    pub fn run(self) -> Result {
        let code = self.code.as_ref().map(|spec| read_code(spec, Path::new(""))).transpose()?;
        let link = OneLink::new(code, self.flags.settings)?;
        let random = self.words.map(|words| RandomMessages::new(&link, &words)).transpose()?;
        let (plot, slots) = (self.plot.file()?, random.as_ref().map_or(0, RandomMessages::slots));
        let recorder = progress::follow(self.quiet, |monitor| {
            Recorder::new(&link, self.out.as_deref(), plot, slots, monitor)
        });
        let Some(recorder) = recorder? else { return Ok(()) };
        let format = self.format.map(Format::from).or(self.out.is_none().then_some(Format::Table));
        let rows = format.map(|format| link.row_writer(format));
        let mut outputs = Outputs { recorder, rows, printed: Ok(()) };
        // A bar would be drawn among the rows.
        progress::follow(self.quiet || format.is_some(), |monitor| {
            let last = match random {
                Some(messages) => outputs.send_random(&link, messages, monitor)?,
                None => outputs.send_given(&link, self.bits.as_deref())?,
            };
            outputs.finish(&last, monitor)
        })
    }
}

struct Outputs {
    recorder: Recorder,
    rows: Option<RowWriter>,
    printed: Result,
}

impl Outputs {
    fn send_random(
        &mut self,
        link: &OneLink,
        mut messages: RandomMessages,
        monitor: &dyn Monitor,
    ) -> Result<Words> {
        let mut sender = Sender::of_messages(link);
        while let Some(bits) = messages.next() {
            self.take(&sender.send(&bits)?)?;
            monitor.progress(0, messages.done());
        }
        Ok(sender.finish()?)
    }

    fn send_given(&mut self, link: &OneLink, bits: Option<&str>) -> Result<Words> {
        let (mut sender, mut reader) = (Sender::of_bits(link)?, BitReader::default());
        console::read_input(bits, |piece, _| self.take(&sender.send(&reader.read(piece)?)?))?;
        Ok(sender.finish()?)
    }

    /// A closed pipe must not cost the files.
    fn take(&mut self, words: &Words) -> Result {
        self.recorder.record(words)?;
        if let (Some(rows), Ok(())) = (&mut self.rows, &self.printed) {
            let printed = console::print(|out| rows.write(words, out));
            if !self.recorder.has_files() {
                return printed;
            }
            self.printed = printed;
        }
        Ok(())
    }

    fn finish(mut self, last: &Words, monitor: &dyn Monitor) -> Result {
        self.take(last)?;
        if let (Some(rows), Ok(())) = (&self.rows, &self.printed) {
            self.printed = console::print(|out| rows.finish(out));
        }
        // Until here nothing is on the disk under a name, so Ctrl-C could end the program at once.
        interrupt::defer();
        self.recorder.save(monitor)?;
        self.printed
    }
}
