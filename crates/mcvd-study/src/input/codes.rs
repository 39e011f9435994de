//! The code that a spec names.

use std::path::Path;

use mcvd::Code;

use super::codebook;
use crate::error::Result;

const FILE_PREFIX: &str = "file:";

/// The code of a family, or the codebook of `file:PATH`. A relative path starts at `folder`.
pub fn read_code(spec: &str, folder: &Path) -> Result<Code> {
    match spec.trim_start().split_at_checked(FILE_PREFIX.len()) {
        Some((prefix, name)) if prefix.eq_ignore_ascii_case(FILE_PREFIX) => {
            codebook::read(&format!("{FILE_PREFIX}{name}"), name, folder)
        }
        _ => Ok(spec.parse()?),
    }
}
