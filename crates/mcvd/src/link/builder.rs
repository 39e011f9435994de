//! Sets up a link, and refuses one that makes no sense.

use super::spec::{CountSpec, LinkSpec};
use super::{Budget, Link};
use crate::channel::{Channel, Counts, Tail};
use crate::code::{Code, Decoder};
use crate::error::{Result, require};
use crate::limits::MOLECULES;
use crate::receiver::{Receiver, ReceiverSpec, Threshold};

/// Noise far above any count only risks overflow.
const LARGEST_NOISE_VARIANCE: f64 = 1e24;

/// The settings of a [`Link`], not yet checked.
#[derive(Clone, Debug)]
#[must_use]
pub struct LinkBuilder(LinkSpec);

impl LinkBuilder {
    pub(super) fn new(code: Code) -> Self {
        let (model, molecules) = (Counts::default(), Link::DEFAULT_MOLECULES);
        Self(LinkSpec {
            code,
            channel: Channel::default(),
            counts: CountSpec {
                model,
                molecules,
                noise_variance: 0.0,
                refresh: false,
                background: 0.0,
                tail: Tail::default(),
            },
            budget: Budget::default(),
            receiver: ReceiverSpec::default(),
            assume_distance: None,
        })
    }

    /// Sets the channel that the uncoded link gets.
    pub fn channel(mut self, channel: Channel) -> Self {
        self.0.channel = channel;
        self
    }

    /// Sets the molecules that the uncoded link releases for a 1.
    pub fn molecules(mut self, molecules: u64) -> Self {
        self.0.counts.molecules = molecules;
        self
    }

    /// Sets the variance of the normal noise that the receiver adds to each count.
    pub fn noise_variance(mut self, noise_variance: f64) -> Self {
        // Adding zero turns −0 into 0, so that equal links get equal random streams.
        self.0.counts.noise_variance = noise_variance + 0.0;
        self
    }

    /// Sets the count model.
    pub fn counts(mut self, counts: Counts) -> Self {
        self.0.counts.model = counts;
        self
    }

    /// Empties the channel before every word.
    pub fn refresh(mut self, refresh: bool) -> Self {
        self.0.counts.refresh = refresh;
        self
    }

    /// Adds a Poisson count of stray molecules, of this mean, to each slot of the uncoded link.
    /// Where a budget shortens the slot, those that are gathered shrink with it.
    pub fn background(mut self, background: f64) -> Self {
        self.0.counts.background = background + 0.0;
        self
    }

    /// Sets what becomes of the molecules that arrive after the last tap.
    pub fn tail(mut self, tail: Tail) -> Self {
        self.0.counts.tail = tail;
        self
    }

    /// Sets what is held equal between codes.
    pub fn budget(mut self, budget: Budget) -> Self {
        self.0.budget = budget;
        self
    }

    /// Sets the receiver.
    pub fn receiver(mut self, receiver: Receiver) -> Self {
        self.0.receiver.kind = receiver;
        self
    }

    /// Sets the threshold, for a receiver that has one.
    pub fn threshold(mut self, threshold: Threshold) -> Self {
        self.0.receiver.threshold = threshold;
        self
    }

    /// Sets the decoder, for a receiver that takes hard decisions.
    pub fn decoder(mut self, decoder: Decoder) -> Self {
        self.0.receiver.decoder = decoder;
        self
    }

    /// Sets the most rounds of the iterative receiver, which are 50 unless set.
    pub fn iterations(mut self, iterations: Option<usize>) -> Self {
        self.0.receiver.iterations = iterations;
        self
    }

    /// Gives a wrong distance, in µm, to every part of the receiver that knows the channel: an
    /// automatic threshold, the best decoder, and the receivers that weigh the counts.
    pub fn assume_distance(mut self, assume_distance: Option<f64>) -> Self {
        self.0.assume_distance = assume_distance;
        self
    }

    /// Checks the settings and applies the budget.
    pub fn build(self) -> Result<Link> {
        let link = self.0;
        let LinkSpec { code, channel, counts, budget, receiver, .. } = &link;
        let CountSpec { molecules, noise_variance, background, .. } = counts;
        // A response has more taps in a shorter slot, so only the slot that is used is checked.
        if channel.time_step().is_none() {
            channel.check()?;
        }
        if channel.given_taps().is_some() {
            let is_shortened = *budget == Budget::EnergyTime && code.length() > code.message_bits();
            require!(
                !is_shortened || channel.time_step().is_some(),
                "the {budget} budget shortens the slot of {code}, and given taps hold for one slot only; \
                 give the response in finer steps, with their times, or use the energy budget"
            );
            require!(
                !is_shortened || link.channels_used()[0].steps_in_slot() >= 1.0,
                "the {budget} budget shortens the slot of {code} from {} s to {:.3e} s, which is less \
                 than a step of the given response; set a longer slot, or give finer steps",
                channel.slot(),
                link.slot_used()
            );
            require!(
                link.assume_distance.is_none(),
                "given taps have no distance, so the receiver cannot assume another"
            );
        }
        if let Some(distance) = link.assume_distance {
            require!(
                distance > channel.contact_distance() && distance.is_finite(),
                "the assumed distance is {distance} µm; it must be finite and exceed {} µm, at which \
                 the transmitter touches the receiver",
                channel.contact_distance()
            );
        }
        // The belief comes first, since the true channel may take its delay from it.
        link.channels_used().iter().rev().try_for_each(Channel::check)?;
        require!(*molecules >= 1, "molecules is 0; a 1 needs at least one molecule");
        require!(*molecules <= MOLECULES, "molecules is {molecules}; the limit is {MOLECULES}");
        let sent = budget.molecules(code, *molecules, || code.mean_weight());
        require!(
            (1.0..=MOLECULES as f64).contains(&sent),
            "the {budget} budget turns {molecules} molecules into {sent} for a 1 of {code}; \
             that must be from 1 to the limit of {MOLECULES}"
        );
        require!(
            (0.0..=LARGEST_NOISE_VARIANCE).contains(noise_variance),
            "the noise variance is {noise_variance:?}; it must be a number from 0 to {LARGEST_NOISE_VARIANCE:e}"
        );
        require!(
            (0.0..=MOLECULES as f64).contains(background),
            "the background is {background:?}; it must be a number from 0 to {MOLECULES}"
        );
        require!(
            counts.model != Counts::Multinomial || !channel.is_observed(),
            "multinomial counts let a molecule arrive once, and the {} channel can see it again; \
             use binomial, poisson or gaussian counts",
            channel.kind()
        );
        receiver.check(code)?;
        let link = Link { spec: link, molecules_sent: sent as u64 };
        if link.has_tail() && link.channel().is_observed() {
            // Only an observer's taps can lack a finite sum.
            link.channels_used().iter().try_for_each(|channel| channel.tail_share().map(drop))?;
        }
        Ok(link)
    }
}

impl Link {
    /// The same link with another code and receiver settings.
    pub(crate) fn carrying(
        &self,
        code: &Code,
        threshold: &Threshold,
        decoder: Decoder,
    ) -> Result<Self> {
        let builder = LinkBuilder(LinkSpec { code: code.clone(), ..self.spec.clone() });
        builder.threshold(threshold.clone()).decoder(decoder).build()
    }

    /// The molecules for a 1 that a code of this one's size would get, had it this mean weight.
    pub(crate) fn molecules_for_weight(&self, mean_weight: f64) -> f64 {
        self.budget().molecules(self.code(), self.molecules(), || mean_weight)
    }
}

/// The settings of a link, to make one that differs in a few.
impl From<Link> for LinkBuilder {
    fn from(link: Link) -> Self {
        Self(link.spec)
    }
}
