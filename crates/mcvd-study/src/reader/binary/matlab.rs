//! MATLAB's kinds of variable, which every version of its files has.

use super::array::{Array, Value, misfit, product};
use super::packed::Packed;
use super::tree::Node;
use crate::reader::fault::Reading;

/// A char array, with each row as one text.
pub(super) fn characters(sizes: &[usize], load: impl Fn() -> Reading<Packed> + 'static) -> Node {
    let (count, rows) = (product(sizes), sizes.first().copied().unwrap_or(1));
    if count == 0 {
        return Node::Array(Array::empty());
    }
    if sizes.iter().skip(2).any(|&size| size > 1) {
        return Node::unreadable("text of more than 2 dimensions", "save one page of it");
    }
    let array = Array::new(vec![rows, 1], move || {
        let codes = load()?;
        // MATLAB has stored a lone blank as nothing.
        if codes.count() == 0 && count == 1 {
            return Ok(Box::new(|_| Value::Text(String::new())));
        }
        if codes.count() < count {
            return Err(misfit());
        }
        Ok(Box::new(move |row| {
            let units = (row..count).step_by(rows).map(|index| codes.at(index) as u16);
            let letters = char::decode_utf16(units.filter(|&unit| unit != 0));
            Value::Text(letters.map(|letter| letter.unwrap_or('?')).collect())
        }))
    });
    Node::Array(Array { has_text: true, ..array })
}

/// An instance of `class`. MATLAB does not publish how it stores these.
pub(super) fn object(class: &str) -> Node {
    let way_out = match class {
        "table" => "in MATLAB, save table2struct(…, 'ToScalar', true) of it, or use writetable",
        "timetable" => "in MATLAB, save seconds(T.Time - T.Time(1)) and its columns",
        "timeseries" => "in MATLAB, save its Time and Data",
        "string" => "in MATLAB, save char(…) or cellstr(…) of it",
        "datetime" => "in MATLAB, save seconds(t - t(1)) of it",
        "duration" => "in MATLAB, save seconds(…) of it",
        "categorical" => "in MATLAB, save double(…) or cellstr(…) of it",
        "gf" => "in MATLAB, save its field x",
        "function_handle" => "in MATLAB, save the values that it gives",
        _ => "in MATLAB, save its numbers as a matrix",
    };
    let class: String = class.chars().take(64).flat_map(char::escape_debug).collect();
    Node::unreadable(format!("a MATLAB {class} object"), way_out)
}
