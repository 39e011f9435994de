//! The exact test of one slot, and the bounds that spare most slots from it.
//!
//! For Gaussian counts the probability q to cross the threshold T has a closed form. Whole counts
//! have none. Let W be the count of the strongest taps, and R all the rest, with K = ln E[e^(θR)].
//! Then q = E[w] for the weight w = e^(K − θR) · P(W + R crosses | R), where R is drawn from its law
//! tilted by θ. No weight exceeds C · f, where C is the Chernoff bound on q, and f is the most that
//! W's tail reaches of its own Chernoff bound. So a slot with u ≤ C · f draws R, and crosses if u ≤ w.

use std::ops::Range;

use super::far_mean::BoundedSum;
use super::strongest::StrongestTaps;
use crate::bits::Bits;
use crate::channel::arrivals::{Arrivals, Counts, normal_sides};
use crate::channel::staircase::RunningOnes;
use crate::channel::tap_law::TapLaw;
use crate::channel::whole_counts::WholeCounts;
use crate::random::Random;

/// The tilt moves a count by about this many standard deviations.
const TILT: f64 = 2.8;

/// −ln Q(z) is tabulated in steps of 1 / this, which settles most tests.
const STEPS_PER_DEVIATION: f64 = 64.0;

/// Whole counts, tilted towards the threshold from one side.
struct Tilted {
    theta: f64,
    /// Of all taps.
    cumulants: BoundedSum<1>,
    /// Of all but the strongest taps.
    counts: WholeCounts,
}

enum CountLaw {
    Gaussian { moments: BoundedSum<2>, depths: Vec<f64> },
    Whole { strongest: StrongestTaps, plain: Box<WholeCounts>, sides: Box<[Tilted; 2]> },
}

/// A slot that the screen could not settle.
pub(super) struct Suspect {
    pub slot: usize,
    pub threshold: f64,
    /// The side of the threshold that it is on, unless it crosses.
    pub high: bool,
    /// Bounds on what the far taps add to its mean.
    pub far_mean: [f64; 2],
    /// −ln u.
    pub depth: f64,
    /// Whether it would have got here with any u.
    pub is_unscreened: bool,
}

pub(super) struct CrossingTest {
    law: CountLaw,
    own_slot: TapLaw,
    /// The least and the most that the background and all other releases add to the mean.
    interference: [f64; 2],
    whole: bool,
    noise_variance: f64,
}

impl CrossingTest {
    /// The taps from `near` on are far.
    pub fn new(arrivals: &Arrivals, typical_threshold: f64, near: usize) -> Self {
        let tilted = |theta: f64, rest: &[TapLaw]| {
            let growth = libm::expm1(theta);
            let cumulants = arrivals.laws().map(|law| (law.mean(), [law.cumulant(growth)]));
            Tilted {
                theta,
                cumulants: BoundedSum::new(cumulants, near, [arrivals.background * growth]),
                counts: WholeCounts::new(
                    rest.iter().map(|law| law.tilted(growth)),
                    arrivals.background * (1.0 + growth),
                ),
            }
        };
        let theta = (TILT / arrivals.spread_near(typical_threshold)).min(2.0);
        let law = match arrivals.counts {
            Counts::Gaussian => {
                let depth = |step| {
                    -libm::log(normal_sides(0.0, 1.0, f64::from(step) / STEPS_PER_DEVIATION)[1])
                };
                CountLaw::Gaussian {
                    moments: BoundedSum::new(
                        arrivals.moments().map(|moments| (moments[0], moments)),
                        near,
                        [arrivals.background; 2],
                    ),
                    depths: (0..512).map(depth).collect(),
                }
            }
            _ => {
                let mut rest: Vec<_> = arrivals.laws().collect();
                let strongest = StrongestTaps::new(&rest, theta);
                rest[strongest.lags.clone()].fill(TapLaw::Poisson { mean: 0.0 });
                CountLaw::Whole {
                    strongest,
                    sides: Box::new([tilted(theta, &rest), tilted(-theta, &rest)]),
                    plain: Box::new(WholeCounts::new(rest.into_iter(), arrivals.background)),
                }
            }
        };
        let others = arrivals.laws().enumerate().filter(|(lag, _)| *lag != arrivals.lead);
        Self {
            law,
            own_slot: arrivals.laws().nth(arrivals.lead).expect("at least one tap"),
            interference: [
                arrivals.background,
                arrivals.background + others.map(|(_, law)| law.mean()).sum::<f64>(),
            ],
            whole: arrivals.is_whole(),
            noise_variance: arrivals.noise_variance,
        }
    }

    /// The count nearest to the threshold that has crossed it, from above if `high`. For whole
    /// counts the threshold must be whole.
    fn edge(&self, threshold: f64, high: bool) -> f64 {
        if self.whole { threshold - f64::from(u8::from(high)) } else { threshold }
    }

    fn log_chernoff(&self, theta: f64, cumulant: f64, edge: f64) -> f64 {
        cumulant + theta * (0.5 * theta * self.noise_variance - edge)
    }

    /// No slot whose mean lies in `means` crosses with a larger u than this.
    pub fn bound(&self, means: Range<f64>, threshold: f64, high: bool) -> f64 {
        let mut largest = 0.0f64;
        // The slot's own release is exact. Interference varies no more than a Poisson count.
        for own in [TapLaw::Poisson { mean: 0.0 }, self.own_slot] {
            let least = (means.start - own.mean()).max(self.interference[0]);
            let most = (means.end - own.mean()).min(self.interference[1]);
            if least > most {
                continue;
            }
            let bound = |least: f64, most: f64| {
                let nearest = if high { least } else { most };
                match &self.law {
                    CountLaw::Gaussian { .. } => {
                        let variance = own.variance() + most + self.noise_variance;
                        let sides = normal_sides(own.mean() + nearest, variance, threshold);
                        Some(sides[usize::from(!high)]).filter(|&q| q < 0.5).unwrap_or(1.0)
                    }
                    CountLaw::Whole { strongest, sides, .. } => {
                        let fullest = self.own_slot.mean() + self.interference[1];
                        let shortfall = fullest * (1.0 + 1e-9) - own.mean() - least;
                        let theta = sides[usize::from(high)].theta;
                        let growth = libm::expm1(theta);
                        let cumulant = own.cumulant(growth) + nearest * growth;
                        let log_bound =
                            self.log_chernoff(theta, cumulant, self.edge(threshold, high));
                        libm::exp(log_bound + libm::log(strongest.largest_share(shortfall, high)))
                    }
                }
            };
            // In parts, so that the nearest mean is not paired with a far larger variance.
            let cut = |part: u8| least + (most - least) * f64::from(part) / 8.0;
            largest = (0..8).map(|part| bound(cut(part), cut(part + 1))).fold(largest, f64::max);
        }
        (largest * (1.0 + 1e-6)).min(1.0)
    }

    /// Whether [`Self::crosses`] needs the running ones.
    pub fn draws_far_taps(&self) -> bool {
        match &self.law {
            CountLaw::Gaussian { .. } => false,
            CountLaw::Whole { plain, sides, .. } => {
                plain.has_far_taps() || sides.iter().any(|side| side.counts.has_far_taps())
            }
        }
    }

    #[inline(always)]
    pub fn crosses(
        &self,
        (sent, ones): (&Bits, &RunningOnes),
        suspect: Suspect,
        random: &mut Random,
    ) -> bool {
        let Suspect { slot, threshold, high, far_mean, depth, is_unscreened } = suspect;
        match &self.law {
            CountLaw::Gaussian { moments, depths } => {
                let [[least, most], variances] = moments.bounds(sent, slot, far_mean);
                let margins = match high {
                    true => [least - threshold, most - threshold],
                    false => [threshold - most, threshold - least],
                };
                let step = |margin: f64, variance: f64| {
                    let deviations = margin / (variance + self.noise_variance).sqrt();
                    (deviations * STEPS_PER_DEVIATION) as u16 as usize
                };
                if margins[0] > 0.0 {
                    if depth < depths[step(margins[0], variances[1]).min(depths.len() - 1)] {
                        return false;
                    }
                    if depths.get(step(margins[1], variances[0]) + 1).is_some_and(|&it| depth > it)
                    {
                        return true;
                    }
                }
                let [mean, variance] = moments.exactly(sent, slot);
                let sides = normal_sides(mean, variance + self.noise_variance, threshold);
                libm::exp(-depth) <= sides[usize::from(!high)]
            }
            CountLaw::Whole { strongest, plain, sides } => {
                let (side, pattern) = (usize::from(high), strongest.at(sent, slot));
                let Tilted { theta, cumulants, counts } = &sides[side];
                let edge = self.edge(threshold, high);
                let log_chernoff = |cumulant| self.log_chernoff(*theta, cumulant, edge);
                let [[least, most]] = cumulants.bounds(sent, slot, far_mean);
                let log_bound = log_chernoff(most) + pattern.log_shares[side];
                if depth < -log_bound {
                    return false;
                }
                let is_plain = is_unscreened && log_bound >= 0.0;
                let (counts, tilt) = if is_plain { (&**plain, 0.0) } else { (counts, *theta) };
                let mut rest = counts.draw_one(sent, ones, slot, random) as i64 as f64;
                if self.noise_variance > 0.0 {
                    let noise = self.noise_variance;
                    rest += tilt * noise + noise.sqrt() * random.normal();
                }
                let crossing = pattern.crossing(threshold - rest, high);
                if is_plain {
                    return libm::exp(-depth) <= crossing;
                }
                // ln(w / (u C))
                let lead =
                    depth + libm::log(crossing) + tilt * (edge - rest) - pattern.cumulants[side];
                let reaches = |cumulant| lead + log_chernoff(cumulant) >= 0.0;
                reaches(most) && (reaches(least) || reaches(cumulants.exactly(sent, slot)[0]))
            }
        }
    }
}
