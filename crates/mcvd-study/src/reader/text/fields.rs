//! The values in a line that a program printed, each with its label and its unit.

use crate::reader::cell::number;
use crate::reader::stamp::Stamp;
use crate::reader::unit::looks_like_unit;

/// What an Arduino prints for a value that it cannot.
const GAP_WORDS: [&str; 3] = ["nan", "inf", "ovf"];
pub(super) const SEPARATORS: [char; 4] = ['\t', ';', '|', ','];

pub(super) struct Field<'a> {
    pub is_stamp: bool,
    /// Where it starts in its line.
    pub offset: usize,
    pub text: &'a str,
    pub label: &'a str,
    /// Whether `:` or `=` binds the label to it.
    pub is_assigned: bool,
    pub unit: &'a str,
}

/// Dates are passed over: a clock that runs past midnight shows that by itself.
pub(super) fn split<'a>(line: &'a str, inner_commas: bool, fields: &mut Vec<Field<'a>>) {
    fields.clear();
    let (mut at, mut label, mut is_assigned) = (0, 0..0, false);
    // Whether the next word goes on with the label.
    let mut is_open = false;
    while let Some(next) = line[at..].chars().next() {
        let rest = &line[at..];
        let word = if next.is_alphabetic() { word_length(rest) } else { 0 };
        let is_gap = GAP_WORDS.iter().any(|gap| gap.eq_ignore_ascii_case(&rest[..word]));
        let stamp = if next.is_ascii_digit() { stamp_length(line, at) } else { 0 };
        let length = match (stamp, word) {
            (0, 0) => number_length(rest, inner_commas),
            _ => stamp.max(word),
        };
        // The number of `Sensor 2: 199` is part of a name.
        let is_name = is_open && length <= 2 && rest[length..].trim_start().starts_with([':', '=']);
        if length == 0 {
            is_assigned |= ":=".contains(next);
            is_open &= next == ' ';
            at += next.len_utf8();
        } else if (word > 0 && !is_gap) || is_name {
            // The unit of `Flow (ml/min): 5` stays with its name.
            let is_bracketed = !label.is_empty() && line[..at].ends_with('(');
            let end = at + length + usize::from(is_bracketed && rest[length..].starts_with(')'));
            label = if is_open || is_bracketed { label.start..end } else { at..end };
            (at, is_open, is_assigned) = (end, true, false);
        } else {
            let text = &rest[..length];
            let (unit, unit_end) = unit_after(&rest[length..], stamp > 0);
            if stamp > 0 || !is_date(text) {
                let (label, is_stamp) = (&line[label], stamp > 0);
                let is_assigned = is_assigned && !label.is_empty();
                fields.push(Field { is_stamp, offset: at, text, label, is_assigned, unit });
            }
            (at, label, is_open, is_assigned) = (at + length + unit_end, 0..0, false, false);
        }
    }
}

/// A name may hold digits: `A0`, `MQ-3`, `PM2.5`.
fn word_length(text: &str) -> usize {
    let ends = |&(at, c): &(usize, char)| {
        let joins = "-./".contains(c) && text[at + 1..].starts_with(char::is_alphanumeric);
        !c.is_alphanumeric() && c != '_' && !joins
    };
    text.char_indices().find(ends).map_or(text.len(), |(at, _)| at)
}

/// A comma after the seconds parts cells, but for the `12:00:07,250 text` of Python's logging.
fn stamp_length(line: &str, start: usize) -> usize {
    let Some(Stamp { span, fraction, has_hours, .. }) = Stamp::at(line, start) else { return 0 };
    let comma = line[span.clone()].find(',');
    let is_logged = fraction.len() == 3
        && line[span.end..].starts_with([' ', ']'])
        && line[span.end..].contains(|c: char| c.is_ascii_digit());
    match comma {
        Some(comma) if !is_logged => comma * usize::from(has_hours),
        _ => span.len(),
    }
}

/// It takes a date whole, and a number that noise has spoilt, such as `1.21.3`.
fn number_length(text: &str, inner_commas: bool) -> usize {
    let bytes = text.as_bytes();
    let is_digit = |at: usize| bytes.get(at).is_some_and(u8::is_ascii_digit);
    let mut at = usize::from(matches!(bytes[0], b'-' | b'+'));
    at += usize::from(bytes.get(at) == Some(&b'.'));
    if !is_digit(at) {
        return 0;
    }
    loop {
        at += match bytes.get(at..).unwrap_or_default() {
            [b'0'..=b'9', ..] => 1,
            [b'.' | b'-' | b'/' | b'e' | b'E', b'0'..=b'9', ..] => 2,
            [b',', b'0'..=b'9', ..] if inner_commas => 2,
            [b'e' | b'E', b'-' | b'+', b'0'..=b'9', ..] => 3,
            // The T between a date and its time.
            [b'T', b'0'..=b'9', ..] if is_date(&text[..at]) => return at + 1,
            _ => return at,
        };
    }
}

fn is_date(text: &str) -> bool {
    let has_two = |mark: &u8| text.bytes().skip(1).filter(|byte| byte == mark).count() == 2;
    b"-/.".iter().any(has_two) && number(text).is_none()
}

/// The unit that `text` opens with, and where it ends. A word before a value is its label instead.
fn unit_after(text: &str, of_stamp: bool) -> (&str, usize) {
    let start = usize::from(text.starts_with(' '));
    let rest = &text[start..];
    let is_unit = |c: char| c.is_alphabetic() || "%°*/³²".contains(c);
    let (word, after) = rest.split_at(rest.find(|c| !is_unit(c)).unwrap_or(rest.len()));
    let is_last = after.trim_start().is_empty() || after.starts_with("  ");
    let closes_cell = after.trim_start_matches(' ').starts_with(SEPARATORS);
    let precedes_label =
        after.strip_prefix(' ').is_some_and(|next| next.starts_with(char::is_alphabetic));
    let fits = match of_stamp {
        true => ["AM", "PM", "Z"].contains(&word) && !after.starts_with(char::is_alphanumeric),
        false if GAP_WORDS.contains(&word) => false,
        false => start == 0 || is_last || closes_cell || (precedes_label && looks_like_unit(word)),
    };
    if fits && !word.is_empty() { (word, start + word.len()) } else { ("", 0) }
}

/// Whether one separator cannot part the line into bare values.
pub(super) fn is_printed(line: &str, fields: &[Field]) -> bool {
    let is_delimited = line.contains(SEPARATORS);
    let is_wrapped = |field: &Field| {
        let (before, after) = (&line[..field.offset], &line[field.offset + field.text.len()..]);
        if field.is_stamp {
            let after = after.trim_start_matches([' ', 'A', 'P', 'M']);
            let is_spaced = !after.starts_with(SEPARATORS) && !after.starts_with(['+', '"', 'Z']);
            let is_zone = after.starts_with('-') && after.get(3..4) == Some(":");
            let is_mixed = after.strip_prefix('\t').is_some_and(|rest| {
                !rest.contains('\t') && fields.iter().filter(|it| !it.is_stamp).count() > 1
            });
            return is_mixed || (is_spaced && !is_zone && (is_delimited || after.starts_with(']')));
        }
        let opens_cell = before.trim_end_matches([' ', '"']).ends_with(SEPARATORS);
        let has_unit = !field.unit.is_empty()
            && (!after.starts_with(' ') || is_delimited)
            && (opens_cell || before.is_empty() || !is_delimited);
        // Such as `250: 199`, `[250] 199`, and Python's bytes and tuples.
        let is_key = field.offset <= 1
            && fields.len() > 1
            && (after.starts_with(':') || after.starts_with("] "));
        field.is_assigned || has_unit || is_key || before.ends_with("b'") || before == "("
    };
    line.contains("->") || fields.iter().any(is_wrapped)
}
