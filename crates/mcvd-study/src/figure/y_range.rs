//! The ends of a logarithmic y axis, where a user sets them.

use std::str::FromStr;

use crate::error::Error;
use crate::input::Quantity;

/// The lowest and the highest value that a figure shows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct YRange {
    pub(crate) low: f64,
    pub(crate) high: f64,
}

impl YRange {
    pub(super) fn holds(self, value: f64) -> bool {
        (self.low..=self.high).contains(&value)
    }
}

/// Reads `1e-8:1`, `1e-8,1` or MATLAB's `[1e-8 1]`, with the ends in either order.
impl FromStr for YRange {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let ends = text.split([':', ',', ' ', '[', ']']).filter(|end| !end.is_empty());
        let is_valid = |end: &f64| (1e-300..=1e300).contains(end);
        let ends = ends.map(|end| Quantity::Plain.parse(end).ok().filter(is_valid));
        match ends.collect::<Vec<_>>()[..] {
            [Some(one), Some(other)] if one.max(other) > 1.001 * one.min(other) => {
                Ok(Self { low: one.min(other), high: one.max(other) })
            }
            _ => Err(Error::Input(format!(
                "y-range is {text:?}; the axis is logarithmic, so give two different numbers above 0 \
                 as LOW:HIGH (try 1e-8:1)"
            ))),
        }
    }
}
