//! The channels other than the paper's, against particles, plain formulas and the plain sampler.

use std::f64::consts::{LN_2, PI};

use mcvd::{Channel, ChannelKind, Delay, Method, Particles};

use crate::plain;
use crate::setup::{Measured, estimate, estimator, link, try_link};

fn channel(settings: &str) -> Channel {
    link(&format!("uncoded {settings}")).channel().clone()
}

#[test]
fn particles_give_the_taps_of_each_formula() {
    for (settings, molecules) in [
        ("channel=line", 200_000),
        ("channel=line drift=-6 half_life=2 delay=0.5", 200_000),
        ("channel=line distance=200 drift=900 slot=0.01 delay=auto", 100_000),
        ("reaction_rate=20", 100_000),
        ("reaction_rate=3000 distance=5.5 slot=0.002 half_life=0.05", 100_000),
        ("channel=passive", 200_000),
        ("channel=passive distance=30 drift=200 slot=0.02 half_life=0.2", 100_000),
        ("channel=duct", 200_000),
        ("channel=duct drift=-8 half_life=1", 50_000),
        ("channel=duct distance=100 drift=200 radius=10 slot=0.1", 40_000),
        ("channel=duct distance=300 drift=4000 radius=20 slot=0.04 receiver_length=100", 50_000),
        (
            "channel=duct distance=5e4 drift=5e4 radius=750 diffusion=10 receiver_length=9e3",
            100_000,
        ),
    ] {
        let channel = channel(&format!("{settings} memory=8"));
        let found = Particles::default().molecules(molecules).simulate(&channel, &()).unwrap();
        let expected = [channel.precursors().unwrap(), channel.taps().unwrap()].concat();
        let taps = [found.precursors(), found.taps()].concat();
        let errors = [found.precursor_standard_errors(), found.standard_errors()].concat();
        assert_eq!(taps.len(), expected.len(), "{settings}");
        assert!(expected.iter().any(|&tap| tap > 0.02), "{settings}: {expected:?}");
        for ((tap, error), expected) in taps.iter().zip(errors).zip(&expected) {
            assert!((tap - expected).abs() <= 4.0 * error, "{settings}: {tap}, not {expected}");
        }
    }
}

#[test]
fn a_reaction_in_a_flow_meets_the_formulas_for_either_alone() {
    let flowing = channel("drift=30 slot=0.1 memory=4");
    let fast = flowing.clone().with_reaction_rate(Some(1e9)).with_particles(100_000);
    assert_eq!(fast.particles(), Some(100_000));
    for (tap, expected) in fast.taps().unwrap().iter().zip(flowing.taps().unwrap()) {
        assert!((tap - expected).abs() < 4.0 * (expected / 1e5).sqrt(), "{tap}, not {expected}");
    }
    let still = channel("reaction_rate=10 slot=0.1 memory=4");
    let barely = still.clone().with_drift([1e-6, 0.0, 0.0]).with_particles(100_000);
    for (tap, expected) in barely.taps().unwrap().iter().zip(still.taps().unwrap()) {
        assert!((tap - expected).abs() < 4.0 * (expected / 1e5).sqrt(), "{tap}, not {expected}");
    }
}

fn midpoint_rule(from: f64, to: f64, function: impl Fn(f64) -> f64) -> f64 {
    let step = (to - from) / 20_000.0;
    (0..20_000).map(|index| function(from + (f64::from(index) + 0.5) * step) * step).sum()
}

#[test]
fn a_line_has_the_inverse_gaussian_density() {
    for (distance, drift, slot) in [(10.0, 0.0, 0.3), (10.0, -20.0, 0.1), (400.0, 1500.0, 0.1)] {
        let line = channel(&format!(
            "channel=line distance={distance} drift={drift} slot={slot} half_life=0.7"
        ));
        let density = |time: f64| {
            let exponent =
                -(distance - drift * time).powi(2) / (4.0 * 79.4 * time) - LN_2 * time / 0.7;
            distance / (4.0 * PI * 79.4 * time.powi(3)).sqrt() * exponent.exp()
        };
        for (index, tap) in (0..6).map(f64::from).zip(line.taps().unwrap()) {
            let expected = midpoint_rule(index * slot, (index + 1.0) * slot, density);
            assert!(
                (tap - expected).abs() <= 1e-5 * expected + 1e-15,
                "{line:?}: {tap}, not {expected}"
            );
        }
    }
}

#[test]
fn a_passive_sphere_holds_the_integral_of_a_gaussian_cloud() {
    for (distance, drift) in [(5.1, 0.0), (10.0, 0.0), (60.0, 200.0), (300.0, 1000.0)] {
        for time in [0.003, 0.03, 0.29, 0.31, 3.0, 3e4] {
            let settings =
                format!("channel=passive distance={distance} drift={drift} delay={time}");
            let tap = channel(&format!("{settings} slot=1e5")).taps().unwrap()[0];
            let (centre, variance): (f64, f64) = (distance - drift * time, 2.0 * 79.4 * time);
            // In slices across the axis, each a disc of a round normal law.
            let expected = midpoint_rule(-5.0, 5.0, |x| {
                let along =
                    (-(x - centre).powi(2) / (2.0 * variance)).exp() / (2.0 * PI * variance).sqrt();
                -along * (-(25.0 - x * x) / (2.0 * variance)).exp_m1()
            });
            assert!(
                (tap - expected).abs() <= 1e-3 * expected + 1e-290,
                "{settings}: {tap}, not {expected}"
            );
        }
    }
}

#[test]
fn a_duct_meets_the_limits_of_taylor_and_of_pure_flow() {
    let narrow = channel("channel=duct radius=1 drift=400 distance=1e5 slot=2 memory=5 delay=246");
    let dispersion = 79.4 + 400.0f64.powi(2) / (48.0 * 79.4);
    for (index, tap) in (0..).map(f64::from).zip(narrow.taps().unwrap()) {
        let (time, length) = (246.0 + 2.0 * index, 2.0);
        let variance = 2.0 * dispersion * time;
        let density =
            (-(1e5 - 400.0 * time).powi(2) / (2.0 * variance)).exp() / (2.0 * PI * variance).sqrt();
        assert!((tap - length * density).abs() < 1e-3 * length / (2.0 * PI * variance).sqrt());
    }
    let wide = channel("channel=duct radius=1000 diffusion=0.01 drift=5e4 distance=1e5 delay=0.9");
    for (index, tap) in (0..).map(f64::from).zip(wide.taps().unwrap()) {
        let front = 1e5 * (0.9 + 0.3 * index);
        let expected = if front < 1e5 { 0.0 } else { 2000.0 / front };
        assert!((tap - expected).abs() <= 1e-4 * expected, "{tap}, not {expected}");
    }
}

/// Slices that tile the pipe hold every molecule, with the mean and the variance of Aris.
#[test]
fn a_duct_keeps_its_molecules_and_their_first_two_moments_at_every_time() {
    let roots =
        [3.831_705_97, 7.015_586_67, 10.173_468_1, 13.323_691_9, 16.470_630_1, 19.615_858_5];
    let later = (7..4000).map(|n| PI * (f64::from(n) + 0.25)).map(|near| near - 3.0 / (8.0 * near));
    let roots: Vec<f64> = roots.into_iter().chain(later).collect();
    for time in [1e-4, 7e-4, 0.002, 0.01, 0.05, 0.11, 0.13, 0.4, 2.0, 30.0] {
        let speed = 1e5;
        // Each mode of the speed has variance 64 v² / α⁴, and forgets at the rate α².
        let mode = |root: &f64| {
            let rate = root * root;
            128.0 / rate.powi(4) * (rate * time + (-rate * time).exp_m1())
        };
        let variance = speed * speed * roots.iter().map(mode).sum::<f64>() + 2.0 * time;
        let (mean, width) = (speed * time, variance.sqrt() / 40.0);
        let pipe = channel(&format!(
            "channel=duct radius=1 diffusion=1 drift={speed} slot=99 memory=1 delay={time}"
        ));
        let mut moments = [0.0; 3];
        for offset in (-280..280).map(|slice| (f64::from(slice) + 0.5) * width) {
            // A slice behind the release is one ahead of it in the opposite flow.
            let place = mean + offset;
            let slice = pipe.clone().with_distance(place.abs()).with_receiver_length(width);
            let share = slice.with_drift([speed * place.signum(), 0.0, 0.0]).taps().unwrap()[0];
            (0..3).for_each(|power| {
                moments[power] += share * (offset / variance.sqrt()).powi(power as i32)
            });
        }
        let errors = [moments[0] - 1.0, moments[1], moments[2] - 1.0];
        assert!(errors.iter().all(|error| error.abs() < 5e-4), "at {time}: {errors:?}");
    }
}

#[test]
fn the_tail_is_what_a_very_long_memory_adds() {
    for settings in [
        "channel=line drift=3",
        "reaction_rate=20 half_life=30",
        "channel=passive drift=1",
        "channel=passive distance=300 drift=20 delay=1",
        "channel=passive half_life=100",
        "channel=duct drift=2",
        "channel=duct half_life=30",
        "channel=duct distance=900 drift=800 radius=100",
    ] {
        let short = channel(&format!("{settings} memory=5"));
        let later: f64 = short.clone().with_memory(8000).taps().unwrap()[5..].iter().sum();
        let tail = short.tail_share().unwrap();
        assert!((tail / later - 1.0).abs() < 1e-4, "{settings}: {tail}, not {later}");
    }
    // Without flow the taps fall as V / (4πDt)^1.5, so that much is left after any memory.
    let [short, long] =
        [5, 50_000].map(|memory| channel(&format!("channel=passive memory={memory}")));
    let left =
        4.0 / 3.0 * PI * 125.0 / (4.0 * PI * 79.4f64).powf(1.5) * 2.0 / 15_000f64.sqrt() / 0.3;
    let later = long.taps().unwrap()[5..].iter().sum::<f64>() + left;
    assert!((short.tail_share().unwrap() / later - 1.0).abs() < 1e-5);
}

#[test]
fn no_delay_gives_an_observer_a_larger_first_tap_than_the_automatic_one() {
    for settings in [
        "channel=passive",
        "channel=passive distance=200 drift=3000 half_life=0.01",
        "channel=duct",
        "channel=duct distance=500 drift=1000 radius=20",
        "channel=duct distance=5e4 drift=5e4 radius=750 diffusion=10 receiver_length=500",
    ] {
        let timed = channel(&format!("{settings} memory=1"));
        let (best, largest) = (timed.delay_used().unwrap(), timed.taps().unwrap()[0]);
        for step in -200..200 {
            let delay = Delay::Seconds(best * 1.01f64.powi(step));
            let tap = timed.clone().with_delay(delay).taps().unwrap()[0];
            assert!(
                tap <= largest * (1.0 + 1e-6),
                "{settings}: {tap} at {delay}, {largest} at {best}"
            );
        }
    }
}

#[test]
fn every_method_meets_the_plain_sampler_on_each_channel() {
    for settings in [
        "ckm:2,3 channel=line drift=25 molecules=6 delay=auto counts=multinomial threshold=2",
        "uncoded reaction_rate=40 molecules=150 tail=steady threshold=32",
        "ckm:3,4 channel=passive drift=20 molecules=250 budget=energy-time background=2 threshold=18",
        "hamming:7,4 channel=duct drift=90 distance=40 molecules=25 counts=poisson threshold=6",
        "uncoded channel=duct receiver_length=150 distance=90 drift=200 slot=0.5 molecules=9 threshold=7 counts=gaussian",
    ] {
        let link = link(&format!("{settings} memory=8"));
        let [plain, _] = plain::rates(&link, 60_000);
        for method in [Method::Sample, Method::Rare, Method::Exact] {
            match estimator(method, 0.1).estimate(&link) {
                Ok(found) => Measured::ber(&found).assert_agrees(plain, settings),
                Err(_) => assert_eq!(method, Method::Exact, "{settings}"),
            }
        }
    }
    let soft = "ckm:2,3 channel=passive molecules=150 memory=6 receiver=feedback";
    let [sampled, rare] = [Method::Sample, Method::Rare].map(|method| estimate(soft, method, 0.15));
    Measured::ber(&rare).assert_agrees(Measured::ber(&sampled), soft);
}

#[test]
fn an_observer_takes_given_taps_that_sum_past_one() {
    let seen = Channel::from_shares(ChannelKind::Passive, None, vec![0.3, 0.9, 0.6]).unwrap();
    assert_eq!((seen.precursors().unwrap(), seen.taps().unwrap()), (vec![0.3], vec![0.9, 0.6]));
    assert!(seen.with_kind(ChannelKind::Absorbing).taps().is_err());

    let samples = vec![0.25, 0.5, 1.0, 0.75, 0.5, 0.25, 0.125];
    let timed =
        Channel::from_shares(ChannelKind::Duct, Some(0.125), samples).unwrap().with_slot(0.25);
    assert_eq!(
        (timed.precursors().unwrap(), timed.taps().unwrap()),
        (vec![0.25], vec![1.0, 0.5, 0.125])
    );
    let early = timed.with_delay(Delay::Seconds(0.0625)).with_memory(2);
    assert_eq!((early.taps().unwrap(), early.tail_share().unwrap()), (vec![0.125, 0.75], 0.8125));
}

#[test]
fn what_a_channel_does_not_take_is_refused_by_name() {
    for (settings, cause) in [
        ("channel=line reaction_rate=5", "line channel takes no reaction-rate"),
        ("receiver_length=5", "absorbing channel takes no receiver-length"),
        ("channel=passive counts=multinomial", "passive channel can see it again"),
        ("channel=passive distance=4", "inside the receiver"),
        ("channel=duct tail=steady", "no finite sum"),
        ("channel=duct receiver_length=0", "receiver-length is 0"),
        ("reaction_rate=-1", "reaction-rate is -1"),
    ] {
        let why = try_link(&format!("uncoded {settings}")).unwrap_err().to_string();
        assert!(why.contains(cause), "{settings}: {why}");
    }
    let across = channel("channel=duct").with_drift([1.0, 2.0, 0.0]).check().unwrap_err();
    assert!(across.to_string().contains("no drift across"));
}
