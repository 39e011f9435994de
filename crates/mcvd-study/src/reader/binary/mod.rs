//! Workbooks and arrays.

mod array;
mod choice;
pub(super) mod mat;
mod mat_element;
pub(super) mod npy;
pub(super) mod workbook;
