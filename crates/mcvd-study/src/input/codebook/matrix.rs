//! A user's generator or parity-check matrix.

use std::path::Path;

use mcvd::Code;
use mcvd::limits::CODE_LENGTH;

use super::{alist, rows_of};
use crate::error::{Error, Result};
use crate::input::json_object;
use crate::input::script::{Script, read_table};
use crate::reader::{Expected, Numbers};
use crate::remarks::Remark;

/// Checks may be dependent, and so outnumber the bits.
pub(super) const MOST_ROWS: usize = 4 * CODE_LENGTH;

const EXPECTED: Expected =
    Expected { things: "rows", most: MOST_ROWS, lone_comma_is_decimal: false };

/// Which matrix of a code a file holds.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::input) enum Role {
    Generator,
    Checks,
}

impl Role {
    /// By the name of a variable or a file. A small g or h is as often a polynomial.
    pub(super) fn of_name(name: &str) -> Option<Self> {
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

    fn letter(self) -> &'static str {
        match self {
            Self::Generator => "G",
            Self::Checks => "H",
        }
    }

    fn advice(self) -> &'static str {
        match self {
            Self::Generator => "a generator matrix, which is given as linear:",
            Self::Checks => "a parity-check matrix, which is given as checks:",
        }
    }
}

pub(in crate::input) fn read(role: Role, spec: &str, name: &str, folder: &Path) -> Result<Code> {
    let script = Script::open(name, folder).filter(|script| script.asked.is_none());
    let rows = match &script {
        Some(script) if alist::is_one(&script.text) => return of_alist(role, spec, name, script),
        Some(script) if !json_object::is_one(&script.text) => in_text(role, name, folder, script)?,
        _ => rows_of(&in_parts(role, name, folder)?)?,
    };
    match role {
        Role::Generator => Ok(Code::from_generator(spec, &rows)?),
        Role::Checks => code_of_checks(spec, &rows),
    }
}

/// [`Code::from_checks`], with a warning for a matrix that may be transposed.
pub fn code_of_checks(name: &str, rows: &[Vec<u8>]) -> Result<Code> {
    let code = Code::from_checks(name, rows)?;
    if rows.len() > code.length() {
        let (height, length) = (rows.len(), code.length());
        Remark::Warning(format!(
            "{name} has {height} checks on {length} bits; if its columns are the checks, transpose it"
        ))
        .tell();
    }
    Ok(code)
}

fn of_alist(role: Role, spec: &str, name: &str, script: &Script) -> Result<Code> {
    if role == Role::Generator {
        return Err(alist_refusal(name));
    }
    let rows = alist::read(name, &script.text)?;
    let length = rows.first().map_or(0, Vec::len);
    code_of_checks(spec, &rows).or_else(|error| {
        // Some programs write the rows first. Read as columns, they leave no code.
        if rows.len() <= length {
            return Err(error);
        }
        let column = |at| rows.iter().map(|row: &Vec<u8>| row[at]).collect();
        let code = Code::from_checks(spec, &(0..length).map(column).collect::<Vec<_>>())?;
        let (checks, bits) = (length, rows.len());
        Remark::Note(format!("{name}: read as {checks} checks on {bits} bits, rows first")).tell();
        Ok(code)
    })
}

pub(super) fn alist_refusal(name: &str) -> Error {
    let cause = "this is an alist, which holds a parity-check matrix";
    Error::Input(format!("{name}: {cause}; give it as checks:{name}"))
}

/// Of several sheets or variables, that which is named as the textbooks name it.
fn in_parts(role: Role, name: &str, folder: &Path) -> Result<Numbers> {
    read_table(name, folder, EXPECTED).or_else(|error| {
        let named = format!("{name}#{}", role.letter());
        let table = read_table(&named, folder, EXPECTED).map_err(|_| error)?;
        Remark::Note(format!("{name}: read {}, and nothing else in it", role.letter())).tell();
        Ok(table)
    })
}

fn in_text(role: Role, name: &str, folder: &Path, script: &Script) -> Result<Vec<Vec<u8>>> {
    let matrices = script.matrices();
    let fitting: Vec<_> = matrices.iter().filter(|it| Role::of_name(it) == Some(role)).collect();
    match (&fitting[..], &matrices[..]) {
        ([own], [_, _, ..]) => {
            let rows = rows_of(&script.table(own, EXPECTED)?)?;
            Remark::Note(format!("{name}: read {own}, and nothing else in it")).tell();
            return Ok(rows);
        }
        ([own], _) => return rows_of(&script.table(own, EXPECTED)?),
        ([], [only]) if let Some(other) = Role::of_name(only) => {
            Remark::Warning(format!("{name}: {only} is the usual name of {}", other.advice()))
                .tell();
        }
        _ => {}
    }
    below_its_size(name, &script.text).unwrap_or_else(|| {
        let table = Numbers::read(name, folder, EXPECTED).map_err(|error| match matrices.len() {
            0 | 1 => error,
            _ => {
                let names = matrices[..matrices.len().min(20)].join(", ");
                Error::Input(format!(
                    "{error}, or choose one of {names} by adding #NAME to the path"
                ))
            }
        });
        let rows = table.and_then(|table| rows_of(&table));
        rows.or_else(|error| without_bars(name, &script.text).ok_or(error))
    })
}

/// Textbooks part [I | P] with a bar.
fn without_bars(name: &str, text: &str) -> Option<Vec<Vec<u8>>> {
    let text = text.contains('|').then(|| text.replace('|', " "))?;
    rows_of(&Numbers::of_text(name, text, EXPECTED).ok()?).ok()
}

/// The matrix below a line such as `4 7`, if there is such a line.
fn below_its_size(name: &str, text: &str) -> Option<Result<Vec<Vec<u8>>>> {
    let (line, words) = alist::data_lines(text).next()?;
    let sizes: [usize; 2] = alist::counts(words)?.try_into().ok()?;
    let is_bits = |size: &usize| size.to_string().bytes().all(|digit| digit < b'2');
    let rest = text.lines().enumerate().map(|(index, it)| if index < line { "" } else { it });
    let table = Numbers::of_text(name, rest.collect::<Vec<_>>().join("\n"), EXPECTED).ok()?;
    let rows = rows_of(&table).ok()?;
    let (height, length) = (rows.len(), rows[0].len());
    // "7 4" is also the length and the message bits, above three checks.
    if [[height, length], [length, height], [length, length.saturating_sub(height)]]
        .contains(&sizes)
    {
        return Some(Ok(rows));
    }
    let [first, second] = sizes;
    let cause = format!("{height} rows of {length} bits follow the sizes {first} and {second}");
    (!sizes.iter().all(is_bits)).then(|| Err(table.refuse(cause + "; mend the one that is wrong")))
}
