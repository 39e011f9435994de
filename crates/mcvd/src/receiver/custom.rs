//! Receivers that users write.

use std::ops::Range;

use super::{Layout, Transmission};

/// A receiver of your own, for [`Estimator::estimate_with`](crate::Estimator::estimate_with).
///
/// ```
/// struct Halfway;
/// impl mcvd::CustomReceiver for Halfway {
///     fn receive(&self, counts: &[f64], messages: &mut [u8]) {
///         messages.iter_mut().zip(counts).for_each(|(bit, &count)| *bit = u8::from(count >= 60.0));
///     }
/// }
/// let link = mcvd::Link::builder("uncoded".parse()?).build()?;
/// let estimate = mcvd::Estimator::default().words(10_000).estimate_with(&link, Halfway)?;
/// assert!(estimate.ber_high() < 0.01);
/// # Ok::<(), mcvd::Error>(())
/// ```
pub trait CustomReceiver: Send + Sync {
    /// Decides a batch of consecutive words, which starts in the middle of a stream.
    ///
    /// `counts` holds the code's length of counts for each word. `messages` holds the code's
    /// message bits for each, all 0 on entry; any other value that is written reads as 1.
    fn receive(&self, counts: &[f64], messages: &mut [u8]);

    /// Words at each end of a batch whose decisions are not counted, because the receiver needs
    /// them to settle or to look ahead.
    fn context(&self) -> usize {
        0
    }
}

pub(super) fn errors(
    receiver: &dyn CustomReceiver,
    layout: Layout,
    truth: &Transmission,
    words: Range<usize>,
    frames: &[f64],
    mut report: impl FnMut(usize, usize),
) {
    let counts: Vec<_> =
        frames.chunks(layout.stride).flat_map(|frame| &frame[..layout.length]).copied().collect();
    let mut messages = vec![0; words.len() * layout.message_bits];
    receiver.receive(&counts, &mut messages);
    for (word, message) in words.zip(messages.chunks(layout.message_bits)) {
        let bits = (word * layout.message_bits..).zip(message);
        let wrong = bits.filter(|&(at, &bit)| (bit != 0) != truth.messages.bit(at)).count();
        if wrong > 0 {
            report(word, wrong);
        }
    }
}
