//! One trial: the real receiver runs over tilted counts, and the burst that starts is followed.
//!
//! Every error belongs to one burst, which starts at a wrong word that follows enough right ones
//! for the receiver to have recovered. So the error rate is the mean size of the burst that starts
//! at one given word, the errors that its first error causes included.

use super::population::{Pattern, PatternSampler};
use super::proposal::Proposal;
use super::window::{TiltedChannel, Window};
use crate::bits::Bits;
use crate::halt::Proceed;
use crate::random::Random;
use crate::receiver::Detector;

/// A burst is followed no further than this.
const LONGEST_BURST_SLOTS: usize = 1 << 16;

pub(super) struct Burst {
    pub log_weight: f64,
    /// Wrong bits, and wrong words.
    pub errors: [f64; 2],
    /// Whether it went on past the limit.
    pub endless: bool,
}

/// `None` if no burst starts, or if halted.
pub(super) fn follow<P: Proposal>(
    sampler: &PatternSampler<P>,
    channel: &TiltedChannel,
    detector: &Detector,
    pattern: &Pattern<P::Plan>,
    window: &mut Window,
    random: &mut Random,
    proceed: Proceed,
) -> Option<Burst> {
    let (layout, focus) = (sampler.system.layout, sampler.focus);
    let (recovery, lookahead) = (detector.recovery(), detector.lookahead());
    let first = sampler.system.filling_words();
    let (mut truth, mut state, mut fresh) = (pattern.truth.clone(), pattern.state, Bits::default());
    let (mut sent_words, mut log_weight) = (sampler.relevant.end, None);
    let ahead = sampler.system.words_ahead();
    let mut end = (sent_words - ahead).max(focus + 1 + 2 * recovery + lookahead);
    window.restart(layout.slot(first), sampler.system.arrivals.lead);
    loop {
        random.fill_bits(&mut fresh, (end + ahead - sent_words) * layout.message_bits);
        truth.messages.append(&fresh, 0, fresh.len());
        state = sampler.encoder.encode(
            state,
            &truth.messages,
            sent_words..end + ahead,
            &mut truth.sent,
        );
        sent_words = end + ahead;
        let log_weight = match log_weight {
            Some(known) => {
                channel.extend(window, &truth.sent, &[], random, proceed)?;
                known
            }
            None => {
                let drawn =
                    sampler.proposal.draw(&truth, focus, &pattern.plan, window, random, proceed);
                *log_weight.insert(drawn?)
            }
        };
        if log_weight == f64::NEG_INFINITY {
            return None;
        }

        let settled = end - lookahead;
        let (mut errors, mut last, mut preceded) = ([0.0; 2], None, false);
        detector.errors(layout, &truth, first..end, &window.counts, proceed, |word, wrong| {
            preceded |= word < focus && word + recovery >= focus;
            if word == focus || (word < settled && last.is_some_and(|last| word <= last + recovery))
            {
                (errors, last) = ([errors[0] + wrong as f64, errors[1] + 1.0], Some(word));
            }
        })?;
        let over = last.filter(|_| !preceded)? + recovery < settled;
        if over || (end - focus) * layout.stride > LONGEST_BURST_SLOTS {
            return Some(Burst {
                log_weight: log_weight - pattern.log_risk,
                errors,
                endless: !over,
            });
        }
        end += end - focus;
    }
}
