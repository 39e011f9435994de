//! The places at which a script sets or changes a variable.

use std::ops::Range;

use super::syntax::{Syntax, is_in_name, names_in};

/// Python's ways to change a list or an array in place.
const CHANGING_METHODS: [&str; 9] =
    ["append", "extend", "insert", "pop", "remove", "reverse", "sort", "resize", "fill"];
const C_TYPES: [&str; 9] =
    ["int", "char", "bool", "short", "long", "float", "double", "unsigned", "byte"];
/// What stands before `=` is searched this far back.
const LONGEST_TARGET: usize = 1 << 10;

/// Its parts are offsets in the text.
pub(super) struct Assignment {
    pub name: Range<usize>,
    pub value: Range<usize>,
    pub kind: Kind,
}

#[derive(Clone, PartialEq)]
pub(super) enum Kind {
    /// `G = …`
    Whole,
    /// `int G[4][7] = …`, with the sizes that are numbers.
    Declared(Vec<Option<usize>>),
    /// `G(1, :) = …`, `G += …`, `[H, G] = …`
    Other,
    /// A variable of Octave's text format that is not stored row by row.
    Unreadable,
}

/// In the order of the text.
pub(super) fn find(syntax: &Syntax) -> Vec<Assignment> {
    let Syntax { bare, is_python, .. } = syntax;
    let mut found: Vec<Assignment> = Vec::new();
    let (mut depth, mut start, mut first_open) = (0usize, 0, 0);
    for (at, byte) in bare.bytes().enumerate().chain([(bare.len(), b'\n')]) {
        let goes_on =
            || ["\\", "..."].iter().any(|it| bare[..at].trim_end_matches(' ').ends_with(it));
        match byte {
            b'[' | b'(' | b'{' => depth += 1,
            b']' | b')' | b'}' => depth = depth.saturating_sub(1),
            _ if depth > 0 => {}
            b'=' if bare[..at].ends_with(['=', '<', '>', '~', '!'])
                || bare[at..].starts_with("==") => {}
            b'=' => {
                let start = start.max(bare.floor_char_boundary(at.saturating_sub(LONGEST_TARGET)));
                let assignment = |(name, kind)| Assignment {
                    name: place(bare, name),
                    value: at + 1..bare.len(),
                    kind,
                };
                found.extend(targets(&bare[start..at], *is_python).into_iter().map(assignment));
            }
            b',' if *is_python => {}
            b'\n' if goes_on() => {}
            b',' | b';' | b'\n' => {
                found[first_open..].iter_mut().for_each(|it| it.value.end = at);
                (start, first_open) = (at + 1, found.len());
            }
            _ => {}
        }
    }
    // MATLAB displays a value on the lines below its name.
    let mut end = bare.len();
    for assignment in found.iter_mut().rev() {
        if syntax.code[assignment.value.clone()].trim().is_empty() {
            assignment.value.end = end.max(assignment.value.end);
        }
        end = assignment.name.start;
    }
    found.extend(changed_in_place(bare).filter(|_| *is_python));
    found.sort_by_key(|it| it.name.start);
    found
}

pub(super) fn place(text: &str, part: &str) -> Range<usize> {
    let start = part.as_ptr().addr() - text.as_ptr().addr();
    start..start + part.len()
}

/// What a statement sets, read backwards from its `=`, so that a keyword before it does no harm.
fn targets(statement: &str, is_python: bool) -> Vec<(&str, Kind)> {
    if statement.trim_start().starts_with("function ") {
        return Vec::new();
    }
    let plain = statement.trim_end();
    let target = plain.trim_end_matches(['+', '-', '*', '/', '^', '%', '&', '|', '@', '.', ' ']);
    let (mut head, mut subscripts) = (target, Vec::new());
    while let Some(open) = opening_of_last_group(head) {
        subscripts.insert(0, head[open + 1..head.len() - 1].trim());
        head = &head[..open];
    }
    // `G (1, :)` is a subscript, and `if p [H, G]` a list.
    let is_list = target[head.len()..].starts_with('[') && !head.ends_with(is_in_name);
    let head = head.trim_end();
    let before = head.trim_end_matches(|letter| is_in_name(letter) || letter == '.');
    let name = &head[before.len()..];
    let line = target.rsplit([':', '=']).next().unwrap_or_default();
    let all = |text| names_in(text).map(|name| (name, Kind::Other)).collect();
    match name.starts_with(char::is_alphabetic) {
        _ if is_list => all(&target[head.len()..]),
        false => all(line),
        true if is_python && before.trim_end().ends_with(',') => all(line),
        true if target.len() < plain.len() => vec![(name, Kind::Other)],
        true if subscripts.is_empty() => match before.trim_end().strip_suffix(':') {
            // Python's `G: np.ndarray = …`
            Some(typed)
                if is_python && typed.trim().chars().all(is_in_name) && name.contains('.') =>
            {
                vec![(typed.trim(), Kind::Whole)]
            }
            _ => vec![(name, Kind::Whole)],
        },
        true if names_in(before)
            .last()
            .is_some_and(|it| C_TYPES.contains(&it) || it.ends_with("_t")) =>
        {
            vec![(name, Kind::Declared(subscripts.iter().map(|it| it.parse().ok()).collect()))]
        }
        true => vec![(name, Kind::Other)],
    }
}

fn opening_of_last_group(text: &str) -> Option<usize> {
    let mut depth = 0;
    for (at, byte) in text.bytes().enumerate().rev() {
        depth += i32::from(b")]}".contains(&byte)) - i32::from(b"([{".contains(&byte));
        if depth <= 0 {
            return (depth == 0 && at + 1 < text.len()).then_some(at);
        }
    }
    None
}

/// `G.append(row)` and `del G[0]`.
fn changed_in_place(bare: &str) -> impl Iterator<Item = Assignment> {
    let mut last = "";
    names_in(bare).filter_map(move |word| {
        let called = word.rsplit_once('.').filter(|it| CHANGING_METHODS.contains(&it.1));
        let deleted = (std::mem::replace(&mut last, word) == "del").then_some(word);
        let name = place(bare, called.map(|it| it.0).or(deleted)?);
        Some(Assignment { value: name.clone(), name, kind: Kind::Other })
    })
}

/// The variables of Octave's text format, whose names and types stand in comments.
pub(super) fn saved_by_octave(text: &str) -> Vec<Assignment> {
    let mut found: Vec<Assignment> = Vec::new();
    for (line, next) in text.lines().zip(text.lines().skip(1)) {
        let Some((name, stored)) = line.strip_prefix("# name: ").zip(next.strip_prefix("# type: "))
        else {
            continue;
        };
        if let Some(last) = found.last_mut() {
            last.value.end = place(text, line).start;
        }
        let kind = match stored.trim().trim_start_matches("global ") {
            "matrix" | "scalar" => Kind::Whole,
            _ => Kind::Unreadable,
        };
        let value = place(text, next).end..text.len();
        found.push(Assignment { name: place(text, name.trim()), value, kind });
    }
    // More than two dimensions are listed in one column.
    for assignment in &mut found {
        if text[assignment.value.clone()].starts_with("\n# ndims") {
            assignment.kind = Kind::Unreadable;
        }
    }
    found
}
