//! The rare-event method against the exact method deep in the tail, and against sampling above it.

use mcvd::{Method, Stop};

use crate::setup::{Measured, assert_unbiased, estimate};

fn compared(description: &str, other: Method, precision: f64) -> [Measured; 2] {
    let rare = estimate(description, Method::Rare, precision);
    let other = estimate(description, other, 0.6 * precision);
    assert_eq!((rare.method(), rare.stop()), (Method::Rare, Stop::Precision), "{description}");
    Measured::ber(&rare).assert_agrees(Measured::ber(&other), description);
    Measured::wer(&rare).assert_agrees(Measured::wer(&other), description);
    [&rare, &other].map(Measured::ber)
}

/// Each link alone shows only a large bias, and all together one of a tenth.
fn assert_agree(links: &[&str], other: Method, precision: f64) {
    let pairs = links.iter().map(|description| compared(description, other, precision));
    assert_unbiased(&pairs.collect::<Vec<_>>());
}

#[test]
fn deep_in_the_tail() {
    let links = [
        "ckm:4,5 molecules=1000 slot=0.4 threshold=218",
        "ckm:4,5 molecules=1500 threshold=320 counts=poisson noise_variance=100",
        "ckm:4,5 molecules=700 decoder=best counts=gaussian",
        "ckm:4,5 molecules=700 receiver=per-slot counts=gaussian",
        "ckm:3,4 molecules=700 refresh=1",
        "ckm:6,23 molecules=1200 counts=gaussian",
        "isi-mtg:8,16 molecules=1000 slot=0.15",
        "rlim:2,14,5 decoder=best slot=0.12 molecules=3000 threshold=237.4 counts=gaussian",
        "rlim:3,16,5 decoder=best slot=0.1 molecules=2000 threshold=125.1 counts=gaussian",
        "repetition:5 molecules=600 counts=gaussian",
        "uncoded molecules=40000 counts=gaussian",
    ];
    assert_agree(&links, Method::Exact, 0.1);
}

#[test]
fn long_codes_and_codes_with_state() {
    let links = [
        "ckm:16,17 molecules=220 threshold=47 counts=gaussian",
        "ckm:64,65 molecules=250 threshold=54 counts=gaussian",
        "hamming:31,26 molecules=400 threshold=90",
        "socc:2,1,6 molecules=120 threshold=27",
        "socc:3,2,2 molecules=200 threshold=45 counts=gaussian",
        "isi-free:4,2,1 molecules=150 slot=0.6 threshold=35",
        "rlim:2,31,16 molecules=200 budget=energy-time threshold=33 counts=gaussian",
        "rlim:2,31,16 molecules=90 threshold=13 counts=gaussian",
        "ckm:4,5 molecules=100 threshold=21 counts=multinomial memory=20",
        "ckm:4,5 molecules=150 threshold=33 counts=gaussian memory=400",
    ];
    assert_agree(&links, Method::Sample, 0.1);
}

#[test]
fn errors_that_errors_cause_and_receivers_that_use_the_counts() {
    let links = [
        // In the first three most wrong bits follow from an earlier wrong decision.
        "socc:2,1,17 molecules=90 threshold=20 counts=gaussian",
        "uncoded molecules=150 slot=0.2 memory=16 receiver=feedback counts=gaussian",
        "socc:3,2,2 molecules=80 memory=16 receiver=feedback counts=gaussian",
        "ckm:4,5 molecules=35 receiver=sequence counts=gaussian",
        "ckm:3,4 molecules=40 receiver=feedback",
        "ckm:3,4 molecules=30 memory=16 receiver=feedback counts=multinomial noise_variance=2",
        "ckm:3,4 molecules=15 receiver=feedback counts=gaussian refresh=1",
        "ckm:3,4 molecules=60 receiver=feedback counts=gaussian assume_distance=11",
        "isi-free:4,2,1 molecules=50 receiver=sequence counts=gaussian",
        "uncoded molecules=100 memory=16 receiver=sequence counts=poisson",
    ];
    assert_agree(&links, Method::Sample, 0.11);
}

/// Nearly every word follows an error here, so the start of a burst is itself too rare to find.
#[test]
fn degenerate_weights_give_a_warning_and_no_interval() {
    let found = estimate(
        "uncoded molecules=30 slot=0.05 receiver=feedback counts=gaussian",
        Method::Rare,
        0.1,
    );
    assert_eq!((found.stop(), found.ber(), found.ber_high()), (Stop::Degenerate, None, 1.0));
    assert!(found.warning().unwrap().contains("sample method"));
}

/// Behind a strong tap the lower tail is far heavier than the variance suggests.
#[test]
fn skewed_counts() {
    let links = [
        "repetition:2 distance=5.5 memory=10 molecules=10 noise_variance=0.05 threshold=2.42",
        "ckm:4,5 distance=5.5 molecules=20 threshold=8",
        "ckm:2,3 distance=6 molecules=60 threshold=20",
        "repetition:17 distance=5.5 molecules=6 threshold=3",
        "isi-mtg:4,4 memory=12 slot=2 molecules=1000 refresh=1 decoder=best threshold=127",
    ];
    assert_agree(&links, Method::Exact, 0.05);
}

/// In a flow, the molecules that one slot lacks arrive in the next, so the two flip together.
#[test]
fn slots_that_share_their_molecules() {
    let links = [
        "hamming:31,26 molecules=33 threshold=11",
        "hamming:7,4 molecules=30 threshold=10",
        "ckm:4,5 molecules=25 threshold=9 noise_variance=0.5",
        "socc:3,2,2 molecules=25 threshold=9",
    ]
    .map(|link| format!("{link} drift=30 counts=multinomial memory=10"));
    assert_agree(&links.each_ref().map(String::as_str), Method::Sample, 0.07);
}

/// Few molecules leave slots empty, so some error events cannot happen, and a trace of noise leaves
/// the metric flat between whole counts.
#[test]
fn nearly_empty_slots() {
    let links = [
        "rlim:2,12,5 drift=30 memory=12 molecules=13",
        "rlim:1,6,3 drift=30 memory=6 molecules=13 counts=multinomial",
        "ckm:2,3 slot=0.6 memory=2 molecules=14 noise_variance=0.02",
        "hamming:7,4 drift=100 slot=0.1 memory=10 molecules=6",
    ]
    .map(|link| format!("{link} receiver=feedback"));
    assert_agree(&links.each_ref().map(String::as_str), Method::Sample, 0.07);
}

/// A sent 0 then has a count of exactly 0, and a sent 1 is lost only if no molecule arrives.
#[test]
fn counts_that_cannot_vary() {
    let found = estimate(
        "uncoded molecules=150 taps=0.25 receiver=feedback counts=poisson",
        Method::Rare,
        0.1,
    );
    Measured::ber(&found).assert_agrees(Measured(0.5 * (-37.5f64).exp(), 0.0), "no arrival");
    let found = estimate("uncoded molecules=4 taps=0.75 receiver=feedback", Method::Rare, 0.1);
    Measured::ber(&found).assert_agrees(Measured(0.5 * 0.25f64.powi(4), 0.0), "a strong tap");
}
