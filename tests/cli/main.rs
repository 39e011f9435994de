//! The command, run as a user would run it.

mod bad_input;
mod ber;
mod code;
mod coding;
mod design;
mod desk;
mod fairness;
mod files;
mod help;
mod large_studies;
mod left_out;
mod logic;
mod overlays;
mod paper;
mod particles;
mod plots;
mod process;
mod profiles;
mod recordings;
mod redraw;
mod remarks;
mod resume;
mod run;
mod study;
mod trace;
mod variables;
