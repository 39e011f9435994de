//! A matrix pasted from MATLAB or Python.

use crate::reader::cell::{Kind, bare, kind, number, quoted};
use crate::reader::fault::{Fault, Reading};
use crate::reader::grid::{Expected, Grid};

const OPENING: [char; 3] = ['[', '{', '('];
const CLOSING: [char; 3] = [']', '}', ')'];

/// The most lines before a matrix, and bytes before its bracket and before its first value.
const LOOKAHEAD: usize = 1 << 13;

/// Calls that leave the numbers in them as they are.
const CONSTRUCTORS: [&str; 10] = [
    "array", "asarray", "matrix", "tensor", "logical", "double", "single", "uint8", "int8", "int32",
];

/// The offset of the bracket that opens a matrix, if one comes before any line of numbers.
pub(in crate::reader) fn start(text: &str) -> Reading<Option<usize>> {
    let mut offset = 0;
    let mut unfinished = "";
    for (line, number) in text.split_inclusive('\n').zip(1..=LOOKAHEAD) {
        if let Some(at) = line.find(['[', '{']).filter(|&at| at < LOOKAHEAD)
            && opens_with_value(
                &text[offset + at..text.floor_char_boundary(offset + at + LOOKAHEAD)],
            )
        {
            let before = format!("{unfinished}{}", line[..at].trim());
            if is_assignment(&before) {
                return Ok(Some(offset + at));
            }
            // A title may cite [1], but it closes its bracket and does no sums.
            if !line.contains([']', '}']) || before.ends_with(['*', '/', '(', '~']) {
                let before = quoted(&before);
                let cause =
                    format!("{before} comes before the matrix and may change it; paste the result");
                return Err(Fault::at(number, cause));
            }
        }
        if opens_with_value(line) {
            break;
        }
        let continues = line.trim_end().ends_with(['(', '\\']) || line.trim_end().ends_with("...");
        unfinished = if continues { line.trim_end().trim_end_matches(['.', '\\']) } else { "" };
        offset += line.len();
    }
    Ok(None)
}

/// Such as nothing, `C =` or `taps = np.array(`.
fn is_assignment(before: &str) -> bool {
    let value = before.rsplit('=').next().unwrap_or_default().trim();
    let call = value.strip_suffix('(').map(|call| match call.split_once('.') {
        Some((module, function)) if module.chars().all(char::is_alphabetic) => function,
        _ => call,
    });
    value.is_empty() || call.is_some_and(|call| CONSTRUCTORS.contains(&call))
}

fn opens_with_value(text: &str) -> bool {
    let mut words = text.split(|c: char| ends_word(c) || OPENING.contains(&c)).map(bare);
    words.find(|word| !["", "..."].contains(word)).is_some_and(|word| {
        number(word).is_some() || word.bytes().all(|byte| byte.is_ascii_digit())
    })
}

fn ends_word(c: char) -> bool {
    c.is_whitespace() || c == ',' || c == ';' || CLOSING.contains(&c)
}

pub(super) fn read(text: &str, start: usize, expected: Expected) -> Reading<Grid> {
    let line = 1 + text[..start].matches('\n').count();
    let mut parser =
        Parser { rest: &text[start..], line, row_line: None, grid: Grid::new(expected) };
    parser.grid.reserve(text.len());
    loop {
        parser.read_brackets(is_wrapped_list(parser.rest))?;
        parser.read_end_of_line()?;
        // A loop that prints its rows gives each its own brackets.
        let next = parser.rest.trim_start();
        if !next.starts_with('[') {
            break;
        }
        parser.advance(parser.rest.len() - next.len());
    }
    let holds_value = |line: &str| {
        opens_with_value(line) || line.find('[').is_some_and(|at| opens_with_value(&line[at..]))
    };
    let changes_it = |line: &str| {
        let is_only_type =
            line.trim_start().starts_with("dtype=") && line.trim_end().ends_with(')');
        line.contains(['*', '/']) || line.contains(").") || (line.contains('=') && !is_only_type)
    };
    match parser.rest.lines().position(|line| holds_value(line) || changes_it(line)) {
        Some(later) => {
            Err(Fault::at(parser.line + later, "more follows the matrix; keep one matrix a file"))
        }
        None => Ok(parser.grid),
    }
}

/// Python breaks a long list of fractions over lines, where MATLAB would begin a new row.
fn is_wrapped_list(text: &str) -> bool {
    let inside = text[1..].split(CLOSING).next().unwrap_or_default().trim();
    if !inside.contains('.') || inside.contains([';', '[']) || inside.contains("...") {
        return false;
    }
    let count = |line: &str| line.split(ends_word).filter(|word| !word.is_empty()).count();
    let mut lines = inside.lines();
    let last = lines.next_back().map_or(0, count);
    lines.clone().all(|line| line.trim_end().ends_with(',')) || lines.all(|line| count(line) > last)
}

struct Parser<'a> {
    rest: &'a str,
    line: usize,
    /// The line of the open row's first cell.
    row_line: Option<usize>,
    grid: Grid,
}

impl<'a> Parser<'a> {
    fn read_brackets(&mut self, is_wrapped: bool) -> Reading<()> {
        let first_line = self.line;
        let mut depth = 0;
        let mut after_comma = false;
        let (mut after_block, mut has_neighbours, mut has_semicolon) = (false, false, false);
        while let Some(next) = self.rest.chars().next() {
            has_neighbours |= after_block && OPENING.contains(&next);
            has_semicolon |= next == ';';
            after_block = CLOSING.contains(&next) || (after_block && " \t,".contains(next));
            if has_neighbours && has_semicolon {
                return Err(self.fault("the matrix is put together from blocks; paste the result"));
            }
            match next {
                _ if OPENING.contains(&next) && depth == 2 => {
                    return Err(
                        self.fault("the brackets nest three deep; a table has 2 dimensions")
                    );
                }
                _ if OPENING.contains(&next) => {
                    depth += 1;
                    self.end_row()?;
                }
                _ if CLOSING.contains(&next) => {
                    depth -= 1;
                    self.end_row()?;
                }
                ';' => self.end_row()?,
                '\n' if depth == 1 && !is_wrapped => self.end_row()?,
                ',' if after_comma => return Err(self.fault("a value is missing between commas")),
                _ if ends_word(next) => {}
                _ => {
                    self.read_cell(depth)?;
                    after_comma = false;
                    continue;
                }
            }
            after_comma = next == ',' || (after_comma && next.is_whitespace());
            self.advance(next.len_utf8());
            if depth == 0 {
                return Ok(());
            }
        }
        Err(Fault::at(first_line, "a bracket opens here and never closes"))
    }

    fn read_cell(&mut self, depth: usize) -> Reading<()> {
        if let Some(after) = self.rest.strip_prefix("...") {
            let (remark, _) = after.split_once('\n').unwrap_or((after, ""));
            let first_word = remark.split_whitespace().next().unwrap_or("no values");
            let is_comment = first_word.starts_with(char::is_alphabetic)
                && kind(first_word.trim_end_matches(ends_word)) == Kind::Text;
            if depth > 1 || !is_comment || self.is_between_bracketed_rows(after) {
                return Err(
                    self.fault("\"...\" stands for values that were left out; save them all")
                );
            }
            // MATLAB's row goes on in the next line.
            self.advance((self.rest.len() - after.len() + remark.len() + 1).min(self.rest.len()));
            return Ok(());
        }
        let quote = self.rest.chars().next().filter(|c| ['\'', '"'].contains(c));
        let length = match quote.and_then(|quote| self.rest[1..].find(quote)) {
            Some(inside) => inside + 2,
            None => self.rest.find(ends_word).unwrap_or(self.rest.len()),
        };
        self.row_line.get_or_insert(self.line);
        let cell = self.advance(length);
        // Unlike a line of a file, a row of a matrix is never a title.
        if kind(bare(cell)) != Kind::Value || cell == "-" || cell.contains('\n') {
            return Err(self.fault(&format!("{} in the matrix is not a number", quoted(cell))));
        }
        self.grid.push(cell)?;
        // Each string in a plain list is a word.
        if quote.is_some() && depth == 1 { self.end_row() } else { Ok(()) }
    }

    fn is_between_bracketed_rows(&self, after: &str) -> bool {
        self.grid.height() > 0 && after.trim_start().starts_with('[')
    }

    /// Only what leaves the matrix as it is may follow it: no factor, and no transpose of rows.
    fn read_end_of_line(&mut self) -> Reading<()> {
        let tail = self.advance(self.rest.find('\n').unwrap_or(self.rest.len()));
        let mut left = tail.trim_matches([' ', '\t', ',', ';', ')']);
        if self.grid.height() == 1 {
            left = left.trim_start_matches(['.', '\'']);
        }
        let data_type = left.strip_prefix("dtype").unwrap_or(left);
        let is_name = |c: char| c.is_alphanumeric() || " =._'\"<".contains(c);
        if left.is_empty() || (data_type != left && data_type.chars().all(is_name)) {
            return Ok(());
        }
        let tail = quoted(tail.trim());
        Err(self.fault(&format!("{tail} follows the matrix and may change it; paste the result")))
    }

    fn end_row(&mut self) -> Reading<()> {
        self.row_line.take().map_or(Ok(()), |line| self.grid.end_row(line))
    }

    fn advance(&mut self, length: usize) -> &'a str {
        let (passed, rest) = self.rest.split_at(length);
        self.line += passed.bytes().filter(|&byte| byte == b'\n').count();
        self.rest = rest;
        passed
    }

    fn fault(&self, cause: &str) -> Fault {
        Fault::at(self.line, cause)
    }
}
