//! A header for C99 and C++ that includes nothing and keeps no table in memory.
//!
//! Bits travel one to a byte, so words of any length work. The inputs are packed into an
//! `unsigned`, which has at least 16 bits everywhere, and a product is one masked comparison.

use mcvd::{Product, SumOfProducts};

use super::equations::statement;
use super::sheet::Sheet;

const _: () = assert!(mcvd::limits::LOGIC_INPUTS <= 16, "the inputs must fit any unsigned");

pub(super) fn lines(sheet: &Sheet) -> Vec<String> {
    let function = function(sheet);
    // Two codes may share a name. With the logic in the guard, the compiler then reports the
    // clash instead of skipping the second header.
    let checksum = crc32fast::hash(function.join("\n").as_bytes());
    let guard = format!("{}_{checksum:08X}_H", sheet.function().to_ascii_uppercase());
    let prefix = sheet.prefix().to_ascii_uppercase();
    let signals =
        "Each array holds one bit in a byte, the first at index 0. Any byte but 0 reads as 1.";
    let mut lines = sheet.heading("//", signals);
    lines.extend([
        format!("#ifndef {guard}"),
        format!("#define {guard}\n"),
        format!("#define {prefix}_MESSAGE_BITS {}", sheet.code.message_bits()),
        format!("#define {prefix}_LENGTH {}\n", sheet.code.length()),
    ]);
    lines.extend(function);
    lines.push("\n#endif".to_owned());
    lines
}

fn function(sheet: &Sheet) -> Vec<String> {
    let (from, to) = sheet.by_part(("message", "word"), ("word", "message"));
    let (inputs, outputs) = (sheet.circuit.inputs(), sheet.circuit.outputs());
    let mut lines = vec![
        format!("static inline void {}(", sheet.function()),
        format!("    const unsigned char {from}[{inputs}], unsigned char {to}[{}])", outputs.len()),
        "{".to_owned(),
        "    unsigned x = 0, i;".to_owned(),
        format!("    for (i = 0; i < {inputs}u; i++) x = (x << 1) | ({from}[i] ? 1u : 0u);"),
    ];
    for (index, sum) in outputs.iter().enumerate() {
        lines.push(statement(&format!("{to}[{index}]"), "||", &terms(sum, inputs.div_ceil(4))));
    }
    lines.push("}".to_owned());
    lines
}

fn terms(sum: &SumOfProducts, digits: usize) -> Vec<String> {
    let term = |product: &Product| match (product.mask(), product.value()) {
        (0, _) => "1".to_owned(),
        (mask, value) => format!("(x & 0x{mask:0digits$x}u) == 0x{value:0digits$x}u"),
    };
    match sum.products() {
        [] => vec!["0".to_owned()],
        products => products.iter().map(term).collect(),
    }
}
