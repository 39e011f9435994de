//! The power of ten that a heading states for the numbers below it.

const SUPERSCRIPTS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
const WORDS: [(&str, i32); 5] =
    [("percent", -2), ("permille", -3), ("‰", -3), ("thousands", 3), ("millions", 6)];

/// −2 for `BER %`, 3 for `M (x1000)` and `M/1000`. A heading such as `10% drift` names a curve and
/// states none. So may `RS (1000)`, unless the heading is known to be that `of_quantity`.
pub(crate) fn power_in(heading: &str, of_quantity: bool) -> Option<i32> {
    let text = heading.to_lowercase().replace(['−', '⁻'], "-").replace("\\times", "×");
    let ends_in_digit = |text: &str| text.trim_end().ends_with(|c: char| c.is_ascii_digit());
    let mut words = [("%", -2)].into_iter().chain(WORDS);
    let is_stated = |word| text.match_indices(word).any(|(at, _)| !ends_in_digit(&text[..at]));
    if let Some((_, power)) = words.find(|(word, _)| is_stated(*word)) {
        return Some(power);
    }
    let factor = |(at, mark): (usize, &str)| {
        let (before, after) = (&text[..at], &text[at + mark.len()..]);
        let is_mark = match mark {
            "x" => !before.ends_with(char::is_alphabetic) || before.ends_with("ber") || at == 1,
            "(" | "[" | "/" => of_quantity || before.trim().is_empty(),
            _ => true,
        };
        let factor =
            after.split([')', ']']).next().filter(|_| is_mark && !ends_in_digit(before))?;
        power_of_ten(factor.trim_end_matches(char::is_alphabetic))
    };
    text.match_indices(['x', '×', '*', '·', '/', '(', '[']).find_map(factor)
}

/// Of `1000`, `1e-3`, `10^-3` or `10³`. `x10` as often counts repetitions.
fn power_of_ten(factor: &str) -> Option<i32> {
    let plain = |c: char| match SUPERSCRIPTS.iter().position(|&it| it == c) {
        Some(digit) => char::from(b'0' + digit as u8),
        None => c,
    };
    let digits: String = factor.chars().filter(|c| !" ^*{}($,".contains(*c)).map(plain).collect();
    let is_raised = factor.contains(['^', '*']) || factor.contains(SUPERSCRIPTS);
    let power = match digits.strip_prefix("10") {
        Some(power) if is_raised || power.starts_with('-') => power.parse().ok()?,
        _ => format!("{:e}", digits.parse::<f64>().ok()?).strip_prefix("1e")?.parse().ok()?,
    };
    (2..=30).contains(&i32::unsigned_abs(power)).then_some(power)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_factor_is_told_from_the_name_of_a_curve() {
        for (heading, power) in [
            ("BER %", -2),
            ("BER in percent", -2),
            ("BER (x1e-3)", -3),
            ("BER ×10⁻³", -3),
            ("BER [10^-4]", -4),
            ("BER * 10^{-3}", -3),
            ("M (x 1,000)", 3),
            ("M/1000", 3),
            ("molecules (thousands)", 3),
        ] {
            assert_eq!(power_in(heading, true), Some(power), "{heading}");
        }
        for heading in ["10% drift", "RS (1000)", "rep x10", "D = 8 x 10^-11", "max100", "1/100"] {
            assert_eq!(power_in(heading, false), None, "{heading}");
        }
    }
}
