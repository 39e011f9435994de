use std::path::{Path, PathBuf};

use clap::Args;
use mcvd_study::{CodeSearch, DesignRequest, Scope, read_code};

use crate::failure::Result;
use crate::flags::{OutputFlags, SettingFlags, TakesSettings};
use crate::{console, interrupt, progress};

const EXAMPLES: &str = "\
A list or a range, for a flag that sweeps, means the worst case over it, with one fixed receiver.
Ctrl-C keeps the best code so far. file:FILE then names the code in every command, with any designed
decoder as native.

Examples:
  mcvd design --length 10 --message-bits 4 --out mine.csv
  mcvd design --length 10 --message-bits 4 --min-distance 3 --noise-variance 0:60:20 --out safe.csv
  mcvd design --length 8 --message-bits 3 --taps measured.csv --steps 1e6 --out bench.csv
  mcvd design --length 20 --message-bits 10 --receiver sequence --molecules 60 --out long.csv
  mcvd design --permute ckm:4,5,plain";

/// Search for the code, threshold and decoder that suit a link
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Design {
    /// Slots in a word, up to 16; for feedback and sequence, 32
    #[arg(long, value_name = "N", allow_hyphen_values = true, required_unless_present = "permute")]
    length: Option<String>,
    /// Bits in a message, up to 8; for feedback and sequence, 12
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
    /// Try at most this many changes; the search then repeats exactly
    #[arg(long, help_heading = "Search", value_name = "N", allow_hyphen_values = true)]
    steps: Option<String>,
    #[command(flatten)]
    flags: SettingFlags<Self>,
    #[command(flatten)]
    output: OutputFlags,
}

impl TakesSettings for Design {
    const SCOPE: Scope = Scope::Design;
}

impl Design {
    pub fn run(self) -> Result {
        let settings = self.flags.settings;
        let request = DesignRequest {
            length: self.length,
            message_bits: self.message_bits,
            min_distance: self.min_distance,
            max_weight: self.max_weight,
            systematic: self.systematic,
            permute: self.permute.map(|spec| read_code(&spec, Path::new(""))).transpose()?,
            steps: self.steps,
            out: self.out,
        };
        let search = CodeSearch::new(&request, settings)?;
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
        let saved = request.out.as_deref().map(|path| designed.save(path)).transpose();
        let printed = console::print(|out| designed.write(self.output.format(), out));
        console::tell_warnings(designed.rows());
        if saved.is_err() {
            console::tell_verbatim(designed.text()?);
        }
        saved?;
        printed
    }
}
