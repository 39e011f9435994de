//! Users' codebooks and taps, in the forms that people save.

mod binary;
mod codebooks;
mod read;
mod taps;
