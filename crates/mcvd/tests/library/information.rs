//! Information rates and limits, against known values and the plain recursion.

use mcvd::{Information, InformationEstimator, Input, Link, LinkBuilder, Monitor, Stop, Tail};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::plain_information;
use crate::setup::{Measured, link};

const FAIR: Input = independent(0.5);

const fn independent(density: f64) -> Input {
    Input::Markov { order: 0, density: Some(density) }
}

fn estimator(precision: f64) -> InformationEstimator {
    InformationEstimator::default().precision(precision).max_seconds(600.0).threads(1)
}

fn rate(description: &str, input: Input, precision: f64) -> Information {
    estimator(precision).information(&link(description), input, &()).unwrap().unwrap()
}

#[track_caller]
fn assert_holds(found: &Information, Measured(known, error): Measured, what: &str) {
    let (low, high) = (found.bits_per_slot_low, found.bits_per_slot_high);
    assert!(low <= found.bits_per_slot && found.bits_per_slot <= high, "{what}: {found:?}");
    // The bounds' own intervals are of 95%, so they get some room as well.
    let room = 4.0 * error + 0.25 * (high - low);
    assert!(low - room <= known && known <= high + room, "{what}: {known} ± {error}, {found:?}");
}

#[test]
fn the_reference_values_lie_between_close_bounds() {
    for line in include_str!("../reference/information.csv").lines().skip(1) {
        let cells: Vec<_> = line.split(',').collect();
        let [counts, slot, memory, molecules, ..] = cells[..] else { panic!("{line}") };
        let [density, known, error] = [4, 5, 6].map(|at| cells[at].parse().unwrap());
        let description =
            format!("uncoded counts={counts} slot={slot} memory={memory} molecules={molecules}");
        let found = rate(&description, independent(density), 0.005);
        let own_error = (found.bits_per_slot_high - found.bits_per_slot_low) / 3.92;
        Measured(found.bits_per_slot, own_error).assert_agrees(Measured(known, error), line);
        assert!(found.stop == Stop::Precision && own_error < 0.0026, "{found:?}");
    }
}

#[test]
fn the_plain_recursion_lies_between_the_bounds_on_random_links() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    for case in 0..24 {
        let (memory, molecules) = (random.random_range(1..5), random.random_range(3..40));
        let mut pick = |choices: &[&'static str]| *choices.choose(&mut random).unwrap();
        let code = ["uncoded", "uncoded", "ckm:2,3", "rlim:1,6,3"][case % 4];
        let settings = [
            pick(&[
                "slot=0.1",
                "drift=60 slot=0.06",
                "channel=line",
                "channel=passive distance=7 slot=0.05",
                "channel=duct drift=60 slot=0.15",
                "taps=0.05,0.6,0.25,0.1",
                "half_life=0.3 delay=0.35",
            ]),
            pick(&["counts=binomial", "counts=binomial", "counts=poisson", "counts=gaussian"]),
            pick(&["", "", "noise_variance=0.02", "noise_variance=2", "noise_variance=20"]),
            pick(&["", "background=0.7", "tail=steady", "refresh=1"]),
        ];
        let description =
            format!("{code} {} memory={memory} molecules={molecules}", settings.join(" "));
        let input = match case % 8 {
            0 | 4 | 5 => independent(random.random_range(0.1..0.6)),
            1 => Input::Markov { order: 1, density: Some(0.3) },
            _ => Input::Words,
        };
        let (found, link) = (rate(&description, input, 0.015), link(&description));
        let (ones, words) = (&found.transitions, 1 << link.code().message_bits());
        let prior = |state: usize| match ones.get(state % ones.len().max(1)) {
            Some(&one) => vec![1.0 - one, one],
            None => vec![1.0 / words as f64; words],
        };
        let tail = link.stray_molecules().unwrap() - link.background();
        let stray = link.background() + tail * found.density / link.code().mean_density();
        let twin: Link = LinkBuilder::from(link).tail(Tail::Cut).background(stray).build().unwrap();
        assert_holds(
            &found,
            plain_information::information(&twin, 1, &prior, 12_000),
            &description,
        );
        assert_eq!(found.stop, Stop::Precision, "{description}: {found:?}");
    }
}

/// Each 1 of one molecule is seen with the probability ½: the Z-channel.
const Z_CHANNEL: &str = "uncoded taps=0.5 molecules=1";

#[test]
fn the_bounds_hold_a_known_rate_as_often_as_they_claim() {
    let (link, known) = (link(Z_CHANNEL), 0.811_278_124_459_133 - 0.5);
    let misses = (0..60).filter(|&seed| {
        let found = estimator(0.02).seed(seed).information(&link, FAIR, &()).unwrap().unwrap();
        !(found.bits_per_slot_low..=found.bits_per_slot_high).contains(&known)
    });
    assert!(misses.count() <= 7);
}

#[test]
fn the_best_density_of_the_z_channel_gives_its_capacity() {
    let found = rate(Z_CHANNEL, Input::Markov { order: 0, density: None }, 0.003);
    assert!((found.density - 0.4).abs() < 0.05, "{found:?}");
    assert_holds(&found, Measured(1.25f64.log2(), 0.0), "the Z-channel");
}

#[test]
fn a_chain_gains_on_a_wide_pulse_and_keeps_its_density() {
    let description = "uncoded slot=0.05 memory=6 molecules=30";
    let chain = rate(description, Input::Markov { order: 1, density: Some(0.3) }, 0.02);
    let [after_zero, after_one] = chain.transitions[..] else { panic!("{chain:?}") };
    assert!((after_zero / (after_zero + 1.0 - after_one) - 0.3).abs() < 1e-9);
    assert!(chain.bits_per_slot_low > rate(description, independent(0.3), 0.02).bits_per_slot_high);
}

#[test]
fn taps_past_the_window_and_before_the_pulse_count() {
    // An echo 70 slots late interferes as one a slot late does, on each of 70 interleaved streams.
    let taps = |gap: usize| format!("{}0.4,{}0.03", "0,".repeat(gap), "0,".repeat(gap));
    let [near, far] =
        [0, 69].map(|gap| rate(&format!("uncoded molecules=8 taps={}", taps(gap)), FAIR, 0.01));
    assert!(
        far.bits_per_slot_low < near.bits_per_slot_high
            && near.bits_per_slot_low < far.bits_per_slot_high
    );
    assert!(far.bits_per_slot_high - far.bits_per_slot_low < 0.08, "{far:?}");
}

#[test]
fn multinomial_counts_have_a_lower_bound_alone() {
    let [split, apart] = ["multinomial", "binomial"]
        .map(|counts| rate(&format!("uncoded memory=1 molecules=10 counts={counts}"), FAIR, 0.01));
    assert_eq!(split.bits_per_slot_high, 1.0);
    assert!((split.bits_per_slot_low - apart.bits_per_slot_low).abs() < 0.02);
}

#[test]
fn threads_change_nothing_and_the_seed_does() {
    let (link, input) =
        (link("uncoded memory=2 molecules=9"), Input::Markov { order: 1, density: None });
    let [one, three, other] = [(1, 1), (3, 1), (1, 2)].map(|(threads, seed)| {
        let found = estimator(0.02).threads(threads).seed(seed).information(&link, input, &());
        let found = found.unwrap().unwrap();
        (found.bits_per_slot_low, found.bits_per_slot_high, found.transitions)
    });
    assert!(one == three && one != other);
}

#[test]
fn work_that_is_cut_short_claims_nothing_more() {
    struct Interrupted;
    impl Monitor for Interrupted {
        fn interrupted(&self) -> bool {
            true
        }
    }
    let (link, best) = (link("ckm:4,5 molecules=20"), Input::Markov { order: 2, density: None });
    assert_eq!(estimator(0.01).information(&link, best, &Interrupted), Ok(None));
    assert_eq!(estimator(0.01).limit(&link, &Interrupted), Ok(None));
    let found = estimator(1e-6).max_seconds(1e-9).information(&link, FAIR, &()).unwrap().unwrap();
    assert_eq!(
        (found.bits_per_slot_low, found.bits_per_slot_high, found.stop),
        (0.0, 1.0, Stop::MaxSeconds)
    );
}

#[test]
fn the_limit_on_one_tap_is_that_of_the_z_channel() {
    let entropy = |one: f64| -one * one.log2() - (1.0 - one) * (1.0 - one).log2();
    // The least mean molecules a slot that carry a rate, where a molecule is seen once in 10 times.
    let least_mean = |rate: f64| {
        let pairs =
            (1..200).flat_map(|pulse| (1..1000).map(move |ones| (pulse, f64::from(ones) / 2e3)));
        let carrying = pairs.filter(|&(pulse, density)| {
            let seen = 1.0 - 0.9f64.powi(pulse);
            entropy(density * seen) - density * entropy(seen) >= rate
        });
        carrying.map(|(pulse, density)| f64::from(pulse) * density).fold(f64::INFINITY, f64::min)
    };
    for (code, budget, mean_for_a_molecule) in [
        ("repetition:5", "energy", 0.1),
        ("hamming:7,4", "power", 0.5),
        ("hamming:15,11", "peak", 0.5),
    ] {
        let link = link(&format!("{code} taps=0.1 budget={budget}"));
        let limit = estimator(0.02).limit(&link, &()).unwrap().unwrap();
        let known = least_mean(link.code().rate()) / mean_for_a_molecule;
        assert!(
            limit.low.unwrap() < 1.015 * known && known < 1.015 * limit.high.unwrap(),
            "{known} {limit:?}"
        );
        assert!((limit.molecules / known - 1.0).abs() < 0.04, "{known} {limit:?}");
    }
    assert_eq!(estimator(0.02).limit(&link("uncoded"), &()), Ok(None));
}
