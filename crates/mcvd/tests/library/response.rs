//! A response in fine steps, summed into slots, against the formula that it was sampled from.

use mcvd::{Budget, Channel, Link, Method};

use crate::setup::{code, estimator};

/// The share that the default sphere has absorbed by time t.
fn absorbed(seconds: f64) -> f64 {
    0.5 * libm::erfc(5.0 / (4.0 * 79.4 * seconds).sqrt())
}

fn share(index: usize, step: f64) -> f64 {
    absorbed((index + 1) as f64 * step) - absorbed(index as f64 * step)
}

/// Twelve seconds of it.
fn response() -> Channel {
    Channel::from_response(0.01, (0..1200).map(|index| share(index, 0.01)).collect()).unwrap()
}

#[test]
fn steps_sum_to_the_taps_of_the_formula() {
    for (slot, taps, tolerance) in
        [(0.3, 40, 1e-12), (0.07, 172, 1e-12), (0.01, 1200, 1e-9), (0.3 * 4.0 / 7.0, 70, 1e-3)]
    {
        let found = response().with_slot(slot).taps().unwrap();
        assert_eq!(found.len(), taps);
        for (index, tap) in found[..taps - 1].iter().enumerate() {
            assert!((tap / share(index, slot) - 1.0).abs() < tolerance, "{slot} s, tap {index}");
        }
        assert!((found.iter().sum::<f64>() - absorbed(12.0)).abs() < 1e-12);
    }
}

#[test]
fn a_slot_of_one_step_gives_the_very_shares() {
    let shares = vec![0.2, 0.1, 0.0, 0.03];
    let channel = Channel::from_response(0.1 + 0.2, shares.clone()).unwrap();
    assert_eq!(channel.with_slot(0.3).taps().unwrap(), shares);
}

#[test]
fn the_energy_time_budget_shortens_its_slot() {
    let link = |channel: Channel| {
        let builder = Link::builder(code("ckm:4,5")).budget(Budget::EnergyTime).molecules(900);
        builder.channel(channel).build()
    };
    assert_eq!(link(response().with_slot(0.3)).unwrap().channel_used().memory(), 100);
    assert!(link(response().with_slot(0.3).with_memory(100)).is_ok());
    let [given, formula] = [response(), Channel::default()].map(|channel| {
        let link = link(channel.with_slot(0.3).with_memory(5)).unwrap();
        estimator(Method::Exact, 0.01).estimate(&link).unwrap().ber().unwrap()
    });
    assert!((given / formula - 1.0).abs() < 1e-6, "{given} against {formula}");
    for (channel, cause) in [
        (response().with_slot(0.3).with_memory(101), "ends after 100 slots"),
        (response().with_slot(0.02), "less than a step"),
    ] {
        assert!(link(channel).unwrap_err().to_string().contains(cause), "{cause}");
    }
    assert!(
        response().with_slot(0.005).taps().unwrap_err().to_string().contains("steps of 0.01 s")
    );
}
