//! Workbooks, and files of arrays.
//!
//! Each format of arrays fills one tree of named parts, which are read only when they are needed.
//! `choice` then makes a grid of what the user asked for.

// Each module uses only those above it.
mod source;

mod packed;

mod array;
mod tree;

mod selector;

mod inventory;

mod sparse;

mod choice;

mod matlab;

#[cfg(not(target_arch = "wasm32"))]
pub(super) mod hdf5;
pub(super) mod mat4;
mod mat5_stream;

pub(super) mod mat5;
#[cfg(not(target_arch = "wasm32"))]
pub(super) mod mat73;
pub(super) mod npy;
#[cfg(not(target_arch = "wasm32"))]
pub(super) mod npz;

#[cfg(not(target_arch = "wasm32"))]
pub(super) mod workbook;

pub(super) use array::{Stretches, Wanted};
pub(super) use choice::{choose, sparse_bits, vector};
pub(crate) use inventory::Variable;
pub(super) use inventory::variables;
pub(super) use source::Source;
pub(crate) use sparse::SparseBits;
pub(super) use tree::Tree;
