//! JSON as this program writes it: one array of row objects.

use std::collections::BTreeMap;

use serde_json::value::RawValue;

use super::LineCounter;
use crate::reader::fault::{Fault, MOST_CELL_BYTES, Reading};
use crate::reader::grid::{Expected, Grid};

/// The parser holds some tens of bytes for each.
const MOST_VALUES: usize = 1 << 22;

pub(in crate::reader) fn holds_objects(text: &str) -> bool {
    let mut marks = text.chars().filter(|c| !c.is_whitespace());
    matches!([marks.next(), marks.next(), marks.next()], [Some('['), Some('{'), Some('"')])
}

/// The names make the header. As in CSV, a list is one cell with spaces between its items.
pub(super) fn read(text: &str, expected: Expected) -> Reading<Grid> {
    expected.check_roughly(text.matches('{').count())?;
    if text.bytes().filter(|&byte| byte == b',').count() > MOST_VALUES {
        let cause = format!("the JSON is past the limit of {MOST_VALUES} values; save it as CSV");
        return Err(Fault::new(cause));
    }
    let objects: Vec<&RawValue> = serde_json::from_str(text)
        .map_err(|why| Fault::at(why.line(), format!("the JSON is broken: {why}")))?;
    let mut grid = Grid::new(expected);
    grid.reserve(text.len());
    let mut lines = LineCounter::new(text);
    let mut names = Vec::new();
    for object in objects {
        let line = lines.line_at(object.get().as_ptr().addr() - text.as_ptr().addr());
        if object.get().len() > MOST_CELL_BYTES {
            return Err(Fault::at(line, "this row is past the limit of 128 MiB"));
        }
        let fields: BTreeMap<String, &RawValue> = serde_json::from_str(object.get())
            .map_err(|_| Fault::at(line, "this row is not an object, as the first is"))?;
        if names.is_empty() {
            names = fields.keys().cloned().collect();
            names.iter().try_for_each(|name| grid.push(name))?;
            grid.end_row(line)?;
        }
        if !fields.keys().eq(&names) {
            return Err(Fault::at(line, "this row has other fields than the first"));
        }
        for value in fields.values() {
            let items = value.get().split(['[', ']', '"', ',']).map(str::trim);
            let items = items.filter(|item| !item.is_empty()).flat_map(|item| [item, " "]);
            grid.push(&items.collect::<String>())?;
        }
        grid.end_row(line)?;
    }
    Ok(grid)
}
