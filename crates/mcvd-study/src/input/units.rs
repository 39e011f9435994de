//! One number, with its unit.

/// What a number measures. Values come out in seconds and micrometres.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Quantity {
    /// A number with no unit.
    Plain,
    /// A whole number.
    Count,
    /// Seconds.
    Time,
    /// Micrometres.
    Length,
    /// Micrometres a second.
    Speed,
    /// Square micrometres a second.
    Diffusion,
}

/// Above this, a float no longer holds every whole number.
const LARGEST_WHOLE_FLOAT: f64 = (1u64 << 53) as f64;

impl Quantity {
    /// The unit of a bare number. It is empty if there is none.
    pub fn unit(self) -> &'static str {
        match self {
            Self::Plain | Self::Count => "",
            Self::Time => "s",
            Self::Length => "µm",
            Self::Speed => "µm/s",
            Self::Diffusion => "µm²/s",
        }
    }

    /// Each unit with its power of ten. A unit comes before any other that it ends with.
    fn units(self) -> &'static [(&'static str, i32)] {
        match self {
            Self::Plain | Self::Count => &[],
            Self::Time => &[("us", -6), ("ms", -3), ("s", 0)],
            Self::Length => &[("nm", -3), ("um", 0), ("mm", 3), ("cm", 4), ("m", 6)],
            Self::Speed => &[("nm/s", -3), ("um/s", 0), ("mm/s", 3), ("cm/s", 4), ("m/s", 6)],
            Self::Diffusion => &[("um2/s", 0), ("mm2/s", 6), ("cm2/s", 8), ("m2/s", 12)],
        }
    }

    fn description(self) -> &'static str {
        match self {
            Self::Plain => "a number (try 0.05 or 60)",
            Self::Count => "a whole number (try 275, 1e6 or 1_000_000)",
            Self::Time => "a time in s, ms or us (try 0.3 or 300ms)",
            Self::Length => "a length in nm, um, mm, cm or m (try 10 or 10um)",
            Self::Speed => "a speed in nm/s, um/s, mm/s, cm/s or m/s (try 10 or 10um/s)",
            Self::Diffusion => {
                "a diffusion coefficient in um2/s, mm2/s, cm2/s or m2/s (try 79.4 or 79.4e-12m2/s)"
            }
        }
    }

    /// That of a bare number.
    pub(crate) fn base_unit(self) -> &'static str {
        self.units().iter().find(|unit| unit.1 == 0).map_or("", |unit| unit.0)
    }

    /// Whether a bare part of a range of `count` values may be meant in the unit of another part:
    /// the range has one value, or the bare number is far nearer to that part as typed than as read.
    pub(crate) fn may_lack_unit(self, parts: [&str; 3], count: usize) -> bool {
        const FAR: f64 = 30.0;
        let sizes = parts.into_iter().filter_map(|part| {
            let digits = part.trim().trim_end_matches(char::is_alphabetic);
            let typed = Self::Plain.parse_signed(digits).ok().filter(|&it| it != 0.0)?;
            Some((digits == part.trim(), typed.abs(), self.parse_signed(part).ok()?.abs()))
        });
        let apart = |one: f64, other: f64| one.max(other) / one.min(other);
        sizes.clone().filter(|size| size.0).any(|(_, bare, _)| {
            let mut scaled = sizes.clone().filter(|(_, typed, read)| typed != read);
            scaled
                .any(|(_, typed, read)| count == 1 || FAR * apart(bare, typed) < apart(bare, read))
        })
    }

    /// Reads a finite number that is not negative.
    pub(crate) fn parse(self, text: &str) -> Result<f64, String> {
        match self.parse_signed(text)? {
            value if value < 0.0 => {
                Err(format!("{} is negative; give {}", text.trim(), self.description()))
            }
            value => Ok(value),
        }
    }

    /// Reads a finite number.
    pub(crate) fn parse_signed(self, text: &str) -> Result<f64, String> {
        let text = text.trim();
        let ascii =
            text.replace(['µ', 'μ'], "u").replace('²', "2").replace("^2", "2").replace('_', "");
        let (digits, power) = self
            .units()
            .iter()
            .find_map(|&(unit, power)| Some((ascii.strip_suffix(unit)?, power)))
            .unwrap_or((&ascii, 0));
        let malformed = || format!("{text:?} is not {}", self.description());
        let value = times_power_of_ten(digits.trim_end(), power).ok_or_else(malformed)?;
        if value.is_infinite() || (self == Self::Count && value >= LARGEST_WHOLE_FLOAT) {
            Err(format!("{text} is too large; give {}", self.description()))
        } else if self == Self::Count && value.fract() != 0.0 {
            Err(malformed())
        } else {
            // Adding zero turns −0 into 0.
            Ok(value + 0.0)
        }
    }
}

/// Reads a whole number. Plain digits keep all 64 bits, as a seed needs.
pub(crate) fn parse_count(text: &str) -> Result<u64, String> {
    let digits = text.trim().replace('_', "");
    digits.parse().or_else(|_| Quantity::Count.parse(text).map(|value| value as u64))
}

pub(super) fn parse_switch(text: &str) -> Result<bool, String> {
    match text.to_lowercase().as_str() {
        "true" | "1" => Ok(true),
        "false" | "0" => Ok(false),
        _ => Err(format!("{text:?} is neither true nor false")),
    }
}

/// Shifts the decimal exponent, so that `300ms` is the very same float as `0.3`.
fn times_power_of_ten(digits: &str, power: i32) -> Option<f64> {
    let (mantissa, exponent) = digits.split_once(['e', 'E']).unwrap_or((digits, "0"));
    let exponent = exponent.parse::<i32>().ok()?.checked_add(power)?;
    format!("{mantissa}e{exponent}").parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn units_give_the_same_float_as_the_bare_number() {
        assert_eq!(Quantity::Time.parse("300ms"), Ok(0.3));
        assert_eq!(Quantity::Time.parse("0.3 s"), Ok(0.3));
        assert_eq!(Quantity::Length.parse("5µm"), Ok(5.0));
        assert_eq!(Quantity::Length.parse("1e-5m"), Ok(10.0));
        assert_eq!(Quantity::Diffusion.parse("79.4e-12m2/s"), Ok(79.4));
        assert_eq!(Quantity::Diffusion.parse("79.4µm²/s"), Ok(79.4));
    }

    #[test]
    fn counts_take_exponents_and_underscores() {
        assert_eq!(parse_count("1e6"), Ok(1_000_000));
        assert_eq!(parse_count("1_000_000"), Ok(1_000_000));
        assert_eq!(parse_count("18446744073709551615"), Ok(u64::MAX));
        for text in ["2.5", "-1", "1e30", "18446744073709551616"] {
            assert!(parse_count(text).is_err(), "{text}");
        }
    }

    #[test]
    fn other_text_is_refused() {
        for text in ["", "NaN", "inf", "1e999", "-0.3", "5um", "ms", "1e", "0,3"] {
            assert!(Quantity::Time.parse(text).is_err(), "{text}");
        }
    }
}
