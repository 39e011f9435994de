//! The Berkeley PLA format, which Espresso and ABC read: a row for each distinct product.

use std::collections::BTreeMap;

use super::sheet::Sheet;

pub(super) fn lines(sheet: &Sheet) -> Vec<String> {
    let (inputs, outputs) = (sheet.inputs(), sheet.outputs());
    let mut rows = BTreeMap::new();
    for (output, sum) in sheet.circuit.outputs().iter().enumerate() {
        for &product in sum.products() {
            let mark = |demand: Option<bool>| demand.map_or('-', |one| if one { '1' } else { '0' });
            let cube: String = sheet.demands(product).map(mark).collect();
            let feeds = rows.entry(cube).or_insert_with(|| "0".repeat(outputs.len()));
            feeds.replace_range(output..=output, "1");
        }
    }
    let mut lines = sheet.heading("#", sheet.legend());
    lines.extend([
        format!(".i {}", inputs.len()),
        format!(".o {}", outputs.len()),
        format!(".ilb {}", inputs.join(" ")),
        format!(".ob {}", outputs.join(" ")),
        format!(".p {}", rows.len()),
    ]);
    lines.extend(rows.iter().map(|(cube, feeds)| format!("{cube} {feeds}")));
    lines.push(".e".to_owned());
    lines
}
