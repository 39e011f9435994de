//! The named parts of a file, be it a script, a JSON object or a file of arrays.

use std::path::Path;

use super::json_object;
use super::script::Script;
use crate::error::Result;
use crate::reader::{self, Expected, Numbers, Variable};

/// The table of a file, or of the variable in a script or the list in JSON that `name` asks for.
pub(super) fn read_table(name: &str, folder: &Path, expected: Expected) -> Result<Numbers> {
    let Some(script) = Script::open(name, folder) else {
        return Numbers::read(name, folder, expected);
    };
    json_object::table(script.path, &script.text, script.asked, expected).unwrap_or_else(|| {
        match script.asked.or_else(|| script.hidden_matrix()) {
            Some(variable) if !script.matrices().is_empty() => script.table(variable, expected),
            _ => Numbers::read(name, folder, expected),
        }
    })
}

/// All that the file holds, whichever part `name` asks for.
pub(super) fn all(name: &str, folder: &Path) -> Vec<Variable> {
    reader::variables(name, folder).unwrap_or_else(|| {
        let Some(script) = Script::open(name, folder) else { return Vec::new() };
        json_object::variables(&script.text).unwrap_or_else(|| {
            let matrices = script.matrices().into_iter().map(|name| (name, None));
            let all = script.scalars().map(|(name, value)| (name, Some(value))).chain(matrices);
            all.map(|(path, scalar)| Variable { path: path.to_owned(), scalar }).collect()
        })
    })
}

/// Such as `G` for `code.G`.
pub(super) fn last_name(path: &str) -> &str {
    path.rsplit(['.', '/']).next().unwrap_or_default()
}
