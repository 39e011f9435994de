//! The `mcvd` command.

mod bits;
mod cli;
mod commands;
mod console;
mod failure;
mod flags;
mod interrupt;
mod progress;
mod reporting;

fn main() -> std::process::ExitCode {
    cli::run()
}
