//! Text that sets several variables: a script of MATLAB, Python or C, or what Octave saves.
//! Nothing in it is run.

mod syntax;

mod assignments;
mod block;

mod evaluate;

use std::cell::OnceCell;
use std::path::Path;

use self::assignments::{Assignment, Kind, place};
use self::syntax::{Syntax, is_in_name, names_in};
use crate::error::{Error, Result};
use crate::reader::{Expected, Numbers, file_size, quoted, read_text, split_part};

/// A larger file is taken for a plain table, and read only once.
const MOST_BYTES: u64 = 1 << 26;
const JOINING_CALLS: [&str; 5] = ["cat(", "stack(", "concatenate(", "block(", "append("];

/// A text file, and the variable that `PATH#NAME` asks for.
pub(super) struct Script<'a> {
    pub path: &'a str,
    pub asked: Option<&'a str>,
    pub text: String,
    parsed: OnceCell<(Syntax, Vec<Assignment>)>,
}

impl<'a> Script<'a> {
    /// `None` for what is no text, and for a pipe, which cannot be read twice.
    pub fn open(name: &'a str, folder: &Path) -> Option<Self> {
        let (path, asked) = split_part(name, folder);
        let file = folder.join(path);
        file_size(&file).filter(|&size| size <= MOST_BYTES)?;
        Some(Self { path, asked, text: read_text(&file).ok()?, parsed: OnceCell::new() })
    }

    fn parsed(&self) -> &(Syntax, Vec<Assignment>) {
        self.parsed.get_or_init(|| {
            let is_saved = self.is_saved_by_octave();
            let text = if is_saved || self.text.contains('=') { self.text.as_str() } else { "" };
            let syntax = Syntax::of(self.path, text);
            let all = match is_saved {
                true => assignments::saved_by_octave(text),
                false => assignments::find(&syntax),
            };
            (syntax, all)
        })
    }

    fn is_saved_by_octave(&self) -> bool {
        self.text.contains("# name: ") && self.text.contains("\n# type: ")
    }

    fn name(&self, assignment: &Assignment) -> &str {
        &self.text[assignment.name.clone()]
    }

    fn value(&self, assignment: &Assignment) -> &str {
        &self.parsed().0.code[assignment.value.clone()]
    }

    fn assignments_of(&self, variable: &str) -> impl Iterator<Item = &Assignment> {
        self.parsed().1.iter().filter(move |it| self.name(it) == variable)
    }

    fn scalar(&self, assignment: &Assignment) -> Option<f64> {
        self.value(assignment).trim().parse().ok()
    }

    /// The variables that are set to a plain number.
    pub fn scalars(&self) -> impl Iterator<Item = (&str, f64)> {
        let whole = self.parsed().1.iter().filter(|it| it.kind == Kind::Whole);
        whole.filter_map(|it| Some((self.name(it), self.scalar(it)?)))
    }

    /// The variables that are set to anything else, each once.
    pub fn matrices(&self) -> Vec<&str> {
        let others = self.parsed().1.iter().filter(|it| self.scalar(it).is_none());
        let mut names: Vec<_> = others.map(|it| self.name(it)).collect();
        names.sort_unstable();
        names.dedup();
        names
    }

    /// The only matrix, if the file read as one table would not show it as it is.
    pub fn hidden_matrix(&self) -> Option<&str> {
        let [only] = self.matrices()[..] else { return None };
        let mut own = self.assignments_of(only);
        let first = own.next()?;
        let is_changed = own.next().is_some() && self.value(first).trim_start().starts_with('[');
        (is_changed || matches!(first.kind, Kind::Declared(_)) || self.is_saved_by_octave())
            .then_some(only)
    }

    /// The other variables in which `variable` is joined to something, as P is in `G = [I P]`.
    pub fn built_from(&self, variable: &str) -> Vec<&str> {
        let is_block_of = |assignment: &&Assignment| {
            let value = self.parsed().0.bare[assignment.value.clone()].trim_start();
            let is_call = JOINING_CALLS.iter().any(|call| value.contains(call));
            let is_block = |word: &str| {
                let at = place(value, word);
                let (before, after) = (value[..at.start].trim_end(), &value[at.end..]);
                let is_argument =
                    !is_call && before.ends_with('(') && !before.ends_with("transpose(");
                word.trim_end_matches(".T").trim_end_matches('.') == variable
                    && !is_argument
                    && !before.ends_with(['*', '@'])
                    && !after.starts_with(['(', '['])
                    && !after.trim_start_matches(['\'', ' ']).starts_with(['*', '@'])
            };
            (is_call || value.contains('[')) && names_in(value).any(is_block)
        };
        let wholes = self.parsed().1.iter().filter(is_block_of).map(|it| self.name(it));
        wholes.filter(|&whole| whole != variable).collect()
    }

    /// The table of a variable that is set once, to numbers or to blocks of them.
    pub fn table(&self, variable: &str, expected: Expected) -> Result<Numbers> {
        let line = |it: &Assignment| 1 + self.text[..it.value.start].matches('\n').count();
        let refuse = |it: &Assignment, cause: &str| {
            Error::Input(format!("{}, line {}: {variable} {cause}", self.path, line(it)))
        };
        let not_run = |it: &Assignment, how: &str| {
            let way_out = format!("save it, as with writematrix({variable}, '{variable}.csv')");
            refuse(
                it,
                &format!("is {how} here, and a script is not run; paste the result, or {way_out}"),
            )
        };
        let mut own = self.assignments_of(variable);
        let Some(first) = own.next() else {
            let (variable, others) = (quoted(variable), self.matrices().join(", "));
            let cause = format!("there is no variable {variable}; the file has {others}");
            return Err(Error::Input(format!("{}: {cause}", self.path)));
        };
        if let Some(second) = own.next() {
            return Err(not_run(second, "changed"));
        }
        // Empty lines in place of the rest keep the lines' numbers.
        let read =
            |text: &str| Numbers::of_text(self.path, "\n".repeat(line(first) - 1) + text, expected);
        let written = written_out(self.value(first));
        match (&first.kind, written.map(|text| read(&text))) {
            (Kind::Unreadable, _) => Err(refuse(first, "is no plain matrix; save it with -v7")),
            (Kind::Whole, Some(Ok(table))) => Ok(table),
            (Kind::Declared(sizes), Some(Ok(table))) => {
                let has = |size: &Option<usize>, found| size.is_none_or(|size| size == found);
                let is_nested = self.value(first).matches('{').count() > 1;
                match &sizes[..] {
                    [count] if has(count, table.height() * table.width()) => Ok(table),
                    [rows, columns]
                        if is_nested
                            && has(rows, table.height())
                            && has(columns, table.width()) =>
                    {
                        Ok(table)
                    }
                    _ => Err(refuse(
                        first,
                        "has other sizes than its values; write each row in full, in braces",
                    )),
                }
            }
            (_, written) => match (evaluate::value_of(self, first), written) {
                (Some(block), _) => read(&block.text()),
                (None, Some(Err(error))) => Err(error),
                (None, _) => Err(not_run(first, "computed")),
            },
        }
    }
}

/// The value for the reader of pasted matrices, if it names no variable and does no sums.
fn written_out(value: &str) -> Option<String> {
    let inside = value.find(['[', '{']).zip(value.rfind([']', '}']));
    let inside = inside.and_then(|(open, close)| value.get(open..close)).unwrap_or(value);
    let is_truth = |word: &str| ["true", "false"].contains(&word.to_lowercase().as_str());
    let is_operand = value
        .split_once('[')
        .is_some_and(|(before, _)| before.contains(['+', '-']) || before.ends_with(is_in_name));
    // These change only how the matrix is stored.
    let calls = ["gf(", "GF(", "sparse("].iter();
    (!is_operand && names_in(inside).all(is_truth))
        .then(|| calls.fold(value.to_owned(), |value, call| value.replacen(call, "array(", 1)))
}
