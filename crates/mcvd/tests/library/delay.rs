//! A receiver whose clock runs behind, so that later releases reach a slot too.

use mcvd::{Counts, Method};

use crate::plain;
use crate::setup::{Measured, assert_unbiased, estimate, estimator, link};

/// Two precursors that matter, and three slots of nothing before them.
const LATE: &str = "taps=0,0,0,0.02,0.08,0.3,0.1,0.03 delay=1.5";

#[test]
fn every_method_meets_the_plain_sampler() {
    let mut pairs = Vec::new();
    for counts in Counts::ALL {
        for settings in [
            "uncoded molecules=80 threshold=21",
            "ckm:3,4 molecules=40 threshold=11 background=1",
            "ckm:2,3 molecules=30 threshold=7 refresh=1 noise_variance=1",
            "ckm:1,2 molecules=40 receiver=per-slot threshold=10,11,12,9",
            "socc:3,2,2 molecules=50 threshold=13",
            "rlim:1,6,3 molecules=30 threshold=7",
        ] {
            let description = format!("{settings} {LATE} counts={counts}");
            let [plain, _] = plain::rates(&link(&description), 60_000);
            let [sampled, rare] =
                [(Method::Sample, 0.03), (Method::Rare, 0.15)].map(|(method, precision)| {
                    Measured::ber(&estimate(&description, method, precision))
                });
            sampled.assert_agrees(plain, &description);
            rare.assert_agrees(sampled, &description);
            pairs.push([rare, sampled]);
            if let Ok(exact) = estimator(Method::Exact, 0.01).estimate(&link(&description)) {
                Measured::ber(&exact).assert_agrees(sampled, &description);
            }
        }
    }
    assert_unbiased(&pairs);
}

#[test]
fn receivers_that_weigh_the_counts_use_the_precursors() {
    for settings in [
        "uncoded molecules=30 receiver=sequence",
        "ckm:2,3 molecules=10 receiver=sequence background=0.5",
        "ckm:2,3 molecules=10 receiver=feedback refresh=1",
    ] {
        let description = format!("{settings} taps=0.04,0.1,0.3,0.1 delay=0.6");
        let [plain, _] = plain::rates(&link(&description), 40_000);
        Measured::ber(&estimate(&description, Method::Sample, 0.05))
            .assert_agrees(plain, &description);
    }
    for settings in [
        "uncoded molecules=100 receiver=feedback",
        "ckm:2,3 molecules=20 receiver=feedback counts=multinomial",
        "ckm:2,3 molecules=16 receiver=sequence counts=poisson",
        "socc:3,2,2 molecules=25 receiver=sequence refresh=1 counts=gaussian",
    ] {
        let description = format!("{settings} {LATE}");
        let [sampled, rare] =
            [Method::Sample, Method::Rare].map(|method| estimate(&description, method, 0.15));
        assert_eq!((rare.method(), rare.warning()), (Method::Rare, None), "{description}");
        Measured::ber(&rare).assert_agrees(Measured::ber(&sampled), &description);
    }
}

/// It knows the next word only on average, and still has more to go on than a threshold.
#[test]
fn feedback_beats_a_threshold() {
    for code in ["uncoded molecules=100", "ckm:2,3 molecules=25"] {
        let [threshold, feedback] = ["threshold", "feedback"].map(|receiver| {
            estimate(&format!("{code} {LATE} receiver={receiver}"), Method::Auto, 0.1)
        });
        assert!(feedback.ber_high() < threshold.ber_low(), "{feedback:?} {threshold:?}");
    }
}
