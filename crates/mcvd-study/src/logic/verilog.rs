//! One Verilog-2001 module of scalar ports and continuous assignments.

use super::equations::{statement, terms};
use super::sheet::Sheet;

const PORTS_PER_LINE: usize = 16;

pub(super) fn lines(sheet: &Sheet) -> Vec<String> {
    let mut ports = Vec::new();
    for (direction, names) in [("input", sheet.inputs()), ("output", sheet.outputs())] {
        let declared = |names: &[String]| format!("    {direction} {}", names.join(", "));
        ports.extend(names.chunks(PORTS_PER_LINE).map(declared));
    }
    let mut lines = sheet.heading("//", sheet.legend());
    lines.extend([format!("module {}r (", sheet.function()), ports.join(",\n"), ");".to_owned()]);
    for (name, sum) in sheet.equations() {
        lines.push(statement(&format!("assign {name}"), "|", &terms(sheet, sum, ["1'b0", "1'b1"])));
    }
    lines.push("endmodule".to_owned());
    lines
}
