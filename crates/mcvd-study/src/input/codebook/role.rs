//! Which matrix of a code a name stands for, and which variable of a script holds it.

use std::path::Path;

use crate::error::{Error, Result};
use crate::input::script::Script;
use crate::input::variables::last_name;
use crate::reader::split_part;
use crate::remarks::Remark;

/// A script with more variables of fitting names is not searched.
const MOST_CANDIDATES: usize = 32;

/// Which matrix of a code a file holds.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::input) enum Role {
    Generator,
    Checks,
}

impl Role {
    /// By the name of a variable or a file. A small g or h is as often a polynomial.
    pub(super) fn of_name(name: &str) -> Option<Self> {
        let name = last_name(name);
        let is_like = |letter: &str, words: &[&str]| {
            let is_suffix = |rest: &str| {
                !rest.starts_with(char::is_alphabetic) || ["s", "sys", "mat"].contains(&rest)
            };
            name.strip_prefix(letter).is_some_and(is_suffix)
                || words
                    .iter()
                    .any(|word| name.to_lowercase().replace(['-', '_'], "").starts_with(word))
        };
        let is_generator = is_like("G", &["generator", "genmat"]);
        let is_checks = is_like("H", &["paritycheck", "parmat", "checkmat", "checks", "pcm"]);
        is_generator.then_some(Self::Generator).or(is_checks.then_some(Self::Checks))
    }

    /// The same for what is known to be a matrix, and so no polynomial.
    fn of_matrix(name: &str) -> Option<Self> {
        Self::of_name(name).or(match last_name(name) {
            "g" | "gen" | "Gen" => Some(Self::Generator),
            "h" => Some(Self::Checks),
            _ => None,
        })
    }

    /// By any word of a name such as `ldpc_H` or `hamming-parity-check`, unless both are named.
    fn in_words(name: &str) -> Option<Self> {
        let starts = name.match_indices(['_', '-', ' ', '.']).map(|(at, _)| at + 1);
        let words = [0].into_iter().chain(starts).map(|at| name[at..].replace('.', "_"));
        let mut roles = words.filter_map(|rest| Self::of_matrix(&rest));
        roles.next().filter(|&first| roles.all(|role| role == first))
    }

    pub(super) fn letter(self) -> &'static str {
        match self {
            Self::Generator => "G",
            Self::Checks => "H",
        }
    }

    /// Warns if the `variable` that was read, or else its file, is named like the other matrix.
    pub(super) fn check_name(self, name: &str, folder: &Path, variable: Option<&str>) {
        let file = Path::new(split_part(name, folder).0).file_stem();
        let mut names = variable.map(last_name).into_iter().chain(file.and_then(|it| it.to_str()));
        let (word, other) = match names.find_map(|word| Some((word, Self::in_words(word)?))) {
            Some((_, role)) if role == self => return,
            Some((word, Self::Generator)) => (word, "generator matrix, which is given as linear:"),
            Some((word, Self::Checks)) => (word, "parity-check matrix, which is given as checks:"),
            None => return,
        };
        Remark::Warning(format!(
            "{name}: {word} is the usual name of a {other}{name}; read this way, it gives the dual code"
        ))
        .tell();
    }

    /// The variable that holds the whole matrix, where the names single one out. A block of a later
    /// matrix does not, such as H1 in `h = [H1 eye(3)]`.
    pub(super) fn variable_in<'a>(self, script: &'a Script) -> Result<Option<&'a str>> {
        let matrices = script.matrices();
        let fits = |name: &&str| Self::of_matrix(name) == Some(self);
        let is_named = |name: &&str| Self::of_name(name) == Some(self);
        let candidates: Vec<_> = matrices.iter().copied().filter(fits).collect();
        if candidates.len() > MOST_CANDIDATES {
            return Ok(None);
        }
        let is_whole = |name: &&str| {
            let larger = script.built_from(name);
            larger.is_empty() || (*name == self.letter() && !larger.iter().any(fits))
        };
        let (mut wholes, blocks): (Vec<_>, Vec<_>) = candidates.into_iter().partition(is_whole);
        if wholes.iter().any(is_named) {
            wholes.retain(is_named);
        } else {
            let parts = matrices.iter().take(MOST_CANDIDATES);
            let built: Vec<_> = parts.flat_map(|part| script.built_from(part)).collect();
            wholes.retain(|name| built.contains(name));
        }
        let path = script.path;
        let block_of = |name: &str| {
            let larger = *script.built_from(name).first()?;
            Some(format!("{name} is a block of {larger}; to read that, give {path}#{larger}"))
        };
        match (&wholes[..], blocks.into_iter().find(is_named).and_then(block_of)) {
            ([only], _) => {
                if let Some(doubt) = block_of(only) {
                    Remark::Warning(format!("{path}: {doubt}")).tell();
                }
                Ok(Some(only))
            }
            ([], Some(cause)) => Err(Error::Input(format!("{path}: {cause}"))),
            _ => Ok(None),
        }
    }
}
