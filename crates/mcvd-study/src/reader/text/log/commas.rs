//! What a comma between digits means in a log.

use std::collections::HashMap;

use super::lines::{FEWEST_LINES, LONGEST_LINE, RARE, SAMPLE_LINES, lines};
use crate::reader::cell::number;
use crate::reader::marks::{groups_thousands, may_group_thousands};
use crate::reader::text::fields::split;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Commas {
    /// `199,200` is two numbers.
    Part,
    Decimal,
    Thousands,
    /// The labels disagree, so each column is judged as that of a table is.
    Mixed,
}

impl Commas {
    /// A fraction shows itself by a leading zero, or by always having one digit. Thousands always
    /// have three, and stand beside smaller numbers of the same label that have no comma.
    pub fn of(text: &str) -> Self {
        let has_comma = |line: &&str| {
            let is_between =
                |it: &[u8]| it[1] == b',' && it[0].is_ascii_digit() && it[2].is_ascii_digit();
            line.contains(',') && line.as_bytes().windows(3).any(is_between)
        };
        let all = || lines(text).map(|it| it.1).filter(|line| line.len() <= LONGEST_LINE);
        // The signal may first pass a thousand long after the start.
        let later = all().skip(SAMPLE_LINES).filter(has_comma).take(SAMPLE_LINES);
        let (mut fields, mut by_label) = (Vec::new(), HashMap::<_, Vec<_>>::new());
        for line in all().take(SAMPLE_LINES).chain(later) {
            split(line, true, &mut fields);
            for (place, field) in fields.iter().enumerate().filter(|it| !it.1.is_stamp) {
                by_label.entry((place, field.label, field.unit)).or_default().push(field.text);
            }
        }
        let fits = |cell: &&str| !cell.contains(',') || may_group_thousands(cell, ',');
        let shows_thousands = |cells: &Vec<&str>| {
            let bare = cells.iter().filter(|cell| !cell.contains(',')).count();
            let is_often_bare = bare >= FEWEST_LINES && bare * RARE >= cells.len();
            groups_thousands(cells.iter().copied(), ',')
                || (is_often_bare && bare < cells.len() && cells.iter().all(fits))
        };
        let mut cells = by_label.values().flatten().copied();
        match by_label.values().any(shows_thousands) {
            true if cells.all(|cell| fits(&cell)) => Self::Thousands,
            true => Self::Mixed,
            false if are_decimal(cells) => Self::Decimal,
            false => Self::Part,
        }
    }

    /// A number as a table takes it.
    pub fn plain(self, text: &str) -> String {
        match self {
            Self::Decimal => text.replace(',', "."),
            Self::Thousands => text.replace(',', ""),
            Self::Part | Self::Mixed => text.to_owned(),
        }
    }
}

fn are_decimal<'a>(cells: impl Iterator<Item = &'a str>) -> bool {
    let (mut fractions, mut others) = (Vec::new(), 0);
    for cell in cells {
        match cell.split_once(',') {
            Some((_, fraction)) if number(cell).is_some() => fractions.push(fraction),
            _ => others += usize::from(cell.contains(['.', ','])),
        }
    }
    let padded = fractions.iter().filter(|it| it.len() > 1 && it.starts_with('0')).count();
    fractions.len() > RARE * others
        && (padded * 200 > fractions.len() || fractions.iter().all(|it| it.len() == 1))
}
