//! The likeliest counts with which a receiver prefers one error event to the sent path.
//!
//! The event wins where G = Σ [metric(y, sent) − metric(y, event)] ≥ 0. The counts are tilted by
//! e^(λG), and λ is raised until G is 0 on average. The sum of their exponents at that point is the
//! exponent of the event's probability. All this only steers the sampling.

use super::coupling;
use super::tails::{log_tail_of, rough_log, slot_exponent};
use super::tilt::Tilt;
use super::window::TiltedChannel;
use crate::bits::Bits;
use crate::receiver::soft::Likelihood;

/// A whole count is taken as normal while the two paths differ by less than this share of its
/// variance.
const NEARLY_NORMAL: f64 = 0.25;
/// Bounds the slope of a term, where one path expects an empty slot.
const STEEPEST: f64 = 60.0;
/// Times that the slopes are taken anew, where the counts have moved to.
const REFINEMENTS: usize = 3;
/// A tilt that moves a count by less than this, in squared deviations, is not worth making.
const IDLE: f64 = 0.003;
/// The exponent of an event that no counts can bring about.
const HOPELESS: f64 = 1e9;

/// One slot in which the two paths differ. Moments are a mean and a variance.
pub(super) struct Difference {
    pub slot: usize,
    /// Of the count, noise included.
    pub actual: [f64; 2],
    /// What the receiver expects on the sent path and on the event's, without noise.
    pub expected: [[f64; 2]; 2],
}

/// A slot's part of G.
struct Term {
    difference: Difference,
    shape: Shape,
    /// Under the tilt at hand: how far the count's mean has moved, and the factor on its variance.
    shift: f64,
    stretch: f64,
}

enum Shape {
    /// square · x² + 2 · linear · x + constant, for a normal count x above its mean.
    Quadratic { square: f64, linear: f64, constant: f64 },
    /// The receiver's own metric, for a binomial count of these moments, with noise. The tilt takes
    /// it for a line of this slope, as it is for Poisson counts.
    Skewed { slope: f64 },
}

pub(super) struct PairwiseError<'a> {
    channel: &'a TiltedChannel<'a>,
    terms: Vec<Term>,
    /// About ln of the probability that the event wins.
    pub log_probability: f64,
}

impl Difference {
    /// The slot's part of G at this count.
    fn gain(&self, likelihood: &Likelihood, count: f64) -> f64 {
        let observed = likelihood.observe(count);
        let [own, other] = self.expected.map(|moments| likelihood.metric(&observed, moments));
        own - other
    }

    fn slope(&self, likelihood: &Likelihood, [from, to]: [f64; 2]) -> f64 {
        let rise = self.gain(likelihood, to) - self.gain(likelihood, from);
        if to == from { 0.0 } else { (rise / (to - from)).clamp(-STEEPEST, STEEPEST) }
    }
}

impl Term {
    fn new(difference: Difference, likelihood: &Likelihood, is_gaussian: bool) -> Self {
        let (mean, noise) = (difference.actual[0], likelihood.noise_variance());
        let [[own, own_variance], [other, other_variance]] =
            difference.expected.map(|[at, variance]| [at - mean, variance + noise]);
        let least_variance = own_variance.min(other_variance);
        let shape = if is_gaussian {
            Shape::Quadratic {
                square: 0.5 * (1.0 / own_variance - 1.0 / other_variance),
                linear: 0.5 * (other / other_variance - own / own_variance),
                constant: 0.5
                    * (own * own / own_variance - other * other / other_variance
                        + rough_log(own_variance / other_variance)),
            }
        } else if (other - own).abs() < NEARLY_NORMAL * least_variance {
            let linear = (other - own) / (own_variance + other_variance);
            Shape::Quadratic { square: 0.0, linear, constant: -linear * (own + other) }
        } else {
            let [[own, _], [other, _]] = difference.expected;
            Shape::Skewed { slope: difference.slope(likelihood, [own, other]) }
        };
        Self { difference, shape, shift: 0.0, stretch: 1.0 }
    }

    /// Applies the tilt, and returns the term's mean and about its derivative in λ.
    fn tilt(&mut self, lambda: f64, likelihood: &Likelihood) -> [f64; 2] {
        let [mean, variance] = self.difference.actual;
        match self.shape {
            Shape::Quadratic { square, linear, constant } => {
                self.stretch = 1.0 / (1.0 - 2.0 * lambda * variance * square);
                let variance = variance * self.stretch;
                self.shift = 2.0 * lambda * variance * linear;
                let gradient = square * self.shift + linear;
                [
                    (gradient + linear) * self.shift + constant + square * variance,
                    4.0 * variance * gradient * gradient + 2.0 * (square * variance).powi(2),
                ]
            }
            Shape::Skewed { slope } => {
                let (theta, noise) = (lambda * slope, likelihood.noise_variance());
                let share = if mean > 0.0 {
                    (1.0 - (variance - noise) / mean).clamp(0.0, 0.999)
                } else {
                    0.0
                };
                let growth = libm::expm1(theta);
                let arrived = mean * (1.0 + growth) / (1.0 + share * growth);
                let least = if likelihood.sees_whole_counts() { 0.0 } else { f64::NEG_INFINITY };
                self.shift = (arrived + theta * noise).max(least) - mean;
                let variance = arrived * (1.0 - share) / (1.0 + share * growth) + noise;
                [self.difference.gain(likelihood, mean + self.shift), slope * slope * variance]
            }
        }
    }

    /// Takes the slope at the count that the tilt has led to. Says whether that changed much.
    fn refine(&mut self, likelihood: &Likelihood) -> bool {
        let from = (self.target() - 0.5).max(0.0);
        let Shape::Skewed { slope } = &mut self.shape else { return false };
        let before =
            std::mem::replace(slope, self.difference.slope(likelihood, [from, from + 1.0]));
        ((*slope - before) * self.shift).abs() > 2.0
    }

    fn target(&self) -> f64 {
        self.difference.actual[0] + self.shift
    }

    fn varies(&self) -> bool {
        self.difference.actual[1] > 0.0
    }

    fn exponent(&self, channel: &TiltedChannel, sent: &Bits) -> f64 {
        let Difference { slot, actual, .. } = self.difference;
        match self.shape {
            _ if !self.varies() => 0.0,
            Shape::Quadratic { .. } => {
                0.5 * (self.shift * self.shift / actual[1] + self.stretch
                    - 1.0
                    - rough_log(self.stretch))
            }
            Shape::Skewed { .. } => slot_exponent(channel, sent, slot, actual, self.target()),
        }
    }
}

impl<'a> PairwiseError<'a> {
    pub fn new(
        channel: &'a TiltedChannel<'a>,
        likelihood: &Likelihood,
        sent: &Bits,
        differences: impl Iterator<Item = Difference>,
    ) -> Self {
        let term = |difference| Term::new(difference, likelihood, channel.is_gaussian());
        let mut terms: Vec<_> = differences.map(term).collect();
        let mut shortfall = even_out(&mut terms, likelihood);
        for _ in 0..REFINEMENTS {
            if terms.iter_mut().map(|term| usize::from(term.refine(likelihood))).sum::<usize>() == 0
            {
                break;
            }
            shortfall = even_out(&mut terms, likelihood);
        }
        let mut exponents: Vec<_> = terms.iter().map(|term| term.exponent(channel, sent)).collect();
        // At the best tilt each count gains at least its exponent. One that gains far less sits on a
        // step of the metric between two whole counts, and is better left alone.
        for (term, exponent) in terms.iter_mut().zip(&mut exponents) {
            let gain = |count| term.difference.gain(likelihood, count);
            if matches!(term.shape, Shape::Skewed { .. })
                && gain(term.target()) - gain(term.difference.actual[0]) < 0.2 * *exponent
            {
                (term.shift, *exponent) = (0.0, 0.0);
            }
        }
        // A count that decides alone must reach a whole number.
        let total: f64 = exponents.iter().sum();
        if let Some(lone) = exponents.iter().position(|&exponent| exponent > 0.9 * total)
            && channel.is_whole()
        {
            let term = &mut terms[lone];
            let whole = if term.shift > 0.0 { term.target().ceil() } else { term.target().floor() };
            term.shift += whole.max(0.0) - term.target();
            exponents[lone] = term.exponent(channel, sent);
        }
        let total: f64 = exponents.iter().sum();
        let exponent = total / spread_of_sum(channel, sent, &terms, &exponents) + shortfall;
        Self { channel, terms, log_probability: log_tail_of(exponent.clamp(0.0, HOPELESS)) }
    }

    /// In rising order of slot.
    pub fn tilts(&self, sent: &Bits) -> Vec<Tilt> {
        let moved = self.terms.iter().filter(|term| {
            let widening = (term.stretch - 1.0).powi(2);
            term.varies() && term.shift * term.shift / term.difference.actual[1] + widening > IDLE
        });
        let tilt = |term: &Term| {
            let Difference { slot, actual: [_, variance], .. } = term.difference;
            let tilt = match term.shape {
                Shape::Quadratic { .. } => {
                    self.channel.tilt(slot, term.shift / variance, term.stretch)
                }
                Shape::Skewed { .. } => self.channel.tilt_to(sent, slot, term.target()),
            };
            (tilt, term.target())
        };
        let (mut tilts, targets): (Vec<_>, Vec<_>) = moved.map(tilt).unzip();
        if self.channel.is_coupled() {
            coupling::scale_all(self.channel.arrivals, sent, &mut tilts, &targets);
        }
        tilts
    }
}

/// Leaves the terms under the tilt at which G is 0 on average, by Newton's method within a bracket.
/// Where even the largest tilt leaves a mean m below 0 and a variance v, returns what that adds to
/// the exponent: λ|m| + m²/2v.
fn even_out(terms: &mut [Term], likelihood: &Likelihood) -> f64 {
    // A receiver that knows the channel needs no λ above 1, and no variance may turn negative.
    let steepness = |term: &Term| match term.shape {
        Shape::Quadratic { square, .. } => 2.0 * term.difference.actual[1] * square,
        Shape::Skewed { .. } => 0.0,
    };
    let most = 1.0 / terms.iter().map(steepness).fold(0.25, f64::max);
    let (mut lambda, mut below, mut above) = (0.0, 0.0, most);
    for _ in 0..40 {
        let parts = terms.iter_mut().map(|term| term.tilt(lambda, likelihood));
        let [mean, slope] = parts.fold([0.0; 2], |sum, part| [sum[0] + part[0], sum[1] + part[1]]);
        if mean * mean <= (0.01 * slope).min(0.1) || (lambda == 0.0 && mean > 0.0) {
            return 0.0;
        }
        if mean < 0.0 && (slope == 0.0 || lambda > 0.999 * most) {
            return mean * (0.5 * mean / slope - lambda);
        }
        *(if mean < 0.0 { &mut below } else { &mut above }) = lambda;
        if above - below < 1e-3 * above.min(most - below) {
            break;
        }
        let newton = lambda - mean / slope;
        let is_inside = below < newton && newton < above.min(1.0f64.max(1.5 * below));
        lambda =
            if is_inside { newton } else { 0.5 * (below + above.min(1.0f64.max(3.0 * below))) };
    }
    0.0
}

/// The variance of G over what it would be if the slots were independent.
fn spread_of_sum(channel: &TiltedChannel, sent: &Bits, terms: &[Term], exponents: &[f64]) -> f64 {
    let total: f64 = exponents.iter().sum();
    if !channel.is_coupled() || total <= 0.0 {
        return 1.0;
    }
    let scores: Vec<_> = (terms.iter().zip(exponents))
        .map(|(term, exponent)| exponent.max(0.0).sqrt().copysign(term.shift))
        .collect();
    let mut cross = 0.0;
    for (first, term) in terms.iter().enumerate() {
        for (second, later) in terms.iter().enumerate().skip(first + 1).take(2) {
            let [one, other] =
                [term, later].map(|term| (term.difference.slot, term.difference.actual[1]));
            cross += 2.0 * scores[first] * scores[second] * channel.correlation(sent, one, other);
        }
    }
    (1.0 + cross / total).max(0.3)
}
