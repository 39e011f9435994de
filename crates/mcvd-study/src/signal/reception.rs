//! Counts into messages, with a check that they can have come from the link.

use mcvd::{Monitor, StreamReceiver};

use super::link::OneLink;
use super::messages::RandomMessages;
use crate::error::Result;
use crate::figure::extent;
use crate::output::number::significant;
use crate::remarks::Remark;

/// The mean of fewer slots says more of their messages than of their link.
const FEWEST_SLOTS: usize = 200;
/// So many are drawn to compare with.
const DRAWN_SLOTS: usize = 1 << 13;
const LARGEST_RATIO: f64 = 1.5;

/// A link's receiver at work.
pub struct Reception<'a> {
    link: &'a OneLink,
    receiver: StreamReceiver,
    is_checked: bool,
}

impl<'a> Reception<'a> {
    /// Tunes the receiver as for `ber`. There is none after an interrupt.
    pub fn new(link: &'a OneLink, monitor: &dyn Monitor) -> Result<Option<Self>> {
        Ok(link.receiver(monitor)?.map(|receiver| Self { link, receiver, is_checked: false }))
    }

    /// Takes a stretch of counts, and appends the messages that are settled.
    pub fn push(&mut self, counts: &[f64], messages: &mut Vec<u8>) -> Result<()> {
        self.receiver.push(counts, messages)?;
        if !std::mem::replace(&mut self.is_checked, true) {
            self.check(counts)?;
        }
        Ok(())
    }

    /// Appends the last messages. Half a word is refused.
    pub fn finish(self, messages: &mut Vec<u8>) -> Result<()> {
        Ok(self.receiver.finish(messages)?)
    }

    /// Counts do not record their link, and a receiver tuned to another errs without a sign.
    fn check(&self, counts: &[f64]) -> Result<()> {
        let link = self.link.link();
        let words = DRAWN_SLOTS.div_ceil(link.code().length());
        let messages: Vec<_> = RandomMessages::of(self.link, words as u64).flatten().collect();
        let drawn = link.transmit(&link.code().encode(&messages)?, self.link.seed())?;
        let (least, most) = extent(drawn.iter().copied()).unwrap_or_default();
        let [found, expected] = [counts, &drawn].map(|it| it.iter().sum::<f64>() / it.len() as f64);
        // The range is several deviations wide, so this is several standard errors of the mean.
        let slack = (most - least + 1.0) / (counts.len().min(drawn.len()) as f64).sqrt();
        let is_off = match counts.len() {
            ..FEWEST_SLOTS => found > LARGEST_RATIO * most + slack,
            _ => {
                found > LARGEST_RATIO * expected + slack || found < expected / LARGEST_RATIO - slack
            }
        };
        if is_off {
            let [found, expected] = [found, expected].map(|mean| significant(mean, 3));
            Remark::Warning(format!(
                "the counts average {found}, where random messages give {expected} on this link; \
                 check that the settings are those of the link that they came from"
            ))
            .tell();
        }
        Ok(())
    }
}
