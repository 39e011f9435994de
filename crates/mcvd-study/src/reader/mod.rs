//! The one reader of users' tables.
//!
//! Each format becomes a grid of text cells. [`Numbers`] then finds the table in the grid, by
//! the same rules for all. What could be read in two ways is refused.
//!
//! Whatever is in a file and not in the answer is either provably redundant or named to the user.
//! Reading names the rows. Whoever reads ends with [`Numbers::account_for`], which names the columns.

// Each module uses only those above it.
mod fault;

mod stamp;
mod unit;

mod cell;
mod grid;
mod scale;

mod marks;

mod binary;
mod text;

mod pasted;

mod blocks;
mod body;
mod file;

mod left_out;
mod samples;

mod numbers;

mod loading;
mod positions;
mod values;

mod counts;

pub(crate) use binary::{SparseBits, Variable};
pub(crate) use body::SUMMARIES;
pub(crate) use cell::{counts_up, number, plain_name, quoted};
pub(crate) use counts::read_counts;
pub(crate) use file::{
    read_text, size_of as file_size, sparse_bits, split as split_part, variables,
};
pub(crate) use grid::Expected;
pub(crate) use numbers::Numbers;
pub(crate) use pasted::with_pasted;
pub(crate) use scale::power_in;
pub(crate) use stamp::Stamp;
pub(crate) use unit::split_prefix;
