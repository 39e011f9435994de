//! Numbers as a spreadsheet shows them: with a decimal point or comma, and marks for thousands.

/// Spaces and apostrophes only ever group digits.
const GROUP_MARKS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

/// The decimal mark of a file, where its numbers show one and agree on it.
#[derive(Clone, Copy)]
pub(super) struct Notation(Option<char>);

impl Notation {
    pub fn of<'a>(cells: impl IntoIterator<Item = &'a str>) -> Self {
        let mut shown = cells.into_iter().filter_map(|cell| match both_ways(cell) {
            [Some(_), None] => Some('.'),
            [None, Some(_)] => Some(','),
            _ => None,
        });
        Self(shown.next().filter(|&first| shown.all(|mark| mark == first)))
    }

    /// `Ok(None)` if the cell is no finite number. A count is whole, unless it was read off a figure.
    pub fn read(self, cell: &str, is_count: bool) -> Result<Option<f64>, String> {
        let [Some(with_point), Some(with_comma)] = both_ways(cell) else {
            return Ok(both_ways(cell).into_iter().flatten().next());
        };
        Ok(Some(match self.0 {
            _ if with_point == with_comma => with_point,
            Some('.') => with_point,
            Some(_) => with_comma,
            None if cell.contains('.') && !(is_count && cell.ends_with('0')) => with_point,
            None if cell.contains(',') && is_count && cell.ends_with('0') => with_point,
            None => {
                return Err(format!(
                    "{cell:?} may have a decimal mark or a mark for thousands; write decimal \
                     points and no other marks"
                ));
            }
        }))
    }
}

/// The number if the decimal mark is a point, and if it is a comma.
fn both_ways(cell: &str) -> [Option<f64>; 2] {
    let cell = cell.trim().replace('−', "-");
    [('.', ','), (',', '.')].map(|(decimal, other)| {
        let (whole, rest) = cell.split_at(cell.find([decimal, 'e', 'E']).unwrap_or(cell.len()));
        let groups: Vec<_> = whole.split(|c| c == other || GROUP_MARKS.contains(&c)).collect();
        let first = groups[0].trim_start_matches('-');
        let is_grouped = (1..=3).contains(&first.len())
            && !first.starts_with('0')
            && groups[1..].iter().all(|group| group.len() == 3)
            && !rest.contains(['e', 'E']);
        if (groups.len() > 1 && !is_grouped) || rest.contains(other) {
            return None;
        }
        let number: f64 = (groups.concat() + &rest.replace(decimal, ".")).parse().ok()?;
        number.is_finite().then_some(number)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_other_numbers_say_what_a_mark_means() {
        for (other, cell, number) in [
            ("0.01", "1,500", 1500.0),
            ("0,01", "1,500", 1.5),
            ("0,01", "1.500", 1500.0),
            ("1,234E-03", "1.500", 1500.0),
            ("0.01", "100.312", 100.312),
            ("1e-3", "100.312", 100.312),
            ("1e-3", "1,500", 1500.0),
            ("1e-3", "1.234.567", 1_234_567.0),
            ("1e-3", "1\u{a0}500,5", 1500.5),
        ] {
            assert_eq!(Notation::of([other, cell]).read(cell, true), Ok(Some(number)), "{cell}");
        }
        assert!(Notation::of(["1e-3"]).read("1.500", true).is_err());
        assert!(Notation::of(["0.1", "0,1"]).read("1,500", false).is_err());
        assert_eq!(Notation::of([]).read("1,50,0", true), Ok(None));
    }
}
