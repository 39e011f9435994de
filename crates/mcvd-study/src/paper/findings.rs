//! A claim taken apart: rival by rival, and by each measure of ISI.

use super::claims::Claim;
use super::codes::is_checked;
use super::evidence::{Evidence, Isi};
use super::verdict::{Finding, Verdict};

/// Follows what rests on a definition that we could not check.
pub(super) const MARK: &str = "*";

/// One way to put a claim.
pub(super) struct Case {
    claim: &'static Claim,
    /// `None` is the claim as a whole.
    pub(super) rival: Option<&'static str>,
    /// `None` for a claim about error rates.
    pub(super) isi: Option<Isi>,
}

impl Claim {
    /// The whole claim, then each of several rivals alone. A claim about ISI has these twice.
    pub(super) fn cases(&'static self) -> Vec<Case> {
        let rivals = match self.sides().1 {
            [only] => vec![Some(*only)],
            several => [None].into_iter().chain(several.iter().copied().map(Some)).collect(),
        };
        let measures = if self.is_about_isi() { &Isi::BOTH.map(Some)[..] } else { &[None] };
        let cases = measures.iter().flat_map(|&isi| rivals.iter().map(move |&rival| (rival, isi)));
        cases.map(|(rival, isi)| Case { claim: self, rival, isi }).collect()
    }

    /// Against all its rivals, by the ISI that the receiver meets.
    pub(super) fn as_a_whole(&self, evidence: &Evidence) -> Finding {
        self.check(evidence, self.sides().1, evidence.isi_met())
    }

    /// The same by one measure, for a claim about ISI.
    pub(super) fn by_measure(&self, evidence: &Evidence, isi: Isi) -> Option<Verdict> {
        self.is_about_isi().then(|| self.check(evidence, self.sides().1, isi).verdict)
    }

    /// Whether the codes that it speaks for are surely the paper's.
    pub(super) fn has_checked_subject(&self) -> bool {
        self.sides().0.iter().all(|spec| is_checked(spec))
    }

    /// The verdict on what is left without the unchecked codes, if anything is.
    pub(super) fn among_checked(&self, evidence: &Evidence) -> Option<Verdict> {
        let all = self.sides().1;
        let rivals: Vec<_> = all.iter().copied().filter(|spec| is_checked(spec)).collect();
        let is_left = self.has_checked_subject() && (all.is_empty() || !rivals.is_empty());
        is_left.then(|| self.check(evidence, &rivals, evidence.isi_met()).verdict)
    }
}

impl Case {
    fn rivals(&self) -> &[&'static str] {
        if self.rival.is_some() { self.rival.as_slice() } else { self.claim.sides().1 }
    }

    pub(super) fn check(&self, evidence: &Evidence) -> Finding {
        self.claim.check(evidence, self.rivals(), self.isi.unwrap_or(evidence.isi_met()))
    }

    /// Whether every code in it is surely the paper's.
    pub(super) fn is_checked(&self) -> bool {
        self.claim.has_checked_subject() && self.rivals().iter().all(|spec| is_checked(spec))
    }

    /// Whom it is against, and by which measure.
    pub(super) fn name(&self, evidence: &Evidence) -> String {
        let mark = if self.rivals().iter().all(|spec| is_checked(spec)) { "" } else { MARK };
        let rival = match self.rival {
            Some(spec) => Some(format!("{}{mark}", evidence.label(spec))),
            None => (!self.rivals().is_empty()).then(|| format!("all{mark}")),
        };
        let measure = self.isi.map(|isi| format!("by {}", isi.name()));
        rival.into_iter().chain(measure).collect::<Vec<_>>().join(", ")
    }
}
