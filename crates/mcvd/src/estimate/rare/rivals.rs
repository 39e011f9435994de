//! The proposal for receivers that weigh the counts: tilt them towards an error event.
//!
//! Each of the events nearest to the sent path gets the tilt qⱼ that takes the counts, at least
//! cost, to where the receiver scores both paths alike. A trial picks one tilt, with probability
//! aⱼ, or none. Its weight is p / Σ aⱼ qⱼ, which is right whichever event then wins.

use super::pairwise::{Difference, PairwiseError};
use super::proposal::Proposal;
use super::tails::{log_sum, log_tail_of};
use super::tilt::Tilt;
use super::window::{TiltedChannel, Window};
use crate::halt::Proceed;
use crate::random::Random;
use crate::receiver::soft::{ErrorEvent, SoftReceiver};
use crate::receiver::{Layout, Transmission};

/// The events behind the risk of a pattern, and those in the mixture of a trial: how many at most,
/// and how much further than the nearest.
const ASSESSED: (usize, f64) = (6, 8.0);
const MIXED: (usize, f64) = (32, 14.0);
/// The share of trials that pick among the events evenly, and the share that are not tilted at all.
/// They bound the weights where the rough probabilities are wrong.
const EVEN_SHARE: f64 = 0.15;
const PLAIN_SHARE: f64 = 0.05;

pub(super) struct Rivals<'a> {
    pub channel: &'a TiltedChannel<'a>,
    pub layout: Layout,
    pub receiver: &'a SoftReceiver,
}

impl Rivals<'_> {
    /// The pairwise errors, and about ln of the probability that any event wins.
    fn errors(
        &self,
        truth: &Transmission,
        focus: usize,
        (most, margin): (usize, f64),
    ) -> (Vec<PairwiseError<'_>>, f64) {
        let Self { channel, receiver, .. } = *self;
        let (slots, sent) = (receiver.event_slots(focus), &truth.sent);
        let counted = |slot: usize| receiver.counted_slot(slot);
        let actual: Vec<_> =
            slots.clone().map(|slot| channel.moments(sent, counted(slot))).collect();
        let events = receiver.error_events(truth, focus, &actual, most, margin);
        let error = |event: &ErrorEvent| {
            let differences = (event.expected.iter().zip(&events.sent).enumerate())
                .filter(|&(at, (other, own))| receiver.is_heard(at) && other != own)
                .map(|(at, (&other, &own))| Difference {
                    slot: counted(slots.start + at),
                    actual: actual[at],
                    expected: [own, other],
                });
            PairwiseError::new(channel, receiver.likelihood(), sent, differences)
        };
        let errors: Vec<_> = events.found.iter().map(error).collect();
        let log_total = match errors.is_empty() {
            true => log_tail_of(events.searched_to),
            false => log_sum(errors.iter().map(|error| error.log_probability)),
        };
        (errors, log_total)
    }
}

impl Proposal for Rivals<'_> {
    type Plan = ();
    type Scratch = ();

    fn horizon(&self) -> usize {
        self.receiver.event_words()
    }

    fn work(&self) -> f64 {
        let slots = self.layout.length * (self.horizon() + 1);
        (slots * 600) as f64 + self.receiver.work_per_events()
    }

    fn assess(
        &self,
        truth: &Transmission,
        focus: usize,
        _: Option<&()>,
        _: &mut Random,
        (): &mut (),
        (): &mut (),
    ) -> f64 {
        self.errors(truth, focus, ASSESSED).1.min(0.0)
    }

    fn log_probability_of((): &()) -> f64 {
        0.0
    }

    fn draw(
        &self,
        truth: &Transmission,
        focus: usize,
        (): &(),
        window: &mut Window,
        random: &mut Random,
        proceed: Proceed,
    ) -> Option<f64> {
        let (errors, log_total) = self.errors(truth, focus, MIXED);
        let share = |error: &PairwiseError| {
            let likely = libm::exp(error.log_probability - log_total);
            let share =
                (1.0 - EVEN_SHARE - PLAIN_SHARE) * likely + EVEN_SHARE / errors.len() as f64;
            proceed().map(|()| (share, error.tilts(&truth.sent)))
        };
        let mut mixture = errors.iter().map(share).collect::<Option<Vec<_>>>()?;
        mixture.push((PLAIN_SHARE, Vec::new()));
        let total: f64 = mixture.iter().map(|(share, _)| share).sum();
        let mut ahead = random.uniform() * total;
        let reached = |(share, _): &&(f64, Vec<Tilt>)| {
            ahead -= share;
            ahead <= 0.0
        };
        let tilts = mixture.iter().find(reached).map_or(&[][..], |(_, tilts)| tilts);
        self.channel.extend(window, &truth.sent, tilts, random, proceed)?;
        let log_ratio = |(share, tilts): &(f64, Vec<Tilt>)| {
            proceed()?;
            Some(libm::log(share / total) + self.channel.log_ratio(window, &truth.sent, tilts))
        };
        Some(-log_sum(mixture.iter().map(log_ratio).collect::<Option<Vec<_>>>()?.into_iter()))
    }
}
