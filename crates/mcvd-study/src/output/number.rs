//! Numbers rounded for reading.

/// An error rate to three digits: `4.12e-5`.
pub(crate) fn rate(value: f64) -> String {
    format!("{value:.2e}")
}

/// Like [`rate`], rounded up so that an upper bound stays one.
pub(crate) fn rate_above(value: f64) -> String {
    rate_towards(value, 1.0)
}

/// Like [`rate`], rounded down so that a lower bound stays one.
pub(crate) fn rate_below(value: f64) -> String {
    rate_towards(value, -1.0)
}

fn rate_towards(value: f64, direction: f64) -> String {
    let nearest = rounded(value, 3);
    if (nearest - value) * direction >= 0.0 {
        return rate(nearest);
    }
    let last_digit = 10f64.powf(value.log10().floor() - 2.0);
    rate(nearest + direction * last_digit)
}

/// At most `digits` significant digits, with no trailing zeros.
pub(crate) fn significant(value: f64, digits: usize) -> String {
    in_full(rounded(value, digits))
}

pub(crate) fn percent(share: f64) -> String {
    significant(100.0 * share, 3) + "%"
}

/// The shortest text that reads back as the same float.
pub(crate) fn in_full(value: f64) -> String {
    if value == 0.0 || (1e-4..1e15).contains(&value.abs()) {
        value.to_string()
    } else {
        format!("{value:e}")
    }
}

fn rounded(value: f64, digits: usize) -> f64 {
    let decimals = digits - 1;
    format!("{value:.decimals$e}").parse().unwrap_or(value)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bounds_round_outwards() {
        assert_eq!(rate_above(4.121e-5), "4.13e-5");
        assert_eq!(rate_below(4.129e-5), "4.12e-5");
        assert_eq!(rate_above(9.991e-5), "1.00e-4");
        assert_eq!(rate_below(9.999e-5), "9.99e-5");
        assert_eq!(rate_above(0.25), "2.50e-1");
    }

    #[test]
    fn full_precision_reads_back_unchanged() {
        for value in [0.1 + 0.2, 2.673801e-15 / 3.0, 275.0, 1e300] {
            assert_eq!(in_full(value).parse(), Ok(value));
        }
    }
}
