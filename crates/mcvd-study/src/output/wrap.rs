//! Text broken into lines that fit a terminal, never inside a word.

use unicode_normalization::char::is_combining_mark;

/// The columns of a terminal. Output is the same when piped, so the real width is never asked.
pub(super) const TERMINAL_WIDTH: usize = 80;

/// The columns that `text` takes. East Asian letters and emoji take two each.
pub(super) fn width(text: &str) -> usize {
    let of_letter = |letter: char| match u32::from(letter) {
        0..0x300 => 1,
        _ if is_combining_mark(letter) => 0,
        0x1100..0x1160 | 0x2e80..0xa4d0 | 0xac00..0xd7a4 | 0xf900..0xfb00 | 0xff00..0xff61 => 2,
        0x1f300..0x1fb00 | 0x20000..0x40000 => 2,
        _ => 1,
    };
    text.chars().map(of_letter).sum()
}

/// The parts between which a line may break, each with the spaces that follow it. `3 to 5` and
/// `0.3 s` are one part each, and a long list of numbers breaks after its commas.
pub(super) fn pieces(text: &str) -> Vec<&str> {
    const LONGEST_WHOLE_LIST: usize = 12;
    let is_digit = |letter: char| letter.is_ascii_digit();
    let is_in_range = |before: &str, after: &str| {
        let (from, to) = match (before.strip_suffix("to "), after.strip_prefix("to ")) {
            (Some(from), _) => (from, after),
            (_, Some(to)) => (before, to),
            _ => return false,
        };
        from.trim_end().ends_with(is_digit) && to.starts_with(is_digit)
    };
    let is_unit = |before: &str, after: &str| {
        let word = after.split([' ', ',', ';', '.']).next();
        matches!(word, Some("s" | "µm")) && before.trim_end().ends_with(is_digit)
    };
    let (mut pieces, mut start) = (Vec::new(), 0);
    for end in text.match_indices(' ').map(|(at, _)| at + 1).chain([text.len()]) {
        let (before, after) = text.split_at(end);
        if end == start
            || after.starts_with(' ')
            || is_in_range(before, after)
            || is_unit(before, after)
        {
            continue;
        }
        let piece = &text[std::mem::replace(&mut start, end)..end];
        let is_list = piece.chars().all(|letter| is_digit(letter) || ",.e- ".contains(letter));
        match is_list && piece.len() > LONGEST_WHOLE_LIST && !piece.trim_end().ends_with(',') {
            true => pieces.extend(piece.split_inclusive(',')),
            false => pieces.push(piece),
        }
    }
    pieces
}

/// One line of text as lines of at most `room` columns. A longer word stays whole.
pub(super) fn lines(text: &str, room: usize) -> Vec<&str> {
    if width(text) <= room {
        return vec![text];
    }
    let (mut lines, mut start, mut end) = (Vec::new(), 0, 0);
    for piece in pieces(text) {
        if end > start && width(text[start..end + piece.len()].trim_end()) > room {
            lines.push(text[start..end].trim_end());
            start = end;
        }
        end += piece.len();
    }
    lines.push(text[start..].trim_end());
    lines
}

/// Prose for a terminal. What is left over of a line is indented below it.
pub fn wrapped(text: &str) -> String {
    let each = text.split('\n').map(|line| match width(line) <= TERMINAL_WIDTH {
        true => line.to_owned(),
        false => lines(line, TERMINAL_WIDTH - 2).join("\n  "),
    });
    each.collect::<Vec<_>>().join("\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_breaks_only_between_words() {
        assert_eq!(lines("near 1e-3 to 2e-3 or to be", 9), ["near", "1e-3 to 2e-3", "or to be"]);
        assert_eq!(lines("58,61.5,60,59,62", 8), ["58,61.5,", "60,59,62"]);
        assert_eq!(lines("isi-free:4,2,1 码码码码 a", 9), ["isi-free:4,2,1", "码码码码", "a"]);
    }
}
