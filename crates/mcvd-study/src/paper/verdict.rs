//! Verdicts, from intervals.

use serde::Serialize;

use crate::measurement::Rate;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub(super) enum Verdict {
    #[serde(rename = "does not hold")]
    DoesNotHold,
    #[serde(rename = "not resolved")]
    NotResolved,
    #[serde(rename = "holds")]
    Holds,
}

impl Verdict {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::DoesNotHold => "does not hold",
            Self::NotResolved => "not resolved",
            Self::Holds => "holds",
        }
    }

    pub(super) fn of(holds: bool) -> Self {
        if holds { Self::Holds } else { Self::DoesNotHold }
    }

    /// One counterexample refutes a claim. A claim that nothing tested is not resolved.
    pub(super) fn of_all(verdicts: impl IntoIterator<Item = Self>) -> Self {
        verdicts.into_iter().min().unwrap_or(Self::NotResolved)
    }

    /// Whether `rate` is below `other`. Intervals that overlap decide nothing.
    pub(super) fn is_below(rate: Option<Rate>, other: Option<Rate>) -> Self {
        match rate.zip(other) {
            Some((rate, other)) if rate.is_below(&other) => Self::Holds,
            Some((rate, other)) if other.is_below(&rate) => Self::DoesNotHold,
            _ => Self::NotResolved,
        }
    }

    /// Whether `rate` is within `factor` of `target`, either way.
    pub(super) fn is_near(rate: Option<Rate>, target: f64, factor: f64) -> Self {
        let (least, most) = (target / factor, target * factor);
        match rate {
            Some(rate) if least <= rate.low && rate.high <= most => Self::Holds,
            Some(rate) if rate.high < least || most < rate.low => Self::DoesNotHold,
            _ => Self::NotResolved,
        }
    }
}

/// A verdict, and the measurement that it rests on.
#[derive(Debug, Serialize)]
pub(super) struct Finding {
    pub(super) verdict: Verdict,
    pub(super) measured: String,
}

#[cfg(test)]
mod tests {
    use super::Verdict::{DoesNotHold, Holds, NotResolved};
    use super::*;

    fn between(low: f64, high: f64) -> Option<Rate> {
        let value = (low > 0.0).then_some((low + high) / 2.0);
        Some(Rate { value, low, high })
    }

    #[test]
    fn only_separate_intervals_decide_a_comparison() {
        let rate = between(0.2, 0.3);
        assert_eq!(Verdict::is_below(rate, between(0.31, 0.4)), Holds);
        assert_eq!(Verdict::is_below(rate, between(0.29, 0.4)), NotResolved);
        assert_eq!(Verdict::is_below(rate, between(0.0, 0.1)), DoesNotHold);
        assert_eq!(Verdict::is_below(rate, between(0.0, 0.9)), NotResolved);
        assert_eq!(Verdict::is_below(rate, None), NotResolved);
    }

    #[test]
    fn nearness_needs_the_whole_interval() {
        assert_eq!(Verdict::is_near(between(0.06, 0.19), 0.1, 2.0), Holds);
        assert_eq!(Verdict::is_near(between(0.06, 0.21), 0.1, 2.0), NotResolved);
        assert_eq!(Verdict::is_near(between(0.0, 0.04), 0.1, 2.0), DoesNotHold);
        assert_eq!(Verdict::is_near(between(0.21, 0.3), 0.1, 2.0), DoesNotHold);
    }

    #[test]
    fn one_counterexample_refutes_and_no_test_proves_nothing() {
        assert_eq!(Verdict::of_all([Holds, NotResolved, DoesNotHold]), DoesNotHold);
        assert_eq!(Verdict::of_all([Holds, NotResolved]), NotResolved);
        assert_eq!(Verdict::of_all([Holds]), Holds);
        assert_eq!(Verdict::of_all([]), NotResolved);
    }
}
