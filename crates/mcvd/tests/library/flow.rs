//! The formula for flow and decay, and the links that use it or particles.

use mcvd::{Budget, Channel, Estimator, Link, Method};
use proptest::prelude::*;

const DIFFUSION: f64 = 79.4;

fn running_sums(channel: &Channel) -> Vec<f64> {
    let add = |sum: &mut f64, tap: f64| Some(*sum + tap).inspect(|&next| *sum = next);
    channel.taps().unwrap().into_iter().scan(0.0, add).collect()
}

/// The share of a release that is absorbed by `time` with decay, in closed form.
fn absorbed_with_decay(distance: f64, half_life: f64, time: f64) -> f64 {
    let (gap, rate) = (distance - 5.0, 2f64.ln() / half_life);
    let (depth, lost) = (gap / (4.0 * DIFFUSION * time).sqrt(), (rate * time).sqrt());
    let term = |sign: f64| (sign * 2.0 * depth * lost).exp() * libm::erfc(depth + sign * lost);
    2.5 / distance * (term(-1.0) + term(1.0))
}

#[test]
fn decay_follows_its_closed_form() {
    for (distance, slot, half_life) in [(10.0, 0.3, 1.0), (5.01, 0.001, 0.002), (60.0, 0.5, 40.0)] {
        let channel = Channel::default().with_distance(distance).with_slot(slot);
        for (slots, sum) in (1..).zip(running_sums(&channel.with_half_life(Some(half_life)))) {
            let expected = absorbed_with_decay(distance, half_life, f64::from(slots) * slot);
            assert!((sum / expected - 1.0).abs() < 1e-11, "{distance}, {slots}: {sum}, {expected}");
        }
    }
}

#[test]
fn a_faint_flow_gives_the_papers_taps() {
    let still = Channel::default().with_memory(500);
    let flowing = still.clone().with_drift([1e-9, 1e-9, 0.0]).taps().unwrap();
    for (tap, expected) in flowing.iter().zip(still.taps().unwrap()) {
        assert!((tap / expected - 1.0).abs() < 1e-8, "{tap}, {expected}");
    }
}

#[test]
fn a_small_receiver_absorbs_in_proportion_to_the_concentration() {
    // Its rate is 4πDr times the concentration of the free cloud, which the flow carries along.
    let (radius, slot, [along, across]) = (1e-4, 0.3, [8.0, 6.0]);
    let rate = |time: f64| {
        let (square, spread) =
            ((along * time - 10.0).powi(2) + (across * time).powi(2), 4.0 * DIFFUSION * time);
        radius / time * (-square / spread).exp() / (std::f64::consts::PI * spread).sqrt()
    };
    let channel = Channel::default().with_radius(radius).with_drift([along, 0.0, across]);
    for (index, tap) in (0..).zip(channel.taps().unwrap()) {
        let times = (0..1000).map(|part| slot * (f64::from(index) + (f64::from(part) + 0.5) / 1e3));
        let expected = times.map(rate).sum::<f64>() * slot / 1e3;
        assert!((tap / expected - 1.0).abs() < 1e-3, "{index}: {tap}, {expected}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 200,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    /// Two slot lengths put the inversion's contours in other places.
    #[test]
    fn two_short_taps_make_a_long_one(
        gap in -5.0..5.0f64,
        slot in -7.0..7.0f64,
        speed in 0.0..317.0f64,
        angle in 0.0..6.3f64,
        half_life in proptest::option::of(-5.0..5.0f64),
    ) {
        let channel = Channel::default()
            .with_distance(5.0 + 10f64.powf(gap))
            .with_drift([speed * angle.cos(), speed * angle.sin(), 0.0])
            .with_half_life(half_life.map(|power| 10f64.powf(power)));
        prop_assert_eq!(channel.particles(), None);
        let slot = 10f64.powf(slot);
        let short = channel.clone().with_slot(slot).with_memory(12).taps().unwrap();
        let long = channel.with_slot(2.0 * slot).with_memory(6).taps().unwrap();
        prop_assert!(short.iter().all(|&tap| tap >= 0.0) && short.iter().sum::<f64>() < 1.0 + 1e-12);
        for (pair, tap) in short.chunks(2).zip(long) {
            prop_assert!((pair[0] + pair[1] - tap).abs() < 1e-6);
        }
    }
}

fn link(channel: Channel) -> Link {
    Link::builder("ckm:3,4".parse().unwrap()).molecules(100).channel(channel).build().unwrap()
}

#[test]
fn each_setting_enters_the_identity_with_no_simulation() {
    let body = Channel::default().with_transmitter_radius(5.0).with_particles(1_000_000_000);
    let channels = [
        Channel::default(),
        Channel::default().with_drift([1.0, 0.0, 0.0]),
        Channel::default().with_drift([0.0, 1.0, 0.0]),
        Channel::default().with_half_life(Some(1.0)),
        body.clone().with_particles(999_999_999),
        body.clone().with_transmitter_radius(4.0),
        body.clone().with_drift([1.0, 0.0, 0.0]),
        body.clone().with_half_life(Some(1.0)),
        body.clone().with_slot(0.4),
        body.clone().with_distance(11.0),
        body,
    ];
    let estimator = Estimator::default();
    let identity = |channel: &Channel| {
        estimator.check(&link(channel.clone())).unwrap();
        estimator.identity(&link(channel.clone())).unwrap()
    };
    let identities: std::collections::HashSet<_> = channels.iter().map(identity).collect();
    assert_eq!(identities.len(), channels.len());
    let unset = Channel::default().with_drift([-0.0; 3]).with_particles(5);
    assert_eq!(identity(&unset), identity(&Channel::default()));
}

#[test]
fn a_link_is_simulated_at_the_slot_that_its_budget_gives() {
    let channel = Channel::default().with_transmitter_radius(5.0).with_particles(20_000);
    let builder = Link::builder("repetition:3".parse().unwrap());
    let simulated = builder.clone().channel(channel.clone()).budget(Budget::EnergyTime);
    let simulated = simulated.build().unwrap();
    let given = Channel::from_taps(channel.with_slot(simulated.slot_used()).taps().unwrap());
    let given = builder.channel(given.unwrap()).budget(Budget::Energy).build().unwrap();
    let ber = |link| Estimator::default().words(2000).estimate(link).unwrap().ber().unwrap();
    assert_eq!(ber(&simulated), ber(&given));
}

#[test]
fn a_limit_on_the_counts_holds_for_simulated_taps_too() {
    let channel = Channel::default().with_transmitter_radius(5.0).with_particles(1000);
    let builder = Link::builder("uncoded".parse().unwrap()).channel(channel);
    let link = builder.molecules(100_000_000).build().unwrap();
    let refusal = Estimator::default().method(Method::Exact).estimate(&link).unwrap_err();
    assert!(refusal.to_string().contains("past its limit"), "{refusal}");
}
