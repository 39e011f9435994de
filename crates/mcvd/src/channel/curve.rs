//! A response in continuous time, and the taps that any delay cuts from it. Times are in slots.

use std::cell::Cell;

use crate::error::Result;

/// The search for the largest tap starts from a grid of this many octaves either side of the
/// guess, with this many points in each.
const OCTAVES: i32 = 6;
const POINTS_IN_AN_OCTAVE: i32 = 8;
/// Each probe leaves about 0.62 of the bracket, so these leave 1e-10.
const PROBES: usize = 48;
const GOLDEN_SECTION: f64 = 0.381_966_011_250_105;

pub(super) trait Curve {
    /// The tap of the slot that starts so long after the release, which may be negative.
    fn tap(&self, start: f64) -> f64;

    /// The sum of that tap and all later ones.
    fn tail(&self, start: f64) -> Result<f64>;

    /// Roughly when the response peaks.
    fn peak(&self) -> f64;

    /// The start of the slot with the largest tap, by a grid and then golden sections.
    fn best_start(&self) -> f64 {
        let (reach, peak) = (OCTAVES * POINTS_IN_AN_OCTAVE, self.peak());
        let point = |at: i32| peak * libm::exp2(f64::from(at) / f64::from(POINTS_IN_AN_OCTAVE));
        let (mut at, mut largest) = (0, self.tap(peak));
        for index in -reach..=reach {
            let tap = self.tap(point(index));
            if tap > largest {
                (at, largest) = (index, tap);
            }
        }
        let mut low = if at == -reach { 0.0 } else { point(at - 1) };
        let (mut best, mut high) = (point(at), point(at + 1));
        for _ in 0..PROBES {
            let far = if high - best > best - low { high } else { low };
            let probe = best + GOLDEN_SECTION * (far - best);
            let tap = self.tap(probe);
            let mut worse = probe;
            if tap > largest {
                (worse, best, largest) = (best, probe, tap);
            }
            if worse < best { low = worse } else { high = worse }
        }
        best
    }
}

/// The time at which t^−power · exp(−onset / t − rate · t) is largest. Every response here has
/// about that shape, with onset = gap² / 4D and rate = speed² / 4D + the rate of decay.
pub(super) fn peak_time(power: f64, onset: f64, rate: f64) -> f64 {
    2.0 * onset / (power + libm::hypot(power, 2.0 * onset.sqrt() * rate.sqrt()))
}

/// The smaller share is the one computed, which keeps the digits of early and late taps.
#[derive(Clone, Copy)]
pub(super) enum Share {
    Absorbed(f64),
    ToCome(f64),
}

/// The curve of a receiver that gathers what it absorbs.
pub(super) struct Gathered<F> {
    /// For times above 0.
    share_at: F,
    ever: f64,
    peak: f64,
    /// One slot's end is the next one's start.
    latest: Cell<(f64, Share)>,
}

impl<F: Fn(f64) -> Share> Gathered<F> {
    pub fn new(share_at: F, ever: f64, peak: f64) -> Self {
        Self { share_at, ever, peak, latest: Cell::new((0.0, Share::Absorbed(0.0))) }
    }

    fn share(&self, time: f64) -> Share {
        if time <= 0.0 {
            return Share::Absorbed(0.0);
        }
        if self.latest.get().0 != time {
            self.latest.set((time, (self.share_at)(time)));
        }
        self.latest.get().1
    }
}

impl<F: Fn(f64) -> Share> Curve for Gathered<F> {
    fn tap(&self, start: f64) -> f64 {
        let tap = match (self.share(start), self.share(start + 1.0)) {
            (Share::Absorbed(before), Share::Absorbed(after)) => after - before,
            (Share::Absorbed(before), Share::ToCome(after)) => self.ever - after - before,
            (Share::ToCome(before), Share::ToCome(after)) => before - after,
            (Share::ToCome(before), Share::Absorbed(after)) => after - self.ever + before,
        };
        tap.clamp(0.0, 1.0)
    }

    fn tail(&self, start: f64) -> Result<f64> {
        let tail = match self.share(start) {
            Share::Absorbed(share) => self.ever - share,
            Share::ToCome(share) => share,
        };
        Ok(tail.clamp(0.0, 1.0))
    }

    fn peak(&self) -> f64 {
        self.peak
    }
}
