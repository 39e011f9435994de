use clap::{Args, Command};
use clap_complete::Shell;

use crate::console;
use crate::failure::Result;

const EXAMPLES: &str = "\
Examples:
  source <(mcvd completions bash)
  mcvd completions fish > ~/.config/fish/completions/mcvd.fish";

/// A script that completes commands and flags in a shell
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Completions {
    /// The shell
    shell: Shell,
}

impl Completions {
    pub fn run(self, mut command: Command) -> Result {
        // The generator panics on a failed write, so it gets one that cannot fail.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut command, "mcvd", &mut script);
        console::print(|out| out.write_all(&script))
    }
}
