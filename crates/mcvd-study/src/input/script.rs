//! Text that sets several variables, as a MATLAB or Python script does. Nothing in it is run.

use std::ops::Range;
use std::path::Path;

use super::json_object;
use crate::error::{Error, Result};
use crate::reader::{Expected, Numbers, quoted, read_text};

/// A larger file is taken for a plain table, and read only once.
const MOST_BYTES: u64 = 1 << 26;

/// A text file, and the variable that `PATH#NAME` asks for.
pub(super) struct Script<'a> {
    path: &'a str,
    pub asked: Option<&'a str>,
    pub text: String,
}

/// A statement with `=` in it. Its parts are offsets in the text.
struct Assignment {
    target: Range<usize>,
    value: Range<usize>,
}

/// The table of a file, or of the variable in a script or the list in JSON that `name` asks for.
pub(super) fn read_table(name: &str, folder: &Path, expected: Expected) -> Result<Numbers> {
    let Some(script) = Script::open(name, folder) else {
        return Numbers::read(name, folder, expected);
    };
    json_object::table(script.path, &script.text, script.asked, expected).unwrap_or_else(|| {
        match script.asked.filter(|_| !script.matrices().is_empty()) {
            Some(asked) => script.table(asked, expected),
            None => Numbers::read(name, folder, expected),
        }
    })
}

impl<'a> Script<'a> {
    /// `None` for what is no text, and for a pipe, which cannot be read twice.
    pub fn open(name: &'a str, folder: &Path) -> Option<Self> {
        let split = name.rsplit_once('#').filter(|_| !folder.join(name).exists());
        let (path, asked) = split.map_or((name, None), |(path, asked)| (path, Some(asked)));
        let file = folder.join(path);
        file.metadata().ok().filter(|it| it.is_file() && it.len() <= MOST_BYTES)?;
        Some(Self { path, asked, text: read_text(&file).ok()? })
    }

    /// The variables that are set to anything but a plain number, each once.
    pub fn matrices(&self) -> Vec<&str> {
        let (code, assignments) = self.parse();
        let is_scalar = |it: &Assignment| code[it.value.clone()].trim().parse::<f64>().is_ok();
        let targets = assignments.iter().filter(|it| !is_scalar(it));
        let mut names: Vec<_> = targets.flat_map(|it| self.names_set_by(it)).collect();
        names.sort_unstable();
        names.dedup();
        names
    }

    /// The table of a variable that is set once, to numbers that are written out.
    pub fn table(&self, variable: &str, expected: Expected) -> Result<Numbers> {
        let (code, assignments) = self.parse();
        let line = |at: usize| 1 + code[..at].matches('\n').count();
        let refuse = |it: &Assignment, cause: String| {
            Err(Error::Input(format!(
                "{}, line {}: {cause}, and a script is not run; paste the result, or save it, as \
                 with writematrix({variable}, '{variable}.csv')",
                self.path,
                line(it.value.start)
            )))
        };
        let mut own = assignments.iter().filter(|it| self.names_set_by(it).contains(&variable));
        let Some(first) = own.next() else {
            let (variable, others) = (quoted(variable), self.matrices().join(", "));
            let cause = format!("there is no variable {variable}; the file has {others}");
            return Err(Error::Input(format!("{}: {cause}", self.path)));
        };
        if let Some(second) = own.next() {
            return refuse(second, format!("{variable} is changed here"));
        }
        let value = &code[first.value.clone()];
        let inside = value.find(['[', '{']).zip(value.rfind([']', '}']));
        let inside = inside.and_then(|(open, close)| value.get(open..close)).unwrap_or(value);
        let is_truth = |word: &str| ["true", "false"].contains(&word.to_lowercase().as_str());
        let is_whole = code[first.target.clone()].trim().chars().all(is_in_name);
        let is_operand =
            value.split_once('[').is_some_and(|(before, _)| before.contains(['+', '-']));
        if !is_whole || is_operand || !names_in(inside).all(is_truth) {
            return refuse(first, format!("{variable} is computed here"));
        }
        // These change only how the matrix is stored.
        let value = ["gf(", "GF(", "sparse("]
            .iter()
            .fold(value.to_owned(), |value, call| value.replacen(call, "array(", 1));
        // Empty lines in place of the rest keep the lines' numbers.
        let text = "\n".repeat(line(first.value.start) - 1) + &value;
        Numbers::of_text(self.path, text, expected)
    }

    fn names_set_by(&self, assignment: &Assignment) -> Vec<&str> {
        let target = self.text[assignment.target.clone()].trim_start();
        if target.starts_with("function ") {
            return Vec::new();
        }
        // `[H, G] = hammgen(3)` sets two, and `G(k, n) = 1` one.
        let is_list = target.starts_with('[') || !target.contains(['(', '[', '{']);
        names_in(target).take(if is_list { usize::MAX } else { 1 }).collect()
    }

    /// The text with spaces for its comments, and the assignments in it.
    fn parse(&self) -> (String, Vec<Assignment>) {
        let code = without_comments(&self.text);
        let (mut assignments, mut open) = (Vec::new(), None::<Assignment>);
        let (mut depth, mut start) = (0usize, 0);
        for (at, byte) in code.bytes().enumerate().chain([(code.len(), b'\n')]) {
            let goes_on =
                || ["\\", "..."].iter().any(|it| code[..at].trim_end_matches(' ').ends_with(it));
            match byte {
                b'[' | b'(' | b'{' => depth += 1,
                b']' | b')' | b'}' => depth = depth.saturating_sub(1),
                b'=' if depth == 0 && open.is_none() => {
                    let is_comparison = code[..at].ends_with(['=', '<', '>', '~', '!'])
                        || code[at..].starts_with("==");
                    let blank = code[start..at].len() - code[start..at].trim_start().len();
                    let (target, value) = (start + blank..at, at + 1..code.len());
                    open = (!is_comparison).then_some(Assignment { target, value });
                }
                b',' if open.is_none() || !code[..at].ends_with(']') => {}
                b',' | b';' | b'\n' if depth == 0 && !goes_on() => {
                    let ended =
                        open.take().map(|it| Assignment { value: it.value.start..at, ..it });
                    assignments.extend(ended);
                    start = at + 1;
                }
                _ => {}
            }
        }
        assignments.extend(open);
        // MATLAB displays a value on the lines below its name.
        let mut end = code.len();
        for assignment in assignments.iter_mut().rev() {
            if code[assignment.value.clone()].trim().is_empty() {
                assignment.value.end = end;
            }
            end = assignment.target.start;
        }
        (code, assignments)
    }
}

fn is_in_name(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

fn names_in(text: &str) -> impl Iterator<Item = &str> {
    let words = text.split(|letter| !is_in_name(letter) && letter != '.');
    words.filter(|word| word.starts_with(char::is_alphabetic))
}

/// Every offset stays. Python's `G %= 2` and `G = G0 % 2` are no comments.
fn without_comments(text: &str) -> String {
    let (mut code, mut in_block) = (String::with_capacity(text.len()), false);
    for line in text.split_inclusive('\n') {
        let body = line.trim_end_matches('\n');
        in_block = body.trim() == "%{" || (in_block && body.trim() != "%}");
        let is_remainder = |at: usize| {
            let after = body[at + 1..].trim();
            !body[..at].trim().is_empty() && (after == "2" || after.starts_with("= 2"))
        };
        let marks = body.match_indices(['%', '#']).map(|(at, _)| at).find(|&at| !is_remainder(at));
        let kept = if in_block { 0 } else { marks.unwrap_or(body.len()) };
        code.extend([&body[..kept], &" ".repeat(body.len() - kept), &line[body.len()..]]);
    }
    code
}
