//! An axis: its range and its ticks.

use super::canvas::{Anchor, Canvas, Position, text_width};
use crate::output::number::significant;

const MOST_LABELLED_DECADES: usize = 10;

pub(super) enum Label {
    None,
    Number(String),
    PowerOfTen(i32),
}

impl Label {
    pub(super) fn width(&self) -> f64 {
        match self {
            Self::None => 0.0,
            Self::Number(text) => text_width(text),
            Self::PowerOfTen(exponent) => text_width(&format!("10{exponent}")),
        }
    }

    pub(super) fn draw(&self, canvas: &mut Canvas, at: Position, anchor: Anchor) {
        match self {
            Self::None => {}
            Self::Number(text) => canvas.text(at, anchor, text),
            Self::PowerOfTen(exponent) => canvas.power_of_ten(at, anchor, *exponent),
        }
    }
}

pub(super) struct Tick {
    /// From 0 at the axis's low end to 1 at its high end.
    pub(super) share: f64,
    pub(super) label: Label,
}

#[derive(PartialEq)]
enum Kind {
    Linear,
    /// Linear, with no tick between whole numbers.
    Whole,
    Log,
}

pub(super) struct Scale {
    kind: Kind,
    /// On a log scale, the ends are exponents.
    low: f64,
    high: f64,
}

impl Scale {
    /// A linear scale just wider than the values.
    pub(super) fn linear(values: impl Iterator<Item = f64> + Clone) -> Self {
        let is_whole = values.clone().all(|value| value.fract() == 0.0);
        let kind = if is_whole { Kind::Whole } else { Kind::Linear };
        let (low, high) = extent(values).unwrap_or((0.0, 1.0));
        let margin = match (high - low) * 0.04 {
            margin if margin > high.abs() * 1e-12 => margin,
            _ if high == 0.0 => 1.0,
            _ => high.abs() * 0.1,
        };
        Self { kind, low: low - margin, high: high + margin }
    }

    /// A linear scale with these very ends.
    pub(super) fn spanning((low, high): (f64, f64)) -> Self {
        Self { kind: Kind::Linear, low, high }
    }

    /// Whether `value` lies inside the ends.
    pub(super) fn holds(&self, value: f64) -> bool {
        let share = self.share(value);
        0.0 < share && share < 1.0
    }

    /// A linear scale from 0 to `high`.
    pub(super) fn from_zero(high: f64) -> Self {
        Self { kind: Kind::Linear, low: 0.0, high: if high > 0.0 { high } else { 1.0 } }
    }

    /// Whole decades around the positive values, with `room_below` of the axis kept free.
    pub(super) fn log(values: impl Iterator<Item = f64>, room_below: f64) -> Self {
        let exponents = values.filter(|&value| value > 0.0).map(f64::log10);
        let (low, high) = extent(exponents).unwrap_or((-1.0, 0.0));
        let high = high.ceil();
        let low = low - room_below * (high - low).max(1.0);
        Self { kind: Kind::Log, low: low.floor().min(high - 1.0), high }
    }

    /// A logarithmic scale with these very ends.
    pub(super) fn log_spanning(low: f64, high: f64) -> Self {
        Self { kind: Kind::Log, low: low.log10(), high: high.log10() }
    }

    /// Where `value` lies, from 0 to 1. A value off the scale lies at its end.
    pub(super) fn share(&self, value: f64) -> f64 {
        self.share_of_coordinate(if self.kind == Kind::Log { value.log10() } else { value })
    }

    fn share_of_coordinate(&self, coordinate: f64) -> f64 {
        ((coordinate - self.low) / (self.high - self.low)).clamp(0.0, 1.0)
    }

    pub(super) fn ticks(&self) -> Vec<Tick> {
        if self.kind == Kind::Log { self.log_ticks() } else { self.linear_ticks() }
    }

    fn linear_ticks(&self) -> Vec<Tick> {
        let most_steps = if self.high >= 1e5 { 4.0 } else { 7.0 };
        let least_step = if self.kind == Kind::Whole { 1.0 } else { f64::MIN_POSITIVE };
        let step = round_step(((self.high - self.low) / most_steps).max(least_step));
        let indices = (self.low / step).ceil() as i64..=(self.high / step).floor() as i64;
        let tick = |value: f64| Tick {
            share: self.share(value),
            label: Label::Number(significant(value, 12)),
        };
        indices.map(|index| tick(index as f64 * step)).collect()
    }

    fn log_ticks(&self) -> Vec<Tick> {
        let decades = self.high - self.low;
        let stride = round_step(decades / MOST_LABELLED_DECADES as f64).max(1.0) as i32;
        let mut ticks = Vec::new();
        let mut add = |coordinate, label| {
            if (self.low - 1e-9..=self.high + 1e-9).contains(&coordinate) {
                ticks.push(Tick { share: self.share_of_coordinate(coordinate), label });
            }
        };
        // With fewer than two powers of ten in sight, the ticks between them need numbers.
        let is_short = (self.high + 1e-9).floor() <= (self.low - 1e-9).ceil();
        if decades < 0.5 {
            let linear = Self::spanning((10f64.powf(self.low), 10f64.powf(self.high)));
            for tick in linear.ticks() {
                add((linear.low + tick.share * (linear.high - linear.low)).log10(), tick.label);
            }
            return ticks;
        }
        for exponent in self.low.floor() as i32..=self.high as i32 {
            let coordinate = f64::from(exponent);
            if is_short {
                add(coordinate, Label::Number(significant(10f64.powi(exponent), 1)));
            } else if exponent % stride == 0 {
                add(coordinate, Label::PowerOfTen(exponent));
            } else if stride <= 5 {
                add(coordinate, Label::None);
            }
            if stride == 1 && coordinate < self.high {
                for digit in 2..10 {
                    let coordinate = coordinate + f64::from(digit).log10();
                    let number = || Label::Number(significant(10f64.powf(coordinate), 1));
                    add(
                        coordinate,
                        if is_short && [2, 3, 5].contains(&digit) { number() } else { Label::None },
                    );
                }
            }
        }
        ticks
    }
}

pub(crate) fn extent(values: impl Iterator<Item = f64>) -> Option<(f64, f64)> {
    values
        .map(|value| (value, value))
        .reduce(|(low, high), (value, _)| (low.min(value), high.max(value)))
}

/// The smallest of 1, 2 or 5 times a power of ten that is at least `least`.
fn round_step(least: f64) -> f64 {
    let power = 10f64.powf(least.log10().floor());
    let mut steps = [1.0, 2.0, 5.0].map(|digit| digit * power).into_iter();
    steps.find(|&step| step >= least).unwrap_or(10.0 * power)
}
