//! Dates and times of day in a cell or a line.

use std::ops::Range;

/// A time such as `14:03:07.25`, `14:03:07:250` or `03:07.2`.
#[derive(Clone, Debug)]
pub(crate) struct Stamp<'a> {
    /// Where it stands in its text.
    pub span: Range<usize>,
    /// Without them, it is how a spreadsheet shows fine times.
    pub has_hours: bool,
    pub whole_seconds: f64,
    /// The digits after the seconds.
    pub fraction: &'a str,
    /// Whether a colon comes before them, so that they are a count and no decimals.
    pub is_counted: bool,
}

impl<'a> Stamp<'a> {
    /// The first in `text`, with or without a date before it.
    pub fn find(text: &'a str) -> Option<Self> {
        let mut colons = text.bytes().enumerate().filter(|&(_, byte)| byte == b':');
        colons.find_map(|(colon, _)| {
            let digits = text[..colon].bytes().rev().take_while(u8::is_ascii_digit).count();
            // The 1 of `CH1:0.25` is no minute.
            let is_name = text[..colon - digits].ends_with(|c: char| c.is_alphabetic() && c != 'T');
            Self::at(text, colon - digits).filter(|stamp| stamp.has_hours || !is_name)
        })
    }

    /// The one that opens at the offset `start`.
    pub fn at(text: &'a str, start: usize) -> Option<Self> {
        let digits = |from: usize| {
            let count = text[from..].bytes().take_while(u8::is_ascii_digit).count();
            (count > 0).then(|| &text[from..from + count])
        };
        let after = |at: usize, marks: &[u8]| {
            text.as_bytes().get(at).filter(|mark| marks.contains(mark)).and_then(|_| digits(at + 1))
        };
        let first = digits(start).filter(|digits| digits.len() <= 3)?;
        let sixtieths = |at: usize| after(at, b":").filter(|digits| digits.len() <= 2);
        let second = sixtieths(start + first.len())?;
        let mut end = start + first.len() + 1 + second.len();
        let third = sixtieths(end);
        end += third.map_or(0, |digits| 1 + digits.len());
        // Without a fraction, `03:07` could be hours and minutes.
        let fraction = after(end, b".,:").or(third.map(|_| ""))?;
        let value =
            |digits: &str| digits.bytes().fold(0, |sum, it| 10 * sum + u32::from(it - b'0'));
        let parts = [first, second].into_iter().chain(third);
        let is_counted = !fraction.is_empty() && text.as_bytes()[end] == b':';
        (third.is_some() || !is_counted).then(|| Self {
            span: start..end + fraction.len() + usize::from(!fraction.is_empty()),
            has_hours: third.is_some(),
            whole_seconds: parts.fold(0, |sum, part| 60 * sum + value(part)).into(),
            fraction,
            is_counted,
        })
    }
}

pub(super) fn is_date_or_time(cell: &str) -> bool {
    Stamp::find(cell).is_some() || cell.matches(':').count() == 2 || is_date(cell)
}

fn is_date(cell: &str) -> bool {
    let has_year = || cell.split(|c: char| !c.is_ascii_digit()).any(|digits| digits.len() == 4);
    b"-/.".iter().any(|mark| cell.bytes().filter(|byte| byte == mark).count() == 2) && has_year()
}
