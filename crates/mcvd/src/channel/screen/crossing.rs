//! The exact test of one slot, and the bounds that spare most slots from it.
//!
//! For Gaussian counts the probability q to cross the threshold T has a closed form. For whole
//! counts it has none, but q = C · E[e^(−θ(Y − T)); Y crosses], where C is the Chernoff bound and Y
//! is drawn from the law tilted by θ. So a slot with u ≤ C draws one tilted count, and crosses if u
//! is also below C times that factor.

use std::ops::Range;

use crate::bits::Bits;
use crate::channel::arrivals::{Arrivals, Counts, normal_sides};
use crate::channel::history::HistorySum;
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
    cumulants: HistorySum<1>,
    counts: WholeCounts,
}

enum CountLaw {
    Gaussian { moments: HistorySum<2>, depths: Vec<f64> },
    Whole { plain: WholeCounts, sides: Box<[Tilted; 2]> },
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
    pub fn new(arrivals: &Arrivals, typical_threshold: f64) -> Self {
        let tilted = |theta: f64| {
            let growth = libm::expm1(theta);
            Tilted {
                theta,
                cumulants: HistorySum::new(arrivals.laws().map(|law| [law.cumulant(growth)]))
                    .plus([arrivals.background * growth]),
                counts: WholeCounts::new(
                    arrivals.laws().map(|law| law.tilted(growth)),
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
                    moments: arrivals.moment_sums(),
                    depths: (0..512).map(depth).collect(),
                }
            }
            _ => CountLaw::Whole {
                plain: WholeCounts::new(arrivals.laws(), arrivals.background),
                sides: Box::new([tilted(theta), tilted(-theta)]),
            },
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
                    CountLaw::Whole { sides, .. } => {
                        let theta = sides[usize::from(high)].theta;
                        let growth = libm::expm1(theta);
                        let cumulant = own.cumulant(growth) + nearest * growth;
                        libm::exp(self.log_chernoff(theta, cumulant, self.edge(threshold, high)))
                    }
                }
            };
            // In parts, so that the nearest mean is not paired with a far larger variance.
            let cut = |part: u8| least + (most - least) * f64::from(part) / 8.0;
            largest = (0..8).map(|part| bound(cut(part), cut(part + 1))).fold(largest, f64::max);
        }
        (largest * (1.0 + 1e-6)).min(1.0)
    }

    /// Whether the slot falls on the other side of the threshold than `high`, given −ln u.
    #[inline]
    pub fn crosses(
        &self,
        sent: &Bits,
        slot: usize,
        threshold: f64,
        high: bool,
        depth: f64,
        random: &mut Random,
    ) -> bool {
        match &self.law {
            CountLaw::Gaussian { moments, depths } => {
                let [mean, variance] = moments.at(sent, slot);
                let variance = variance + self.noise_variance;
                let margin = if high { mean - threshold } else { threshold - mean };
                let step = (margin / variance.sqrt() * STEPS_PER_DEVIATION) as u16 as usize;
                if margin > 0.0
                    && let Some(&[shallower, deeper]) = depths.get(step..step + 2)
                    && (depth < shallower) | (depth > deeper)
                {
                    return depth > deeper;
                }
                libm::exp(-depth) <= normal_sides(mean, variance, threshold)[usize::from(!high)]
            }
            CountLaw::Whole { plain, sides } => {
                let Tilted { theta, cumulants, counts } = &sides[usize::from(high)];
                let edge = self.edge(threshold, high);
                let log_bound = self.log_chernoff(*theta, cumulants.at(sent, slot)[0], edge);
                let mut draw = |counts: &WholeCounts, theta: f64| {
                    let count = counts.draw(sent, slot, random) as i64 as f64;
                    match self.noise_variance {
                        0.0 => count,
                        noise => count + theta * noise + noise.sqrt() * random.normal(),
                    }
                };
                if log_bound >= 0.0 {
                    return (draw(plain, 0.0) >= threshold) != high;
                }
                depth >= -log_bound && {
                    let count = draw(counts, *theta);
                    (count >= threshold) != high && depth >= theta * (count - edge) - log_bound
                }
            }
        }
    }
}
