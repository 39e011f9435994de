//! Sets up a link, and refuses one that makes no sense.

use super::{Budget, Link};
use crate::channel::{Channel, Counts};
use crate::code::{Code, Decoder};
use crate::error::{Result, require};
use crate::limits::MOLECULES;
use crate::receiver::{Receiver, Threshold};

/// Noise far above any count only risks overflow.
const LARGEST_NOISE_VARIANCE: f64 = 1e24;

/// The settings of a [`Link`], not yet checked.
#[derive(Clone, Debug)]
#[must_use]
pub struct LinkBuilder(Link);

impl LinkBuilder {
    pub(super) fn new(code: Code) -> Self {
        Self(Link {
            code,
            channel: Channel::default(),
            molecules: Link::DEFAULT_MOLECULES,
            molecules_sent: 0,
            noise_variance: 0.0,
            counts: Counts::default(),
            refresh: false,
            budget: Budget::default(),
            receiver: Receiver::default(),
            threshold: Threshold::Auto,
            decoder: Decoder::default(),
            assume_distance: None,
        })
    }

    /// Sets the channel that the uncoded link gets.
    pub fn channel(self, channel: Channel) -> Self {
        Self(Link { channel, ..self.0 })
    }

    /// Sets the molecules that the uncoded link releases for a 1.
    pub fn molecules(self, molecules: u64) -> Self {
        Self(Link { molecules, ..self.0 })
    }

    /// Sets the variance of the normal noise that the receiver adds to each count.
    pub fn noise_variance(self, noise_variance: f64) -> Self {
        Self(Link { noise_variance, ..self.0 })
    }

    /// Sets the count model.
    pub fn counts(self, counts: Counts) -> Self {
        Self(Link { counts, ..self.0 })
    }

    /// Empties the channel before every word.
    pub fn refresh(self, refresh: bool) -> Self {
        Self(Link { refresh, ..self.0 })
    }

    /// Sets what is held equal between codes.
    pub fn budget(self, budget: Budget) -> Self {
        Self(Link { budget, ..self.0 })
    }

    /// Sets the receiver.
    pub fn receiver(self, receiver: Receiver) -> Self {
        Self(Link { receiver, ..self.0 })
    }

    /// Sets the threshold, for a receiver that has one.
    pub fn threshold(self, threshold: Threshold) -> Self {
        Self(Link { threshold, ..self.0 })
    }

    /// Sets the decoder, for a receiver that takes hard decisions.
    pub fn decoder(self, decoder: Decoder) -> Self {
        Self(Link { decoder, ..self.0 })
    }

    /// Gives a wrong distance, in µm, to every part of the receiver that knows the channel: an
    /// automatic threshold, the best decoder, and the feedback and sequence receivers.
    pub fn assume_distance(self, assume_distance: Option<f64>) -> Self {
        Self(Link { assume_distance, ..self.0 })
    }

    /// Checks the settings and applies the budget.
    pub fn build(self) -> Result<Link> {
        let link = self.0;
        let Link { code, channel, molecules, noise_variance, budget, .. } = &link;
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
                !is_shortened || link.channel_used().steps_in_slot() >= 1.0,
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
                distance > channel.radius() && distance.is_finite(),
                "the assumed distance is {distance} µm; it must be finite and exceed the radius of {} µm",
                channel.radius()
            );
        }
        link.channels_used().iter().try_for_each(Channel::check)?;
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
        link.receiver.check(code, &link.threshold, link.decoder)?;
        // Adding zero turns −0 into 0, so that equal links get equal random streams.
        Ok(Link { molecules_sent: sent as u64, noise_variance: noise_variance + 0.0, ..link })
    }
}

impl Link {
    /// The channel with the slot that the budget leaves.
    pub fn channel_used(&self) -> Channel {
        self.channel.clone().with_slot(self.slot_used())
    }

    /// The same link with another code and receiver settings.
    pub(crate) fn carrying(
        &self,
        code: &Code,
        threshold: &Threshold,
        decoder: Decoder,
    ) -> Result<Self> {
        LinkBuilder(Self {
            code: code.clone(),
            threshold: threshold.clone(),
            decoder,
            ..self.clone()
        })
        .build()
    }

    /// The molecules for a 1 that a code of this one's size would get, had it this mean weight.
    pub(crate) fn molecules_for_weight(&self, mean_weight: f64) -> f64 {
        self.budget.molecules(&self.code, self.molecules, || mean_weight)
    }
}

/// The settings of a link, to make one that differs in a few.
impl From<Link> for LinkBuilder {
    fn from(link: Link) -> Self {
        Self(link)
    }
}
