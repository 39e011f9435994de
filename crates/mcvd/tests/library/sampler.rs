//! The fast samplers against the plain one.

use mcvd::{Counts, Method, Stop};

use crate::plain;
use crate::setup::{Measured, estimate, estimator, link};

fn assert_matches_plain(description: &str, slots: usize) {
    let [ber, wer] = plain::rates(&link(description), slots);
    assert!(ber.1 < 0.1 * ber.0, "{description} has too few errors to tell: {ber:?}");
    let fast = estimate(description, Method::Sample, (1.5 * ber.1 / ber.0).max(0.01));
    Measured::ber(&fast).assert_agrees(ber, description);
    Measured::wer(&fast).assert_agrees(wer, description);
}

#[test]
fn every_count_model_with_noise_and_refresh() {
    for counts in Counts::ALL {
        for settings in ["threshold=9", "threshold=8.5 noise_variance=6", "threshold=7 refresh=1"] {
            assert_matches_plain(
                &format!("ckm:4,5 molecules=40 counts={counts} {settings}"),
                200_000,
            );
        }
    }
}

#[test]
fn every_family() {
    let codes = [
        "uncoded",
        "repetition:4",
        "hamming:7,4",
        "hamming:31,26",
        "socc:2,1,6",
        "socc:2,1,17",
        "socc:3,2,2",
        "socc:3,2,13",
        "isi-free:4,2,1",
        "isi-mtg:4,4",
        "rlim:1,6,3",
        "rlim:2,8,2",
        "rlim:2,64,32",
        "ckm:6,23",
        "ckm:16,17",
        "ckm:120,121",
        "ckm:4,5 decoder=nearest",
        "ckm:6,23 decoder=nearest",
        "socc:2,1,6 refresh=1 noise_variance=4",
        "rlim:1,6,3 refresh=1",
    ];
    for code in codes {
        assert_matches_plain(&format!("{code} molecules=40 threshold=8 counts=gaussian"), 200_000);
    }
}

#[test]
fn every_receiver() {
    let links = [
        "ckm:3,4 receiver=per-slot threshold=8,9,10,11,7,8,6,7",
        "ckm:3,4 receiver=per-slot threshold=8,9,10,11,7,8,6,7 refresh=1 counts=gaussian",
        "ckm:3,4 receiver=per-slot threshold=8,9,10,11,7,8,6,7 counts=multinomial",
        "isi-mtg:4,4 receiver=adaptive threshold=0.5",
        "rlim:2,8,3 receiver=adaptive threshold=0.75 counts=gaussian",
        "ckm:3,4 receiver=feedback molecules=15 memory=10",
        "ckm:1,2 receiver=feedback molecules=15 counts=poisson noise_variance=3 refresh=1",
        "uncoded receiver=feedback assume_distance=11 counts=gaussian",
    ];
    for description in links {
        assert_matches_plain(&description.replacen(' ', " molecules=40 ", 1), 60_000);
    }
}

#[test]
fn channels_far_from_the_papers() {
    let links = [
        "uncoded molecules=2 threshold=1",
        "uncoded molecules=2 threshold=1 counts=multinomial",
        "ckm:4,5 molecules=20 threshold=13 distance=5.5 noise_variance=9",
        "ckm:4,5 molecules=3000 threshold=120 distance=20",
        "uncoded molecules=100 threshold=24 memory=1",
        "uncoded molecules=1e8 threshold=1.6e7",
        "uncoded molecules=1e9 threshold=1.2e8 counts=multinomial memory=8",
        "uncoded molecules=20000 threshold=3200 counts=poisson",
        "uncoded molecules=30 threshold=8 taps=0.3,0,0,0.2,0.1",
        "uncoded molecules=5 threshold=3 taps=1 noise_variance=4",
    ];
    for description in links {
        assert_matches_plain(description, 100_000);
    }
    for counts in Counts::ALL {
        assert_matches_plain(
            &format!("uncoded molecules=100 threshold=24 memory=1200 counts={counts}"),
            12_000,
        );
    }
}

/// Far out in the tail the exact method is the reference, since a plain draw would never get there.
#[test]
fn the_screen_is_right_in_the_tail() {
    for settings in ["counts=gaussian", "counts=binomial", "counts=poisson noise_variance=5"] {
        let description = format!("uncoded memory=3 molecules=620 threshold=99 {settings}");
        let exact = Measured::ber(&estimate(&description, Method::Exact, 1e-3));
        assert!((1e-7..1e-5).contains(&exact.0));
        let sampled = estimator(Method::Sample, 0.05)
            .words((120.0 / exact.0) as u64)
            .estimate(&link(&description))
            .unwrap();
        Measured::ber(&sampled).assert_agrees(exact, &description);
    }
}

#[test]
fn a_point_without_errors_has_an_upper_bound_and_no_rate() {
    let found = estimator(Method::Auto, 0.05)
        .words(12_345)
        .estimate(&link("ckm:4,5 molecules=1e8"))
        .unwrap();
    assert_eq!((found.ber(), found.wer(), found.ber_low()), (None, None, 0.0));
    assert_eq!(
        (found.words(), found.bit_errors(), found.stop()),
        (Some(12_345), Some(0), Stop::Words)
    );
    assert!((found.ber_high() * 12_345.0 - 3.689).abs() < 1e-3);
}

#[test]
fn the_clock_ends_a_run_that_would_not_end() {
    let found = estimator(Method::Sample, 0.05)
        .max_seconds(0.05)
        .estimate(&link("ckm:4,5 molecules=1e6 threshold=2e5"))
        .unwrap();
    assert_eq!(found.stop(), Stop::MaxSeconds);
}

#[test]
fn each_receiver_beats_the_one_before() {
    let ber = |settings: &str| {
        estimate(&format!("ckm:4,5 molecules=30 counts=gaussian {settings}"), Method::Auto, 0.025)
    };
    let ladder = [
        "",
        "decoder=best",
        "receiver=per-slot decoder=best",
        "receiver=feedback",
        "receiver=sequence",
    ]
    .map(ber);
    for pair in ladder.windows(2) {
        assert!(pair[1].ber_high() < pair[0].ber_low(), "{pair:?}");
    }
}

/// Each of these set-ups would take minutes.
#[test]
fn the_clock_ends_a_set_up_too() {
    let transmitter = mcvd::Channel::default().with_transmitter_radius(5.0).with_particles(1 << 29);
    let links = [
        link("ckm:7,8 decoder=best molecules=5000 memory=1000"),
        mcvd::LinkBuilder::from(link("uncoded")).channel(transmitter).build().unwrap(),
    ];
    for link in links {
        let found = estimator(Method::Auto, 0.05).max_seconds(0.01).estimate(&link).unwrap();
        assert_eq!((found.stop(), found.ber(), found.ber_high()), (Stop::MaxSeconds, None, 1.0));
        assert!(found.warning().unwrap().contains("time ran out"), "{found:?}");
    }
}
