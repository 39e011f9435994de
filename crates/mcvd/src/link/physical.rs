//! A link with its budget applied and its taps made. That is all that decides its error rates, so
//! the estimators, the store's key and a cluster's message each start from here.
//!
//! Every description is taken apart without `..`, so a new field does not compile until it is used.

use serde::{Deserialize, Serialize};

use super::Link;
use super::spec::{CountSpec, LinkSpec};
use super::system::System;
use crate::channel::Channel;
use crate::channel::arrivals::Arrivals;
use crate::code::Code;
use crate::error::Result;
use crate::key::Digest;
use crate::receiver::ReceiverSpec;

pub(crate) struct PhysicalLink {
    pub actual: System,
    /// What the receiver believes in.
    pub assumed: System,
    pub receiver: ReceiverSpec,
}

/// A [`PhysicalLink`] but for its code, which may be large and travels apart.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct PortableLink {
    systems: [(Arrivals, usize); 2],
    receiver: ReceiverSpec,
}

impl PhysicalLink {
    pub fn of(link: &Link) -> Result<Self> {
        Self::with_responses(link, |_| Ok(true))
    }

    /// Found at once: taps that have yet to be simulated are 0.
    pub fn outline(link: &Link) -> Result<Self> {
        Self::with_responses(link, |channel| {
            Ok(channel.release().is_none() || channel.ready_taps()?.is_some())
        })
    }

    /// A channel that is not `wanted` gets taps of 0.
    fn with_responses(link: &Link, is_wanted: impl Fn(&Channel) -> Result<bool>) -> Result<Self> {
        // The channel, the budget and the assumed distance act through the channels used.
        let LinkSpec { code, counts, receiver, channel: _, budget: _, assume_distance: _ } =
            &link.spec;
        // The molecules, the background and the tail act through the budget and the refresh.
        let CountSpec { model, noise_variance, refresh, molecules: _, background: _, tail: _ } =
            *counts;
        let system = |channel: &Channel| {
            let (molecules, mut background) = (link.molecules_sent, link.background_used());
            let (mut taps, mut lead) = (vec![0.0; channel.memory()], 0);
            if is_wanted(channel)? {
                let precursors = channel.precursors()?;
                lead = precursors.len();
                taps = precursors.into_iter().rev().chain(channel.taps()?).collect();
                background = link.stray_molecules_on(channel)?;
            }
            let arrivals =
                Arrivals { counts: model, molecules, taps, lead, background, noise_variance };
            Ok(if refresh {
                System::refreshed(code, arrivals)
            } else {
                System::new(code, arrivals, code.length())
            })
        };
        let [actual_channel, assumed_channel] = link.spec.channels_used();
        let actual = system(&actual_channel)?;
        let assumed = if assumed_channel == actual_channel {
            actual.clone()
        } else {
            system(&assumed_channel)?
        };
        Ok(Self { actual, assumed, receiver: receiver.clone() })
    }

    /// Links of one key give equal results. Simulated taps go by their settings, so that a stored
    /// result is found without them.
    pub fn key(link: &Link, seed: u64) -> Result<Digest> {
        let releases = link.spec.channels_used().map(|channel| {
            let release = channel.release()?.digest();
            Some(if link.has_tail() { release.with_text(link.tail().name()) } else { release })
        });
        let unsimulated = Self::with_responses(link, |channel| Ok(channel.release().is_none()))?;
        Ok(unsimulated.digest_with(seed, releases))
    }

    /// The same by the taps themselves.
    pub fn digest(&self, seed: u64) -> Digest {
        self.digest_with(seed, [None; 2])
    }

    fn digest_with(&self, seed: u64, releases: [Option<Digest>; 2]) -> Digest {
        let Self { actual, assumed, receiver } = self;
        let ReceiverSpec { kind, threshold, decoder, iterations: _ } = receiver;
        let of = |system: &System, release: Option<Digest>| {
            release.into_iter().fold(system.digest(seed), Digest::with_digest)
        };
        let systems = of(actual, releases[0]).with_digest(of(assumed, releases[1]));
        let digest = systems.with_text(kind.name()).with_text(decoder.name());
        match receiver.iterations() {
            Some(iterations) => {
                digest.with(iterations as u64).with_digest(actual.code.soft_digest())
            }
            None => digest.with_numbers(threshold.levels()),
        }
    }

    pub fn portable(&self) -> PortableLink {
        let Self { actual, assumed, receiver } = self;
        let systems =
            [actual, assumed].map(|system| (system.arrivals.clone(), system.layout.stride));
        PortableLink { systems, receiver: receiver.clone() }
    }
}

impl PortableLink {
    pub fn carrying(self, code: &Code) -> PhysicalLink {
        let Self { systems, receiver } = self;
        let [actual, assumed] =
            systems.map(|(arrivals, stride)| System::new(code, arrivals, stride));
        PhysicalLink { actual, assumed, receiver }
    }
}
