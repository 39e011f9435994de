//! The iterative receiver: turbo equalisation.
//!
//! In each round a detector gives every slot the odds that the counts and the other slots' priors
//! support, and the code's soft decoder answers with new priors. Each passes on only what the other
//! did not know. A word leaves the rounds once it is valid.
//!
//! Short words are decoded many at once, in spans that overlap, so each learns from its neighbours.
//! A long word is decoded alone. Outside a span the receiver knows the density of ones and nothing
//! else, so no error is handed on, and nothing here is ever shown the sent bits.

// Each module uses only those above it.
mod response;
mod window;

mod far_taps;
mod memoryless;
mod near_taps;
mod pair_weights;
mod pulse_pairs;

mod rounds;
mod stream;

#[cfg(test)]
mod tests;

use std::ops::Range;

use fearless_simd::Level;

use self::near_taps::{NearTaps, SETTLING};
use self::pulse_pairs::PulsePairs;
use self::response::Response;
use self::rounds::Rounds;
pub(crate) use self::stream::IterativeStream;
use super::Layout;
use crate::bits::Bits;
use crate::channel::arrivals::Arrivals;
use crate::code::Code;
use crate::halt::Proceed;
use crate::lanes::LANES;

/// A span overlaps its neighbours by the taps that are followed, up to this many slots, which
/// feedback needs to lock on. For a code with state it adds this many words for each bit of it.
const MOST_OVERLAP: usize = 256;
const OVERLAP_MEMORIES: usize = 12;
/// A word of this many overlaps is decoded alone. A span has a quarter as many, or these slots.
const SPAN_OVERLAPS: usize = 32;
const SPAN_SLOTS: usize = 2048;
/// A detector costs many passes of a decoder, so a round has several.
const PASSES_IN_A_ROUND: usize = 5;
/// Rounds that a word usually takes, and processor cycles for a slot in one pass of a decoder.
const USUAL_ROUNDS: f64 = 4.0;
const PASS_WORK: f64 = 15.0;

#[derive(Clone)]
enum Equaliser {
    Memoryless,
    NearTaps(NearTaps),
    PulsePairs(Box<PulsePairs>),
}

#[derive(Clone)]
pub(crate) struct IterativeReceiver {
    code: Code,
    layout: Layout,
    iterations: usize,
    passes: usize,
    level: Level,
    response: Response,
    equaliser: Equaliser,
    /// The odds of a 1 at each position of a frame, before any count.
    first_priors: Vec<f32>,
    /// Words that a span decides, and those that it decodes besides on either side.
    span: usize,
    overlap: usize,
    context: [usize; 2],
}

/// The counts of whole frames.
#[derive(Clone, Copy)]
pub(crate) struct Frames<'a> {
    pub counts: &'a [f64],
    /// The frames that were sent before them into an empty channel, if that is known.
    pub earlier: Option<usize>,
}

impl IterativeReceiver {
    /// `assumed` is the channel that the receiver believes in.
    pub fn new(
        code: &Code,
        layout: Layout,
        assumed: &Arrivals,
        iterations: usize,
        level: Level,
    ) -> Self {
        let has_gaps = layout.stride > layout.length;
        let response = Response::new(assumed, code.mean_density(), has_gaps);
        let (equaliser, reach, after) =
            match (memoryless::only_lag(&response), code.scheme().pulses()) {
                (Some(lag), _) => (Equaliser::Memoryless, 0, lag),
                (None, Some(pulses)) => {
                    let pairs = PulsePairs::new(&response, pulses);
                    let after = pairs.onset;
                    (Equaliser::PulsePairs(Box::new(pairs)), 0, after)
                }
                (None, None) => {
                    let near = NearTaps::new(&response);
                    let (after, taps) = (near.first + SETTLING, response.taps.len());
                    let reach =
                        if near.far.feeds_back() { MOST_OVERLAP } else { taps.min(MOST_OVERLAP) };
                    (Equaliser::NearTaps(near), reach, after)
                }
            };
        let is_alone = has_gaps || layout.length >= SPAN_OVERLAPS * reach;
        let overlap = OVERLAP_MEMORIES * code.scheme().state_bits()
            + if is_alone { 0 } else { reach.div_ceil(layout.stride) };
        let span = match overlap {
            0 => 1,
            _ => (SPAN_OVERLAPS / 4 * overlap).max(SPAN_SLOTS / layout.stride),
        };
        let odds = |density: f64| (density / (1.0 - density)) as f32;
        let mut first_priors: Vec<_> = code.densities().into_iter().map(odds).collect();
        first_priors.resize(layout.stride, 0.0);
        let before = if reach == 0 { 0 } else { SETTLING };
        let margins = [before + response.lead, after.saturating_sub(response.lead)];
        let context =
            margins.map(|slots| overlap + if has_gaps { 0 } else { slots.div_ceil(layout.stride) });
        let code = code.clone();
        Self {
            code,
            layout,
            iterations,
            passes: PASSES_IN_A_ROUND,
            level,
            response,
            equaliser,
            first_priors,
            span,
            overlap,
            context,
        }
    }

    /// The same, stopped after the first pass of its decoder.
    pub fn hasty(&self) -> Self {
        Self { iterations: 1, passes: 1, ..self.clone() }
    }

    /// Words whose counts it reads before the first that it decides, and after the last.
    pub fn context(&self) -> [usize; 2] {
        self.context
    }

    /// Words further apart than this fail independently, or nearly so.
    pub fn overlap(&self) -> usize {
        self.overlap
    }

    pub fn span(&self) -> usize {
        self.span
    }

    /// Processor cycles for each received slot.
    pub fn work_per_slot(&self) -> f64 {
        let detection = match &self.equaliser {
            Equaliser::Memoryless => 0.0,
            Equaliser::NearTaps(near) => near.work(),
            Equaliser::PulsePairs(pairs) => pairs.work(),
        };
        let edges = self.code.scheme().checks().map_or(0, |(checks, _)| checks.ones());
        let size =
            (edges / 3 / self.layout.length).max((1 << self.code.scheme().state_bits()) / LANES);
        USUAL_ROUNDS * (detection + 2.0 * PASS_WORK * size.max(1) as f64)
    }

    /// Appends the messages of these words among the frames. `None` if halted.
    pub fn decide(
        &self,
        frames: Frames,
        words: Range<usize>,
        messages: &mut Bits,
        proceed: Proceed,
    ) -> Option<()> {
        let (mut rounds, known) = (Rounds::new(self), frames.counts.len() / self.layout.stride);
        for first in words.clone().step_by(self.span) {
            let wanted = first..words.end.min(first + self.span);
            let decoded = first.saturating_sub(self.overlap)..known.min(wanted.end + self.overlap);
            let read = rounds.decode(frames, decoded.clone(), proceed)?;
            let bits = self.layout.message_bits;
            messages.append(read, (first - decoded.start) * bits, wanted.len() * bits);
        }
        Some(())
    }
}
