//! Units that stand beside a sensor's values.

const PREFIXES: [(char, f64); 7] =
    [('n', 1e-9), ('u', 1e-6), ('µ', 1e-6), ('μ', 1e-6), ('m', 1e-3), ('k', 1e3), ('M', 1e6)];

/// The factor and the base of a unit such as `mS/cm`. A meter changes the factor with its range.
pub(crate) fn split_prefix(unit: &str) -> (f64, &str) {
    let split = |&(prefix, factor): &(char, f64)| {
        let base = unit.strip_prefix(prefix)?;
        (base.starts_with(char::is_uppercase) || base.starts_with("ohm")).then_some((factor, base))
    };
    PREFIXES.iter().find_map(split).unwrap_or((1.0, unit))
}

/// Short words, but no states such as `ON` or `LOW`.
pub(super) fn looks_like_unit(word: &str) -> bool {
    let is_state = word.len() > 1 && word.bytes().all(|byte| byte.is_ascii_uppercase());
    !is_state && (word.chars().nth(3).is_none() || word.contains(['/', '°', 'Ω']))
}

/// A cell of the row of units that may stand below a header.
pub(super) fn is_unit_heading(heading: &str) -> bool {
    const UNITS: [&str; 9] = ["s", "ms", "second", "v", "mv", "volt", "volts", "ppm", "-"];
    heading.starts_with(['(', '[', '°']) || UNITS.iter().any(|it| it.eq_ignore_ascii_case(heading))
}
