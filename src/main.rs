//! The `mcvd` command.

fn main() -> std::process::ExitCode {
    mcvd_cli::run(std::env::args_os().collect()).into()
}
