//! Links far from the paper's: flow, decay, short memory, late peaks, few molecules and no noise.

use mcvd::{Estimate, Method};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::setup::{Measured, assert_unbiased, estimate, estimator, link};

fn random_link(random: &mut Xoshiro256PlusPlus, receivers: &[&str]) -> String {
    let memory = random.random_range(2..12);
    let mut pick = |choices: &[&str]| choices.choose(random).unwrap().to_string();
    let parts = [
        pick(&[
            "uncoded",
            "ckm:2,3",
            "ckm:3,4",
            "hamming:7,4",
            "rlim:1,6,3",
            "repetition:3",
            "socc:3,2,2",
        ]),
        pick(&[
            "drift=30",
            "drift=100 slot=0.1",
            "half_life=0.15",
            "distance=6",
            "distance=14 drift=40 slot=0.15",
            "slot=0.6",
        ]),
        pick(&["counts=binomial", "counts=multinomial", "counts=poisson", "counts=gaussian"]),
        pick(&["", "", "", "refresh=1"]),
        format!("receiver={} memory={memory}", pick(receivers)),
    ];
    parts.join(" ")
}

/// With the fewest molecules, of a coarse ladder, that bring the BER below 1%, and a sample there.
fn with_few_errors(description: &str) -> Option<(Estimate, String)> {
    let ladder = std::iter::successors(Some(2), |molecules| Some(molecules + molecules / 2));
    let described = ladder.take(13).map(|molecules| format!("{description} molecules={molecules}"));
    let trial = |link| estimator(Method::Sample, 0.1).words(1000).seed(9).estimate(&link).unwrap();
    let found = described.into_iter().find(|text| trial(link(text)).ber().unwrap_or(0.0) < 0.01)?;
    let is_countable = trial(link(&found)).word_errors() > Some(1);
    is_countable.then(|| (estimate(&found, Method::Sample, 0.1), found))
}

fn assert_methods_agree(seed: u64, receivers: &[&str]) {
    let (mut random, mut pairs) = (Xoshiro256PlusPlus::seed_from_u64(seed), Vec::new());
    while pairs.len() < 20 {
        let noise = ["0", "0", "0.05", "1.5"].choose(&mut random).unwrap();
        let description = format!("{} noise_variance={noise}", random_link(&mut random, receivers));
        let Some((sampled, description)) = with_few_errors(&description) else { continue };
        let threshold = sampled.threshold().map(|threshold| format!("threshold={threshold}"));
        let description = format!("{description} {}", threshold.unwrap_or_default());
        let sampled = Measured::ber(&sampled);
        if let Ok(exact) = estimator(Method::Exact, 0.01).estimate(&link(&description)) {
            Measured::ber(&exact).assert_agrees(sampled, &description);
        }
        let rare = estimate(&description, Method::Rare, 0.15);
        assert_eq!((rare.method(), rare.warning()), (Method::Rare, None), "{description}");
        Measured::ber(&rare).assert_agrees(sampled, &description);
        pairs.push([Measured::ber(&rare), sampled]);
    }
    assert_unbiased(&pairs);
}

#[test]
fn the_methods_agree_for_thresholds() {
    assert_methods_agree(1, &["threshold", "per-slot"]);
}

#[test]
fn the_methods_agree_for_receivers_that_weigh_the_counts() {
    assert_methods_agree(2, &["feedback", "sequence"]);
}

#[test]
fn a_trace_of_noise_does_not_help_a_receiver_that_weighs_the_counts() {
    let (mut random, mut compared) = (Xoshiro256PlusPlus::seed_from_u64(3), 0);
    while compared < 24 {
        let description = random_link(&mut random, &["feedback", "sequence"]);
        let Some((clean, description)) = with_few_errors(&description) else { continue };
        let noisy = estimate(&format!("{description} noise_variance=0.01"), Method::Sample, 0.15);
        assert!(clean.ber_low() < 1.2 * noisy.ber_high(), "{description}: {clean:?} {noisy:?}");
        compared += 1;
    }
}
