//! A 95% interval must cover the truth about 95% of the time.

use mcvd::{Estimator, Method};

use crate::setup::{estimate, estimator, link};

/// The shares of the seeds whose intervals cover the BER, and the word error rate.
fn coverage(description: &str, truth: (Method, f64), estimator: Estimator, seeds: u64) -> [f64; 2] {
    let (link, truth) = (link(description), estimate(description, truth.0, truth.1));
    let mut covered = [0.0; 2];
    for seed in 100..100 + seeds {
        let found = estimator.clone().seed(seed).estimate(&link).unwrap();
        covered[0] +=
            f64::from((found.ber_low()..=found.ber_high()).contains(&truth.ber().unwrap()));
        covered[1] +=
            f64::from((found.wer_low()..=found.wer_high()).contains(&truth.wer().unwrap()));
    }
    covered.map(|covered| covered / seeds as f64)
}

const EXACT: (Method, f64) = (Method::Exact, 0.005);
const BLOCK_CODE: &str = "ckm:4,5 molecules=100 threshold=21 counts=gaussian";

#[track_caller]
fn assert_within(shares: [f64; 2], range: std::ops::RangeInclusive<f64>) {
    assert!(shares.iter().all(|share| range.contains(share)), "{shares:?}");
}

#[test]
fn a_fixed_number_of_words() {
    assert_within(
        coverage(BLOCK_CODE, EXACT, estimator(Method::Sample, 0.05).words(40_000), 1000),
        0.93..=0.972,
    );
}

#[test]
fn a_run_that_stops_at_its_precision() {
    let description = "ckm:4,5 molecules=150 threshold=32 counts=gaussian";
    assert_within(coverage(description, EXACT, estimator(Method::Sample, 0.1), 600), 0.925..=0.975);
}

#[test]
fn a_handful_of_errors_errs_on_the_safe_side() {
    assert_within(
        coverage(BLOCK_CODE, EXACT, estimator(Method::Sample, 0.05).words(400), 1000),
        0.95..=1.0,
    );
}

/// A wrong decision of this decoder causes more, so an interval for independent bits covers far
/// less.
#[test]
fn errors_in_bursts() {
    let description = "socc:2,1,17 molecules=60 threshold=13 counts=gaussian";
    assert_within(
        coverage(
            description,
            (Method::Sample, 0.01),
            estimator(Method::Sample, 0.05).words(60_000),
            400,
        ),
        0.92..=0.98,
    );
}

#[test]
fn the_rare_method_deep_in_the_tail() {
    let description = "ckm:4,5 molecules=1000 slot=0.4 threshold=222 counts=gaussian";
    assert_within(coverage(description, EXACT, estimator(Method::Rare, 0.2), 100), 0.89..=0.995);
}
