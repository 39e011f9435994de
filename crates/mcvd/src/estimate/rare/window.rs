//! Counts around one word, some of them tilted towards an error, and the weight of the tilt.
//!
//! A tilt θ multiplies the probability of a count y by e^(θy − K(θ)), where K(θ) = ln E[e^(θy)]:
//!
//! | part of the count | K(θ) | under the tilt |
//! |---|---|---|
//! | Binomial(M, p) | M ln(1 + p(e^θ − 1)) | p becomes p e^θ / (1 + p(e^θ − 1)) |
//! | Poisson(μ) | μ(e^θ − 1) | μ becomes μ e^θ |
//! | normal(μ, v) | μθ + vθ²/2 | μ becomes μ + vθ |
//! | a multinomial release | M ln(1 + Σ pₜ(e^θₜ − 1)) | see [`super::coupling`] |
//!
//! So the weight of the tilted slots is e^(ΣK − Σθy). A normal count may also have its variance
//! stretched, and its weight is then the ratio of the two normal densities.

use super::chernoff::Chernoff;
use super::coupling;
use super::tilt::{Tilt, theta_for};
use crate::bits::Bits;
use crate::channel::Counts;
use crate::channel::arrivals::Arrivals;
use crate::channel::counter::Counter;
use crate::channel::history::HistorySum;
use crate::channel::tap_law::TapLaw;
use crate::halt::Proceed;
use crate::random::Random;

/// Tilted counts that are drawn for a slot that must cross its threshold.
const CANDIDATES: usize = 16;

/// A slot that must read one way, and the tilt that makes that likely.
pub(super) struct ForcedSlot {
    tilt: Tilt,
    level: f64,
    one: bool,
}

/// The counts drawn so far.
///
/// Callers name the receiver's slots. Tilts, and all that is private here, name the slots in which
/// the molecules arrive, which are later by the precursors.
#[derive(Default)]
pub(super) struct Window {
    start: usize,
    lead: usize,
    pub counts: Vec<f64>,
    /// For multinomial counts: by slot, the molecules of the releases that were split.
    arrived: Vec<u64>,
    split_until: usize,
}

impl Window {
    pub fn restart(&mut self, start: usize, lead: usize) {
        (self.start, self.lead, self.split_until) = (start + lead, lead, 0);
        self.counts.clear();
        self.arrived.clear();
    }

    pub fn count(&self, slot: usize) -> f64 {
        self.counts[slot + self.lead - self.start]
    }
}

pub(super) struct TiltedChannel<'a> {
    pub arrivals: &'a Arrivals,
    /// Slots that are sent after the last count, since they reach back to it.
    slots_ahead: usize,
    laws: Vec<TapLaw>,
    moments: HistorySum<2>,
    /// None for multinomial counts, whose tilts reach every slot of a release.
    counter: Option<Counter>,
    /// For multinomial counts: the covariance of a count with the next, and with the one after.
    covariances: Option<HistorySum<2>>,
    /// None for Gaussian counts.
    pub chernoff: Option<Chernoff>,
}

impl<'a> TiltedChannel<'a> {
    pub fn new(arrivals: &'a Arrivals, slots_ahead: usize) -> Self {
        let counter = (arrivals.counts != Counts::Multinomial).then(|| Counter::new(arrivals));
        let (taps, molecules) = (&arrivals.taps, arrivals.molecules as f64);
        let covariances = |lag: usize| {
            [1, 2].map(|gap| -molecules * taps[lag] * taps.get(lag + gap).unwrap_or(&0.0))
        };
        Self {
            arrivals,
            slots_ahead,
            covariances: counter
                .is_none()
                .then(|| HistorySum::new((0..taps.len()).map(covariances))),
            laws: arrivals.laws().collect(),
            moments: arrivals.moment_sums(),
            counter,
            chernoff: (arrivals.counts != Counts::Gaussian).then(|| Chernoff::new(arrivals)),
        }
    }

    pub fn is_gaussian(&self) -> bool {
        self.arrivals.counts == Counts::Gaussian
    }

    pub fn is_whole(&self) -> bool {
        self.arrivals.is_whole()
    }

    /// Whether the slots depend on each other, given the sent bits.
    pub fn is_coupled(&self) -> bool {
        self.covariances.is_some()
    }

    /// Of two counts, each given as its slot and its variance, the earlier first. Those that lie
    /// more than two slots apart are taken as independent.
    pub fn correlation(&self, sent: &Bits, first: (usize, f64), second: (usize, f64)) -> f64 {
        match (&self.covariances, second.0 - first.0, first.1 * second.1) {
            (Some(covariances), gap @ 1..=2, product) if product > 0.0 => {
                covariances.at(sent, first.0 + self.arrivals.lead)[gap - 1] / product.sqrt()
            }
            _ => 0.0,
        }
    }

    pub fn noise_variance(&self) -> f64 {
        self.arrivals.noise_variance
    }

    /// The mean and the variance of a count, noise included.
    #[inline]
    pub fn moments(&self, sent: &Bits, slot: usize) -> [f64; 2] {
        let [mean, variance] = self.moments.at(sent, slot + self.arrivals.lead);
        [mean, variance + self.arrivals.noise_variance]
    }

    /// The count nearest to a threshold on the other side of it, from above if `high`.
    pub fn edge(&self, threshold: f64, high: bool) -> f64 {
        if self.arrivals.is_whole() {
            threshold.ceil() - f64::from(u8::from(high))
        } else {
            threshold
        }
    }

    fn releases<'b>(&'b self, sent: &'b Bits, slot: usize) -> impl Iterator<Item = TapLaw> + 'b {
        self.laws
            .iter()
            .enumerate()
            .filter(move |(lag, law)| sent.bit(slot - lag) && law.mean() > 0.0)
            .map(|(_, &law)| law)
            .chain(self.background())
    }

    /// The independent parts of a slot's count, but for the noise.
    pub fn parts(&self, sent: &Bits, slot: usize) -> Vec<TapLaw> {
        self.releases(sent, slot + self.arrivals.lead).collect()
    }

    fn background(&self) -> Option<TapLaw> {
        let mean = self.arrivals.background;
        (mean > 0.0).then_some(TapLaw::Poisson { mean })
    }

    pub fn tilt(&self, slot: usize, theta: f64, stretch: f64) -> Tilt {
        Tilt { slot: slot + self.arrivals.lead, theta, stretch }
    }

    pub fn reading(&self, sent: &Bits, slot: usize, level: f64, one: bool) -> ForcedSlot {
        let [mean, _] = self.moments(sent, slot);
        let target = if (mean >= level) == one { mean } else { self.edge(level, !one) };
        ForcedSlot { tilt: self.tilt_to(sent, slot, target), level, one }
    }

    /// The tilt that moves the mean of a slot's count to about `target`.
    pub fn tilt_to(&self, sent: &Bits, slot: usize, target: f64) -> Tilt {
        let [mean, variance] = self.moments(sent, slot);
        // With no release in reach, the count is the noise alone.
        if self.is_gaussian() || (mean == 0.0 && self.counter.is_some()) {
            return self.tilt(
                slot,
                if variance > 0.0 { (target - mean) / variance } else { 0.0 },
                1.0,
            );
        }
        let releases = || self.releases(sent, slot + self.arrivals.lead);
        let theta = theta_for(releases, self.noise_variance(), [mean, variance], target);
        self.tilt(slot, theta, 1.0)
    }

    /// Draws the window's counts as far as `sent` settles them. The tilts, in rising order of slot, all
    /// belong to its first stretch. `None` if halted.
    pub fn extend(
        &self,
        window: &mut Window,
        sent: &Bits,
        tilts: &[Tilt],
        random: &mut Random,
        proceed: Proceed,
    ) -> Option<()> {
        let (lead, noise) = (self.arrivals.lead, self.noise_variance());
        let slots = window.start + window.counts.len() - lead..sent.len() - self.slots_ahead;
        let Some(counter) = &self.counter else {
            self.split(window, sent, slots.end + lead, tilts, random, proceed)?;
            window.counts.extend((slots.start + lead..slots.end + lead).map(|slot| {
                let tilt = tilts.iter().find(|tilt| tilt.slot == slot);
                let stray = self.background().map_or(0, |law| {
                    law.tilted(tilt.map_or(0.0, |tilt| libm::expm1(tilt.theta))).draw(random)
                });
                (window.arrived[slot] + stray) as f64 + noise.sqrt() * random.normal()
            }));
            for tilt in tilts {
                window.counts[tilt.slot - window.start] += tilt.theta * noise;
            }
            return Some(());
        };
        let mut drawn = Vec::new();
        counter.draw(sent, slots, random, &mut drawn, proceed)?;
        window.counts.append(&mut drawn);
        for &tilt in tilts {
            window.counts[tilt.slot - window.start] =
                self.slot_law(sent, tilt).draw(self, sent, random);
        }
        Some(())
    }

    /// As [`Self::extend`], for readings in rising order of slot. Returns ln of the weight, which
    /// holds only if they all come out as they must.
    ///
    /// Independent slots each draw several counts and keep one in proportion to its weight. The
    /// mean of the weights is then unbiased, and varies far less than one of them.
    pub fn force(
        &self,
        window: &mut Window,
        sent: &Bits,
        readings: &[ForcedSlot],
        random: &mut Random,
        proceed: Proceed,
    ) -> Option<f64> {
        if self.is_coupled() {
            let tilt = |&ForcedSlot { tilt, level, one }: &ForcedSlot| {
                (tilt, (self.edge(level, !one), one))
            };
            let (mut tilts, goals): (Vec<_>, Vec<_>) = readings.iter().map(tilt).unzip();
            coupling::set_each(self.arrivals, sent, &mut tilts, &goals);
            self.extend(window, sent, &tilts, random, proceed)?;
            return Some(-self.log_ratio(window, sent, &tilts));
        }
        self.extend(window, sent, &[], random, proceed)?;
        let force = |&ForcedSlot { tilt, level, one }: &ForcedSlot| {
            let (law, mut total) = (self.slot_law(sent, tilt), 0.0);
            let unit = law.log_ratio(self, level);
            for _ in 0..CANDIDATES {
                let count = law.draw(self, sent, random);
                if (count >= level) == one {
                    let weight = libm::exp(unit - law.log_ratio(self, count));
                    total += weight;
                    if random.uniform() * total <= weight {
                        window.counts[tilt.slot - window.start] = count;
                    }
                }
            }
            proceed().map(|()| libm::log(total / CANDIDATES as f64) - unit)
        };
        readings.iter().map(force).sum()
    }

    fn slot_law(&self, sent: &Bits, tilt: Tilt) -> SlotLaw {
        let growth = libm::expm1(tilt.theta);
        let cumulant = match self.arrivals.counts {
            Counts::Gaussian => 0.0,
            Counts::Multinomial => self.arrivals.background * growth,
            Counts::Binomial | Counts::Poisson => {
                self.releases(sent, tilt.slot).map(|law| law.cumulant(growth)).sum()
            }
        };
        SlotLaw {
            tilt,
            moments: self.moments(sent, tilt.slot - self.arrivals.lead),
            growth,
            cumulant,
        }
    }

    /// For each release, how the tilts change the share that each lag takes.
    fn gains<'b>(
        &'b self,
        release: usize,
        tilts: &'b [Tilt],
    ) -> impl Iterator<Item = (usize, f64)> + 'b {
        tilts.iter().filter_map(move |tilt| {
            let lag = tilt.slot.checked_sub(release)?;
            Some((lag, self.arrivals.taps.get(lag)? * libm::expm1(tilt.theta)))
        })
    }

    fn split(
        &self,
        window: &mut Window,
        sent: &Bits,
        end: usize,
        tilts: &[Tilt],
        random: &mut Random,
        proceed: Proceed,
    ) -> Option<()> {
        let taps = &self.arrivals.taps;
        window.arrived.resize(end + taps.len(), 0);
        let first = window.split_until.max(window.start + 1 - taps.len());
        let mut shares = Vec::new();
        for release in (first..end).filter(|&slot| sent.bit(slot)) {
            proceed()?;
            shares.clone_from(taps);
            let (mut molecules, mut total) = (self.arrivals.molecules, 1.0);
            for (lag, gain) in self.gains(release, tilts) {
                shares[lag] += gain;
                total += gain;
            }
            for (arrived, &share) in window.arrived[release..].iter_mut().zip(&shares) {
                let law = TapLaw::Binomial {
                    molecules,
                    share: if total > share { share / total } else { 1.0 },
                };
                let taken = law.draw(random);
                (*arrived, molecules, total) = (*arrived + taken, molecules - taken, total - share);
            }
        }
        window.split_until = end;
        Some(())
    }

    /// ln of the density of the window's counts under the tilts, over their true density.
    pub fn log_ratio(&self, window: &Window, sent: &Bits, tilts: &[Tilt]) -> f64 {
        let of_slot = |&tilt: &Tilt| {
            self.slot_law(sent, tilt).log_ratio(self, window.counts[tilt.slot - window.start])
        };
        let mut log_ratio: f64 = tilts.iter().map(of_slot).sum();
        if let (None, Some(first), Some(last)) = (&self.counter, tilts.first(), tilts.last()) {
            for release in
                (first.slot + 1 - self.laws.len()..=last.slot).filter(|&slot| sent.bit(slot))
            {
                let gain = self.gains(release, tilts).map(|(_, gain)| gain).sum();
                log_ratio -= self.arrivals.molecules as f64 * libm::log1p(gain);
            }
        }
        log_ratio
    }
}

/// The distribution of one tilted count.
struct SlotLaw {
    tilt: Tilt,
    moments: [f64; 2],
    /// e^θ − 1.
    growth: f64,
    /// ln E[e^(θ · count)] without the noise, for whole counts; and without multinomial releases.
    cumulant: f64,
}

impl SlotLaw {
    fn draw(&self, channel: &TiltedChannel, sent: &Bits, random: &mut Random) -> f64 {
        let (Tilt { slot, theta, stretch }, [mean, variance]) = (self.tilt, self.moments);
        if channel.is_gaussian() {
            return mean + theta * variance + (variance * stretch).sqrt() * random.normal();
        }
        let count: u64 =
            channel.releases(sent, slot).map(|law| law.tilted(self.growth).draw(random)).sum();
        let noise = channel.noise_variance();
        count as f64 + theta * noise + noise.sqrt() * random.normal()
    }

    /// ln of a count's density under the tilt, over its true density.
    fn log_ratio(&self, channel: &TiltedChannel, count: f64) -> f64 {
        let (Tilt { theta, stretch, .. }, [mean, variance]) = (self.tilt, self.moments);
        if !channel.is_gaussian() {
            return theta * (count - 0.5 * theta * channel.noise_variance()) - self.cumulant;
        }
        let (plain, tilted) = (count - mean, count - mean - theta * variance);
        let squares = plain * plain - tilted * tilted / stretch;
        if variance > 0.0 { 0.5 * (squares / variance - libm::log(stretch)) } else { 0.0 }
    }
}
