//! Stray molecules, and the steady tail.

use mcvd::{Counts, Method};

use crate::plain;
use crate::setup::{Measured, estimate, link};

#[test]
fn every_count_model_and_receiver_meets_the_plain_sampler() {
    for counts in Counts::ALL {
        for settings in [
            "ckm:3,4 molecules=50 threshold=16 background=6 memory=12 tail=steady",
            "hamming:7,4 molecules=300 threshold=46 background=20 budget=energy-time memory=9",
            "uncoded molecules=8000 threshold=3002000 background=3e6 memory=3 noise_variance=50",
            "ckm:2,3 molecules=20 background=2 memory=5 tail=steady receiver=feedback",
            "ckm:2,3 molecules=20 background=2 memory=5 tail=steady receiver=sequence refresh=1",
        ] {
            let description = format!("{settings} counts={counts}");
            let [plain, _] = plain::rates(&link(&description), 30_000);
            let found = estimate(&description, Method::Sample, 0.05);
            Measured::ber(&found).assert_agrees(plain, &description);
        }
    }
}

/// The tail's own swell is left out, and has all but vanished after a thousand taps.
#[test]
fn the_steady_tail_stands_for_a_very_long_memory() {
    let ber = |settings: &str| {
        let link = format!("ckm:4,5 molecules=100 threshold=24 counts=poisson {settings}");
        Measured::ber(&estimate(&link, Method::Sample, 0.025))
    };
    let (long, steady, cut) = (ber("memory=20000"), ber("tail=steady"), ber(""));
    steady.assert_agrees(long, "the steady tail");
    assert!((cut.0 / long.0).ln().abs() > 0.15, "{cut:?} {long:?}");
}

#[test]
fn the_threshold_search_starts_from_the_background() {
    for code in ["ckm:3,4", "socc:2,1,6"] {
        let link = format!("{code} molecules=2000 background=20000 memory=4 counts=gaussian");
        let tuned = estimate(&link, Method::Auto, 0.05);
        let mcvd::Threshold::Fixed(level) = tuned.threshold().unwrap() else { panic!() };
        for shift in [-40.0, 40.0] {
            let other =
                estimate(&format!("{link} threshold={}", level + shift), Method::Auto, 0.05);
            assert!(tuned.ber_low() < other.ber_high(), "{tuned:?} {other:?}");
        }
    }
}
