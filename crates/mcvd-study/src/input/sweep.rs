//! Lists and ranges of numbers, and the settings that take them.

use mcvd::Link;
use serde::Deserialize;

use super::units::Quantity;
use crate::output::number::in_full;

/// The most points that one study may have.
pub(crate) const MOST_POINTS: usize = 100_000;

/// A setting that can be swept.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Axis {
    Molecules,
    NoiseVariance,
    Slot,
    Distance,
}

impl Axis {
    pub(crate) const ALL: [Self; 4] =
        [Self::Molecules, Self::NoiseVariance, Self::Slot, Self::Distance];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Molecules => "molecules",
            Self::NoiseVariance => "noise_variance",
            Self::Slot => "slot",
            Self::Distance => "distance",
        }
    }

    pub(crate) fn quantity(self) -> Quantity {
        match self {
            Self::Molecules => Quantity::Count,
            Self::NoiseVariance => Quantity::Plain,
            Self::Slot => Quantity::Time,
            Self::Distance => Quantity::Length,
        }
    }

    /// The value asked for, before the budget.
    pub(crate) fn value(self, link: &Link) -> f64 {
        match self {
            Self::Molecules => link.molecules() as f64,
            Self::NoiseVariance => link.noise_variance(),
            Self::Slot => link.channel().slot(),
            Self::Distance => link.channel().distance(),
        }
    }

    /// A value in words, for a legend or a sentence.
    pub(crate) fn describe(self, value: f64) -> String {
        let value = in_full(value);
        match self {
            Self::Molecules => format!("{value} molecules"),
            Self::NoiseVariance => format!("noise variance {value}"),
            Self::Slot => format!("slot {value} s"),
            Self::Distance => format!("distance {value} µm"),
        }
    }
}

/// Reads `100`, `100,200`, `100:300:25` or a mix of them.
pub(crate) fn parse_sweep(text: &str, quantity: Quantity) -> Result<Vec<f64>, String> {
    let mut values = Vec::new();
    for item in text.split(',') {
        match item.split(':').collect::<Vec<_>>()[..] {
            [value] => values.push(quantity.parse(value)?),
            [start, end, step] => {
                let [start, end, step] = [start, end, step].map(|part| quantity.parse(part));
                values.extend(range(item, start?, end?, step?)?);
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

fn range(text: &str, start: f64, end: f64, step: f64) -> Result<Vec<f64>, String> {
    if step == 0.0 {
        return Err(format!("{text} has a step of zero; give a positive step"));
    }
    if end < start {
        return Err(format!("{text} ends below its start; put the smaller value first"));
    }
    let nearest = ((end - start) / step).round();
    if nearest > MOST_POINTS as f64 {
        return Err(too_many_points(text));
    }
    // Rounding to 15 digits makes 0.1 + 2 × 0.1 the 0.3 that was meant.
    let value_at = |index: usize| {
        let value = start + index as f64 * step;
        format!("{value:.14e}").parse().unwrap_or(value)
    };
    let later = (1..=nearest as usize).map(value_at);
    Ok(std::iter::once(start).chain(later.filter(|&value| value <= end)).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_range_includes_its_end_and_never_passes_it() {
        let times = parse_sweep("0.1:700ms:0.1", Quantity::Time).unwrap();
        assert_eq!(times, [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7]);
        let counts = parse_sweep("50,100:190:50,1e3", Quantity::Count).unwrap();
        assert_eq!(counts, [50.0, 100.0, 150.0, 1000.0]);
    }

    #[test]
    fn the_limit_on_points_is_exact() {
        let length = |text| parse_sweep(text, Quantity::Count).map(|values| values.len());
        assert_eq!(length("1:100000:1"), Ok(MOST_POINTS));
        assert!(length("0:100000:1").is_err());
        assert!(length("1:1e15:1").is_err());
    }
}
