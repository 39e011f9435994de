//! Multinomial counts of which some must read a given way.
//!
//! A release can be split over its slots in any order. The forced slots come first. Given those
//! before it, each is a sum of binomial parts, so the probability of its reading is known. Its parts
//! are drawn given that reading, by rejection from their tilted law. All other slots then share
//! what is left.

use std::ops::Range;

use super::inversion::Count;
use crate::bits::Bits;
use crate::channel::arrivals::Arrivals;
use crate::channel::tap_law::TapLaw;
use crate::halt::Proceed;
use crate::random::Random;

/// A slot of the receiver, its threshold, and whether it must read 1.
pub(super) type Reading = (usize, f64, bool);

/// The molecules of a release that no slot has taken yet, and the share that they stand for.
struct Left {
    slot: usize,
    molecules: u64,
    share: f64,
}

impl Left {
    fn law(&self, tap: f64) -> TapLaw {
        let share = if self.share > tap { tap / self.share } else { 1.0 };
        TapLaw::Binomial { molecules: self.molecules, share }
    }

    fn take(&mut self, tap: f64, molecules: u64) {
        (self.molecules, self.share) = (self.molecules - molecules, self.share - tap);
    }
}

/// Sets the counts of `slots`, and returns the probability of each reading given those before it.
/// A forced slot gets any count that reads its way. `None` if halted.
pub(super) fn draw(
    arrivals: &Arrivals,
    (sent, slots): (&Bits, Range<usize>),
    readings: &[Reading],
    counts: &mut Vec<f64>,
    random: &mut Random,
    proceed: Proceed,
) -> Option<Vec<f64>> {
    let Arrivals { taps, lead, molecules, noise_variance, .. } = arrivals;
    let (first, end) = (slots.start + lead, slots.end + lead);
    let releases = (first + 1 - taps.len()..end).filter(|&slot| sent.bit(slot));
    let mut releases: Vec<_> =
        releases.map(|slot| Left { slot, molecules: *molecules, share: 1.0 }).collect();
    let mut forced = readings.iter().peekable();
    let order = readings.iter().map(|&reading| (reading.0, Some(reading)));
    let others = slots.clone().filter(|&slot| forced.next_if(|it| it.0 == slot).is_none());
    let (mut probabilities, mut parts, mut taken) = (Vec::new(), Vec::new(), Vec::new());
    counts.resize(slots.len(), 0.0);
    for (slot, reading) in order.chain(others.map(|slot| (slot, None))) {
        if reading.is_some() || slot % 64 == 0 {
            proceed()?;
        }
        let arrival = slot + lead;
        let from = releases.partition_point(|left| left.slot + taps.len() <= arrival);
        let to = releases.partition_point(|left| left.slot <= arrival);
        let reaching = &mut releases[from..to];
        parts.clear();
        parts.extend(reaching.iter().map(|left| left.law(taps[arrival - left.slot])));
        parts.push(TapLaw::Poisson { mean: arrivals.background });
        let count = Count { parts: &parts, noise_variance: *noise_variance };
        counts[slot - slots.start] = match reading {
            None => tilted(count, 0.0, &mut taken, random),
            Some((_, level, one)) => {
                probabilities.push(count.sides(level)[usize::from(one)]);
                if probabilities.last() == Some(&0.0) {
                    break;
                }
                given(count, level, one, &mut taken, random, proceed)?
            }
        };
        for (left, &molecules) in reaching.iter_mut().zip(&taken) {
            left.take(taps[arrival - left.slot], molecules);
        }
    }
    Some(probabilities)
}

/// A count under the tilt θ. `taken` gets its parts.
fn tilted(count: Count, theta: f64, taken: &mut Vec<u64>, random: &mut Random) -> f64 {
    let (growth, noise) = (libm::expm1(theta), count.noise_variance);
    taken.clear();
    taken.extend(count.parts.iter().map(|law| law.tilted(growth).draw(random)));
    taken.iter().sum::<u64>() as f64 + theta * noise + noise.sqrt() * random.normal()
}

/// The same given its reading.
fn given(
    count: Count,
    level: f64,
    one: bool,
    taken: &mut Vec<u64>,
    random: &mut Random,
    proceed: Proceed,
) -> Option<f64> {
    let (rises, theta) = count.tilt_to(level);
    let theta = if rises == one { theta } else { 0.0 };
    let edge = count.edge(level, one);
    loop {
        let drawn = tilted(count, theta, taken, random);
        if (drawn >= level) == one && theta * (drawn - edge) <= random.exponential() {
            return Some(drawn);
        }
        proceed()?;
    }
}
