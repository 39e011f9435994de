//! A receiver that weighs the counts, on a stream whose sent bits nobody knows.

use std::sync::Arc;

use super::SoftReceiver;
use crate::bits::Bits;
use crate::code::trellis::Node;
use crate::halt::to_the_end;

/// Decides a block at a time. The last words of each wait for the next, as they are not settled.
pub(crate) struct SoftStream {
    receiver: Arc<SoftReceiver>,
    /// The decided bits that are still in reach, and the encoder's state after them.
    past: Bits,
    state: Node,
    /// From the frames before the first undecided one, as many counts as its bits reach back to.
    earlier: Vec<f64>,
    waiting: Vec<f64>,
}

impl SoftStream {
    pub fn new(receiver: Arc<SoftReceiver>) -> Self {
        let past = Bits::zeros(receiver.model.layout.origin);
        Self { receiver, past, state: 0, earlier: Vec::new(), waiting: Vec::new() }
    }

    /// Takes whole frames.
    pub fn push(&mut self, mut frames: Vec<f64>, is_last: bool, messages: &mut Vec<u8>) {
        let Self { receiver, past, state, earlier, waiting } = self;
        let (model, layout) = (&receiver.model, receiver.model.layout);
        frames.iter_mut().for_each(|count| *count = model.likelihood.within_range(*count));
        waiting.append(&mut frames);
        let unsettled = if is_last { 0 } else { receiver.lookahead() };
        let words = (waiting.len() / layout.stride).saturating_sub(unsettled);
        if words <= unsettled {
            return;
        }
        let (counts, before) = ([&earlier[..], &waiting[..]].concat(), earlier.len());
        to_the_end(|proceed| receiver.extend(past, *state, (&counts, before), proceed));
        let mut read = Bits::default();
        let mut node = *state;
        (0..words)
            .for_each(|word| model.trellis.read(&mut node, past, layout.slot(word), &mut read));
        messages.extend(read.digits());
        *state = model.trellis.state_after(*state, &read, words);
        past.resize(layout.slot(words));
        *past = past.last(layout.origin);
        let decided = before + words * layout.stride;
        *earlier = counts[decided.saturating_sub(model.early())..decided].to_vec();
        waiting.drain(..words * layout.stride);
    }
}
