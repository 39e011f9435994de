//! What in a script is code, and what is a comment or a string.

/// Copies of a text in which every offset stays.
pub(super) struct Syntax {
    pub is_python: bool,
    /// With spaces for the comments.
    pub code: String,
    /// Also for what is in strings, and for brackets that group no values.
    pub bare: String,
}

impl Syntax {
    pub fn of(path: &str, text: &str) -> Self {
        let shows_python = |line: &str| {
            let code = line.split(['%', '#']).next().unwrap_or_default().trim_start();
            ["import ", "def "].iter().any(|word| code.starts_with(word))
                || names_in(code).any(|name| name.starts_with("np.") || name.starts_with("numpy."))
        };
        let is_python =
            path.ends_with(".py") || (!path.ends_with(".m") && text.lines().any(shows_python));
        let (mut code, mut bare) = (text.as_bytes().to_vec(), text.as_bytes().to_vec());
        let mut at = 0;
        while let Some(ahead) = text[at..].find(['%', '#', '/', '.', '\'', '"']) {
            at += ahead;
            let (before, rest) = text.split_at(at);
            if let Some(length) = comment_length(before, rest, is_python) {
                let kept = if rest.starts_with("...") { 3 } else { 0 };
                blank(&mut code[at + kept..at + length]);
                blank(&mut bare[at + kept..at + length]);
                at += length;
            } else if let Some(length) = string_length(before, rest, is_python) {
                bare[at + 1..at + length - 1].fill(b' ');
                at += length;
            } else {
                at += 1;
            }
        }
        blank_idle_brackets(&mut bare);
        let text = |bytes| String::from_utf8(bytes).expect("whole characters were blanked");
        Self { is_python, code: text(code), bare: text(bare) }
    }
}

pub(super) fn is_in_name(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

/// A name takes its fields with it, as in `code.G`.
pub(super) fn names_in(text: &str) -> impl Iterator<Item = &str> {
    let words = text.split(|letter| !is_in_name(letter) && letter != '.');
    words.filter(|word| word.starts_with(char::is_alphabetic))
}

fn blank(bytes: &mut [u8]) {
    bytes.iter_mut().filter(|byte| **byte != b'\n').for_each(|byte| *byte = b' ');
}

fn comment_length(before: &str, rest: &str, is_python: bool) -> Option<usize> {
    let line = || rest.split('\n').next().unwrap_or_default();
    let through = |end: &str| rest.find(end).map_or(rest.len(), |at| at + end.len());
    let opens_line = || {
        let before = before.trim_end_matches([' ', '\t']);
        before.is_empty() || before.ends_with('\n')
    };
    match rest.as_bytes() {
        [b'%', b'{', ..] if opens_line() && line().trim() == "%{" => Some(through("%}")),
        [b'#', ..] => Some(line().len()),
        _ if is_python => (rest.starts_with('%') && opens_line()).then(|| line().len()),
        // Python's `G %= 2` and `G = G0 % 2` are no comments, even with no other sign of Python.
        [b'%', ..] => {
            let after = line()[1..].trim();
            (opens_line() || (after != "2" && after != "= 2")).then(|| line().len())
        }
        [b'/', b'/', ..] => Some(line().len()),
        [b'/', b'*', ..] if !before.ends_with(is_in_name) => Some(through("*/")),
        // Numbers after the dots show values that were left out, which the reader refuses.
        [b'.', b'.', b'.', ..] => {
            let remark = rest[3..].trim_start_matches([' ', '\t']);
            remark.starts_with(char::is_alphabetic).then(|| line().len())
        }
        _ => None,
    }
}

/// With its quotes. `None` for MATLAB's transpose, and for a quote that its line does not close.
fn string_length(before: &str, rest: &str, is_python: bool) -> Option<usize> {
    let quote = rest.bytes().next().filter(|byte| b"'\"".contains(byte))?;
    if is_python && rest.as_bytes().starts_with(&[quote; 3]) {
        return rest[3..].find(&rest[..3]).map(|inside| inside + 6);
    }
    let follows_value = before.ends_with(|last| is_in_name(last) || ")]}.'".contains(last));
    if quote == b'\'' && follows_value && !is_python {
        return None;
    }
    let mut at = 1;
    loop {
        at += match rest.as_bytes().get(at..)? {
            [] | [b'\n', ..] => return None,
            [b'\\', b'\\' | b'"' | b'\'', ..] if is_python || quote == b'"' => 2,
            [first, second, ..] if [*first, *second] == [quote; 2] => 2,
            [first, ..] if *first == quote => return Some(at + 1),
            _ => 1,
        };
    }
}

/// A bracket that never closes, or a block of C, would hide the statements after it.
fn blank_idle_brackets(bare: &mut [u8]) {
    let mut open: Vec<(u32, bool)> = Vec::new();
    for at in 0..bare.len() {
        match bare[at] {
            b'(' | b'[' => open.push((at as u32, false)),
            b'{' => {
                let before = bare[..at].trim_ascii_end();
                let holds_values = before.last().is_none_or(|last| b"=,([]{".contains(last));
                let is_subscript = before.len() == at && !before.ends_with(b")");
                open.push((at as u32, !holds_values && !is_subscript));
            }
            b')' | b']' | b'}' => {
                if let Some((start, true)) = open.pop() {
                    (bare[start as usize], bare[at]) = (b';', b';');
                }
            }
            _ => {}
        }
    }
    open.into_iter().for_each(|(at, _)| bare[at as usize] = b' ');
}
