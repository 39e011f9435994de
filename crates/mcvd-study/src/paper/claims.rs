//! What the paper's evaluation (Section V) claims, and how each claim is tested.

use super::evidence::{Evidence, LastBitIsi};
use super::plan::Part;
use super::ranking::Ranking;
use super::verdict::{Finding, Verdict};
use crate::measurement::Rate;

const C45: &str = "ckm:4,5";
const C45_PLAIN: &str = "ckm:4,5,plain";
const C56: &str = "ckm:5,6";
const UNCODED: &str = "uncoded";
const HAMMING: &str = "repetition:3";
const SOCC: &str = "socc:2,1,6";
const ISI_FREE: &str = "isi-free:4,2,1";
const MTG_3_2: &str = "isi-mtg:3,2";
const MTG_4_4: &str = "isi-mtg:4,4";
const PROPOSED: &[&str] = &[C45, C56];
const EXISTING: &[&str] = &[HAMMING, SOCC, ISI_FREE, MTG_3_2, MTG_4_4];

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
    parts: &'static [Part],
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
        test: lower_ber(PROPOSED, EXISTING, &[Part::LongSlot]),
    },
    Claim {
        name: "lowest BER at 0.3 s",
        says: "With a slot of 0.3 s, C(4,5) and C(5,6) have a lower BER than the existing codes.",
        test: lower_ber(PROPOSED, EXISTING, &[Part::ShortSlot]),
    },
    Claim {
        name: "ISI-free is worse than uncoded",
        says: "The ISI-free code has a higher BER than no code at all, with either slot.",
        test: lower_ber(&[UNCODED], &[ISI_FREE], &[Part::LongSlot, Part::ShortSlot]),
    },
    Claim {
        name: "Hamming beats ISI-mtg at 0.4 s",
        says: "With a slot of 0.4 s, the Hamming code has a lower BER than both ISI-mtg codes.",
        test: lower_ber(&[HAMMING], &[MTG_3_2, MTG_4_4], &[Part::LongSlot]),
    },
    Claim {
        name: "post-encoding lowers the BER",
        says: "Post-encoding lowers the BER of C(4,5) at 275 molecules and 0.3 s.",
        test: lower_ber(&[C45], &[C45_PLAIN], &[Part::Printed]),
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
            parts: &[Part::Noise],
            most_noise: 60.0,
        }),
    },
    Claim {
        name: "C(4,5) best to noise variance 120",
        says: "Up to a noise variance of 120, C(4,5) is the best of the error-correcting codes.",
        test: Test::LowerBer(Ranking {
            lower: &[C45],
            higher: &[C56, HAMMING, SOCC],
            parts: &[Part::Noise],
            most_noise: 120.0,
        }),
    },
];

impl Claim {
    pub(super) fn check(&self, evidence: &Evidence) -> Finding {
        match &self.test {
            Test::LessIsi(lower, higher) => less_isi(evidence, lower, higher),
            Test::SameIsi(one, other) => same_isi(evidence.isi_of(one), evidence.isi_of(other)),
            Test::LowerBer(ranking) => ranking.check(evidence),
            Test::PrintedRates => printed_rates(evidence),
        }
    }
}

fn less_isi(evidence: &Evidence, lower: &[&str], higher: &[&str]) -> Finding {
    let met = |spec: &&str| evidence.isi_of(spec).met();
    let most_of_lower = lower.iter().map(met).fold(0.0, f64::max);
    let codes = lower.iter().chain(higher).map(|spec| evidence.isi_of(spec));
    Finding {
        verdict: Verdict::of(higher.iter().all(|spec| most_of_lower < met(spec))),
        measured: list_isi(codes),
    }
}

fn same_isi(one: &LastBitIsi, other: &LastBitIsi) -> Finding {
    let difference = (one.met() - other.met()).abs();
    Finding {
        verdict: Verdict::of(difference <= NEARLY_IDENTICAL * other.met()),
        measured: list_isi([one, other].into_iter()),
    }
}

fn list_isi<'a>(codes: impl Iterator<Item = &'a LastBitIsi>) -> String {
    let entries = codes.map(|isi| format!("{} {:.4}", isi.point.label, isi.met()));
    entries.collect::<Vec<_>>().join("; ") + "."
}

/// Our rates at the points of [`PRINTED`].
pub(super) fn rates_at_printed(evidence: &Evidence) -> [Option<Rate>; 2] {
    PRINTED.map(|(spec, _)| evidence.curve(Part::Printed, spec).next()?.trusted_ber())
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
