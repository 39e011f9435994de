//! The iterative receiver on a stream that arrives in pieces.

use std::sync::Arc;

use super::{Frames, IterativeReceiver};
use crate::bits::Bits;
use crate::halt::to_the_end;

/// Decides whole spans, once the counts after them have come.
pub(crate) struct IterativeStream {
    receiver: Arc<IterativeReceiver>,
    /// The frames that are kept, of which the first few are decided, and the number before them.
    counts: Vec<f64>,
    decided: usize,
    dropped: usize,
}

impl IterativeStream {
    pub fn new(receiver: Arc<IterativeReceiver>) -> Self {
        Self { receiver, counts: Vec::new(), decided: 0, dropped: 0 }
    }

    /// Takes whole frames.
    pub fn push(&mut self, mut frames: Vec<f64>, is_last: bool, messages: &mut Vec<u8>) {
        let Self { receiver, counts, decided, dropped } = self;
        counts.append(&mut frames);
        let ([before, after], stride) = (receiver.context(), receiver.layout.stride);
        let mut words = counts.len() / stride - *decided;
        if !is_last {
            words = words.saturating_sub(after) / receiver.span * receiver.span;
        }
        let (frames, mut read) = (Frames { counts, earlier: Some(*dropped) }, Bits::default());
        to_the_end(|proceed| {
            receiver.decide(frames, *decided..*decided + words, &mut read, proceed)
        });
        messages.extend(read.digits());
        let unneeded = (*decided + words).saturating_sub(before);
        counts.drain(..unneeded * stride);
        (*decided, *dropped) = (*decided + words - unneeded, *dropped + unneeded);
    }
}
