//! A code's name, which may hold any file name, made safe for source code.

use std::path::Path;

use crate::input::file_of;

/// With the longest suffix, a name stays within the 63 characters that C tells apart.
const LONGEST_STEM: usize = 32;

/// The name with `%XX` for each byte that could end, continue or open a comment.
pub(super) fn in_comment(name: &str) -> String {
    let escaped = |letter: char| {
        if letter.is_alphanumeric() || " :,._-+=/()".contains(letter) {
            return letter.to_string();
        }
        letter.to_string().bytes().map(|byte| format!("%{byte:02X}")).collect()
    };
    name.chars().map(escaped).collect()
}

/// An identifier of C and Verilog, such as `mcvd_ckm_3_4`, or `mcvd_file_mine` for `file:a/mine.csv`.
pub(super) fn identifier(name: &str) -> String {
    let short = match file_of(name) {
        Some((prefix, path)) => {
            format!("{prefix}{}", Path::new(path).file_stem().unwrap_or_default().display())
        }
        None => name.to_owned(),
    };
    let words = short.split(|letter: char| !letter.is_ascii_alphanumeric());
    let mut stem = words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join("_");
    stem.truncate(LONGEST_STEM);
    format!("mcvd_{}", stem.trim_end_matches('_').to_ascii_lowercase())
}
