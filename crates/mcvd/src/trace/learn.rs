//! From the pilot to a fit of the whole recording, by decisions on ever more of it.

use std::ops::Range;

use super::detector::detect;
use super::fit::Fit;
use super::readings::Readings;
use super::search::{Candidate, candidates};
use super::words::Grammar;

/// The response is learned from at most this many slots after the first 1.
const LEARNED_SLOTS: usize = 2048;
/// The places that go on from the first rough fit, and from the fit to the pilot.
const SHORTLIST: usize = 4;
const FINALISTS: usize = 3;
/// Finalists are compared on this many slots.
const TRIAL_SLOTS: usize = 160;

pub(super) struct Learner<'a> {
    pub readings: &'a Readings,
    pub pilot: &'a [u8],
    pub grammar: Grammar<'a>,
    pub interrupted: &'a dyn Fn() -> bool,
}

/// A fit, and the evidence for it in the pilot alone.
pub(super) struct Found<'a> {
    pub fit: Fit<'a>,
    pub evidence: f64,
}

impl<'a> Learner<'a> {
    /// The best place for the pilot's bits `part` that leaves room for `slots` slots.
    pub fn locate(&mut self, part: Range<usize>, slots: usize) -> Option<Found<'a>> {
        let places = candidates(self.readings, self.pilot, part.clone(), slots, self.interrupted);
        let rough = |at: Candidate| {
            let early = Candidate { start: at.start - 1.5, ..at };
            let mut fit = Fit::new(self.readings, &self.pilot[..part.end], early)?;
            fit.sketch();
            (0..3).for_each(|_| fit.improve());
            Some(Found { evidence: fit.evidence(), fit })
        };
        let places = places.into_iter().take_while(|_| !(self.interrupted)());
        let mut found: Vec<_> = places.filter_map(rough).collect();
        keep_best(&mut found, SHORTLIST);
        for Found { fit, evidence } in &mut found {
            fit.find_onset(1.0);
            fit.learn_agility();
            fit.improve();
            fit.find_onset(0.5);
            fit.improve();
            *evidence = fit.evidence();
        }
        keep_best(&mut found, FINALISTS);
        let trial = slots.min(part.start + TRIAL_SLOTS);
        if found.len() < 2 || trial <= part.end {
            return found.into_iter().next();
        }
        let tried = found.into_iter().filter_map(|Found { fit, evidence }| {
            let fit = self.grow(fit, trial)?;
            Some((fit.evidence(), Found { fit, evidence }))
        });
        tried.max_by(|one, other| one.0.total_cmp(&other.0)).map(|(_, found)| found)
    }

    /// Learns from the rest of the pilot, and from enough decisions to judge it by.
    pub fn take_in_pilot(&mut self, fit: Fit<'a>, slots: usize) -> Option<Fit<'a>> {
        self.grow(fit, self.learned(slots).min(self.pilot.len().max(2 * TRIAL_SLOTS)))
    }

    fn learned(&self, slots: usize) -> usize {
        slots.min(self.pilot.iter().take_while(|&&bit| bit == 0).count() + LEARNED_SLOTS)
    }

    /// Learns from decisions, until they no longer change.
    pub fn refine(&mut self, fit: Fit<'a>, slots: usize) -> Option<Fit<'a>> {
        let mut fit = self.grow(fit, self.learned(slots))?;
        for _ in 0..3 {
            let next = self.decide(&fit, fit.slots())?;
            let is_settled = next.bits == fit.bits;
            fit = next;
            if is_settled {
                break;
            }
        }
        Some(fit)
    }

    fn grow(&mut self, mut fit: Fit<'a>, slots: usize) -> Option<Fit<'a>> {
        while fit.slots() < slots {
            let known = self.pilot.len().min(2 * fit.slots());
            fit = self.decide(&fit, slots.min(known.max(fit.slots() * 3 / 2 + 4)))?;
        }
        Some(fit)
    }

    fn decide(&mut self, fit: &Fit<'a>, slots: usize) -> Option<Fit<'a>> {
        let mut fit = detect(fit, &mut self.grammar, slots, &|_| !(self.interrupted)())?;
        fit.follow_drift();
        fit.improve();
        fit.learn_agility();
        fit.find_onset(0.25);
        Some(fit)
    }
}

/// Keeps the `most` best, of those that are not far behind and not the same as a better one.
fn keep_best(found: &mut Vec<Found>, most: usize) {
    found.retain(|it| it.evidence.is_finite());
    found.sort_by(|one, other| other.evidence.total_cmp(&one.evidence));
    let best = found.first().map_or(0.0, |it| it.evidence);
    found.retain(|it| it.evidence >= best - 15.0 - 0.2 * best.abs());
    found.truncate(most);
}
