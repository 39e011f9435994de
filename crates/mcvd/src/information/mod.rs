//! The information rate I = lim I(bits; counts) / n of a link, between two bounds.
//!
//! Both come from a reduced-state forward recursion over simulated counts. It scores a path x by
//! P(x) ∏ f(yₜ | x), where f is a law of the count that need not be the true one, p.
//!
//! **Upper bound.** I = h(Y) − h(Y | X), and any predictor q of the next count has a log loss of at
//! least h(Y). Counts that are independent given the bits have h(Y | X) = −E ln p(y | x). So
//!
//! ```text
//! I ≤ E [ln p(yₜ | x) − ln q(yₜ | earlier counts)],
//! ```
//!
//! where q is the recursion's mean of f, and p is exact over every tap.
//!
//! **Lower bound.** By the chain rule, I is at least the information that a block's counts hold
//! about its bits, given every earlier bit. The recursion keeps a path with a probability r, and
//! divides its weight by r. Let u be those draws, Wₓ(u) the last weight of path x, and Z(u) their
//! sum. Then q(x, u | y) = P(u) Wₓ(u) / Z(u) is a law, and so is π(u | x, y) = P(u) ∏ [x is kept] / r,
//! which is the recursion made to keep the sent path. By Gibbs' inequality H(X | Y) ≤ E ln π / q, so
//!
//! ```text
//! I ≥ E [Σ ln f(yₜ | x) − ln Z(u)],   with u drawn from π.
//! ```
//!
//! This holds for any f and any counts, and every later count of the block bears on each bit.
//!
//! The bounds meet as f nears p and more paths are kept. Independent blocks estimate each, and each
//! is then moved outwards to the end of its 95% interval.

// Each module uses only those above it, and this file uses them all.
mod exact;
mod law;
mod source;
mod words;

mod medium;
mod recursion;

mod trial;

mod bounds;

mod best;

mod limit;

use std::f64::consts::LN_2;

pub use self::limit::Limit;
use self::medium::{Medium, Pulse};
use self::source::Source;
use self::trial::Trial;
use crate::error::{Result, require};
use crate::estimator::Estimator;
use crate::execution::control::{Control, SpareThreads};
use crate::execution::monitor::{Journal, Monitor};
use crate::link::{Budget, Link};
use crate::outcome::Stop;

const HIGHEST_ORDER: usize = 8;
const LEAST_DENSITY: f64 = 1e-6;

/// What is sent. Under any budget but [`Budget::Peak`], bits get the mean molecules a slot of the
/// link's code, so that sparser ones get larger pulses.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Input {
    /// The best Markov chain that a search finds. Order 0 is independent bits.
    Markov {
        /// The earlier bits that a bit depends on, up to 8.
        order: usize,
        /// The share of ones, or `None` for the best.
        density: Option<f64>,
    },
    /// The words of the link's code, equally likely.
    Words,
}

/// A rate that can be achieved with one input. It is not the capacity.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Information {
    /// Midway between the estimates of the bounds, or near the lower one where they stay apart.
    pub bits_per_slot: f64,
    /// The lower bound, less its sampling error.
    pub bits_per_slot_low: f64,
    /// The upper bound, plus its sampling error. For multinomial counts, the input's entropy.
    pub bits_per_slot_high: f64,
    /// The input's entropy, in bits a slot.
    pub entropy: f64,
    /// The input's share of ones.
    pub density: f64,
    /// The molecules for a 1.
    pub molecules_sent: u64,
    /// For a chain, the probability of a 1 after each history, in rising order of its value.
    pub transitions: Vec<f64>,
    /// The slots over which both bounds were followed. It is 0 if time ran out before any.
    pub slots: u64,
    /// Why the work ended.
    pub stop: Stop,
    /// How long it took.
    pub seconds: f64,
}

/// Finds information rates and the limits of codes. A seed gives the same result on any number of
/// threads, unless the clock cuts the run short. A link's receiver plays no part.
///
/// ```
/// use mcvd::{InformationEstimator, Input, Link};
///
/// let link = Link::builder("uncoded".parse()?).molecules(20).build()?;
/// let fair_bits = Input::Markov { order: 0, density: Some(0.5) };
/// let estimator = InformationEstimator::default().precision(0.02);
/// let rate = estimator.information(&link, fair_bits, &())?.expect("nothing interrupts it");
/// assert!(0.6 < rate.bits_per_slot_low && rate.bits_per_slot_high < 0.7);
/// # Ok::<(), mcvd::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct InformationEstimator {
    options: Estimator,
    precision: Option<f64>,
}

impl InformationEstimator {
    /// The precision of a rate unless set.
    pub const DEFAULT_PRECISION: f64 = 0.003;
    /// The precision of a limit unless set.
    pub const DEFAULT_LIMIT_PRECISION: f64 = 0.02;

    /// Stops when half the interval is at most this share of the input's entropy, or of a limit.
    pub fn precision(self, precision: f64) -> Self {
        Self { options: self.options.precision(precision), precision: Some(precision) }
    }

    /// Sets the seed.
    pub fn seed(self, seed: u64) -> Self {
        Self { options: self.options.seed(seed), ..self }
    }

    /// Sets the time limit for each rate or limit, which is 10 s unless set.
    pub fn max_seconds(self, max_seconds: f64) -> Self {
        Self { options: self.options.max_seconds(max_seconds), ..self }
    }

    /// Sets the number of threads. The default is one for each core.
    pub fn threads(self, threads: usize) -> Self {
        Self { options: self.options.threads(threads), ..self }
    }

    /// Refuses, without any long computation, what [`Self::information`] would refuse.
    pub fn check(&self, link: &Link, input: Input) -> Result<()> {
        self.options.check_options()?;
        let Input::Markov { order, density } = input else {
            return words::source(link.code()).map(drop);
        };
        require!(
            order <= HIGHEST_ORDER,
            "input markov:{order} has too high an order; the limit is {HIGHEST_ORDER}"
        );
        let Some(density) = density else { return Ok(()) };
        require!(
            (LEAST_DENSITY..=1.0 - LEAST_DENSITY).contains(&density),
            "density is {density}; it is the share of ones, so it must lie between 0 and 1, and \
             {LEAST_DENSITY:e} or more from either (try 0.2, or auto)"
        );
        pulse(link).check(density)
    }

    /// The information rate of a link. `None` if the monitor, which hears of it as point 0,
    /// interrupts the work before it has a result, or particles run out of time for the taps.
    pub fn information(
        &self,
        link: &Link,
        input: Input,
        monitor: &dyn Monitor,
    ) -> Result<Option<Information>> {
        self.check(link, input)?;
        self.on_medium(link, monitor, |medium, control| {
            // The search for an input leaves half the time to its bounds.
            let search = control.until(control.max_seconds / 2.0);
            let (source, molecules) = match input {
                Input::Words => (words::source(link.code())?, link.molecules_sent()),
                Input::Markov { order, density } => {
                    best::chain(medium, pulse(link), order, density, &search)
                }
            };
            let is_searched =
                !matches!(input, Input::Words | Input::Markov { order: 0, density: Some(_) });
            let cut_short = search.halted().filter(|_| is_searched);
            let precision = self.precision.unwrap_or(Self::DEFAULT_PRECISION);
            let trial = Trial::new(medium, &source, molecules, control.level);
            let bounds = bounds::find(&trial, 2.0 * precision * source.entropy, control);
            let is_lost = bounds.slots == 0 && monitor.interrupted();
            Ok((!is_lost).then(|| Information {
                bits_per_slot: bounds.value / LN_2,
                bits_per_slot_low: bounds.low / LN_2,
                bits_per_slot_high: bounds.high / LN_2,
                entropy: source.entropy / LN_2,
                density: source.density,
                molecules_sent: molecules,
                transitions: transitions(&source, input),
                slots: bounds.slots,
                stop: cut_short.unwrap_or(bounds.stop),
                seconds: control.seconds(),
            }))
        })
    }

    /// The least molecules at which independent bits of the best density, on the slot of the
    /// link's code and with its mean molecules a slot, carry its rate. The link's own molecules
    /// play no part. `None` if no number of molecules is found to do so, as for a rate of 1, or if
    /// time runs out or the monitor interrupts the search.
    pub fn limit(&self, link: &Link, monitor: &dyn Monitor) -> Result<Option<Limit>> {
        self.options.check_options()?;
        if link.code().rate() >= 1.0 {
            return Ok(None);
        }
        let precision = self.precision.unwrap_or(Self::DEFAULT_LIMIT_PRECISION);
        self.on_medium(link, monitor, |medium, control| {
            Ok(limit::find(link, medium, precision, control))
        })
    }

    /// Makes the taps, and then starts the clock of `work`.
    fn on_medium<T>(
        &self,
        link: &Link,
        monitor: &dyn Monitor,
        work: impl FnOnce(&Medium, &Control) -> Result<Option<T>>,
    ) -> Result<Option<T>> {
        if !self.options.has_taps_in_time(link, monitor)? {
            return Ok(None);
        }
        let medium = Medium::of(link, self.options.request.seed)?;
        let spare = SpareThreads::new(self.options.thread_count() - 1);
        let journal = Journal::open(monitor, 0, String::new());
        let control = self.options.control(monitor, &spare)?;
        work(&medium, &Control { journal: Some(&journal), ..control })
    }
}

fn pulse(link: &Link) -> Pulse {
    match link.budget() {
        Budget::Peak => Pulse::Peak(link.molecules_sent()),
        Budget::Power | Budget::Energy | Budget::EnergyTime => {
            Pulse::Mean(link.molecules() as f64 * limit::mean_for_a_molecule(link))
        }
    }
}

fn transitions(source: &Source, input: Input) -> Vec<f64> {
    match input {
        Input::Markov { .. } => source.states.iter().map(|state| state.one).collect(),
        Input::Words => Vec::new(),
    }
}
