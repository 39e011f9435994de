use std::path::{Path, PathBuf};

use clap::Args;
use mcvd::{Decoder, Designer, Estimator, Receiver};
use mcvd_study::{CodeSearch, Wishes, read_code};

use crate::failure::Result;
use crate::flags::{ChannelFlags, Flags, OutputFlags, SignalFlags, names, settings};
use crate::{console, interrupt, progress};

const EXAMPLES: &str = "\
A list or a range of --molecules, --noise-variance, --distance or --slot means the worst case over
it, with one fixed receiver. Ctrl-C keeps the best code so far. file:FILE then names the code in
every command, with the designed decoder as native.

Examples:
  mcvd design --length 10 --message-bits 4 --out mine.csv
  mcvd design --length 10 --message-bits 4 --min-distance 3 --noise-variance 0:60:20 --out safe.csv
  mcvd design --length 8 --message-bits 3 --taps measured.csv --steps 1e6 --out bench.csv
  mcvd design --permute ckm:4,5,plain";

/// Search for the code, threshold and decoder that suit a link
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Design {
    /// Slots in a word, up to 16
    #[arg(long, value_name = "N", allow_hyphen_values = true, required_unless_present = "permute")]
    length: Option<String>,
    /// Bits in a message, up to 8
    #[arg(long, value_name = "K", allow_hyphen_values = true, required_unless_present = "permute")]
    message_bits: Option<String>,
    /// The file to write the code in
    #[arg(long, value_name = "FILE", required_unless_present = "permute")]
    out: Option<PathBuf>,
    /// Search only the order of this code's positions
    #[arg(long, value_name = "SPEC")]
    permute: Option<String>,
    /// Keep words this far apart; with 3 the decoder corrects any one error
    #[arg(long, value_name = "D", allow_hyphen_values = true)]
    min_distance: Option<String>,
    /// Open each word with its message
    #[arg(long)]
    systematic: bool,
    /// Allow a word at most this many ones
    #[arg(long, value_name = "W", allow_hyphen_values = true)]
    max_weight: Option<String>,

    #[arg(long, help_heading = "Search", value_name = "TIME", allow_hyphen_values = true)]
    #[arg(help = format!(
        "End within this time [default: {}, or no limit with --steps]",
        Designer::DEFAULT_MAX_SECONDS
    ))]
    max_seconds: Option<String>,
    /// Try at most this many changes; the search then repeats exactly
    #[arg(long, help_heading = "Search", value_name = "N", allow_hyphen_values = true)]
    steps: Option<String>,
    #[arg(long, help_heading = "Search", value_name = "N", allow_hyphen_values = true)]
    #[arg(help = format!("Another seed gives another search [default: {}]", Estimator::DEFAULT_SEED))]
    seed: Option<String>,
    /// Threads to use [default: every core]
    #[arg(long, help_heading = "Search", value_name = "N", allow_hyphen_values = true)]
    threads: Option<String>,
    #[arg(long, help_heading = "Search", value_name = "SHARE", allow_hyphen_values = true)]
    #[arg(help = format!(
        "Half the interval of each printed rate, as a share of it [default: {}]",
        Estimator::DEFAULT_PRECISION
    ))]
    precision: Option<String>,

    /// One threshold, or one for each position [default: threshold]
    #[arg(long, help_heading = "Receiver")]
    #[arg(value_parser = names(&[Receiver::Threshold, Receiver::PerSlot], Receiver::name))]
    receiver: Option<String>,
    /// auto, or a count that the code must work with [default: auto]
    #[arg(long, help_heading = "Receiver", allow_hyphen_values = true)]
    threshold: Option<String>,
    /// A permuted code may keep its native or nearest decoder [default: best]
    #[arg(long, help_heading = "Receiver", value_parser = names(Decoder::ALL, Decoder::name))]
    decoder: Option<String>,

    #[command(flatten)]
    signal: SignalFlags,
    #[command(flatten)]
    channel: ChannelFlags,
    #[command(flatten)]
    output: OutputFlags,
}

impl Flags for Design {
    fn values(&self) -> Vec<(&'static str, &Option<String>)> {
        vec![
            ("max-seconds", &self.max_seconds),
            ("seed", &self.seed),
            ("threads", &self.threads),
            ("precision", &self.precision),
            ("receiver", &self.receiver),
            ("threshold", &self.threshold),
            ("decoder", &self.decoder),
        ]
    }
}

impl Design {
    pub fn run(self) -> Result {
        let settings = settings(&[&self, &self.signal, &self.channel])?;
        let wishes = Wishes {
            length: self.length,
            message_bits: self.message_bits,
            min_distance: self.min_distance,
            max_weight: self.max_weight,
            systematic: self.systematic,
            permute: self.permute.map(|spec| read_code(&spec, Path::new(""))).transpose()?,
            steps: self.steps,
            out: self.out,
        };
        let search = CodeSearch::new(&wishes, settings)?;
        interrupt::defer();
        let Some(designed) = progress::follow(self.output.quiet, |monitor| search.run(monitor))?
        else {
            console::tell("interrupted before the search began");
            return Ok(());
        };
        if interrupt::was_requested() {
            console::tell("interrupted: this is the best code so far");
        }
        // Neither a closed pipe nor a full disk may cost the other output.
        let saved = wishes.out.as_deref().map(|path| designed.save(path)).transpose();
        let printed = console::print(|out| designed.write(self.output.format(), out));
        console::tell_warnings(designed.rows());
        if saved.is_err() {
            console::tell_verbatim(designed.text()?);
        }
        saved?;
        printed
    }
}
