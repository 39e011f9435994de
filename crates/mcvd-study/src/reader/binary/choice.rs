//! Which sheet or variable of a file is meant.

use crate::reader::cell::quoted;
use crate::reader::fault::{Fault, Reading};
use crate::reader::grid::Grid;

const MOST_NAMES_SHOWN: usize = 20;

/// The part that is `asked` for, or else the only one with a table.
///
/// A part that cannot be read may be the one that was meant, so it counts as a table.
pub(super) fn choose(
    noun: &str,
    names: &[String],
    asked: Option<&str>,
    mut read: impl FnMut(usize) -> Reading<Grid>,
) -> Reading<Grid> {
    if names.is_empty() {
        return Err(Fault::new(format!("the file has no {noun}")));
    }
    if let Some(asked) = asked {
        let index = names.iter().position(|name| name == asked).ok_or_else(|| {
            Fault::new(format!(
                "there is no {noun} {}; the file has {}",
                quoted(asked),
                list(names)
            ))
        })?;
        return read(index);
    }
    if names.len() == 1 {
        return read(0);
    }
    let mut tables = (0..names.len())
        .map(&mut read)
        .filter(|reading| reading.as_ref().map_or(true, Grid::holds_table));
    match (tables.next(), tables.next()) {
        (Some(only), None) => only,
        _ => Err(Fault::new(format!(
            "the file has several {noun}s ({}); choose one by adding #NAME to the path",
            list(names)
        ))),
    }
}

fn list(names: &[String]) -> String {
    let mut shown: Vec<_> = names.iter().take(MOST_NAMES_SHOWN).map(|name| quoted(name)).collect();
    if names.len() > shown.len() {
        shown.push("…".to_owned());
    }
    shown.join(", ")
}
