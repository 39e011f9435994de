//! A link apart from what is sent on it.

use super::source::Source;
use crate::channel::arrivals::Arrivals;
use crate::error::{Result, require};
use crate::key::{Digest, Key};
use crate::limits::MOLECULES;
use crate::link::Link;
use crate::link::physical::PhysicalLink;

pub(super) struct Medium {
    /// With the background alone, and no tail.
    arrivals: Arrivals,
    /// The share of a release that a steady tail counts.
    tail: f64,
    /// Under refresh, the slots of a word and those from its start to the next one's.
    pub refresh: Option<[usize; 2]>,
    pub key: Key,
}

impl Medium {
    pub fn of(link: &Link, seed: u64) -> Result<Self> {
        let system = PhysicalLink::of(link)?.actual;
        Ok(Self {
            tail: if link.has_tail() { link.channel_used().tail_share()? } else { 0.0 },
            refresh: link.refresh().then_some([system.layout.length, system.layout.stride]),
            key: Digest::new().with(seed).with_text("information").key(),
            arrivals: Arrivals { background: link.background_used(), ..system.arrivals },
        })
    }

    pub fn taps(&self) -> &[f64] {
        &self.arrivals.taps
    }

    pub fn arrivals(&self, molecules: u64, source: &Source) -> Arrivals {
        let background = self.arrivals.background + molecules as f64 * source.density * self.tail;
        Arrivals { molecules, background, ..self.arrivals.clone() }
    }
}

/// How the molecules for a 1 depend on the density.
#[derive(Clone, Copy)]
pub(super) enum Pulse {
    Peak(u64),
    /// The mean molecules a slot are held.
    Mean(f64),
}

impl Pulse {
    /// The molecules for a 1, rounded as a budget does.
    pub fn molecules(self, density: f64) -> u64 {
        match self {
            Self::Peak(molecules) => molecules,
            Self::Mean(mean) => (mean / density).round() as u64,
        }
    }

    pub fn check(self, density: f64) -> Result<()> {
        let molecules = self.molecules(density);
        require!(
            (1..=MOLECULES).contains(&molecules),
            "density {density} leaves {molecules} molecules for a 1 under this budget; that must be \
             from 1 to the limit of {MOLECULES}"
        );
        Ok(())
    }

    /// The molecules for a 1 near this density, and the density that then spends the mean exactly.
    /// So a search gains nothing by rounding.
    pub fn exactly(self, density: f64) -> (u64, f64) {
        match self {
            Self::Peak(molecules) => (molecules, density),
            Self::Mean(mean) => {
                let least = (mean / 0.9).ceil() as u64;
                let molecules = self.molecules(density).max(least).clamp(1, MOLECULES);
                (molecules, (mean / molecules as f64).min(0.9))
            }
        }
    }
}
