//! The code that a spec names.

use std::path::Path;

use mcvd::Code;

use super::codebook::{self, Role};
use crate::error::Result;

/// What opens the spec of a code in a file, and which matrix the file holds, if it is no codebook.
const PREFIXES: [(&str, Option<Role>); 3] =
    [("file:", None), ("linear:", Some(Role::Generator)), ("checks:", Some(Role::Checks))];

fn split(spec: &str) -> Option<(&'static str, Option<Role>, &str)> {
    PREFIXES.into_iter().find_map(|(prefix, role)| {
        let (opening, name) = spec.trim_start().split_at_checked(prefix.len())?;
        opening.eq_ignore_ascii_case(prefix).then_some((prefix, role, name))
    })
}

/// The prefix and the file's name, for a spec that names a file.
pub(crate) fn file_of(spec: &str) -> Option<(&str, &str)> {
    split(spec).map(|(prefix, _, name)| (prefix, name))
}

/// The code of a family, or that of `file:PATH`, `linear:PATH` or `checks:PATH`. A relative path
/// starts at `folder`.
pub fn read_code(spec: &str, folder: &Path) -> Result<Code> {
    let Some((prefix, role, name)) = split(spec) else { return Ok(spec.parse()?) };
    let spec = format!("{prefix}{name}");
    match role {
        None => codebook::read(&spec, name, folder),
        Some(role) => codebook::read_matrix(role, &spec, name, folder),
    }
}
