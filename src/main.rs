//! The `mcvd` command.

use std::process::ExitCode;

/// What Linux and macOS give the main thread. Windows gives it an eighth of this.
const STACK_BYTES: usize = 8 << 20;

fn main() -> ExitCode {
    let run = || mcvd_cli::run(std::env::args_os().collect());
    let status = match std::thread::Builder::new().stack_size(STACK_BYTES).spawn(run) {
        Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        Err(_) => run(),
    };
    status.into()
}
