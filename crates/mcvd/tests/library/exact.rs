//! The exact method beyond the reference values.

use mcvd::{Method, Stop};

use crate::setup::{Measured, estimate};

#[test]
fn agrees_with_sampling() {
    let links = [
        "uncoded threshold=17",
        "uncoded threshold=17 counts=gaussian",
        "hamming:7,4 threshold=17 counts=gaussian",
        "hamming:7,4 threshold=17 counts=poisson noise_variance=10 memory=20",
        "ckm:6,23 threshold=14 counts=gaussian",
        "repetition:20 threshold=30 counts=gaussian refresh=1 molecules=5 threshold=1",
        "rlim:1,6,3 threshold=13 decoder=nearest",
        "ckm:3,4 threshold=17 decoder=best",
        "ckm:3,4 receiver=per-slot threshold=16,17,18,19,15,14,15,13",
        "isi-mtg:4,4 threshold=1 molecules=3 counts=gaussian memory=3",
        "ckm:3,4 threshold=0 counts=gaussian refresh=1",
        "ckm:3,4 budget=energy-time",
    ];
    for description in links.map(|description| description.replacen(' ', " molecules=75 ", 1)) {
        let (exact, sampled) = (
            estimate(&description, Method::Exact, 0.02),
            estimate(&description, Method::Sample, 0.02),
        );
        assert_eq!(exact.stop(), Stop::Precision, "{description}");
        Measured::ber(&exact).assert_agrees(Measured::ber(&sampled), &description);
        Measured::wer(&exact).assert_agrees(Measured::wer(&sampled), &description);
    }
}

#[test]
fn loose_bounds_hold_the_tight_ones() {
    let links = [
        "uncoded molecules=1500 threshold=335",
        "uncoded molecules=20000 threshold=4540 counts=gaussian",
        "repetition:2 molecules=900 threshold=200 counts=gaussian noise_variance=50",
        "isi-mtg:4,4 molecules=2000 threshold=380 counts=poisson",
        "ckm:2,3 molecules=800 threshold=170 memory=60",
        "ckm:1,2 molecules=4 threshold=0.5 counts=gaussian",
    ];
    for description in links {
        let tight = estimate(description, Method::Exact, 0.002);
        for precision in [0.9, 0.3, 0.05] {
            let loose = estimate(description, Method::Exact, precision);
            let inside = |value: Option<f64>, low, high| (low..=high).contains(&value.unwrap());
            assert!(
                inside(tight.ber(), loose.ber_low(), loose.ber_high()),
                "{description}: {loose:?} {tight:?}"
            );
            assert!(
                inside(tight.wer(), loose.wer_low(), loose.wer_high()),
                "{description}: {loose:?} {tight:?}"
            );
        }
    }
}

/// With one tap and a threshold of 1, a sent 1 is missed only when no molecule arrives.
#[test]
fn keeps_its_digits_at_any_depth() {
    for molecules in [10, 100, 300, 1500] {
        let found = estimate(
            &format!("uncoded taps=0.25 threshold=1 molecules={molecules}"),
            Method::Exact,
            1e-6,
        );
        assert!(
            (found.ber().unwrap() / (0.5 * 0.75f64.powi(molecules)) - 1.0).abs() < 1e-9,
            "{found:?}"
        );
    }
}

#[test]
fn a_rate_too_small_for_a_float_is_an_upper_bound() {
    for description in [
        "ckm:4,5 molecules=1e8 counts=gaussian",
        "ckm:4,5 molecules=1e8",
        "socc:2,1,6 molecules=1e7",
    ] {
        let found = estimate(description, Method::Auto, 0.05);
        assert_eq!(
            (found.ber(), found.ber_high(), found.stop()),
            (None, 1e-250, Stop::Limit),
            "{description}"
        );
    }
}

#[test]
fn the_automatic_choice() {
    let choices = [
        ("ckm:4,5", Method::Exact),
        ("uncoded", Method::Exact),
        ("ckm:4,5 memory=400 molecules=800 counts=gaussian", Method::Rare),
        ("ckm:4,5 memory=400 refresh=1", Method::Exact),
        ("ckm:16,17 molecules=1000 counts=gaussian", Method::Rare),
        ("isi-free:4,2,1", Method::Sample),
        ("ckm:4,5 molecules=60 counts=multinomial", Method::Sample),
        ("isi-mtg:4,4 molecules=60 receiver=adaptive", Method::Sample),
    ];
    for (description, method) in choices {
        let found = estimate(description, Method::Auto, 0.2);
        assert_eq!((found.method(), found.stop()), (method, Stop::Precision), "{description}");
    }
}

/// On a channel that only delays, the best decoder relies on flips that are all but certain.
#[test]
fn certain_flips_do_not_fake_tight_bounds() {
    let description = "ckm:3,4 taps=0,0,0.4 molecules=1000 decoder=best threshold=129";
    let (exact, rare) =
        (estimate(description, Method::Exact, 0.1), estimate(description, Method::Rare, 0.1));
    assert!(
        exact.ber_low() <= rare.ber_low() && rare.ber_high() <= exact.ber_high(),
        "{exact:?} {rare:?}"
    );
}

#[test]
fn a_channel_that_delivers_nothing_gets_a_warning() {
    assert!(
        estimate("uncoded slot=1e-9", Method::Auto, 0.05)
            .warning()
            .unwrap()
            .contains("check the units")
    );
}
