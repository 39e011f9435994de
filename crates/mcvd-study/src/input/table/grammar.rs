//! The text of the channel's settings that are more than a number or a sweep.

use mcvd::Delay;

use super::value::{Parsed, Value};
use crate::input::sweep::{parse_signed_sweep, parse_sweep};
use crate::input::units::Quantity::{Speed, Time};
use crate::output::number::in_full;
use crate::output::unguarded;
use crate::remarks::Remark;

pub(super) fn memory_times(text: &str) -> Parsed<Vec<Value>> {
    if text.contains('s') && !text.split(',').all(|item| item.contains('s')) {
        return Err(format!("{text:?} mixes taps and times; give every value a unit, or none"));
    }
    Ok(parse_sweep(text, Time)?.into_iter().map(Value::Number).collect())
}

pub(super) fn delays(text: &str) -> Parsed<Vec<Value>> {
    if let Ok(Delay::Auto) = text.parse() {
        return Ok(vec![Value::Text(text.to_owned())]);
    }
    let seconds =
        parse_signed_sweep(unguarded(text), Time).map_err(|why| why + ", or auto alone")?;
    Ok(seconds.into_iter().map(Value::Number).collect())
}

/// Commas make a sweep of every other number, so a user hears that these do not.
pub(super) fn drift_values(text: &str) -> Parsed<Vec<Value>> {
    let [x, y, z] = parse_drift(text)?.map(in_full);
    if text.contains(',') {
        Remark::Note(format!(
            "a drift of {x},{y},{z} is one vector, with {x} µm/s towards the receiver; to sweep \
             that speed, use --drift-x"
        ))
        .tell();
    }
    Ok(vec![Value::Text(text.to_owned())])
}

/// Reads `10`, `-10um/s` or `10,0,5`, also as a CSV file of results or a designed code holds it.
pub(crate) fn parse_drift(text: &str) -> Parsed<[f64; 3]> {
    let speed = |part| Speed.parse_signed(part);
    let bare = unguarded(text);
    let spaced: Vec<_> = bare.split_whitespace().collect();
    let is_spaced = spaced.len() == 3 && !bare.contains(',');
    let parts = if is_spaced { spaced } else { bare.split(',').collect() };
    match (&parts[..], bare.contains(':')) {
        ([along], false) => Ok([speed(along)?, 0.0, 0.0]),
        ([x, y, z], false) => Ok([speed(x)?, speed(y)?, speed(z)?]),
        _ => Err(format!(
            "{text:?} is not one velocity; give the speed towards the receiver (try 10), or that \
             and two across the axis (try 10,5,0); to sweep, use --drift-x, --drift-y or --drift-z"
        )),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_drift_is_one_speed_or_three() {
        assert_eq!(parse_drift("-10"), Ok([-10.0, 0.0, 0.0]));
        assert_eq!(parse_drift("1mm/s, -2e-6 m/s,3µm/s"), Ok([1000.0, -2.0, 3.0]));
        assert_eq!(parse_drift("'-1,2,3"), Ok([-1.0, 2.0, 3.0]));
        assert_eq!(parse_drift("10 -5 0"), Ok([10.0, -5.0, 0.0]));
        for text in ["", "1 2", "1,2", "1,2,3,4", "0:10:5", "5um", "nan", "1,,2", "-1e999"] {
            assert!(parse_drift(text).is_err(), "{text}");
        }
    }
}
