//! Users' codebooks and taps, in the forms that people save.

mod binary;
mod codebooks;
mod fuzz;
mod mutation;
mod read;
mod taps;
mod variables;
