//! The limit of a code: the least mean molecules a slot at which independent bits carry its rate.
//!
//! Rough rates give the mean for a density and the density for a mean, in turn. The bounds are then
//! found there, and moved to the code's rate along the slope of the rate in ln(mean).

use std::f64::consts::LN_2;

use super::best::{best_density, rate};
use super::bounds;
use super::medium::{Medium, Pulse};
use super::source::{Source, entropy, log_odds, logistic, root};
use super::trial::Trial;
use crate::execution::control::Control;
use crate::key::Key;
use crate::limits::MOLECULES;
use crate::link::{Budget, Link};
use crate::outcome::Stop;

/// Half the interval of a rough rate, as a share of the code's rate or of twice what that lacks.
const TOLERANCE: f64 = 0.025;
/// In ln(mean): the longest step, the reach of the slope, and how far the slope is trusted.
const LONGEST_STEP: f64 = 2.0;
const SLOPE_REACH: f64 = 0.25;
const NEAR: f64 = 0.1;
const FIRST_PRECISION: f64 = 0.06;
const MOST_ROUNDS: u64 = 5;
const MOST_STEPS: u64 = 30;

/// The least molecules that carry a code's rate, as [`Link::molecules`] counts them. It rests on
/// a rate that can be achieved, and not on the capacity: another input may need fewer.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Limit {
    /// The estimate, which need not be whole.
    pub molecules: f64,
    /// Where the upper bound of that input reaches the rate. `None` if it is far off.
    pub low: Option<f64>,
    /// Where its lower bound does. `None` if it is far off.
    pub high: Option<f64>,
    /// The best share of ones.
    pub density: f64,
    /// Why the work ended.
    pub stop: Stop,
}

/// The mean molecules a slot that the link's code sends, for each of those asked for.
pub(super) fn mean_for_a_molecule(link: &Link) -> f64 {
    match link.budget() {
        Budget::Peak => link.code().mean_density(),
        Budget::Power => 0.5,
        Budget::Energy | Budget::EnergyTime => 0.5 * link.code().rate(),
    }
}

struct Search<'a> {
    medium: &'a Medium,
    /// The code's rate, and the error of a rough one, in nats a slot.
    wanted: f64,
    tolerance: f64,
    control: &'a Control<'a>,
}

pub(super) fn find(
    link: &Link,
    medium: &Medium,
    precision: f64,
    control: &Control,
) -> Option<Limit> {
    let share = link.code().rate();
    let (wanted, scale) = (share * LN_2, share.min(2.0 * (1.0 - share)) * LN_2);
    let search = Search { medium, wanted, tolerance: TOLERANCE * scale, control };
    // A start that is near for most links: some entropy to spare, and 3 counted molecules a bit.
    let spare = 2.0 * wanted / (1.0 + share);
    let mut density = logistic(root(|odds| entropy(logistic(odds.min(0.0))) - spare));
    let mut level = libm::log(3.0 * share / medium.taps().iter().sum::<f64>().max(1e-9));
    let key = medium.key.with(u64::MAX);
    level = search.level(density, level, key)?;
    for round in 1..=MOST_ROUNDS {
        let (pulse, earlier) = (Pulse::Mean(libm::exp(level)), density);
        let tolerance = |_| search.tolerance;
        density =
            best_density(medium, pulse, &[0.0], density, &tolerance, key.with(round), control)?;
        level = search.level(density, level, key.with(round))?;
        if (log_odds(density) - log_odds(earlier)).abs() < 0.5 {
            break;
        }
    }
    let [below, above] =
        [-SLOPE_REACH, SLOPE_REACH].map(|step| search.rate(density, level + step, 0.7, key));
    let slope = ((above? - below?) / (2.0 * SLOPE_REACH)).max(0.02 * scale);
    let mut earlier = None::<Limit>;
    for round in 1..=MOST_ROUNDS {
        let (molecules, density) = Pulse::Mean(libm::exp(level)).exactly(density);
        let source = Source::tilted(&[0.0], density);
        let trial = Trial::new(medium, &source, molecules, control.level);
        // Rough rates are a little low, so wide bounds first show where close ones are wanted.
        let wide = if round == 1 { FIRST_PRECISION.max(precision) } else { precision };
        let found = bounds::find(&trial, 2.0 * wide * slope, control);
        if found.slots == 0 {
            return earlier.map(|limit| Limit { stop: found.stop, ..limit });
        }
        let step = |rate: f64| (wanted - rate) / slope;
        if step(found.value).abs() < SLOPE_REACH {
            let at = |step: f64| libm::exp(level + step) / mean_for_a_molecule(link);
            let doubt = step(found.value).abs() * search.tolerance / (2.0 * SLOPE_REACH * slope);
            let end = |step: f64| (step.abs() < 2.0 * SLOPE_REACH).then(|| at(step));
            let low = end(step(found.high) - doubt).filter(|_| trial.has_upper_bound());
            let (molecules, high) = (at(step(found.value)), end(step(found.low) + doubt));
            earlier = Some(Limit { molecules, low, high, density, stop: found.stop });
            if wide == precision && step(found.value).abs() < NEAR {
                break;
            }
        }
        level += step(found.value).clamp(-LONGEST_STEP, LONGEST_STEP);
    }
    earlier
}

impl Search<'_> {
    /// The rough rate where ln(mean) is `level`, with so many times the usual error.
    fn rate(&self, density: f64, level: f64, error: f64, key: Key) -> Option<f64> {
        let input = (Pulse::Mean(libm::exp(level)), &[0.0][..], density);
        rate(self.medium, input, &|_| error * self.tolerance, key, self.control)
    }

    /// The ln(mean) at which this density carries the rate, by secants within a bracket.
    fn level(&self, density: f64, mut level: f64, key: Key) -> Option<f64> {
        let (most, highest) = (entropy(density), libm::log(MOLECULES as f64 * density));
        // A rate nears the entropy about as 1 − e^(−mean), so this is nearly straight in ln(mean).
        let straight = |rate: f64| libm::log(-libm::log1p(-(rate / most).clamp(1e-4, 1.0 - 1e-6)));
        let (mut ends, mut last, mut slope) = ([f64::NEG_INFINITY, f64::INFINITY], None, 0.7);
        for index in 0..MOST_STEPS {
            level = level.min(highest);
            let lack = straight(self.wanted)
                - straight(self.rate(density, level, 1.0, key.with(index))?);
            if level == highest && lack > 0.0 {
                return None;
            }
            ends[usize::from(lack < 0.0)] = level;
            if let Some((earlier, its_lack)) = last.replace((level, lack)) {
                slope = ((its_lack - lack) / (level - earlier)).clamp(0.1, 2.0);
            }
            let step = (lack / slope).clamp(-LONGEST_STEP, LONGEST_STEP);
            let is_inside = ends[0] <= level + step && level + step <= ends[1];
            let next = if is_inside { level + step } else { 0.5 * (ends[0] + ends[1]) };
            if (next - level).abs() < NEAR {
                return Some(next);
            }
            level = next;
        }
        None
    }
}
