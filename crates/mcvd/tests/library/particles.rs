//! Particles against formulas, and against the plain walk where there is none.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use mcvd::{Channel, Monitor, ParticleTaps, Particles};

fn simulate(channel: &Channel, molecules: u64) -> ParticleTaps {
    Particles::default().molecules(molecules).simulate(channel, &()).unwrap()
}

/// Each tap, and their sum, which shows a small bias better, within four standard errors.
#[track_caller]
fn assert_agrees(found: &ParticleTaps, expected: &[f64]) {
    let (taps, errors) = (found.taps(), found.standard_errors());
    assert_eq!(taps.len(), expected.len());
    for (index, ((tap, error), expected)) in (1..).zip(taps.iter().zip(errors).zip(expected)) {
        assert!((tap - expected).abs() <= 4.0 * error, "tap {index}: {tap}, not {expected}");
    }
    let (sum, expected) = (taps.iter().sum::<f64>(), expected.iter().sum::<f64>());
    let error = (expected * (1.0 - expected) / found.molecules() as f64).sqrt();
    assert!((sum - expected).abs() <= 4.0 * error, "sum: {sum}, not {expected}");
}

#[test]
fn near_and_far_and_in_short_and_long_slots_they_give_the_formula() {
    for (distance, slot) in [(10.0, 0.3), (5.01, 1e-6), (6.0, 5.0), (10.0, 0.002), (50.0, 3.0)] {
        let channel = Channel::default().with_distance(distance).with_slot(slot);
        assert_agrees(&simulate(&channel, 500_000), &channel.taps().unwrap());
    }
}

#[test]
fn with_flow_in_any_direction_and_decay_they_give_the_series() {
    for (drift, half_life, slot) in [
        ([0.0; 3], Some(0.5), 0.1),
        ([20.0, 0.0, 0.0], None, 0.05),
        ([-10.0, 0.0, 0.0], None, 0.05),
        ([5.0, -12.0, 9.0], Some(1.0), 0.05),
        ([300.0, 0.0, 90.0], None, 0.002),
    ] {
        let channel = Channel::default().with_drift(drift).with_half_life(half_life);
        let channel = channel.with_slot(slot).with_memory(20);
        assert_eq!(channel.particles(), None);
        assert_agrees(&simulate(&channel, 500_000), &channel.taps().unwrap());
    }
}

#[test]
fn a_strong_flow_delivers_all_after_the_gap_over_the_speed() {
    let channel = Channel::default().with_drift([1e6, 0.0, 0.0]).with_slot(2e-6).with_memory(4);
    assert_eq!(channel.with_particles(10_000).taps().unwrap(), [0.0, 0.0, 1.0, 0.0]);
}

/// The probability of ever being absorbed beside a reflecting sphere, for a receiver of radius 1.
/// It solves Laplace's equation by multipoles about the two centres.
fn ever_absorbed(distance: f64, radius: f64) -> f64 {
    const ORDERS: usize = 100;
    let between = distance + radius;
    // The part of order `to` on one sphere, of the multipoles of the other.
    let induced = |poles: &[f64], their_radius: f64, own_radius: f64, to: usize| {
        let mut factor = their_radius / between * (own_radius / between).powi(to as i32);
        let mut sum = 0.0;
        for (from, pole) in poles.iter().enumerate() {
            sum += pole * factor;
            factor *= their_radius / between * (from + to + 1) as f64 / (from + 1) as f64;
        }
        sum
    };
    let (mut absorbing, mut reflecting) = ([0.0; ORDERS], [0.0; ORDERS]);
    for _ in 0..20 {
        absorbing =
            std::array::from_fn(|n| f64::from(n == 0) - induced(&reflecting, radius, 1.0, n));
        reflecting = std::array::from_fn(|n| {
            n as f64 / (n + 1) as f64 * induced(&absorbing, 1.0, radius, n)
        });
    }
    let direct = (1..).zip(absorbing).map(|(power, pole)| pole / distance.powi(power));
    direct.chain(reflecting).sum()
}

#[test]
fn beside_a_reflecting_transmitter_as_many_arrive_as_potential_theory_says() {
    for (distance, radius) in [(2.0, 1.0), (1.3, 2.0), (3.0, 0.3), (3.0, 6.0)] {
        let channel = Channel::default().with_radius(1.0).with_distance(distance);
        let channel = channel.with_transmitter_radius(radius).with_slot(1e10).with_memory(1);
        assert_agrees(&simulate(&channel, 100_000), &[ever_absorbed(distance, radius)]);
    }
}

/// The shares solve the steady equation of diffusion, flow and decay; see benches/particles.py.
#[test]
fn a_reflecting_transmitter_in_a_flow_with_decay_gives_the_steady_solution() {
    for (distance, radius, drift, half_life, share) in [
        (10.0, 5.0, [-30.0, 20.0, 0.0], 1.0, 0.1024016),
        (10.0, 5.0, [60.0, 0.0, 40.0], 0.1, 0.3934778),
        (7.0, 3.0, [0.0, 80.0, 0.0], 0.5, 0.4657443),
    ] {
        let channel = Channel::default().with_distance(distance).with_transmitter_radius(radius);
        let channel = channel.with_drift(drift).with_half_life(Some(half_life));
        assert_agrees(&simulate(&channel.with_slot(1e3).with_memory(1), 100_000), &[share]);
    }
}

#[test]
fn a_slot_with_few_hits_gets_the_standard_error_of_four() {
    let empty = simulate(&Channel::default().with_distance(1000.0).with_memory(1), 1000);
    assert_eq!((empty.taps(), empty.standard_errors()), (vec![0.0], vec![0.002]));
}

#[test]
fn a_reflecting_transmitter_in_a_flow_matches_the_plain_walk() {
    const STEP: f64 = 2e-4;
    let channel = Channel::default().with_slot(0.1).with_memory(3).with_half_life(Some(0.5));
    let channel = channel.with_transmitter_radius(4.0).with_drift([-15.0, 10.0, 0.0]);
    // The hits that a fixed step misses are those of a receiver smaller by 0.5826 of a step.
    let enlarged = channel.clone().with_radius(5.0 + 0.5826 * (2.0 * 79.4 * STEP).sqrt());
    let plain = Particles::default().molecules(40_000).step(STEP).simulate(&enlarged, &()).unwrap();
    assert_agrees(&plain, &channel.clone().with_particles(300_000).taps().unwrap());
    let without_body = channel.with_transmitter_radius(0.0).taps().unwrap();
    assert!(plain.taps()[0] - without_body[0] > 10.0 * plain.standard_errors()[0]);
}

#[test]
fn the_plain_walk_misses_hits_between_steps() {
    let channel = Channel::default().with_slot(0.2).with_memory(1);
    let plain = Particles::default().molecules(50_000).step(1e-3).simulate(&channel, &()).unwrap();
    let share = plain.taps()[0] / channel.taps().unwrap()[0];
    assert!((0.85..0.95).contains(&share), "{share}");
}

#[test]
fn a_seed_gives_the_same_taps_on_any_number_of_threads() {
    for (radius, molecules) in [(0.0, 50_000), (2.0, 2000)] {
        let channel = Channel::default().with_transmitter_radius(radius);
        let particles = Particles::default().molecules(molecules);
        let run =
            |threads, seed| particles.clone().threads(threads).seed(seed).simulate(&channel, &());
        assert_eq!(run(1, 7), run(5, 7));
        assert_ne!(run(1, 7), run(1, 8));
        assert_eq!(run(3, 7).unwrap().molecules(), molecules);
    }
}

struct Impatient(AtomicBool);

impl Monitor for Impatient {
    fn progress(&self, _: usize, fraction: f64) {
        self.0.fetch_or(fraction > 0.25, Relaxed);
    }

    fn interrupted(&self) -> bool {
        self.0.load(Relaxed)
    }
}

#[test]
fn an_interrupt_keeps_the_molecules_so_far_but_gives_a_channel_no_taps() {
    let (channel, monitor) = (Channel::default(), Impatient(false.into()));
    let part =
        Particles::default().molecules(200_000).threads(2).simulate(&channel, &monitor).unwrap();
    assert!((50_000..200_000).contains(&part.molecules()));
    assert_eq!(part, simulate(&channel, part.molecules()));

    let channel = channel.with_transmitter_radius(1.0).with_particles(100_000);
    assert_eq!(channel.taps_with(&monitor), Ok(None));
    assert_eq!(channel.taps().unwrap(), simulate(&channel, 100_000).taps());
}

#[test]
fn extreme_channels_end_or_are_refused() {
    let sizes = [1e-300, 1e-5, 1.0, 1e5, 1e300];
    let mut simulated = 0;
    for index in 0..sizes.len().pow(4) {
        let [gap, slot, speed, radius] = [1, 5, 25, 125].map(|place| sizes[index / place % 5]);
        let channel = Channel::default().with_distance(5.0 + gap).with_slot(slot).with_memory(2);
        let channel = channel.with_drift([-speed, speed, 0.0]);
        let channel = channel.with_transmitter_radius(if radius < 1e-5 { 0.0 } else { radius });
        if let Ok(taps) = channel.clone().with_particles(10).taps() {
            assert!(taps.iter().all(|tap| (0.0..=1.0).contains(tap)), "{channel:?}: {taps:?}");
            simulated += simulate(&channel, 10).molecules();
        }
    }
    assert!(simulated > 1000, "{simulated}");
}
