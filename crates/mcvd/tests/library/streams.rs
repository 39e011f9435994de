//! Given bits to counts and back, as streams.

use mcvd::Method;

use crate::setup::{Measured, estimate, estimator, link, random_bits, through};

#[test]
fn the_streams_make_the_errors_that_an_estimate_finds() {
    for description in [
        "ckm:3,4 molecules=50 decoder=best memory=10",
        "socc:2,1,6 molecules=60 threshold=14 counts=multinomial background=1",
        "rlim:1,6,3 molecules=30 threshold=5 refresh=1",
        "isi-mtg:4,4 molecules=40 receiver=adaptive threshold=0.6 counts=gaussian",
        "isi-free:4,2,1 molecules=30 receiver=feedback noise_variance=1",
        "uncoded molecules=80 receiver=sequence tail=steady",
        "uncoded molecules=35 receiver=sequence taps=0,0,0,0.02,0.3,0.1",
        "socc:3,2,2 molecules=15 receiver=sequence taps=0.04,0.1,0.3,0.1 delay=0.6 counts=multinomial",
        "ckm:2,3 molecules=10 receiver=feedback taps=0.04,0.1,0.3,0.1 delay=0.6 refresh=1",
        "conv:7,5 molecules=50 threshold=11",
        "conv:15,17 molecules=18 receiver=sequence counts=poisson",
        "conv:7,5 molecules=10 receiver=feedback taps=0.04,0.3,0.1 delay=0.3",
        "conv:5,7,7 molecules=4 receiver=iterative iterations=3 refresh=1",
        "conv:7,5 molecules=8 receiver=iterative iterations=3 taps=0.04,0.1,0.3,0.1 delay=0.6",
        "ldpc:48,24 molecules=45 threshold=10",
        "ldpc:48,24 molecules=18 receiver=iterative iterations=4 counts=multinomial",
        "ldpc-ppm:60,36,8 molecules=20 receiver=iterative iterations=4 slot=0.1 delay=0.1 tail=steady",
    ] {
        let link = link(description);
        let messages = random_bits(150_000 / link.code().length() * link.code().message_bits());
        let (counts, received) = through(&link, &messages, usize::MAX);
        assert!((counts, received.clone()) == through(&link, &messages, 977), "{description}");
        let wrong: Vec<_> =
            messages.iter().zip(&received).map(|(sent, got)| f64::from(sent ^ got)).collect();
        let batches: Vec<_> = wrong
            .chunks_exact(wrong.len() / 50)
            .map(|batch| batch.iter().sum::<f64>() / batch.len() as f64)
            .collect();
        let mean = batches.iter().sum::<f64>() / 50.0;
        let error = (batches.iter().map(|rate| (rate - mean).powi(2)).sum::<f64>() / 2450.0).sqrt();
        Measured(mean, error)
            .assert_agrees(Measured::ber(&estimate(description, Method::Auto, 0.05)), description);
    }
}

/// Every molecule arrives once here, so a count lost or doubled between two blocks would show.
#[test]
fn multinomial_releases_reach_across_blocks() {
    let link = link("uncoded molecules=64 counts=multinomial taps=0.5,0.25,0.25 threshold=30");
    let bits = [vec![1; 140_000], vec![0; 2]].concat();
    assert_eq!(through(&link, &bits, 5000).0.iter().sum::<f64>(), 64.0 * 140_000.0);
}

#[test]
fn a_strong_signal_comes_back_to_its_last_bit() {
    for receiver in ["threshold", "feedback", "sequence"] {
        for words in [0, 1, 7] {
            let link = link(&format!(
                "socc:2,1,6 molecules=3000 taps=0.01,0.4,0.05 delay=0.3 receiver={receiver}"
            ));
            let messages = random_bits(words);
            assert_eq!(through(&link, &messages, 3).1, messages, "{receiver}");
        }
    }
}

#[test]
fn half_a_word_and_a_count_that_is_no_number_are_refused() {
    let link = link("ckm:3,4 threshold=50");
    let receiver = || estimator(Method::Auto, 0.05).receiver(&link, &()).unwrap().unwrap();
    let mut short = receiver();
    short.push(&[0.0; 11], &mut Vec::new()).unwrap();
    assert!(short.finish(&mut Vec::new()).unwrap_err().to_string().contains("there are 11"));
    let refusal = receiver().push(&[0.0, f64::NAN], &mut Vec::new()).unwrap_err();
    assert!(refusal.to_string().contains("count 2 is NaN"));
}
