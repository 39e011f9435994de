//! The text that names a code: `family:number,number,option`.

use std::fmt;

use crate::error::{Result, refuse, require};
use crate::limits::{CODE_LENGTH, LONG_CODE_LENGTH};

#[derive(Clone)]
pub(super) struct Spec {
    pub family: String,
    arguments: Vec<String>,
    /// The family's pattern and example, for messages.
    pub usage: String,
}

impl Spec {
    pub fn parse(text: &str) -> Self {
        let text = text.trim().to_ascii_lowercase();
        let (family, arguments) = text.split_once(':').unwrap_or((&text, ""));
        let tidy = |argument: &str| match argument.trim().parse::<usize>() {
            Ok(number) => number.to_string(),
            Err(_) => argument.trim().to_owned(),
        };
        Self {
            family: family.trim().to_owned(),
            arguments: arguments.split(',').filter(|_| !arguments.is_empty()).map(tidy).collect(),
            usage: String::new(),
        }
    }

    /// The spec without a closing `option`, and whether it had one.
    pub fn without(&self, option: &str) -> (Self, bool) {
        let mut rest = self.clone();
        let found = rest.arguments.pop_if(|last| last == option).is_some();
        (rest, found)
    }

    /// The arguments, which must be `N` whole numbers.
    pub fn numbers<const N: usize>(&self) -> Result<[usize; N]> {
        require!(self.arguments.len() == N, "{self} does not fit the form {}", self.usage);
        let mut numbers = [0; N];
        for (number, argument) in numbers.iter_mut().zip(&self.arguments) {
            *number = match argument.parse::<u32>() {
                Ok(number) => number as usize,
                Err(error) if *error.kind() == std::num::IntErrorKind::PosOverflow => {
                    refuse!(
                        "{self} is too large; the limit on code length is {CODE_LENGTH} or \
                         {LONG_CODE_LENGTH}, by the family"
                    )
                }
                Err(_) => {
                    refuse!(
                        "{self} has {argument:?} for a whole number; the form is {}",
                        self.usage
                    )
                }
            };
        }
        Ok(numbers)
    }

    /// The arguments, which must be numbers in octal.
    pub fn octal_numbers(&self) -> Result<Vec<u64>> {
        let octal = |argument: &String| match u64::from_str_radix(argument, 8) {
            Ok(number) => Ok(number),
            Err(_) => refuse!(
                "{self} has {argument:?} for a number in octal, whose digits are 0 to 7; the form is {}",
                self.usage
            ),
        };
        self.arguments.iter().map(octal).collect()
    }

    pub fn check_length(&self, length: usize) -> Result<()> {
        self.check_length_within(length, CODE_LENGTH)
    }

    pub fn check_long_length(&self, length: usize) -> Result<()> {
        self.check_length_within(length, LONG_CODE_LENGTH)
    }

    fn check_length_within(&self, length: usize, limit: usize) -> Result<()> {
        require!(length <= limit, "{self} has length {length}; the limit is {limit}");
        Ok(())
    }
}

impl fmt::Display for Spec {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.arguments.as_slice() {
            [] => write!(formatter, "{}", self.family),
            arguments => write!(formatter, "{}:{}", self.family, arguments.join(",")),
        }
    }
}
