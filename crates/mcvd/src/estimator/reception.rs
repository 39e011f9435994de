//! A link's receiver, tuned as for an estimate, at work on a stream of given counts.

use super::Estimator;
use super::choices::{CUT_SHORT, unused_threshold};
use super::point;
use crate::bits::Bits;
use crate::code::StreamDecoder;
use crate::error::{Result, refuse, require};
use crate::execution::control::SpareThreads;
use crate::execution::monitor::Monitor;
use crate::link::Link;
use crate::link::physical::PhysicalLink;
use crate::receiver::iterative::IterativeStream;
use crate::receiver::soft::SoftStream;
use crate::receiver::{Detector, Layout, Threshold};

/// Slots that are decided at once, at least.
const BLOCK: usize = 1 << 16;
/// Far above any count. The squares of larger ones would overflow.
const LARGEST_COUNT: f64 = 1e15;

/// Turns counts into messages. [`Estimator::receiver`] makes one.
pub struct StreamReceiver {
    layout: Layout,
    code: String,
    stage: Stage,
    threshold: Option<Threshold>,
    warning: Option<&'static str>,
    /// The counts of the open block, a frame for each word.
    frames: Vec<f64>,
    taken: u64,
}

enum Stage {
    Hard(Detector, StreamDecoder),
    Soft(SoftStream),
    Iterative(IterativeStream),
}

impl Estimator {
    /// The link's receiver, with the threshold and the decoder that [`Self::estimate`] would use.
    /// `None` if the monitor interrupts its tuning.
    ///
    /// ```
    /// let link = mcvd::Link::builder("ckm:3,4".parse()?).build()?;
    /// let counts = link.transmit(&link.code().encode(&[0, 1, 1])?, 1)?;
    /// let mut receiver = mcvd::Estimator::default().receiver(&link, &())?.unwrap();
    /// let mut messages = Vec::new();
    /// receiver.push(&counts, &mut messages)?;
    /// receiver.finish(&mut messages)?;
    /// assert_eq!(messages, [0, 1, 1]);
    /// # Ok::<(), mcvd::Error>(())
    /// ```
    pub fn receiver(&self, link: &Link, monitor: &dyn Monitor) -> Result<Option<StreamReceiver>> {
        self.check(link)?;
        self.simulate_taps(std::slice::from_ref(link), monitor)?;
        if monitor.interrupted() {
            return Ok(None);
        }
        let (physical, spare) =
            (PhysicalLink::of(link)?, SpareThreads::new(self.thread_count() - 1));
        let control = self.control(monitor, &spare)?;
        let tuned = point::tuned(&physical, self.request.seed, &control)?;
        if monitor.interrupted() {
            return Ok(None);
        }
        let Some((detector, choices)) = tuned else {
            refuse!("time ran out while the receiver was set up; allow more time");
        };
        let code = link.code().to_string();
        let stage = match &detector {
            Detector::Soft(receiver) => Stage::Soft(SoftStream::new(receiver.clone())),
            Detector::Iterative(receiver) => {
                Stage::Iterative(IterativeStream::new(receiver.clone()))
            }
            Detector::Threshold { decoder, .. }
            | Detector::Adaptive { decoder, .. }
            | Detector::Largest { decoder } => {
                let decoder = StreamDecoder::new(decoder.clone(), code.as_str().into());
                Stage::Hard(detector, decoder)
            }
            Detector::Custom(_) => unreachable!("a link names no receiver of a user's"),
        };
        Ok(Some(StreamReceiver {
            layout: physical.actual.layout,
            code,
            stage,
            warning: choices.cut_short.then_some(CUT_SHORT).or(unused_threshold(&physical)),
            threshold: choices.threshold,
            frames: Vec::new(),
            taken: 0,
        }))
    }
}

impl StreamReceiver {
    /// The threshold in use, if the receiver has one.
    pub fn threshold(&self) -> Option<&Threshold> {
        self.threshold.as_ref()
    }

    /// What its user should be told.
    pub fn warning(&self) -> Option<&str> {
        self.warning
    }

    /// Takes any number of counts, one for each slot of a word, and appends the messages that are
    /// settled. They do not depend on how the stream is cut into pieces.
    pub fn push(&mut self, counts: &[f64], messages: &mut Vec<u8>) -> Result<()> {
        let Layout { length, stride, .. } = self.layout;
        for &count in counts {
            self.taken += 1;
            require!(
                count.abs() <= LARGEST_COUNT,
                "count {} is {count:?}; it must be a number no larger than {LARGEST_COUNT:e}",
                self.taken
            );
            self.frames.push(count);
            if self.taken.is_multiple_of(length as u64) {
                self.frames.resize(self.frames.len().next_multiple_of(stride), 0.0);
                if self.frames.len() >= BLOCK {
                    self.decide(false, messages)?;
                }
            }
        }
        Ok(())
    }

    /// Ends the stream, which must not stop inside a word, and appends the messages still held.
    pub fn finish(mut self, messages: &mut Vec<u8>) -> Result<()> {
        let Self { taken, code, layout: Layout { length, .. }, .. } = &self;
        require!(
            taken.is_multiple_of(*length as u64),
            "the counts end inside a word: there are {taken}, and a word of {code} has {length} slots"
        );
        self.decide(true, messages)?;
        match self.stage {
            Stage::Hard(_, decoder) => decoder.finish(messages),
            Stage::Soft(_) | Stage::Iterative(_) => Ok(()),
        }
    }

    fn decide(&mut self, is_last: bool, messages: &mut Vec<u8>) -> Result<()> {
        let (layout, frames) = (self.layout, std::mem::take(&mut self.frames));
        match &mut self.stage {
            Stage::Soft(stream) => stream.push(frames, is_last, messages),
            Stage::Iterative(stream) => stream.push(frames, is_last, messages),
            Stage::Hard(detector, decoder) => {
                let words = 0..frames.len() / layout.stride;
                let (read, _) = detector.read(layout, &words, &frames).expect("a hard receiver");
                let mut bits = Bits::default();
                words.for_each(|word| bits.append(&read, layout.slot(word), layout.length));
                decoder.push(&bits.digits().collect::<Vec<_>>(), messages)?;
            }
        }
        Ok(())
    }
}
