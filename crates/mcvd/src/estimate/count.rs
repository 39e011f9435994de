//! The errors of chunks added up in order, and the rule that ends the sampling.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::tally::Tally;
use crate::outcome::{Counted, Estimate, Method, Rate, Stop};

/// Blocks needed before their spread is trusted.
pub(crate) const FEWEST_BLOCKS: u64 = 32;
/// A search that loses this share of the wrong bits has 1.5 times the errors of one that loses
/// none.
const TOLERATED_LOSS: f64 = 1.0 / 3.0;
/// Errors have not settled if the later halves of the chunks have this share of them more than the
/// earlier, by so many standard deviations, over so many chunks.
const TOLERATED_GROWTH: f64 = 0.08;
const GROWTH_DEVIATIONS: f64 = 4.0;
const FEWEST_CHUNKS: u64 = 4;

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub(crate) struct Errors {
    pub words: u64,
    /// Wrong bits, and wrong words.
    pub tallies: [Tally; 2],
    /// Wrong bits where a search had dropped the sent path, though it was the likelier one.
    pub lost_bits: f64,
    /// Wrong bits in the later half of a chunk, less those in the earlier.
    pub growth: i64,
}

/// How the words are cut up, and how many are wanted.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Plan {
    pub block_words: u64,
    pub chunk_words: u64,
    pub most_words: u64,
    /// `None` sends every word.
    pub precision: Option<f64>,
    pub message_bits: usize,
    /// Until errors show otherwise, a burst is taken to spoil this many words, and bits in each.
    pub burst_words: usize,
    /// Before the first error, and after it.
    pub spoilt_bits: [usize; 2],
}

/// What a checkpoint keeps: whole chunks only.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Saved {
    /// The words in a block and in a chunk.
    sizes: [u64; 2],
    /// No chunk before the last met this precision; 0 if none was asked for.
    precision: f64,
    errors: Errors,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct ErrorCount {
    pub plan: Plan,
    pub saved: Saved,
    total: Errors,
}

impl ErrorCount {
    /// Goes on from `resumed`, if an unbroken count would have passed through it.
    pub fn new(plan: Plan, resumed: Option<Saved>) -> Self {
        let (sizes, precision) =
            ([plan.block_words, plan.chunk_words], plan.precision.unwrap_or(0.0));
        let fits = |saved: &Saved| {
            saved.sizes == sizes
                && saved.precision >= precision
                && saved.errors.words <= plan.most_words
        };
        let total = resumed.filter(fits).map_or_else(Errors::default, |saved| saved.errors);
        Self { plan, saved: Saved { sizes, precision, errors: total }, total }
    }

    /// The numbers of the chunks that are left.
    pub fn remaining(&self) -> Range<u64> {
        let Plan { chunk_words, most_words, .. } = self.plan;
        self.total.words.div_ceil(chunk_words)..most_words.div_ceil(chunk_words)
    }

    /// Takes the next chunk.
    pub fn add(&mut self, errors: Errors) {
        self.total.words += errors.words;
        self.total.tallies[0] += errors.tallies[0];
        self.total.tallies[1] += errors.tallies[1];
        self.total.lost_bits += errors.lost_bits;
        self.total.growth += errors.growth;
        if errors.words == self.plan.chunk_words {
            self.saved.errors = self.total;
        }
    }

    /// Why no more chunks are wanted, if none are.
    pub fn stop_reason(&self) -> Option<Stop> {
        let ([bits, _], precision) = (self.total.tallies, self.saved.precision);
        let is_precise = bits.blocks >= FEWEST_BLOCKS
            && bits.rough_precision() <= precision
            && self.rates()[0].precision() <= precision;
        let ran_out = if self.plan.precision.is_some() { Stop::Limit } else { Stop::Words };
        is_precise.then_some(Stop::Precision).or(self.remaining().is_empty().then_some(ran_out))
    }

    /// Roughly how much is done.
    pub fn fraction(&self) -> f64 {
        let towards_precision =
            (self.saved.precision / self.total.tallies[0].rough_precision()).powi(2);
        towards_precision.max(self.total.words as f64 / self.plan.most_words as f64)
    }

    pub fn estimate(&self, stop: Stop) -> Estimate {
        let Errors { words, tallies, lost_bits, .. } = self.total;
        if words == 0 {
            return Estimate::unknown(Method::Sample, stop);
        }
        let [bit_errors, word_errors] = tallies.map(|tally| tally.sum as u64);
        let counted = Some(Counted { words, bit_errors, word_errors });
        let mut estimate =
            Estimate { counted, ..Estimate::new(Method::Sample, self.rates(), stop) };
        if lost_bits > TOLERATED_LOSS * tallies[0].sum {
            estimate.warn(&format!(
                "the receiver's reduced search dropped the sent words for {:.0}% of the wrong bits, \
                 so a full Viterbi search may do far better; longer slots and shorter words suit it more",
                100.0 * lost_bits / tallies[0].sum
            ));
        }
        if self.is_unsettled() {
            estimate.warn(
                "errors grow along each stream of words, as the receiver seldom recovers from one; \
                 an endless stream has a higher rate than this, and than its interval",
            );
        }
        estimate
    }

    /// Each chunk starts from the true past, which is fair only if bursts are far shorter than it.
    fn is_unsettled(&self) -> bool {
        let Errors { words, tallies: [Tally { blocks, sum, squares }, _], growth, .. } = self.total;
        let variance = squares - sum * sum / blocks as f64 + sum;
        words >= FEWEST_CHUNKS * self.plan.chunk_words
            && growth as f64 > (TOLERATED_GROWTH * sum).max(GROWTH_DEVIATIONS * variance.sqrt())
    }

    /// A BER below this would give so many errors less than once in 100,000 samples.
    pub fn least_credible_ber(&self) -> f64 {
        let bits = self.total.words.max(1) as f64 * self.plan.message_bits as f64;
        self.total.tallies[0].least_credible_sum() / bits
    }

    fn rates(&self) -> [Rate; 2] {
        let (message_bits, burst) = (self.plan.message_bits as f64, self.plan.burst_words as f64);
        let (sent, [bits, words]) = (self.total.words as f64, self.total.tallies);
        let spoilt = self.plan.spoilt_bits[usize::from(bits.sum > 0.0)] as f64;
        [bits.counted_rate(sent * message_bits, burst * spoilt), words.counted_rate(sent, burst)]
    }
}
