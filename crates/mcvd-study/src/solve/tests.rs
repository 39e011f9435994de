//! The search on made-up curves, whose first crossing a plain scan finds.

use super::probe::Probe;
use super::search::{Conclusion, Efforts, Search};
use crate::measurement::Rate;

const MOST: f64 = 1e6;

/// Uniform on 0 to 1.
fn uniform(mut state: u64) -> impl FnMut() -> f64 {
    move || {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (state >> 11) as f64 / (1u64 << 53) as f64
    }
}

/// `curve` gives the BER and the threshold, and `error` the sampling error in standard deviations.
fn search(
    target: f64,
    curve: impl Fn(f64) -> (f64, Option<f64>),
    mut error: Option<impl FnMut() -> f64>,
) -> Conclusion {
    let rounded = &f64::round;
    let efforts =
        Efforts { least: 1.0, most: MOST, start: 275.0, stride: 4.0, is_whole: true, rounded };
    let mut search = Search::new(efforts, target, 0.05);
    for _ in 0..60 {
        for request in search.requests() {
            let (effort, is_rough) = (request.effort, request.is_rough);
            let ((truth, whole_threshold), width) =
                (curve(effort), if is_rough { 0.25 } else { 0.05 });
            let shift = error.as_mut().map_or(0.0, |error| error() * width / 1.96);
            let value = truth.max(1e-250) * f64::exp(shift);
            let [low, high] = [-width, width].map(|side| value * f64::exp(side));
            let (ber, is_exact) = (Rate { value: Some(value), low, high }, error.is_none());
            search.record(Probe {
                effort,
                ber,
                is_exact,
                is_trusted: true,
                is_rough,
                whole_threshold,
            });
        }
    }
    search.conclusion()
}

fn first_crossing(target: f64, curve: impl Fn(f64) -> (f64, Option<f64>)) -> Option<f64> {
    (1..20_000).map(f64::from).find(|&effort| curve(effort).0 <= target)
}

#[test]
fn ripples_valleys_and_floors_give_the_first_crossing_or_none() {
    let mut random = uniform(1);
    for case in 0..900 {
        let (scale, power) = (0.5 * 400f64.powf(random()), 0.7 + 0.5 * random());
        let (period, turn) = (2.0 + 9.0 * random(), scale * (3.0 + 12.0 * random()));
        let target = 10f64.powf(-1.0 - 5.0 * random());
        let falling = |effort: f64| (-(effort / scale).powf(power)).exp();
        let curve = |effort: f64| match case % 3 {
            0 => {
                let threshold = (effort / period).round();
                let depth = (effort / scale).powf(power) / threshold.max(2.0);
                let ripple = 4.0 * depth * (effort / period - threshold).powi(2);
                (0.4 * falling(effort) * ripple.min(depth).exp(), Some(threshold))
            }
            1 => (0.25 * (falling(effort) + falling(turn * turn / effort)), None),
            _ => (0.4 * (falling(effort) + falling(turn)), None),
        };
        match (search(target, curve, None::<fn() -> f64>), first_crossing(target, curve)) {
            (Conclusion::Solved { effort, low, .. }, Some(truth)) => {
                assert!(
                    effort == truth && low <= Some(truth),
                    "case {case}: {effort}, not {truth}"
                );
            }
            (Conclusion::OutOfReach | Conclusion::Vague(_), None) => {}
            other => panic!("case {case}: {other:?}"),
        }
    }
}

#[test]
fn the_interval_of_a_sampled_search_covers_the_crossing() {
    let (mut random, mut noise, mut covered) = (uniform(2), uniform(3), 0);
    for case in 0..500 {
        let (scale, target) = (2.0 * 300f64.powf(random()), 10f64.powf(-1.0 - 5.0 * random()));
        let curve = |effort: f64| (0.4 * (-(effort / scale).powf(0.8)).exp(), None);
        let normal = || (0..12).map(|_| noise()).sum::<f64>() - 6.0;
        let truth = first_crossing(target, curve).unwrap();
        let Conclusion::Solved { low: Some(low), high: Some(high), .. } =
            search(target, curve, Some(normal))
        else {
            panic!("case {case} is not solved");
        };
        assert!(high - low <= 2.0 + 0.5 * truth, "case {case}: {low} to {high}");
        covered += usize::from(low <= truth && truth <= high);
    }
    assert!(covered >= 475, "{covered} of 500");
}
