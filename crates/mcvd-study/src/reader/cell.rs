//! What the text of one cell means.

use super::stamp::is_date_or_time;

/// How programs write a value that they do not have.
const GAP_MARKS: [&str; 9] = ["nan", "-nan", "na", "n/a", "#n/a", "null", "none", "missing", "-"];

/// Words that people put before a value that they are unsure of.
const HEDGES: [&str; 9] =
    ["about", "approx", "approximately", "around", "roughly", "ca", "circa", "below", "under"];

const SPREADSHEET_ERRORS: [&str; 7] =
    ["#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!"];

/// Bytes of a number that is worth a copy, and characters of a heading that are compared.
const LONGEST_NUMBER: usize = 400;
const LONGEST_NAME: usize = 400;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    Empty,
    /// A number, or what stands in the place of one. It is never skipped as a title.
    Value,
    Text,
}

pub(super) fn kind(cell: &str) -> Kind {
    if cell.is_empty() {
        Kind::Empty
    } else if cell.bytes().all(|byte| byte.is_ascii_digit())
        || number(cell).is_some()
        || is_gap(cell)
        || is_spoilt_number(cell)
    {
        Kind::Value
    } else {
        Kind::Text
    }
}

/// A finite number, with a decimal point or comma. True is 1 and false is 0.
pub(crate) fn number(cell: &str) -> Option<f64> {
    let value = match cell.parse() {
        Ok(value) => value,
        Err(_) if cell.eq_ignore_ascii_case("true") => 1.0,
        Err(_) if cell.eq_ignore_ascii_case("false") => 0.0,
        Err(_) if cell.len() > LONGEST_NUMBER || !cell.contains([',', '−']) => return None,
        Err(_) => cell.replace(',', ".").replace('−', "-").parse().ok()?,
    };
    f64::is_finite(value).then_some(value)
}

pub(super) fn is_gap(cell: &str) -> bool {
    cell.is_empty() || GAP_MARKS.iter().any(|mark| mark.eq_ignore_ascii_case(cell))
}

pub(super) fn opens_with_spreadsheet_error(text: &str) -> bool {
    SPREADSHEET_ERRORS.iter().any(|error| text.starts_with(error))
}

/// Whether two words read like `about 0.2`.
pub(super) fn is_hedged(first: &str, second: &str) -> bool {
    number(second).is_some() && HEDGES.contains(&plain_name(first).as_str())
}

/// Such as `0.2x`, `<0.001`, `O101`, `0.23 (peak)`, `inf` or the `...` of a shortened display.
fn is_spoilt_number(cell: &str) -> bool {
    if opens_with_spreadsheet_error(cell) || ["...", "…", "?"].contains(&cell) {
        return true;
    }
    if cell.split_once(' ').is_some_and(|(first, second)| is_hedged(first, second)) {
        return true;
    }
    let first_word = cell.split(|c: char| c.is_whitespace() || c.is_alphabetic()).next();
    let opens_with_fraction =
        first_word.is_some_and(|word| word.contains(['.', ',']) && number(word).is_some());
    let opens_with_exponent = ["e-", "E-"].iter().any(|mark| {
        cell.split_once(mark).is_some_and(|(mantissa, _)| mantissa.parse::<f64>().is_ok())
    });
    if opens_with_fraction || opens_with_exponent || cell.parse::<f64>().is_ok() {
        return true;
    }
    let mut pairs = cell.chars().zip(cell.chars().skip(1));
    let has_word = pairs.any(|(first, second)| first.is_alphabetic() && second.is_alphabetic());
    let is_name =
        cell.starts_with(|c: char| c.is_alphabetic() && !"Ool".contains(c)) && !cell.contains('.');
    cell.contains(char::is_numeric) && !has_word && !is_name && !is_date_or_time(cell)
}

/// The cell without the space and quotes around it, and without Excel's `="…"`.
pub(super) fn bare(cell: &str) -> &str {
    let is_wrapping = |c: char| c.is_whitespace() || "\"'‘’“”;\u{feff}\u{200b}".contains(c);
    cell.strip_prefix("=\"").unwrap_or(cell).trim_matches(is_wrapping)
}

/// A heading in lower case, with only its letters and digits, and without a unit in brackets.
pub(crate) fn plain_name(heading: &str) -> String {
    let name = heading.split(['(', '[', '（']).next().unwrap_or_default();
    name.chars()
        .take(LONGEST_NAME)
        .filter(|c| c.is_alphanumeric())
        .flat_map(char::to_lowercase)
        .collect()
}

/// Whether the cells read 0, 1, 2, … or 1, 2, 3, …
pub(crate) fn counts_up<'a>(cells: impl Iterator<Item = &'a str>) -> bool {
    let mut values = cells.map(number);
    let Some(Some(first @ (0.0 | 1.0))) = values.next() else {
        return false;
    };
    values.zip(1u32..).all(|(value, step)| value == Some(first + f64::from(step)))
}

/// A user's text for a message: in quotes, with control characters escaped, and cut if long.
pub(crate) fn quoted(text: &str) -> String {
    match text.char_indices().nth(40) {
        Some((end, _)) => format!("{:?}…", &text[..end]),
        None => format!("{text:?}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_spoilt_number_is_never_taken_for_a_title() {
        for cell in
            ["0.2x", "<0.001", "O101", "O.2", "0.23 (peak)", "5%", "inf", "#REF!", "1e-3 au"]
        {
            assert_eq!((kind(cell), number(cell)), (Kind::Value, None), "{cell}");
        }
        for cell in ["END", "c1", "n=3", "p_i", "16 words", "2026-12-21", "(7,4) Hamming", "-----"]
        {
            assert_eq!(kind(cell), Kind::Text, "{cell}");
        }
    }
}
