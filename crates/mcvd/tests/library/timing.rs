//! Delays, precursors, tails, and memory as a time.

use mcvd::{Channel, Delay, Link};

fn flowing() -> Channel {
    Channel::default().with_distance(20.0).with_drift([12.0, 5.0, 0.0]).with_half_life(Some(3.0))
}

fn in_time_order(channel: &Channel) -> Vec<f64> {
    channel.precursors().unwrap().into_iter().rev().chain(channel.taps().unwrap()).collect()
}

#[test]
fn a_delay_regroups_the_taps_of_finer_slots() {
    for channel in [Channel::default(), flowing()] {
        let fine = channel.clone().with_slot(0.1).with_memory(200).taps().unwrap();
        for (tenths, precursors) in [(7, 3), (6, 2), (0, 0), (-4, 0)] {
            let delayed = channel.clone().with_delay(Delay::Seconds(f64::from(tenths) / 10.0));
            let taps = in_time_order(&delayed);
            assert_eq!(taps.len(), 40 + precursors as usize);
            for (index, tap) in (-precursors..).zip(taps) {
                let edge = |slot: i32| (3 * slot + tenths).max(0) as usize;
                let expected: f64 = fine[edge(index)..edge(index + 1)].iter().sum();
                assert!((tap - expected).abs() < 1e-12, "{tenths} {index}");
            }
        }
    }
}

#[test]
fn no_delay_gives_a_larger_first_tap_than_the_automatic_one() {
    for channel in [Channel::default(), Channel::default().with_distance(60.0), flowing()] {
        let first = |delay| channel.clone().with_memory(1).with_delay(delay).taps().unwrap()[0];
        let best = first(Delay::Auto);
        assert!((0..400).all(|step| first(Delay::Seconds(f64::from(step) * 0.02)) <= best));
    }
}

#[test]
fn the_tail_is_what_a_longer_memory_adds() {
    let channel = flowing().with_memory(5).with_delay(Delay::Auto);
    let rest: f64 = channel.clone().with_memory(500).taps().unwrap()[5..].iter().sum();
    assert!((channel.tail_share().unwrap() / rest - 1.0).abs() < 1e-9);
}

#[test]
fn particles_find_the_delay_and_the_tail_of_the_formula() {
    // So small a transmitter changes nothing, but has no formula.
    for channel in [Channel::default().with_distance(15.0), flowing()] {
        let formula = channel.with_memory(3).with_delay(Delay::Auto);
        let simulated = formula.clone().with_transmitter_radius(1e-3).with_particles(40_000);
        let twin = formula.clone().with_delay(Delay::Seconds(simulated.delay_used().unwrap()));
        assert!(twin.taps().unwrap()[0] > 0.98 * formula.taps().unwrap()[0]);
        let all = |channel| [in_time_order(channel), vec![channel.tail_share().unwrap()]].concat();
        assert_eq!(all(&simulated).len(), all(&twin).len());
        for (found, share) in all(&simulated).into_iter().zip(all(&twin)) {
            assert!((found - share).abs() < 4.0 * (share / 4e4).sqrt() + 5e-5, "{found} {share}");
        }
    }
}

#[test]
fn given_taps_move_by_whole_slots() {
    let given = Channel::from_taps(vec![0.01, 0.02, 0.5, 0.25, 0.125]).unwrap();
    let timed = given.clone().with_delay(Delay::Auto);
    assert_eq!(timed.precursors().unwrap(), [0.02, 0.01]);
    assert_eq!(timed.taps().unwrap(), [0.5, 0.25, 0.125]);
    assert_eq!(timed.delay_used().unwrap(), 0.6);
    assert_eq!(timed.with_memory(1).tail_share().unwrap(), 0.375);
    let delayed = |seconds| given.clone().with_delay(Delay::Seconds(seconds));
    assert_eq!(delayed(-0.3).taps().unwrap()[..2], [0.0, 0.01]);
    for seconds in [0.1, 1.5, f64::NAN, -1e300] {
        assert!(delayed(seconds).check().is_err(), "{seconds}");
    }
}

#[test]
fn a_receiver_sets_its_clock_by_the_distance_that_it_assumes() {
    let channel = Channel::default().with_delay(Delay::Auto);
    let link = Link::builder("uncoded".parse().unwrap()).channel(channel.clone());
    let used = link.assume_distance(Some(25.0)).build().unwrap().channel_used();
    let believed = channel.clone().with_distance(25.0).delay_used().unwrap();
    assert_eq!(used.delay_used().unwrap(), believed);
    let twin = channel.with_delay(Delay::Seconds(believed));
    assert!((used.taps().unwrap()[0] - twin.taps().unwrap()[0]).abs() < 1e-12);
}
