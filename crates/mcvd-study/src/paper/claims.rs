//! What the paper's evaluation (Section V) claims, and how each claim is tested.

use super::codes::{
    C45, C45_PLAIN, C56, EXISTING, HAMMING, ISI_FREE, MTG_3_2, MTG_4_4, PROPOSED, SOCC, UNCODED,
};
use super::evidence::{Evidence, Isi};
use super::plan::Experiment;
use super::ranking::Ranking;
use super::verdict::{Finding, Verdict};
use crate::measurement::Rate;

/// The only two rates that the paper prints.
pub(super) const PRINTED: [(&str, f64); 2] = [(C45_PLAIN, 1.125e-5), (C45, 4.25e-6)];
/// The paper gives no interval. Its smaller rate looks like 17 errors, good to about ±50%.
pub(super) const PRINTED_FACTOR: f64 = 1.5;
/// How "nearly identical" is read.
pub(super) const NEARLY_IDENTICAL: f64 = 0.05;

pub(super) struct Claim {
    /// A few words, for a terminal.
    pub(super) name: &'static str,
    pub(super) says: &'static str,
    test: Test,
}

enum Test {
    LessIsi(&'static [&'static str], &'static [&'static str]),
    SameIsi(&'static str, &'static str),
    LowerBer(Ranking),
    PrintedRates,
}

const fn lower_ber(
    lower: &'static [&'static str],
    higher: &'static [&'static str],
    parts: &'static [Experiment],
) -> Test {
    Test::LowerBer(Ranking { lower, higher, parts, most_noise: f64::INFINITY })
}

pub(super) const CLAIMS: [Claim; 11] = [
    Claim {
        name: "less ISI than Hamming and SOCC",
        says: "C(4,5) and C(5,6) have less expected ISI on the last bit than the Hamming code \
               and the SOCC.",
        test: Test::LessIsi(PROPOSED, &[HAMMING, SOCC]),
    },
    Claim {
        name: "C(5,6) has the ISI of C(4,5)",
        says: "The expected ISI of C(5,6) is nearly identical to that of C(4,5).",
        test: Test::SameIsi(C56, C45),
    },
    Claim {
        name: "ISI-mtg (4,4) has the least ISI",
        says: "The (4,4) ISI-mtg code has the lowest expected ISI of the codes compared.",
        test: Test::LessIsi(&[MTG_4_4], &[C45, C56, HAMMING, SOCC, ISI_FREE, MTG_3_2]),
    },
    Claim {
        name: "lowest BER at 0.4 s",
        says: "With a slot of 0.4 s, C(4,5) and C(5,6) have a lower BER than the existing codes.",
        test: lower_ber(PROPOSED, EXISTING, &[Experiment::LongSlot]),
    },
    Claim {
        name: "lowest BER at 0.3 s",
        says: "With a slot of 0.3 s, C(4,5) and C(5,6) have a lower BER than the existing codes.",
        test: lower_ber(PROPOSED, EXISTING, &[Experiment::ShortSlot]),
    },
    Claim {
        name: "ISI-free is worse than uncoded",
        says: "The ISI-free code has a higher BER than no code at all, with either slot.",
        test: lower_ber(&[UNCODED], &[ISI_FREE], &[Experiment::LongSlot, Experiment::ShortSlot]),
    },
    Claim {
        name: "Hamming beats ISI-mtg at 0.4 s",
        says: "With a slot of 0.4 s, the Hamming code has a lower BER than both ISI-mtg codes.",
        test: lower_ber(&[HAMMING], &[MTG_3_2, MTG_4_4], &[Experiment::LongSlot]),
    },
    Claim {
        name: "post-encoding lowers the BER",
        says: "Post-encoding lowers the BER of C(4,5) at 275 molecules and 0.3 s.",
        test: lower_ber(&[C45], &[C45_PLAIN], &[Experiment::Printed]),
    },
    Claim {
        name: "the two printed rates",
        says: "There, C(4,5) has a BER of 1.125e-5 without post-encoding and 4.25e-6 with it.",
        test: Test::PrintedRates,
    },
    Claim {
        name: "lowest BER to noise variance 60",
        says: "Up to a noise variance of 60, C(4,5) and C(5,6) have a lower BER than the \
               existing codes.",
        test: Test::LowerBer(Ranking {
            lower: PROPOSED,
            higher: EXISTING,
            parts: &[Experiment::Noise],
            most_noise: 60.0,
        }),
    },
    Claim {
        name: "C(4,5) best to noise variance 120",
        says: "Up to a noise variance of 120, C(4,5) is the best of the error-correcting codes.",
        test: Test::LowerBer(Ranking {
            lower: &[C45],
            higher: &[C56, HAMMING, SOCC],
            parts: &[Experiment::Noise],
            most_noise: 120.0,
        }),
    },
];

impl Claim {
    /// The codes that are said to do better, and those that they are said to beat.
    pub(super) fn sides(&self) -> (&'static [&'static str], &'static [&'static str]) {
        match &self.test {
            Test::LessIsi(lower, higher) => (lower, higher),
            Test::LowerBer(ranking) => (ranking.lower, ranking.higher),
            Test::SameIsi(..) | Test::PrintedRates => (&[], &[]),
        }
    }

    pub(super) fn is_about_isi(&self) -> bool {
        matches!(self.test, Test::LessIsi(..) | Test::SameIsi(..))
    }

    /// Against these of its rivals. Only a claim about ISI depends on `isi`.
    pub(super) fn check(&self, evidence: &Evidence, rivals: &[&str], isi: Isi) -> Finding {
        let amount = |spec: &&str| evidence.isi_of(spec).by(isi);
        let list = |specs: &[&str]| {
            let entries =
                specs.iter().map(|spec| format!("{} {:.4}", evidence.label(spec), amount(spec)));
            entries.collect::<Vec<_>>().join("; ") + "."
        };
        match &self.test {
            Test::LessIsi(lower, _) => {
                let most_of_lower = lower.iter().map(amount).fold(0.0, f64::max);
                let verdict = Verdict::of(rivals.iter().all(|spec| most_of_lower < amount(spec)));
                Finding { verdict, measured: list(&[lower, rivals].concat()) }
            }
            Test::SameIsi(one, other) => {
                let difference = (amount(one) - amount(other)).abs();
                let verdict = Verdict::of(difference <= NEARLY_IDENTICAL * amount(other));
                Finding { verdict, measured: list(&[one, other]) }
            }
            Test::LowerBer(ranking) => ranking.check(evidence, rivals),
            Test::PrintedRates => printed_rates(evidence),
        }
    }
}

/// Our rates at the points of [`PRINTED`].
pub(super) fn rates_at_printed(evidence: &Evidence) -> [Option<Rate>; 2] {
    PRINTED.map(|(spec, _)| evidence.curve(Experiment::Printed, spec).next()?.trusted_ber())
}

fn printed_rates(evidence: &Evidence) -> Finding {
    let rates = rates_at_printed(evidence);
    let verdicts = rates.iter().zip(PRINTED);
    let verdicts = verdicts.map(|(&rate, (_, to))| Verdict::is_near(rate, to, PRINTED_FACTOR));
    Finding {
        verdict: Verdict::of_all(verdicts),
        measured: match rates {
            [Some(plain), Some(post)] => format!("{plain} without and {post} with it."),
            _ => "Not measured.".to_owned(),
        },
    }
}
