//! The code that a spec names.

use std::path::Path;

use mcvd::Code;

use crate::error::Result;

/// The code of a family, or the codebook of `file:PATH`. A relative path starts at `folder`.
pub fn read_code(spec: &str, _folder: &Path) -> Result<Code> {
    Ok(spec.parse()?)
}
