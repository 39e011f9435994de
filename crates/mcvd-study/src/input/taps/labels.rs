//! Rows that stand among the taps and are none, or are out of their place.

use crate::error::Result;
use crate::reader::{Numbers, quoted};

const SUMMARY_WORDS: [&str; 9] =
    ["total", "totals", "sum", "summe", "gesamt", "mean", "average", "avg", "std"];

/// A total may be rounded for display.
const TOTAL_TOLERANCE: f64 = 1e-3;

fn is_summary(label: &str) -> bool {
    let mut words = label.split(|c: char| !c.is_alphabetic());
    words.any(|word| SUMMARY_WORDS.contains(&word.to_lowercase().as_str()))
}

/// The text before the values of a row, and the same without its digits.
fn label(table: &Numbers, row: usize) -> (&str, String) {
    let text = table.texts(row).next().filter(|&(after, _)| after == 0).map_or("", |it| it.1);
    (text, text.chars().filter(|c| !c.is_ascii_digit()).collect())
}

/// Refuses a row that its label sets apart, and labels such as `p1 p3` that skip a row.
pub(super) fn check(table: &Numbers) -> Result<()> {
    let last = table.height() - 1;
    let stem = |row| label(table, row).1;
    let summary = |row| table.texts(row).map(|it| it.1).find(|text| is_summary(text));
    let is_apart = |&row: &usize| {
        !stem(row).is_empty() && stem(row) != stem(row - 1) && stem(row - 1) == stem(row - 2)
    };
    let apart = (2..=last).find(is_apart).map(|row| (row, label(table, row).0));
    let closing = summary(last).filter(|_| summary(0).is_none()).map(|text| (last, text));
    if let Some((row, text)) = apart.or(closing) {
        let cause = format!("the label {} sets this row apart, so it may be no tap", quoted(text));
        return Err(table.refuse_row(row, cause + "; delete the row or the label"));
    }
    if last > 1 && !stem(0).is_empty() && stem(0) != stem(1) && stem(1) == stem(2) {
        let (text, place) = (quoted(label(table, 0).0), table.place(0));
        table.warn(format!(
            "{place} is read as the first tap, though its label {text} sets it apart"
        ));
    }
    let place = |row| {
        let digits: String = label(table, row).0.chars().filter(char::is_ascii_digit).collect();
        digits.parse().ok().filter(|_| stem(row) == stem(0))
    };
    match (0..=last).map(place).collect::<Option<Vec<f64>>>() {
        // One label on every row, such as `run 3`, numbers nothing.
        Some(places) if places.iter().any(|&it| it != places[0]) => check_numbering(table, &places),
        _ => Ok(()),
    }
}

pub(super) fn check_numbering(table: &Numbers, places: &[f64]) -> Result<()> {
    if places[0] < 0.0 && places[0].fract() == 0.0 {
        table.warn(format!(
            "the index starts at {}, and that row is taken for the release's own slot; --delay \
             says how many seconds later the receiver's first slot comes",
            places[0]
        ));
    } else if places[0] != 0.0 && places[0] != 1.0 {
        let cause = format!("the index starts at {}; list every tap from the first", places[0]);
        return Err(table.refuse_row(0, cause));
    }
    let Some(row) = (1..places.len()).find(|&row| places[row] != places[row - 1] + 1.0) else {
        return Ok(());
    };
    let (place, before) = (places[row], places[row - 1]);
    let cause = format!("{place} follows {before}, so the rows are not one slot apart");
    Err(table.refuse_row(row, cause + "; list one channel's taps, in order"))
}

/// For taps in one row.
pub(super) fn check_last_heading(table: &Numbers) -> Result<()> {
    match table.headings(table.width() - 1).find(|heading| is_summary(heading)) {
        Some(heading) if !table.headings(0).any(is_summary) => {
            let cause = format!("the value under {} may be no tap; delete it", quoted(heading));
            Err(table.refuse_row(0, cause))
        }
        _ => Ok(()),
    }
}

/// Whether the last value jumps to the sum of the others, or of all but the first.
pub(super) fn ends_in_its_sum(shares: &[f64]) -> bool {
    let [first, between @ .., before, last] = shares else { return false };
    let rest = between.iter().sum::<f64>() + before;
    let is_near = |sum: f64| (sum - last).abs() <= TOTAL_TOLERANCE * last;
    !between.is_empty() && last > before && (is_near(rest) || is_near(first + rest))
}
