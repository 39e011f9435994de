//! Automatic thresholds.

use mcvd::{Estimate, Method, Threshold};

use crate::setup::{estimate, estimator, link};

fn level(estimate: &Estimate) -> f64 {
    let Some(&Threshold::Fixed(level)) = estimate.threshold() else { panic!("{estimate:?}") };
    level
}

fn assert_beats_its_neighbours(description: &str, step: f64, precision: f64) {
    let found = estimate(description, Method::Auto, precision);
    for other in [level(&found) - step, level(&found) + step] {
        let neighbour =
            estimate(&format!("{description} threshold={other}"), Method::Auto, precision);
        assert!(
            found.ber().unwrap() < neighbour.ber().unwrap(),
            "{description}: {found:?} {neighbour:?}"
        );
    }
}

#[test]
fn of_short_codes_at_any_depth() {
    assert_beats_its_neighbours("ckm:4,5", 1.0, 0.01);
    assert_beats_its_neighbours("ckm:4,5 counts=gaussian", 0.3, 0.01);
    assert_beats_its_neighbours("ckm:4,5 counts=gaussian decoder=best", 0.5, 0.05);
    assert_beats_its_neighbours("ckm:3,4 molecules=1500 slot=0.4", 1.0, 0.05);
    assert_beats_its_neighbours("repetition:3 molecules=20000 counts=gaussian", 3.0, 0.01);
    assert_beats_its_neighbours("uncoded molecules=10 noise_variance=30", 1.0, 0.001);
}

#[test]
fn of_long_codes_codes_with_state_and_the_adaptive_receiver() {
    assert_beats_its_neighbours("socc:2,1,6 molecules=300 slot=0.4 counts=gaussian", 2.0, 0.1);
    assert_beats_its_neighbours("ckm:16,17 molecules=1000 slot=0.5 counts=gaussian", 5.0, 0.15);
    assert_beats_its_neighbours("rlim:2,31,16 molecules=500 budget=energy-time", 3.0, 0.2);
    assert_beats_its_neighbours("isi-free:4,2,1 molecules=150", 3.0, 0.02);
    assert_beats_its_neighbours("isi-mtg:4,4 molecules=80 receiver=adaptive", 0.08, 0.03);
}

#[test]
fn a_threshold_for_each_slot_beats_one_for_all() {
    for description in ["ckm:4,5 counts=gaussian", "ckm:12,13 counts=gaussian"] {
        let [common, each] = ["", " receiver=per-slot"]
            .map(|receiver| estimate(&format!("{description}{receiver}"), Method::Auto, 0.05));
        assert!(each.ber_high() < common.ber_low(), "{each:?} {common:?}");
    }
}

#[test]
fn a_wrong_distance_misleads_every_receiver_that_uses_it() {
    for receiver in ["threshold", "feedback"] {
        let description = format!("ckm:3,4 molecules=50 counts=gaussian receiver={receiver}");
        let [right, wrong] = ["", " assume_distance=12"]
            .map(|belief| estimate(&format!("{description}{belief}"), Method::Auto, 0.1));
        assert!(right.ber_high() < wrong.ber_low());
    }
}

#[test]
fn the_reported_threshold_runs_the_point_again() {
    for description in [
        "socc:2,1,6 molecules=80 noise_variance=5",
        "ckm:3,4 molecules=60 receiver=per-slot decoder=best",
    ] {
        let run = |description: &str| {
            estimator(Method::Sample, 0.05).words(50_000).estimate(&link(description)).unwrap()
        };
        let first = run(description);
        assert_eq!(
            run(&format!("{description} threshold={}", first.threshold().unwrap())).bit_errors(),
            first.bit_errors()
        );
    }
}
