//! The command, run as a user would run it.

mod bad_input;
mod ber;
mod code;
mod coding;
mod files;
mod help;
mod paper;
mod plots;
mod process;
mod profiles;
mod run;
