//! A user's generator or parity-check matrix.

use std::path::Path;

use mcvd::Code;
use mcvd::limits::LONG_CODE_LENGTH;

use super::role::Role;
use super::{alist, rows_of};
use crate::error::{Error, Result};
use crate::input::json_object;
use crate::input::script::Script;
use crate::input::variables::{self, last_name, read_table};
use crate::reader::{Expected, Numbers, SparseBits, sparse_bits, split_part};
use crate::remarks::Remark;

/// Checks may be dependent, and so outnumber the bits.
pub(super) const MOST_ROWS: usize = 4 * LONG_CODE_LENGTH;

const EXPECTED: Expected =
    Expected { things: "rows", most: MOST_ROWS, lone_comma_is_decimal: false };

enum Matrix {
    Full(Vec<Vec<u8>>),
    Sparse(SparseBits),
}

/// With the variable that held it.
type Found = (Matrix, Option<String>);

pub(in crate::input) fn read(role: Role, spec: &str, name: &str, folder: &Path) -> Result<Code> {
    let script = Script::open(name, folder).filter(|script| script.asked.is_none());
    let (matrix, variable) = match &script {
        Some(script) if alist::is_one(&script.text) => return of_alist(role, spec, name, script),
        Some(script) if !json_object::is_one(&script.text) => in_text(role, name, folder, script)?,
        _ => in_parts(role, name, folder)?,
    };
    role.check_name(name, folder, variable.as_deref());
    match (matrix, role) {
        (Matrix::Full(rows), Role::Generator) => Ok(Code::from_generator(spec, &rows)?),
        (Matrix::Full(rows), Role::Checks) => code_of_checks(spec, &rows),
        (Matrix::Sparse(SparseBits { width, rows }), _) => code_of_sparse_checks(spec, width, rows),
    }
}

/// The same as [`code_of_checks`], from the columns of each row's ones.
pub fn code_of_sparse_checks(name: &str, length: usize, rows: Vec<Vec<u32>>) -> Result<Code> {
    let height = rows.len();
    Ok(warned_if_tall(Code::from_sparse_checks(name, length, rows)?, height))
}

/// [`Code::from_checks`], with a warning for a matrix that may be transposed.
pub fn code_of_checks(name: &str, rows: &[Vec<u8>]) -> Result<Code> {
    Ok(warned_if_tall(Code::from_checks(name, rows)?, rows.len()))
}

fn warned_if_tall(code: Code, height: usize) -> Code {
    let length = code.length();
    if height > length {
        Remark::Warning(format!(
            "{code} has {height} checks on {length} bits; if its columns are the checks, transpose it"
        ))
        .tell();
    }
    code
}

fn of_alist(role: Role, spec: &str, name: &str, script: &Script) -> Result<Code> {
    if role == Role::Generator {
        return Err(alist_refusal(name));
    }
    let alist::Lists { columns, rows } = alist::read(name, &script.text)?;
    let (checks, bits) = (columns.len(), rows.len());
    code_of_sparse_checks(spec, columns.len(), rows).or_else(|error| {
        // Some programs write the rows first. Read as columns, they leave no code.
        if bits <= checks {
            return Err(error);
        }
        let code = Code::from_sparse_checks(spec, bits, columns)?;
        Remark::Note(format!("{name}: read as {checks} checks on {bits} bits, rows first")).tell();
        Ok(code)
    })
}

pub(super) fn alist_refusal(name: &str) -> Error {
    let cause = "this is an alist, which holds a parity-check matrix";
    Error::Input(format!("{name}: {cause}; give it as checks:{name}"))
}

/// Of several sheets or variables, that which is named as the textbooks name it.
fn in_parts(role: Role, name: &str, folder: &Path) -> Result<Found> {
    let (path, asked) = split_part(name, folder);
    let arrays = variables::all(name, folder).into_iter().filter(|it| it.scalar.is_none());
    let mut arrays: Vec<_> = arrays.map(|it| it.path).collect();
    let is_within = |array: &String, asked: &str| {
        array.strip_prefix(asked).is_some_and(|rest| !rest.starts_with(char::is_alphanumeric))
    };
    arrays.retain(|array| asked.is_none_or(|asked| is_within(array, asked)));
    // The outer error is that of finding the matrix, and the inner one that of its bits.
    let read = |name: &str| {
        let sparse = if role == Role::Checks { sparse_bits(name, folder, EXPECTED)? } else { None };
        Result::Ok(match sparse {
            Some(bits) => Ok(Matrix::Sparse(bits)),
            None => rows_of(&read_table(name, folder, EXPECTED)?).map(Matrix::Full),
        })
    };
    let error = match read(name) {
        Ok(matrix) => {
            let only = arrays.pop().filter(|_| arrays.is_empty());
            return Ok((matrix?, only.or(asked.map(String::from))));
        }
        Err(error) => error,
    };
    if arrays.iter().any(|array| last_name(array) == role.letter()) {
        arrays.retain(|array| last_name(array) == role.letter());
    }
    arrays.retain(|array| Role::of_name(array) == Some(role));
    let part = match &arrays[..] {
        [only] => only,
        [] if asked.is_none() => role.letter(),
        _ => return Err(error),
    };
    let matrix = read(&format!("{path}#{part}")).map_err(|_| error)?;
    Remark::Note(format!("{name}: read {part}, and nothing else in it")).tell();
    Ok((matrix?, Some(part.to_owned())))
}

fn in_text(role: Role, name: &str, folder: &Path, script: &Script) -> Result<Found> {
    let matrices = script.matrices();
    let Some(variable) = role.variable_in(script)?.or_else(|| script.hidden_matrix()) else {
        let only = matrices.first().filter(|_| matrices.len() == 1);
        return Ok((
            Matrix::Full(as_one_table(name, folder, script)?),
            only.map(|&it| it.to_owned()),
        ));
    };
    let rows = rows_of(&script.table(variable, EXPECTED)?)?;
    if rows.len() == 1 && matrices.len() > 1 && Role::of_name(variable).is_none() {
        let cause = format!("{variable} is one row, and may be a polynomial");
        return Err(Error::Input(format!("{name}: {cause}; add #NAME to the path to choose")));
    }
    if matrices.len() > 1 {
        Remark::Note(format!("{name}: read {variable}, and nothing else in it")).tell();
    }
    Ok((Matrix::Full(rows), Some(variable.to_owned())))
}

fn as_one_table(name: &str, folder: &Path, script: &Script) -> Result<Vec<Vec<u8>>> {
    let matrices = script.matrices();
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
