//! A setting's text, read as the values that it stands for.

use std::fmt::Display;
use std::str::FromStr;

use super::entry::{Kind, Setting};
use crate::input::sweep::{parse_signed_sweep, parse_sweep};
use crate::input::units::{Quantity, parse_count, parse_switch};

/// The error says why the text is refused, without the setting's name.
pub(crate) type Parsed<T> = Result<T, String>;

/// One value of a setting.
pub(crate) enum Value {
    Number(f64),
    /// It keeps all 64 bits, as a seed needs.
    Count(u64),
    Text(String),
}

impl Value {
    pub(crate) fn number(&self) -> Parsed<f64> {
        match self {
            Self::Number(number) => Ok(*number),
            Self::Count(count) => Ok(*count as f64),
            Self::Text(text) => Quantity::Plain.parse_signed(text),
        }
    }

    pub(super) fn count(&self) -> Parsed<u64> {
        match self {
            Self::Count(count) => Ok(*count),
            other => Ok(other.number()? as u64),
        }
    }

    /// A count of things in memory. One too large for that is left for its limit to refuse.
    pub(super) fn size(&self) -> Parsed<usize> {
        Ok(usize::try_from(self.count()?).unwrap_or(usize::MAX))
    }

    pub(super) fn switch(&self) -> Parsed<bool> {
        parse_switch(&self.text())
    }

    pub(super) fn parse<T: FromStr<Err: Display>>(&self) -> Parsed<T> {
        self.text().parse().map_err(|why| format!("{why}"))
    }

    pub(super) fn text(&self) -> String {
        match self {
            Self::Number(number) => number.to_string(),
            Self::Count(count) => count.to_string(),
            Self::Text(text) => text.clone(),
        }
    }
}

impl Setting {
    /// `other` gives the text of another setting by its name.
    pub(crate) fn parse<'a>(
        &self,
        text: &str,
        other: &dyn Fn(&str) -> Option<&'a str>,
    ) -> Parsed<Vec<Value>> {
        if let Some(grammar) = self.grammar {
            return grammar(text, other);
        }
        let numbers = match (self.kind, self.sweeps()) {
            (Kind::Number(quantity), true) => parse_sweep(text, quantity)?,
            (Kind::Signed(quantity), true) => parse_signed_sweep(text, quantity)?,
            (Kind::Number(Quantity::Count), false) => {
                return Ok(vec![Value::Count(parse_count(text)?)]);
            }
            (Kind::Number(quantity), false) => vec![quantity.parse(text)?],
            (Kind::Signed(quantity), false) => vec![quantity.parse_signed(text)?],
            _ => return Ok(vec![Value::Text(text.to_owned())]),
        };
        Ok(numbers.into_iter().map(Value::Number).collect())
    }
}
