//! The options of a search, and their checks.

use super::outcome::Design;
use super::range::Range;
use super::rules::Rules;
use super::specification::Specification;
use super::word::{LONGEST, MOST_MESSAGE_BITS};
use super::{soft, stages};
use crate::code::{Code, Decoder};
use crate::error::{Result, require};
use crate::estimator::Estimator;
use crate::execution::monitor::Monitor;
use crate::link::Link;
use crate::receiver::Rule;

/// Searches the codebook, the mapping of messages to words, the threshold and the decoder together.
/// For the `feedback` and `sequence` receivers, which have neither of the last, the first two.
///
/// ```
/// use mcvd::{Counts, Designer, Link};
///
/// let link = Link::builder("uncoded".parse()?).molecules(150).counts(Counts::Gaussian).build()?;
/// let design = Designer::new(6, 2).steps(20_000).design(&[link], &())?.expect("no interrupt");
/// for (_, rival) in design.rivals() {
///     assert!(design.estimate().ber_low() <= rival.ber_high());
/// }
/// # Ok::<(), mcvd::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Designer {
    specification: Specification,
    max_seconds: Option<f64>,
}

impl Designer {
    /// The time limit, unless it or a number of steps is set.
    pub const DEFAULT_MAX_SECONDS: f64 = 30.0;

    /// Searches among all codes of this size: up to 16 slots and 8 message bits, or 32 and 12 for
    /// the `feedback` and `sequence` receivers.
    pub fn new(length: usize, message_bits: usize) -> Self {
        let rules =
            Rules { length, message_bits, min_distance: 1, max_weight: length, systematic: false };
        let specification = Specification {
            name: "designed".to_owned(),
            rules,
            permuted: None,
            decoder: Decoder::Best,
            steps: None,
            seed: Estimator::DEFAULT_SEED,
            estimator: Estimator::default(),
        };
        Self { specification, max_seconds: None }
    }

    /// Searches only the order of a block code's positions.
    pub fn permuting(code: Code) -> Self {
        let mut designer = Self::new(code.length(), code.message_bits());
        designer.specification.permuted = Some(code);
        designer
    }

    /// Sets what the designed code is called.
    pub fn name(mut self, name: &str) -> Self {
        self.specification.name = name.to_owned();
        self
    }

    /// Keeps the words this far apart, and has the decoder correct every error that this allows.
    pub fn min_distance(mut self, min_distance: usize) -> Self {
        self.specification.rules.min_distance = min_distance;
        self
    }

    /// Has each word open with its message.
    pub fn systematic(mut self, systematic: bool) -> Self {
        self.specification.rules.systematic = systematic;
        self
    }

    /// Allows no word more ones than this.
    pub fn max_weight(mut self, max_weight: usize) -> Self {
        self.specification.rules.max_weight = max_weight;
        self
    }

    /// Lets a permuted code keep its native or nearest decoder. The default is [`Decoder::Best`].
    pub fn decoder(mut self, decoder: Decoder) -> Self {
        self.specification.decoder = decoder;
        self
    }

    /// Tries at most this many changes. Unless the clock ends it sooner, the search then repeats
    /// exactly, on any machine and any number of threads. For `feedback` and `sequence` it always
    /// does, as the time limit sets the steps unless they are given.
    pub fn steps(mut self, steps: u64) -> Self {
        self.specification.steps = Some(steps);
        self
    }

    /// Sets the time limit for the whole design, the comparison included.
    pub fn max_seconds(self, max_seconds: f64) -> Self {
        Self { max_seconds: Some(max_seconds), ..self }
    }

    /// As [`Estimator::precision`], for the error rates that are reported.
    pub fn precision(mut self, precision: f64) -> Self {
        self.specification.estimator = self.specification.estimator.precision(precision);
        self
    }

    /// Sets the seed.
    pub fn seed(mut self, seed: u64) -> Self {
        self.specification.seed = seed;
        self.specification.estimator = self.specification.estimator.seed(seed);
        self
    }

    /// Sets the number of threads. The default is one for each core.
    pub fn threads(mut self, threads: usize) -> Self {
        self.specification.estimator = self.specification.estimator.threads(threads);
        self
    }

    /// The code that does best on the worst of `links`, with one receiver for them all.
    ///
    /// Each link's code and decoder are replaced, so build them with any code, such as `uncoded`.
    /// A threshold that they give is kept. The monitor hears of one point; if it interrupts, the
    /// result is the best so far, or `None` while particles are still making the taps.
    pub fn design(&self, links: &[Link], monitor: &dyn Monitor) -> Result<Option<Design>> {
        self.check()?;
        let range = Range::new(links)?;
        self.specification
            .estimator
            .clone()
            .max_seconds(self.max_seconds.unwrap_or(1.0))
            .check(range.first())?;
        let unless_set = if self.specification.steps.is_some() {
            f64::INFINITY
        } else {
            Self::DEFAULT_MAX_SECONDS
        };
        let (specification, receiver) = (&self.specification, range.first().receiver());
        let max_seconds = self.max_seconds.unwrap_or(unless_set);
        if !matches!(receiver.rule(), Rule::Soft { .. }) {
            specification.rules.check_is_tabled()?;
            return stages::design(specification, range, max_seconds, monitor);
        }
        require!(
            specification.permuted.is_none(),
            "a code is permuted only for the threshold or per-slot receiver; for the {receiver} \
             receiver, give a length and message bits instead"
        );
        soft::design(specification, &range, max_seconds, monitor)
    }

    /// Refuses a size or constraints that no link could help.
    pub fn check(&self) -> Result<()> {
        let Specification { rules, permuted, decoder, steps, .. } = &self.specification;
        require!(*steps != Some(0), "steps is 0; a search takes at least one");
        let Some(code) = permuted else {
            require!(
                *decoder == Decoder::Best,
                "a new code gets the best decoder, or needs none; only a permuted one can keep its {decoder} decoder"
            );
            return rules.check();
        };
        require!(
            !code.has_state(),
            "{code} has state; only a block code's positions can be permuted"
        );
        require!(
            code.length() <= LONGEST && code.message_bits() <= MOST_MESSAGE_BITS,
            "{code} has {} slots and {} message bits; the limits for permuting are {LONGEST} and {MOST_MESSAGE_BITS}",
            code.length(),
            code.message_bits()
        );
        require!(
            *decoder != Decoder::Native || !code.scheme().decoder_uses_counts(),
            "the native decoder of {code} uses the counts, and a design's only the decisions; use \
             the best or the nearest decoder"
        );
        require!(
            !rules.systematic,
            "permuting moves the message bits about, so leave out systematic"
        );
        require!(
            rules.min_distance <= code.distance(),
            "{code} has distance {} in any order of its positions, and min-distance is {}",
            code.distance(),
            rules.min_distance
        );
        let heaviest =
            code.scheme().packed_words().into_iter().map(u64::count_ones).max().unwrap_or(0);
        require!(
            heaviest as usize <= rules.max_weight,
            "{code} has a word of weight {heaviest} in any order of its positions, and max-weight is {}",
            rules.max_weight
        );
        rules.check()
    }
}
