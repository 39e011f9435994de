//! Error rates of short block codes without sampling, between hard bounds.
//!
//! Given the sent word u and the history h of the words before it, slot t flips independently, with
//! the probability qₜ(u, h) that its count falls on the wrong side of its threshold. So
//!
//! ```text
//! BER = E[V(u, q(u, h))] / k,    V(u, q) = Σ_f wrong_bits(u, f) Πₜ qₜ^fₜ (1 − qₜ)^(1 − fₜ),
//! ```
//!
//! where f runs over the patterns of flips. [`super::diagram`] computes V.
//!
//! The word and its nearest predecessors are listed. The pasts before them are too many, and are
//! merged into sets S of like interference. With q̄ for a value near the mean of q over S,
//!
//! ```text
//! |E_S V(u, q) − V(u, q̄)| ≤ Σ bias · |∂V/∂q| + Σ spread · spread′ · |∂²V/∂q ∂q′|,
//! ```
//!
//! where bias ≥ |E q − q̄| and spread ≥ √E(q − q̄)². Both terms fall with the square of a set's
//! width. [`gaussian`] and [`whole`] bound the two for each count model, and [`refine`] makes the
//! sets finer until the bounds meet the precision. Every inequality is derived where it is used.

mod best;
mod gaussian;
mod grouping;
mod histories;
mod law;
mod refine;
mod summation;
mod whole;

use std::sync::OnceLock;

pub(crate) use self::best::Evidence;
use self::gaussian::Gaussian;
pub(crate) use self::summation::Decoding;
use self::summation::{Depth, Summation};
use self::whole::Whole;
use super::diagram::Diagram;
use crate::bits::PIECE;
use crate::channel::Counts;
use crate::code::decoder::{TABLED_LENGTH, WordDecoder};
use crate::execution::control::Control;
use crate::link::system::System;
use crate::outcome::{Estimate, LEAST_RATE, Method, Rate, Stop};

const MESSAGE_BITS: usize = 8;
const TAPS: usize = 1000;
/// Whole counts are convolved, at a cost that grows with their mean.
pub(crate) const LARGEST_WHOLE_MEAN: f64 = 5000.0;
/// Received words that the diagrams of a code too long for a table follow, all together.
const FOLLOWED_WORDS: f64 = 4e6;
/// Where the tails of whole counts are cut: first the shallowest, then deeper if the rate needs it.
const CUTOFFS: [f64; 3] = [1e-32, 1e-80, 1e-280];

const VAGUE: f64 = 3.0;

/// Why the method does not apply to a system, if it does not.
pub(crate) fn obstacle(system: &System) -> Option<String> {
    let System { code, arrivals, .. } = system;
    Some(if code.has_state() {
        format!("{code} has state")
    } else if code.length() > PIECE || code.message_bits() > MESSAGE_BITS {
        format!("{code} is past its limits of {PIECE} slots and {MESSAGE_BITS} message bits")
    } else if arrivals.taps.len() > TAPS {
        format!("{} taps are past its limit of {TAPS}", arrivals.taps.len())
    } else if arrivals.counts == Counts::Multinomial {
        "multinomial counts tie the slots together".to_owned()
    } else if arrivals.counts != Counts::Gaussian && arrivals.largest_mean() > LARGEST_WHOLE_MEAN {
        format!(
            "{} counts with a mean of up to {:.0} are past its limit of {LARGEST_WHOLE_MEAN}",
            arrivals.counts,
            arrivals.largest_mean()
        )
    } else {
        return None;
    })
}

/// The exact method for one system. What gives `None` was halted.
pub(crate) struct Exact<'a> {
    system: &'a System,
    /// One for each of the cutoffs, made when needed. `None` where that was halted.
    depths: [OnceLock<Option<Box<dyn Depth>>>; CUTOFFS.len()],
}

impl<'a> Exact<'a> {
    /// The system must have no [`obstacle`].
    pub fn new(system: &'a System) -> Self {
        Self { system, depths: Default::default() }
    }

    fn words(&self) -> Vec<u64> {
        self.system.code.scheme().packed_words()
    }

    /// The shallowest depth in use or needed: `result` returns a value and the rate behind it.
    fn deep_enough<T>(
        &self,
        control: &Control,
        result: impl Fn(&dyn Depth) -> Option<(T, f64)>,
    ) -> Option<T> {
        let System { arrivals, .. } = self.system;
        let noise_variance = arrivals.noise_variance;
        let is_made = |depth: &OnceLock<Option<_>>| depth.get().is_some_and(Option::is_some);
        let (mut index, mut shallower) = (self.depths.iter().rposition(is_made).unwrap_or(0), None);
        loop {
            let depth = self.depths[index].get_or_init(|| match arrivals.counts {
                Counts::Gaussian => Summation::boxed(
                    Gaussian { noise_variance },
                    self.system,
                    self.words(),
                    control,
                ),
                _ => {
                    let law = Whole { noise_variance, cutoff: CUTOFFS[index] };
                    Summation::boxed(law, self.system, self.words(), control)
                }
            });
            let Some(depth) = depth.as_deref() else { return shallower };
            let Some((value, rate)) = result(depth) else { return shallower };
            if rate >= 1e3 * depth.floor()
                || depth.floor() <= LEAST_RATE
                || control.halted().is_some()
            {
                return Some(value);
            }
            (index, shallower) = (index + 1, Some(value));
        }
    }

    pub fn decoding(&self, decoder: &WordDecoder, control: &Control) -> Option<Decoding> {
        let (words, layout) = (self.words(), self.system.layout);
        let (length, message_bits) = (layout.length, layout.message_bits);
        let affordable = FOLLOWED_WORDS / (1.0 + decoder.search_work() / 300.0);
        let (mut most_flips, mut patterns, mut followed) = (0, 1.0, 1.0);
        while most_flips < length {
            patterns *= (length - most_flips) as f64 / (most_flips + 1) as f64;
            followed += patterns;
            if length > TABLED_LENGTH && followed * words.len() as f64 > affordable {
                break;
            }
            most_flips += 1;
        }
        let mut scratch = Default::default();
        let mut decode = |word: u64| decoder.decode_packed(word, &mut scratch);
        let diagram = |(message, word): (u64, u64)| {
            control.go_on()?;
            Some(Diagram::new(length, message_bits, most_flips, |flips| {
                (decode(word ^ flips) ^ message).count_ones()
            }))
        };
        (0..).zip(words).map(diagram).collect::<Option<_>>().map(Decoding)
    }

    /// The BER without bounds, for comparing thresholds. A coarse guess is several times quicker.
    pub fn guess(
        &self,
        levels: &[f64],
        decoding: &Decoding,
        fine: bool,
        control: &Control,
    ) -> Option<f64> {
        self.deep_enough(control, |depth| {
            let guess = depth.guess(levels, decoding, fine, control)?;
            Some((guess, guess))
        })
    }

    /// What each received word says of each message bit, for these thresholds.
    pub fn evidence(&self, levels: &[f64], control: &Control) -> Option<Evidence> {
        self.deep_enough(control, |depth| {
            let evidence = depth.evidence(levels, true, control)?;
            let rate = evidence.least_ber();
            Some((evidence, rate))
        })
    }

    /// The best decoder for these thresholds. `nearest` must be tabulated.
    pub fn best_decoder(
        &self,
        levels: &[f64],
        nearest: &WordDecoder,
        fine: bool,
        control: &Control,
    ) -> Option<WordDecoder> {
        let (fallback, words) = (nearest.table().expect("a short code"), self.words());
        self.deep_enough(control, |depth| {
            let table = depth.evidence(levels, fine, control)?.best_table(fallback);
            let best = nearest.with_table(table, &words);
            let guess = || depth.guess(levels, &self.decoding(&best, control)?, false, control);
            let rate = if fine { guess().unwrap_or(1.0) } else { 1.0 };
            Some((best, rate))
        })
    }

    /// Spends about `work` processor cycles at most.
    pub fn estimate(
        &self,
        levels: &[f64],
        decoding: &Decoding,
        precision: f64,
        work: f64,
        control: &Control,
    ) -> Estimate {
        let found = self.deep_enough(control, |depth| {
            let (rates, stop) = depth.bound(levels, decoding, precision, work, control);
            Some(((rates, stop), if stop == Stop::Precision { 1.0 } else { rates[0].high }))
        });
        let Some((rates, stop)) = found else {
            return Estimate::unknown(Method::Exact, control.reason());
        };
        // Between bounds this far apart, no value deserves to be printed.
        let vague = |rate: Rate| {
            if rate.high > VAGUE * rate.value { Rate { value: 0.0, ..rate } } else { rate }
        };
        Estimate::new(Method::Exact, rates.map(vague).map(Rate::reportable), stop)
    }
}
