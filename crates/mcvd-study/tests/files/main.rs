//! Users' codebooks and taps, in the forms that people save.

mod binary;
mod codebooks;
mod counts;
mod fuzz;
mod heard;
mod matrices;
mod mutation;
mod read;
mod responses;
mod scripts;
mod taps;
mod textbook;
mod variables;
