//! Whether the point or comma of `1,356` is a decimal mark, or groups thousands.

use super::cell::number;

/// So many different numbers from 100 to 999 are no codes for a fault.
const FEWEST_HUNDREDS: usize = 3;

/// Such as `1,356`, `12,345,678` or `1,356.5`, for a comma.
pub(super) fn may_group_thousands(cell: &str, mark: char) -> bool {
    let decimal = if mark == ',' { '.' } else { ',' };
    let whole = cell.trim_start_matches('-').split(decimal).next().unwrap_or_default();
    let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    whole.split_once(mark).is_some_and(|(first, rest)| {
        (1..=3).contains(&first.len())
            && !first.starts_with('0')
            && is_digits(first)
            && rest.split(mark).all(|group| group.len() == 3 && is_digits(group))
    })
}

/// Whether the cells of one quantity pass from hundreds to thousands, as `968`, `1,013` do.
pub(super) fn groups_thousands<'a>(cells: impl Iterator<Item = &'a str>, mark: char) -> bool {
    let (mut hundreds, mut has_few_thousands) = (Vec::new(), false);
    for cell in cells {
        let size = number(cell).unwrap_or(0.0).abs();
        match cell.trim_start_matches('-').find(mark) {
            Some(_) if !may_group_thousands(cell, mark) => return false,
            Some(digits) => has_few_thousands |= digits == 1,
            None if size < 100.0 || hundreds.contains(&size) => {}
            None if size >= 1000.0 => return false,
            None if hundreds.len() < FEWEST_HUNDREDS => hundreds.push(size),
            None => {}
        }
    }
    has_few_thousands && hundreds.len() == FEWEST_HUNDREDS
}
