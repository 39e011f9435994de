//! The proposal for a decoder that takes the largest counts.
//!
//! It can fail only if some sent 0 has at least the count of some sent 1. One such pair is picked,
//! in proportion to its rough probability π, and both counts are tilted to meet. Each pair that is
//! upset in a failure has the share π / Σπ of it, so every failure counts once.

use super::coupling;
use super::picks::reach;
use super::proposal::Proposal;
use super::tails::{log_tail_of, rough_exp, slot_exponent};
use super::window::{TiltedChannel, Window};
use crate::bits::Bits;
use crate::halt::Proceed;
use crate::random::Random;
use crate::receiver::{Layout, Transmission};

/// Halvings in the search for the count at which a pair meets.
const HALVINGS: usize = 12;

pub(super) struct Contests<'a> {
    pub channel: &'a TiltedChannel<'a>,
    pub layout: Layout,
    pub weight: usize,
}

#[derive(Default)]
pub(super) struct Pairs {
    /// The slots of the zeros and of the ones, each with the moments of its count.
    sides: [Vec<(usize, [f64; 2])>; 2],
    /// By one and zero, in units of the largest.
    probabilities: Vec<f64>,
}

impl Pairs {
    /// Those of the one and of the zero.
    fn slots(&self, pair: usize) -> [(usize, [f64; 2]); 2] {
        let [zeros, ones] = &self.sides;
        [ones[pair / zeros.len()], zeros[pair % zeros.len()]]
    }
}

impl Contests<'_> {
    /// Returns ln of the unit of the probabilities.
    fn survey(&self, sent: &Bits, focus: usize, Pairs { sides, probabilities }: &mut Pairs) -> f64 {
        sides.iter_mut().for_each(Vec::clear);
        for slot in (self.layout.slot(focus)..).take(self.layout.length) {
            sides[usize::from(sent.bit(slot))].push((slot, self.channel.moments(sent, slot)));
        }
        probabilities.clear();
        for &one in &sides[1] {
            probabilities.extend(sides[0].iter().map(|&zero| self.log_upset(sent, one, zero)));
        }
        let log_unit = probabilities.iter().fold(f64::NEG_INFINITY, |most, &log| most.max(log));
        probabilities.iter_mut().for_each(|log| *log = rough_exp(*log - log_unit));
        log_unit
    }

    /// About ln of the probability that the zero's count reaches the one's.
    fn log_upset(&self, sent: &Bits, one: (usize, [f64; 2]), zero: (usize, [f64; 2])) -> f64 {
        let ([high, high_variance], [low, low_variance]) = (one.1, zero.1);
        if high <= low {
            return 0.0;
        }
        if high_variance + low_variance <= 0.0 {
            return f64::NEG_INFINITY;
        }
        // Normal counts give way as their variances do, and Poisson counts as their deviations.
        let [falls, rises] = [high_variance, low_variance]
            .map(|variance| if self.channel.is_gaussian() { variance } else { variance.sqrt() });
        let meeting = (high * rises + low * falls) / (falls + rises);
        let exponent = |(slot, moments): (usize, [f64; 2])| match moments[1] > 0.0 {
            true => slot_exponent(self.channel, sent, slot, moments, meeting),
            false => 0.0,
        };
        let [first, second] = if one.0 < zero.0 { [one, zero] } else { [zero, one] };
        let correlation =
            self.channel.correlation(sent, (first.0, first.1[1]), (second.0, second.1[1]));
        let widening = match correlation {
            0.0 => 1.0,
            _ => {
                1.0 - 2.0 * correlation * (high_variance * low_variance).sqrt()
                    / (high_variance + low_variance)
            }
        };
        log_tail_of(((exponent(one) + exponent(zero)) / widening).min(1e200))
    }
}

impl Proposal for Contests<'_> {
    type Plan = ();
    type Scratch = Pairs;

    fn horizon(&self) -> usize {
        0
    }

    fn work(&self) -> f64 {
        500.0 + 200.0 * (self.weight * (self.layout.length - self.weight)) as f64
    }

    fn assess(
        &self,
        truth: &Transmission,
        focus: usize,
        _: Option<&()>,
        _: &mut Random,
        (): &mut (),
        pairs: &mut Pairs,
    ) -> f64 {
        let log_unit = self.survey(&truth.sent, focus, pairs);
        (log_unit + libm::log(pairs.probabilities.iter().sum())).min(0.0)
    }

    fn log_probability_of((): &()) -> f64 {
        0.0
    }

    fn draw(
        &self,
        truth: &Transmission,
        focus: usize,
        (): &(),
        window: &mut Window,
        random: &mut Random,
        proceed: Proceed,
    ) -> Option<f64> {
        let (channel, sent, mut pairs) = (self.channel, &truth.sent, Pairs::default());
        self.survey(sent, focus, &mut pairs);
        let total: f64 = pairs.probabilities.iter().sum();
        let all = || pairs.probabilities.iter().copied().enumerate();
        let pair = reach(all(), random.uniform() * total)?;

        // The weight depends on the difference of the counts alone if their tilts cancel.
        let [(one, [high, falls]), (zero, [low, rises])] = pairs.slots(pair);
        let (mut tilts, mut bracket, mut meeting) = (Vec::new(), [low, high], low);
        for _ in (0..HALVINGS).filter(|_| high > low) {
            meeting = 0.5 * (bracket[0] + bracket[1]);
            tilts = [one, zero].map(|slot| channel.tilt_to(sent, slot, meeting)).to_vec();
            // A count that cannot vary must be met where it is.
            let is_too_high = rises <= 0.0 || falls > 0.0 && tilts[0].theta + tilts[1].theta > 0.0;
            bracket[usize::from(is_too_high)] = meeting;
        }
        tilts.sort_by_key(|tilt| tilt.slot);
        if channel.is_coupled() {
            coupling::scale_all(channel.arrivals, sent, &mut tilts, &[meeting; 2]);
        }
        channel.extend(window, sent, &tilts, random, proceed)?;

        let is_upset = |pair: usize| {
            let [one, zero] = pairs.slots(pair).map(|(slot, _)| window.count(slot));
            zero >= one
        };
        if !is_upset(pair) {
            return Some(f64::NEG_INFINITY);
        }
        let upset: f64 = all().filter(|&(pair, _)| is_upset(pair)).map(|(_, own)| own).sum();
        Some(libm::log(total / upset) - channel.log_ratio(window, sent, &tilts))
    }
}
