//! Readable equations, one a line.

use mcvd::{Product, SumOfProducts};

use super::sheet::Sheet;

pub(super) fn lines(sheet: &Sheet) -> Vec<String> {
    let mut lines = sheet.heading("#", sheet.legend());
    lines.push(String::new());
    for (name, sum) in sheet.equations() {
        lines.push(format!("{name} = {}", terms(sheet, sum, ["0", "1"]).join(" | ")));
    }
    lines.extend([String::new(), "# output  products  literals  minimal".to_owned()]);
    for (name, sum) in sheet.equations() {
        let (products, literals) = (sum.products().len(), sum.literals());
        let verdict = if sum.is_minimal() { "proven" } else { "not proven" };
        lines.push(format!("# {name:6}  {products:8}  {literals:8}  {verdict}"));
    }
    lines
}

/// The operands of a sum's OR, such as `(u1 & ~u2)`; for a constant, the one that spells it.
pub(super) fn terms(sheet: &Sheet, sum: &SumOfProducts, [zero, one]: [&str; 2]) -> Vec<String> {
    let inputs = sheet.inputs();
    let term = |&product: &Product| {
        let literals = sheet.demands(product).zip(&inputs).filter_map(|(demand, name)| {
            demand.map(|is_plain| if is_plain { name.clone() } else { format!("~{name}") })
        });
        let text = literals.collect::<Vec<_>>().join(" & ");
        match (product.literals(), sum.products().len()) {
            (0, _) => one.to_owned(),
            (1, _) | (_, 1) => text,
            _ => format!("({text})"),
        }
    };
    match sum.products() {
        [] => vec![zero.to_owned()],
        products => products.iter().map(term).collect(),
    }
}

/// An indented statement of source code that ORs some terms: on one line if it fits, else a term
/// to a line. Long chains are bracketed in groups, since compilers recurse along a chain.
pub(super) fn statement(target: &str, or: &str, terms: &[String]) -> String {
    const WIDTH: usize = 100;
    const GROUP: usize = 32;
    let line = format!("    {target} = {};", terms.join(&format!(" {or} ")));
    if line.len() <= WIDTH {
        return line;
    }
    let (separator, mut terms) = (format!(" {or}\n        "), terms.to_vec());
    while terms.len() > GROUP {
        terms = terms.chunks(GROUP).map(|group| format!("({})", group.join(&separator))).collect();
    }
    format!("    {target} =\n        {};", terms.join(&separator))
}
