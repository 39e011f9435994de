//! The list of commands, and the exit status.

use std::ffi::OsString;

use clap::{CommandFactory, FromArgMatches, Parser};
use mcvd_study::with_remarks;

use crate::commands::{
    ber, channel, code, completions, decode, design, encode, information, isi, logic, paper,
    particles, plot, receive, run, trace, transmit,
};
use crate::failure::Failure;
use crate::scheduler::{self, Connect};
use crate::{console, interrupt, request};

const EXAMPLES: &str = "\
Examples:
  mcvd paper                          the paper's figures, and its claims checked
  mcvd code                           the families of codes
  mcvd ber ckm:4,5                    one error rate
  mcvd ber ckm:4,5 repetition:3 --molecules 100:300:25 --plot ber.pdf
  mcvd design --length 10 --message-bits 4 --out mine.csv
  mcvd run study.toml --out report    a saved comparison, with a report

Exit status: 0 on success, 2 for bad input, 1 for any other failure, 130 after Ctrl-C.";

/// Channel coding for molecular communication via diffusion
#[derive(Parser)]
#[command(name = "mcvd", version, after_help = EXAMPLES, max_term_width = 100)]
enum Cli {
    Paper(paper::Paper),
    Code(code::Code),
    Encode(encode::Encode),
    Decode(decode::Decode),
    Transmit(transmit::Transmit),
    Receive(receive::Receive),
    Channel(channel::Channel),
    Particles(particles::Particles),
    Isi(isi::Isi),
    Ber(ber::Ber),
    Information(information::Information),
    Run(run::Run),
    Plot(plot::Plot),
    Design(design::Design),
    Logic(logic::Logic),
    Trace(trace::Trace),
    Completions(completions::Completions),
}

/// Runs the command that `arguments` spell, the program's name first, and gives its exit status.
/// It takes over Ctrl-C and may end the process, so it is for a program's `main` alone.
pub fn run(arguments: Vec<OsString>) -> u8 {
    run_with(arguments, &scheduler::without_dask)
}

/// As [`run`], with a way to a cluster.
pub fn run_with(arguments: Vec<OsString>, connect: Connect) -> u8 {
    let arguments = match request::unpacked(arguments) {
        Ok(arguments) => arguments,
        Err(failure) => return reported(&failure),
    };
    let matches = Cli::command().get_matches_from(arguments);
    let cli = Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let quiet = matches.subcommand().and_then(|(_, flags)| flags.try_get_one("quiet").ok()?);
    let tell_remark =
        if quiet == Some(&true) { console::tell_if_warning } else { console::tell_remark };
    interrupt::listen();
    let outcome = with_remarks(tell_remark, || match cli {
        Cli::Paper(command) => command.run(),
        Cli::Code(command) => command.run(),
        Cli::Encode(command) => command.run(),
        Cli::Decode(command) => command.run(),
        Cli::Transmit(command) => command.run(),
        Cli::Receive(command) => command.run(),
        Cli::Channel(command) => command.run(),
        Cli::Particles(command) => command.run(),
        Cli::Isi(command) => command.run(),
        Cli::Ber(command) => command.run(),
        Cli::Information(command) => command.run(),
        Cli::Run(command) => command.run(connect),
        Cli::Plot(command) => command.run(),
        Cli::Design(command) => command.run(),
        Cli::Logic(command) => command.run(),
        Cli::Trace(command) => command.run(),
        Cli::Completions(command) => command.run(Cli::command()),
    });
    match outcome {
        Err(failure) if !failure.is_closed_pipe() => reported(&failure),
        _ if interrupt::was_requested() => interrupt::EXIT_STATUS,
        _ => 0,
    }
}

/// Tells the user, and gives the exit status.
fn reported(failure: &Failure) -> u8 {
    console::tell(format_args!("error: {failure}"));
    if failure.is_bad_input() { 2 } else { 1 }
}
