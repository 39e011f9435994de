//! Lists and ranges of numbers.

use super::units::Quantity;
use crate::output::number::in_full;
use crate::remarks::Remark;

/// The most points that one study may have.
pub(crate) const MOST_POINTS: usize = 100_000;

/// Reads `100`, `100,200`, `100:300:25` or a mix of them.
pub(crate) fn parse_sweep(text: &str, quantity: Quantity) -> Result<Vec<f64>, String> {
    list(text, quantity, Quantity::parse)
}

/// The same for values that may be negative.
pub(crate) fn parse_signed_sweep(text: &str, quantity: Quantity) -> Result<Vec<f64>, String> {
    list(text, quantity, Quantity::parse_signed)
}

fn list(
    text: &str,
    quantity: Quantity,
    parse: fn(Quantity, &str) -> Result<f64, String>,
) -> Result<Vec<f64>, String> {
    let mut values = Vec::new();
    for item in text.split(',') {
        match item.split(':').collect::<Vec<_>>()[..] {
            [value] => values.push(parse(quantity, value)?),
            [start, second, third] => {
                let parts = [start, second, third];
                let (start, second) = (parse(quantity, start)?, quantity.parse_signed(second)?);
                let range = range(item.trim(), start, second, parse(quantity, third)?)?;
                if quantity.may_lack_unit(parts, range.len()) {
                    let (first, last) = (in_full(start), in_full(range[range.len() - 1]));
                    Remark::Warning(format!(
                        "{} runs from {first} to {last} {}, since a unit holds only for its own number; \
                         give each of the three its unit",
                        item.trim(),
                        quantity.base_unit()
                    ))
                    .tell();
                }
                values.extend(range);
            }
            _ => {
                return Err(format!(
                    "{item:?} is not a range; write START:END:STEP (try 100:300:25)"
                ));
            }
        }
        if values.len() > MOST_POINTS {
            return Err(too_many_points("the list"));
        }
    }
    Ok(values)
}

pub(crate) fn too_many_points(what: &str) -> String {
    format!("{what} is past the limit of {MOST_POINTS} points in a sweep; take fewer values")
}

/// START:END:STEP, or MATLAB's START:STEP:END where that gives more values. Only a range that
/// starts below 0 can give several values both ways, and not the same ones.
fn range(text: &str, start: f64, second: f64, third: f64) -> Result<Vec<f64>, String> {
    let own = if third > 0.0 { steps(text, start, third, second)? } else { Vec::new() };
    if own.len() > 1 && start >= 0.0 {
        return Ok(own);
    }
    let matlabs = if second != 0.0 { steps(text, start, second, third)? } else { Vec::new() };
    if matlabs.len() > own.len() {
        let values = match matlabs[..] {
            [_, .., last] => {
                format!("{} values from {} to {}", matlabs.len(), in_full(start), in_full(last))
            }
            _ => format!("{} alone", in_full(start)),
        };
        Remark::Note(format!("{text} is read as MATLAB's START:STEP:END, which gives {values}"))
            .tell();
        return Ok(matlabs);
    }
    match (own.is_empty(), third == 0.0) {
        (false, _) => Ok(own),
        (true, true) => Err(format!("{text} has a step of zero; give a positive step")),
        (true, false) => Err(format!(
            "{text} ends below its start; put the smaller value first, as in 100:300:25 or \
             MATLAB's 100:25:300"
        )),
    }
}

/// From `start` as far as `end`. There is no value if the step leads away from it.
fn steps(text: &str, start: f64, step: f64, end: f64) -> Result<Vec<f64>, String> {
    let count = (end - start) / step;
    if count < 0.0 {
        return Ok(Vec::new());
    }
    if count.round() > MOST_POINTS as f64 {
        return Err(too_many_points(text));
    }
    // Rounding to 15 digits makes 0.1 + 2 × 0.1 the 0.3 that was meant. A range that heads for 0
    // has only the digits of its start, so that 0.3 − 3 × 0.1 is 0.
    let decimals = (14.0 - start.abs().log10().floor()).clamp(0.0, 340.0) as usize;
    let value_at = |index: usize| {
        let value = start + index as f64 * step;
        let digits = match value.abs() >= start.abs() {
            true => format!("{value:.14e}"),
            false => format!("{value:.decimals$}"),
        };
        // Adding zero turns −0 into 0.
        digits.parse().unwrap_or(value) + 0.0
    };
    let is_within = |&value: &f64| if step > 0.0 { value <= end } else { value >= end };
    let later = (1..=count.round() as usize).map(value_at);
    Ok(std::iter::once(start).chain(later.filter(is_within)).collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::remarks::{remarks_so_far, with_remarks};

    #[test]
    fn a_range_includes_its_end_and_never_passes_it() {
        let times = parse_sweep("0.1:700ms:0.1", Quantity::Time).unwrap();
        assert_eq!(times, [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7]);
        let counts = parse_sweep("50,100:190:50,1e3", Quantity::Count).unwrap();
        assert_eq!(counts, [50.0, 100.0, 150.0, 1000.0]);
    }

    /// The values, and whether a note came with them.
    fn noted(text: &str) -> (Result<Vec<f64>, String>, bool) {
        with_remarks(|_| (), || (parse_sweep(text, Quantity::Plain), !remarks_so_far().is_empty()))
    }

    #[test]
    fn matlabs_order_is_read_with_a_note() {
        for (text, values) in [
            ("50:50:200", &[50.0, 100.0, 150.0, 200.0][..]),
            ("100:25:160", &[100.0, 125.0, 150.0]),
            ("0:60:120", &[0.0, 60.0, 120.0]),
            ("0.1:0.1:0.3,7", &[0.1, 0.2, 0.3, 7.0]),
            ("0.3:-0.1:0", &[0.3, 0.2, 0.1, 0.0]),
            ("100:25:110", &[100.0]),
        ] {
            assert_eq!(noted(text), (Ok(values.to_vec()), true), "{text}");
        }
    }

    #[test]
    fn every_small_range_is_read_as_plain_counting_reads_it() {
        let counted = |start: i32, step: i32, end: i32| -> Vec<f64> {
            let values = (0..).map(|index| start + index * step);
            values
                .take_while(|value| step != 0 && (end - value) * step >= 0)
                .map(f64::from)
                .collect()
        };
        for (a, b, c) in
            (0..9).flat_map(|a| (-9..9).flat_map(move |b| (0..9).map(move |c| (a, b, c))))
        {
            let (own, matlabs) = (counted(a, c, b), counted(a, b, c));
            let is_matlabs = own.len() < 2 && matlabs.len() > own.len();
            let expected =
                Some(if is_matlabs { matlabs } else { own }).filter(|all| !all.is_empty());
            let (values, has_note) = noted(&format!("{a}:{b}:{c}"));
            assert_eq!((values.ok(), has_note), (expected, is_matlabs), "{a}:{b}:{c}");
        }
    }

    #[test]
    fn a_signed_range_crosses_zero_in_either_order() {
        let values = |text| parse_signed_sweep(text, Quantity::Speed).unwrap();
        for text in ["-0.3:0.3:0.1", "-0.3:0.1:0.3"] {
            assert_eq!(values(text), [-0.3, -0.2, -0.1, 0.0, 0.1, 0.2, 0.3], "{text}");
        }
        assert_eq!(values("10:-10:-10,-7"), [10.0, 0.0, -10.0, -7.0]);
        assert_eq!(values("-20:-10:5"), [-20.0, -15.0, -10.0]);
    }

    #[test]
    fn a_unit_on_part_of_a_range_gets_a_warning_if_the_rest_seems_to_lack_it() {
        let warns = |text| {
            let read = || parse_sweep(text, Quantity::Time).map(|_| remarks_so_far()).unwrap();
            with_remarks(|_| (), read).iter().any(|it| matches!(it, Remark::Warning(_)))
        };
        for text in ["100:100:300ms", "100:300:25ms", "100ms:500:100ms", "50ms:50:500"] {
            assert!(warns(text), "{text}");
        }
        for text in ["0.1:700ms:0.1", "0.1:1:10ms", "1:10:500ms", "1:3s:1", "0:300ms:50ms"] {
            assert!(!warns(text), "{text}");
        }
    }

    #[test]
    fn the_limit_on_points_is_exact() {
        let length = |text| parse_sweep(text, Quantity::Count).map(|values| values.len());
        assert_eq!(length("1:100000:1"), Ok(MOST_POINTS));
        assert!(length("0:100000:1").is_err());
        assert!(length("1:1e15:1").is_err());
    }
}
