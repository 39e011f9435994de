//! Tests whether some codes have a lower BER than others, point by point.

use super::evidence::Evidence;
use super::plan::Experiment;
use super::verdict::{Finding, Verdict};
use crate::input::Axis;
use crate::report::PlannedRow;

/// The claim that each of `lower` has a lower BER than each of `higher`, at every point.
pub(super) struct Ranking {
    pub(super) lower: &'static [&'static str],
    pub(super) higher: &'static [&'static str],
    pub(super) parts: &'static [Experiment],
    pub(super) most_noise: f64,
}

/// Two codes at the same point.
struct Pair<'a> {
    lower: PlannedRow<'a>,
    higher: PlannedRow<'a>,
}

impl Ranking {
    /// `rivals` are some of `higher`.
    pub(super) fn check(&self, evidence: &Evidence, rivals: &[&str]) -> Finding {
        let mut pairs = Vec::new();
        for &part in self.parts {
            for lower in self.lower {
                for higher in rivals {
                    let curves = evidence.curve(part, lower).zip(evidence.curve(part, higher));
                    pairs.extend(curves.map(|(lower, higher)| Pair { lower, higher }));
                }
            }
        }
        pairs.retain(|pair| pair.lower.point.link.noise_variance() <= self.most_noise);
        let verdict = Verdict::of_all(pairs.iter().map(Pair::verdict));
        // The pair that is hardest on the claim, among those that set the verdict.
        let deciding = pairs.iter().filter(|pair| pair.verdict() == verdict);
        let example = deciding.filter_map(Pair::ratio_and_text).max_by(|a, b| a.0.total_cmp(&b.0));
        let mut sentences = Vec::new();
        if pairs.len() != 1 || example.is_none() {
            sentences.push(tally(&pairs));
        }
        if rivals.len() > 1 && verdict == Verdict::DoesNotHold {
            sentences.push(format!("Lower at some point: {}.", winners(&pairs)));
        }
        sentences.extend(example.map(|(_, text)| text));
        Finding { verdict, measured: sentences.join(" ") }
    }
}

impl Pair<'_> {
    fn verdict(&self) -> Verdict {
        Verdict::is_below(self.lower.trusted_ber(), self.higher.trusted_ber())
    }

    fn ratio_and_text(&self) -> Option<(f64, String)> {
        let (lower, higher) = (self.lower.trusted_ber()?, self.higher.trusted_ber()?);
        let link = &self.lower.point.link;
        let mut place = vec![Axis::MOLECULES, Axis::SLOT];
        if link.noise_variance() > 0.0 {
            place.push(Axis::NOISE_VARIANCE);
        }
        let place = place.iter().filter_map(|&axis| self.lower.point.describe(axis));
        let text = format!(
            "At {}, {} has {lower} and {} has {higher}.",
            place.collect::<Vec<_>>().join(", "),
            self.lower.point.label,
            self.higher.point.label
        );
        Some((lower.high / higher.high, text))
    }
}

fn tally(pairs: &[Pair]) -> String {
    let count = |verdict| pairs.iter().filter(|pair| pair.verdict() == verdict).count();
    format!(
        "Of {} comparisons, {} agree, {} disagree and {} are open.",
        pairs.len(),
        count(Verdict::Holds),
        count(Verdict::DoesNotHold),
        count(Verdict::NotResolved)
    )
}

/// The codes that were claimed to be higher, and are lower somewhere.
fn winners(pairs: &[Pair]) -> String {
    let mut labels = Vec::new();
    for pair in pairs {
        let label = pair.higher.point.label.as_str();
        if pair.verdict() == Verdict::DoesNotHold && !labels.contains(&label) {
            labels.push(label);
        }
    }
    labels.join(", ")
}
