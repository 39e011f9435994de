//! The rounds between the detector and the decoders of one span of words.

use std::ops::Range;

use fearless_simd::dispatch;

use super::near_taps::{self, SETTLING};
use super::window::Window;
use super::{Equaliser, Frames, IterativeReceiver, memoryless, pulse_pairs};
use crate::bits::Bits;
use crate::code::soft::SoftDecoder;
use crate::halt::Proceed;
use crate::lanes::LANES;

/// Passes of a decoder between two looks at the clock.
const UNWATCHED_PASSES: usize = 40;

pub(super) struct Rounds<'a> {
    receiver: &'a IterativeReceiver,
    /// One for each word, or one for all if the code has state.
    decoders: Vec<Box<dyn SoftDecoder + 'a>>,
    window: Window,
    scratch: (near_taps::Scratch, pulse_pairs::Scratch),
    /// The odds to and from a decoder whose words have silence between them.
    gathered: [Vec<f32>; 2],
    messages: Bits,
}

impl<'a> Rounds<'a> {
    pub fn new(receiver: &'a IterativeReceiver) -> Self {
        let (window, scratch, gathered, messages) = Default::default();
        Self { receiver, decoders: Vec::new(), window, scratch, gathered, messages }
    }

    /// The messages of these words. `None` if halted.
    pub fn decode(
        &mut self,
        frames: Frames,
        words: Range<usize>,
        proceed: Proceed,
    ) -> Option<&Bits> {
        let IterativeReceiver { code, layout, iterations, level, equaliser, .. } = self.receiver;
        let start = self.lay_out(frames, &words);
        let together = if code.has_state() { words.len() } else { 1 };
        let (units, size) = (words.len() / together, together * layout.stride);
        while self.decoders.len() < units {
            self.decoders.push(code.scheme().soft_decoder(*level).expect("checked with the link"));
        }
        let from_rest = frames.earlier == Some(0) && words.start == 0;
        self.decoders[..units].iter_mut().for_each(|decoder| decoder.restart(from_rest));

        // Without interference the detector has nothing to learn, and a round is one pass.
        let is_memoryless = matches!(equaliser, Equaliser::Memoryless);
        let (mut open, mut left): (Vec<_>, _) = ((0..units).collect(), *iterations);
        while left > 0 && !open.is_empty() {
            proceed()?;
            let slots = |unit: usize| {
                start + unit * size..start + (unit + 1) * size - (layout.stride - layout.length)
            };
            if !is_memoryless || left == *iterations {
                for run in
                    open.chunk_by(|&one, &next| slots(next).start <= slots(one).end + 2 * SETTLING)
                {
                    self.detect(
                        slots(run[0]).start..slots(run[run.len() - 1]).end,
                        left == *iterations,
                    );
                }
            }
            let passes =
                if is_memoryless { left.min(UNWATCHED_PASSES) } else { self.receiver.passes };
            open.retain(|&unit| !self.run_decoder(unit, slots(unit), passes, !is_memoryless));
            left -= match (is_memoryless, code.has_state()) {
                (true, true) => left,
                (true, false) => passes,
                (false, _) => 1,
            };
        }
        self.messages.reset(0);
        self.decoders[..units].iter().for_each(|decoder| decoder.read(&mut self.messages));
        Some(&self.messages)
    }

    /// Fills the window around these words, and returns the place of their first slot.
    fn lay_out(&mut self, frames: Frames, words: &Range<usize>) -> usize {
        let IterativeReceiver { layout, response, first_priors, equaliser, .. } = self.receiver;
        let Window { counts, steady, prior, evidence, belief } = &mut self.window;
        let (stride, reach) = (layout.stride, response.taps.len());
        let room = reach
            + if matches!(equaliser, Equaliser::Memoryless) { 0 } else { 2 * SETTLING + LANES };
        let size = words.len() * stride + 2 * room;
        // Places in the frames, which may lie outside them.
        let first = (words.start * stride) as isize - room as isize;
        let opening = frames.earlier.map_or(isize::MIN / 2, |words| -((words * stride) as isize));

        counts.clear();
        counts.resize(size, f64::NAN);
        let first_count = first - response.lead as isize;
        let heard = frames.counts.iter().skip(first_count.max(0) as usize);
        let places = counts.iter_mut().skip(first_count.min(0).unsigned_abs());
        places
            .zip(heard)
            .for_each(|(place, &count)| *place = response.likelihood.within_range(count));
        if stride > layout.length {
            let is_gap = |at: isize| at.rem_euclid(stride as isize) as usize >= layout.length;
            (first_count..)
                .zip(counts.iter_mut())
                .filter(|it| is_gap(it.0))
                .for_each(|it| *it.1 = f64::NAN);
        }
        steady.clear();
        steady.resize(size, response.steady(usize::MAX));
        if frames.earlier.is_some() {
            let ages = (first - opening..).map(|age| age.max(0) as usize);
            steady.iter_mut().zip(ages).for_each(|(steady, age)| *steady = response.steady(age));
        }
        evidence.clear();
        evidence.resize(size, 1.0);
        prior.resize(size, 0.0);
        if !matches!(equaliser, Equaliser::Memoryless) {
            let priors =
                first_priors.iter().cycle().skip(first.rem_euclid(stride as isize) as usize);
            for ((at, prior), &odds) in (first..).zip(prior.iter_mut()).zip(priors) {
                *prior = if at < opening { 0.0 } else { odds };
            }
            belief.resize(size, 0.0);
            self.window.update_beliefs(0..size);
        }
        room
    }

    fn detect(&mut self, slots: Range<usize>, is_first: bool) {
        let IterativeReceiver { response, equaliser, level, .. } = self.receiver;
        let (window, scratch) = (&mut self.window, &mut self.scratch);
        match equaliser {
            Equaliser::Memoryless => memoryless::detect(*level, response, window, slots),
            Equaliser::NearTaps(near) => {
                dispatch!(*level, simd => near.detect(simd, response, window, slots, &mut scratch.0));
            }
            Equaliser::PulsePairs(pairs) => {
                dispatch!(*level, simd => pairs.detect(simd, window, slots.start, is_first, &mut scratch.1));
            }
        }
    }

    /// Returns whether the decoder has settled.
    fn run_decoder(
        &mut self,
        unit: usize,
        slots: Range<usize>,
        passes: usize,
        answers: bool,
    ) -> bool {
        let (layout, decoder) = (self.receiver.layout, &mut self.decoders[unit]);
        let (evidence, prior) =
            (&self.window.evidence[slots.clone()], &mut self.window.prior[slots.clone()]);
        let has_settled = if slots.len() == layout.length || layout.stride == layout.length {
            decoder.decode(evidence, passes, answers.then_some(prior))
        } else {
            let [channel, extrinsic] = &mut self.gathered;
            channel.clear();
            channel
                .extend(evidence.chunks(layout.stride).flat_map(|frame| &frame[..layout.length]));
            extrinsic.resize(channel.len(), 1.0);
            let has_settled = decoder.decode(channel, passes, Some(extrinsic));
            for (frame, word) in
                prior.chunks_mut(layout.stride).zip(extrinsic.chunks(layout.length))
            {
                frame[..layout.length].copy_from_slice(word);
            }
            has_settled
        };
        if answers {
            self.window.update_beliefs(slots);
        }
        has_settled
    }
}
