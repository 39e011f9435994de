use std::path::Path;

use clap::Args;
use mcvd_study::{OneLink, Reception, Scope, read_code};

use crate::bits::{last_bytes, take_bytes, take_lines};
use crate::failure::Result;
use crate::flags::{SettingFlags, TakesSettings};
use crate::{console, progress};

const EXAMPLES: &str = "\
The flags describe the link that the counts came from, and the receiver is tuned to it.
The channel is taken to be empty before the first count.

Examples:
  mcvd receive ckm:4,5 counts.npy
  mcvd receive ckm:4,5 simulated.csv --molecules 100 --receiver sequence
  mcvd encode ckm:4,5 01101001 | mcvd transmit | mcvd receive ckm:4,5";

/// Counts to messages, one a line
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Receive {
    /// The code, such as ckm:4,5 or file:mine.csv
    spec: String,
    /// One column of counts, or the output of transmit [default: standard input]
    file: Option<String>,
    /// Write the file that `encode --bytes` was given
    #[arg(long)]
    bytes: bool,
    #[command(flatten)]
    flags: SettingFlags<Self>,
    /// Show no progress or notes; warnings still show
    #[arg(long, short, help_heading = "Output")]
    quiet: bool,
}

impl TakesSettings for Receive {
    const SCOPE: Scope = Scope::Transmit;
}

impl Receive {
    pub fn run(self) -> Result {
        let code = read_code(&self.spec, Path::new(""))?;
        let message_bits = code.message_bits();
        let link = OneLink::new(Some(code), self.flags.settings)?;
        let stretches = link.read_counts(self.file.as_deref().filter(|&file| file != "-"))?;
        let receiver = progress::follow(self.quiet, |monitor| Reception::new(&link, monitor))?;
        let Some(mut receiver) = receiver else { return Ok(()) };
        let take = if self.bytes { take_bytes } else { take_lines };
        let mut messages = Vec::new();
        for counts in stretches {
            let counts = counts?;
            // Printing runs one stretch behind, so nothing is printed for a short, wrong input.
            let ready = take(&mut messages, message_bits);
            console::print(|out| out.write_all(&ready))?;
            receiver.push(&counts, &mut messages)?;
        }
        receiver.finish(&mut messages)?;
        let rest = match self.bytes {
            true => last_bytes(&messages, message_bits)?,
            false => take_lines(&mut messages, message_bits),
        };
        console::print(|out| out.write_all(&rest))
    }
}
