//! The receivers that users can ask for, and which settings go together.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::code::decoder::TABLED_LENGTH;
use crate::code::trellis::Trellis;
use crate::code::{Code, Decoder};
use crate::error::{Error, Result, refuse, require};
use crate::limits::ITERATIONS;
use crate::names::{named_enum, text};

/// Far above any count.
const LARGEST_THRESHOLD: f64 = 1e15;
const DEFAULT_ITERATIONS: usize = 50;

named_enum! {
    /// The rule that turns counts into decisions.
    #[derive(Default)]
    Receiver, "receiver" {
        /// A slot reads 1 when its count reaches the threshold; the word goes to the decoder.
        ///
        /// ```
        /// let link = mcvd::Link::builder("ckm:4,5".parse()?).molecules(100);
        /// let link = link.receiver(mcvd::Receiver::Threshold).build()?;
        /// let estimate = mcvd::Estimator::default().estimate(&link)?;
        /// assert_eq!(estimate.threshold(), Some(&mcvd::Threshold::Fixed(21.0)));
        /// # Ok::<(), mcvd::Error>(())
        /// ```
        #[default]
        Threshold = "threshold",
        /// The same, with a threshold for each position in the word.
        ///
        /// ```
        /// let link = mcvd::Link::builder("repetition:3".parse()?).molecules(100);
        /// let link = link.receiver(mcvd::Receiver::PerSlot).build()?;
        /// let estimate = mcvd::Estimator::default().estimate(&link)?;
        /// assert!(matches!(estimate.threshold(), Some(mcvd::Threshold::PerSlot(_))));
        /// # Ok::<(), mcvd::Error>(())
        /// ```
        PerSlot = "per-slot",
        /// The threshold of each word is min + a · (max − min) of its counts.
        ///
        /// ```
        /// let link = mcvd::Link::builder("isi-mtg:4,4".parse()?).molecules(100);
        /// let link = link.receiver(mcvd::Receiver::Adaptive).threshold("0.6".parse()?).build()?;
        /// let estimate = mcvd::Estimator::default().words(10_000).estimate(&link)?;
        /// assert!(estimate.ber_high() < 0.05);
        /// # Ok::<(), mcvd::Error>(())
        /// ```
        Adaptive = "adaptive",
        /// Decision feedback: the likeliest word, given the words decided before it.
        ///
        /// ```
        /// let link = mcvd::Link::builder("ckm:4,5".parse()?).molecules(40);
        /// let link = link.receiver(mcvd::Receiver::Feedback).build()?;
        /// let estimate = mcvd::Estimator::default().words(10_000).estimate(&link)?;
        /// assert!(estimate.ber_high() < 0.003);
        /// # Ok::<(), mcvd::Error>(())
        /// ```
        Feedback = "feedback",
        /// The likeliest sequence of words, by a reduced-state Viterbi search.
        ///
        /// ```
        /// let link = mcvd::Link::builder("uncoded".parse()?).molecules(100);
        /// let link = link.receiver(mcvd::Receiver::Sequence).build()?;
        /// let estimate = mcvd::Estimator::default().words(10_000).estimate(&link)?;
        /// assert!(estimate.ber_high() < 0.01);
        /// # Ok::<(), mcvd::Error>(())
        /// ```
        Sequence = "sequence",
        /// Turbo equalisation: a soft detector and the code's soft decoder, in rounds.
        ///
        /// ```
        /// let link = mcvd::Link::builder("ldpc:96,48".parse()?).molecules(60);
        /// let link = link.receiver(mcvd::Receiver::Iterative).iterations(Some(20)).build()?;
        /// let estimate = mcvd::Estimator::default().words(2_000).estimate(&link)?;
        /// assert!(estimate.wer_high() < 0.01);
        /// # Ok::<(), mcvd::Error>(())
        /// ```
        Iterative = "iterative",
    }
}

/// A receiver's threshold. As text it is `auto`, a number, or numbers with commas between.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Threshold {
    /// The one of least BER. It is never tuned on the samples that are counted.
    #[default]
    Auto,
    /// A count; for the adaptive receiver, the fraction a.
    Fixed(f64),
    /// A count for each position in the word.
    PerSlot(Vec<f64>),
}

impl Threshold {
    pub(crate) fn of_levels(levels: &[f64]) -> Self {
        match levels {
            &[level] => Self::Fixed(level),
            levels => Self::PerSlot(levels.to_vec()),
        }
    }

    /// The numbers given: none for `Auto`.
    pub(crate) fn levels(&self) -> &[f64] {
        match self {
            Self::Auto => &[],
            Self::Fixed(level) => std::slice::from_ref(level),
            Self::PerSlot(levels) => levels,
        }
    }
}

impl FromStr for Threshold {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if text.trim().eq_ignore_ascii_case("auto") {
            return Ok(Self::Auto);
        }
        let level = |part: &str| part.trim().parse::<f64>().ok().filter(|level| level.is_finite());
        let separator = if text.contains(',') { ',' } else { ' ' };
        match text.trim().split(separator).map(level).collect::<Option<Vec<_>>>() {
            Some(levels) => Ok(Self::of_levels(&levels)),
            None => refuse!(
                "{text:?} is no threshold; give auto, a finite number, or one for each slot of a word"
            ),
        }
    }
}

impl fmt::Display for Threshold {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let levels: Vec<_> = self.levels().iter().map(f64::to_string).collect();
        formatter.pad(&if *self == Self::Auto { "auto".to_owned() } else { levels.join(",") })
    }
}

/// How a receiver decides. All else matches on this, and names every case.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Rule {
    /// Each slot against a fixed threshold: one for all, or one for each position.
    Thresholds {
        per_slot: bool,
    },
    Adaptive,
    /// By the likelihood of the counts: a word at a time, or the whole sequence.
    Soft {
        sequence: bool,
    },
    Iterative,
}

impl Receiver {
    pub(crate) fn rule(self) -> Rule {
        match self {
            Self::Threshold => Rule::Thresholds { per_slot: false },
            Self::PerSlot => Rule::Thresholds { per_slot: true },
            Self::Adaptive => Rule::Adaptive,
            Self::Feedback => Rule::Soft { sequence: false },
            Self::Sequence => Rule::Soft { sequence: true },
            Self::Iterative => Rule::Iterative,
        }
    }
}

/// A receiver as it was asked for.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct ReceiverSpec {
    #[serde(with = "text")]
    pub kind: Receiver,
    #[serde(with = "text")]
    pub threshold: Threshold,
    #[serde(with = "text")]
    pub decoder: Decoder,
    pub iterations: Option<usize>,
}

impl ReceiverSpec {
    /// The most rounds, for a receiver that has any.
    pub fn iterations(&self) -> Option<usize> {
        (self.kind == Receiver::Iterative).then(|| self.iterations.unwrap_or(DEFAULT_ITERATIONS))
    }

    /// Whether the code's native decoder takes the largest counts in place of any threshold.
    pub fn takes_largest(&self, code: &Code) -> bool {
        matches!(self.kind.rule(), Rule::Thresholds { .. } | Rule::Adaptive)
            && self.decoder == Decoder::Native
            && code.scheme().largest_counts().is_some()
    }

    pub fn check(&self, code: &Code) -> Result<()> {
        let Self { kind, threshold, decoder, iterations } = self;
        if let Some(iterations) = iterations {
            require!(
                *kind == Receiver::Iterative,
                "the {kind} receiver has no iterations; leave them out, or use the iterative receiver"
            );
            require!(
                (1..=ITERATIONS).contains(iterations),
                "iterations is {iterations}; it must be from 1 to the limit of {ITERATIONS}"
            );
        }
        match kind.rule() {
            Rule::Soft { .. } | Rule::Iterative => {
                require!(
                    *threshold == Threshold::Auto,
                    "the {kind} receiver has no threshold; leave it out"
                );
                require!(
                    *decoder == Decoder::Native,
                    "the {kind} receiver picks messages itself and takes no {decoder} decoder; leave it out"
                );
                if *kind != Receiver::Iterative {
                    return Trellis::check(code, kind.name());
                }
                require!(
                    code.scheme().has_soft_decoder(),
                    "the iterative receiver needs a soft decoder, and {code} has none; it serves \
                     ldpc, conv, checks: and linear:, so use the sequence or the threshold receiver"
                );
                Ok(())
            }
            Rule::Thresholds { .. } | Rule::Adaptive => {
                kind.check_threshold(code, threshold)?;
                kind.check_decoder(code, *decoder)
            }
        }
    }
}

impl Receiver {
    fn check_decoder(self, code: &Code, decoder: Decoder) -> Result<()> {
        match decoder {
            Decoder::Native => Ok(()),
            Decoder::Nearest => code.check_searchable(),
            Decoder::Best => {
                require!(
                    self != Self::Adaptive,
                    "the best decoder needs fixed thresholds, and the adaptive receiver has none; \
                     use the threshold or per-slot receiver"
                );
                require!(
                    !code.has_state() && code.length() <= TABLED_LENGTH && code.message_bits() <= 8,
                    "the best decoder tabulates block codes of up to {TABLED_LENGTH} slots and 8 \
                     message bits, and {code} is not one; use the native decoder or the sequence receiver"
                );
                Ok(())
            }
        }
    }

    fn check_threshold(self, code: &Code, threshold: &Threshold) -> Result<()> {
        if let Threshold::PerSlot(levels) = threshold {
            let (given, length) = (levels.len(), code.length());
            require!(
                self == Self::PerSlot,
                "{given} thresholds were given, and the {self} receiver takes one; use the per-slot receiver"
            );
            require!(
                given == length,
                "{given} thresholds were given, and a word of {code} has {length} slots"
            );
        }
        for level in threshold.levels() {
            require!(
                level.abs() <= LARGEST_THRESHOLD,
                "the threshold is {level:?}; it must be a number no larger than {LARGEST_THRESHOLD:e}"
            );
            require!(
                self != Self::Adaptive || (0.0..=1.0).contains(level),
                "the threshold is {level}; for the adaptive receiver it is a fraction from 0 to 1 \
                 of the way from a word's least count to its largest (try 0.5)"
            );
        }
        Ok(())
    }
}
