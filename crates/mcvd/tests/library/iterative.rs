//! The iterative receiver, against a plain one on the same counts.

use mcvd::{Code, Link, Method, Receiver};
use rand::SeedableRng;
use rand::seq::IndexedRandom;
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::plain_iterative::{by_checks, by_generators};
use crate::setup::{
    Measured, differences, estimate, estimator, link, random_bits, through, try_link,
};

const COUNTS: [&str; 4] =
    ["counts=binomial", "counts=multinomial", "counts=poisson", "counts=gaussian"];

fn described(random: &mut Xoshiro256PlusPlus, parts: &[&[&str]]) -> String {
    let chosen: Vec<_> = parts.iter().map(|part| *part.choose(random).unwrap()).collect();
    format!("{} receiver=iterative", chosen.join(" "))
}

fn messages_for(link: &Link, slots: usize) -> Vec<u8> {
    random_bits(slots.div_ceil(link.code().length()) * link.code().message_bits())
}

#[test]
fn it_makes_the_errors_of_a_plain_turbo_equaliser() {
    let (mut random, mut sums) = (Xoshiro256PlusPlus::seed_from_u64(1), [0.0; 2]);
    let channels = [
        "memory=3",
        "memory=4 distance=6",
        "memory=3 refresh=1",
        "taps=0.05,0.3,0.15 delay=0.3",
        "taps=0,0.1,0.2,0.1",
        "taps=0.3 background=1",
    ];
    let noises = ["", "", "noise_variance=0.1", "noise_variance=2"];
    for _ in 0..24 {
        let parts = [
            &["ldpc:24,12", "ldpc:90,60", "conv:7,5", "conv:13,5,17"],
            &channels[..],
            &COUNTS,
            &noises,
        ];
        let description = format!("{} iterations=3", described(&mut random, &parts));
        let ladder =
            std::iter::successors(Some(2), |molecules| Some(molecules + molecules / 4 + 1));
        let mut links =
            ladder.map(|molecules| link(&format!("{description} molecules={molecules}")));
        let (link, messages, (counts, received)) = loop {
            let link = links.next().unwrap();
            let messages = messages_for(&link, 3000);
            let found = through(&link, &messages, usize::MAX);
            if differences(&found.1, &messages) < messages.len() / 12 {
                break (link, messages, found);
            }
        };
        let plain = match link.code().to_string().as_str() {
            "conv:7,5" => by_generators(&link, &counts, &[0b111, 0b101]),
            "conv:13,5,17" => by_generators(&link, &counts, &[0b1101, 0b1010, 0b1111]),
            _ => by_checks(&link, &counts, if link.channel().memory() == 1 { 1 } else { 5 }),
        };
        let [found, known] = [received, plain].map(|bits| differences(&bits, &messages) as f64);
        assert!((found - known).abs() <= 8.0 + 0.2 * known, "{description}: {found} and {known}");
        sums = [sums[0] + found, sums[1] + known];
    }
    assert!(sums[1] > 1000.0 && (sums[0] / sums[1] - 1.0).abs() < 0.04, "{sums:?}");
}

#[test]
fn a_strong_signal_comes_back_on_any_link() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(2);
    let codes = [
        "ldpc:60,30",
        "ldpc:1500,1000",
        "conv:171,133",
        "ldpc-ppm:120,60,8",
        "ldpc-ppm:100,60,32,plain",
    ];
    let channels = [
        "",
        "memory=600 tail=steady",
        "drift=100 slot=0.1",
        "distance=20 delay=0.3",
        "channel=line half_life=0.3",
        "taps=0,0,0,0,0,0,0,0,0,0.1,0.3 delay=0.6",
        "taps=0.3,0,0,0,0,0,0,0,0,0,0.15",
        "taps=1",
    ];
    let molecules = ["molecules=20000", "molecules=300000", "molecules=1000000000"];
    let others = ["", "background=20", "noise_variance=0.1", "noise_variance=50"];
    for _ in 0..40 {
        let description =
            described(&mut random, &[&codes, &channels, &COUNTS, &molecules, &others]);
        let link = link(&description);
        // The last bits of a stream may not have arrived when it ends.
        let messages = messages_for(&link, 4000);
        let (received, whole) =
            (through(&link, &messages, 700).1, messages.len() - link.code().message_bits().max(20));
        assert_eq!(differences(&received[..whole], &messages[..whole]), 0, "{description}");
    }
}

/// The rate-1/2 code of IEEE 802.16e with 576 bits. Each entry is a column of blocks, and the shift
/// of its identity matrix for blocks of 96.
fn wimax() -> Code {
    let blocks: [&[(u32, u32)]; 12] = [
        &[(1, 94), (2, 73), (8, 55), (9, 83), (12, 7)],
        &[(1, 27), (5, 22), (6, 79), (7, 9), (11, 12)],
        &[(3, 24), (4, 22), (5, 81), (7, 33), (11, 0)],
        &[(0, 61), (2, 47), (8, 65), (9, 25)],
        &[(2, 39), (6, 84), (9, 41), (10, 72)],
        &[(4, 46), (5, 40), (7, 82), (11, 79), (12, 0)],
        &[(2, 95), (3, 53), (9, 14), (10, 18)],
        &[(1, 11), (2, 73), (6, 2), (9, 47)],
        &[(0, 12), (4, 83), (5, 24), (7, 43), (11, 51)],
        &[(5, 94), (7, 59), (10, 70), (11, 72)],
        &[(2, 7), (3, 65), (8, 39), (9, 49)],
        &[(0, 43), (5, 66), (7, 41), (11, 26), (12, 7)],
    ];
    let row = |number: u32| {
        let stairs =
            (12 + number / 24..14 + number / 24).filter(|column| (13..24).contains(column));
        let entries =
            blocks[number as usize / 24].iter().copied().chain(stairs.map(|column| (column, 0)));
        entries.map(|(column, shift)| 24 * column + (number + shift / 4) % 24).collect()
    };
    Code::from_sparse_checks("wimax", 576, (0..288).map(row).collect()).unwrap()
}

/// AFF3CT's published points, for the sum-product algorithm with flooding and 100 iterations.
#[test]
fn on_one_tap_it_meets_the_published_curve_of_wimax() {
    let table = include_str!("../reference/wimax.csv");
    for point in csv::Reader::from_reader(table.as_bytes()).deserialize() {
        let (decibels, wer, errors): (f64, f64, f64) = point.unwrap();
        let link = Link::builder(wimax()).channel(mcvd::Channel::from_taps(vec![1.0]).unwrap());
        let link =
            link.molecules(1000).counts(mcvd::Counts::Gaussian).receiver(Receiver::Iterative);
        let link =
            link.iterations(Some(100)).noise_variance(250_000.0 / 10f64.powf(decibels / 10.0));
        let found = estimator(Method::Auto, 0.2).estimate(&link.build().unwrap()).unwrap();
        Measured::wer(&found).assert_agrees(Measured(wer, wer / errors.sqrt()), "wimax");
    }
}

/// Without errors, the upper bound rests on how many bits a failure can spoil.
#[test]
fn a_failure_may_spoil_the_whole_message_of_a_generator() {
    let sparse = crate::setup::code("ldpc:400,200");
    let row =
        |bit| sparse.encode(&(0..200).map(|at| u8::from(at <= bit)).collect::<Vec<_>>()).unwrap();
    let mixed = Code::from_generator("g", &(0..200).map(row).collect::<Vec<_>>()).unwrap();
    let [systematic, mixed] = [sparse, mixed].map(|code| {
        let link = Link::builder(code).molecules(3000).receiver(Receiver::Iterative);
        let found =
            estimator(Method::Sample, 0.1).words(20).estimate(&link.build().unwrap()).unwrap();
        found.ber_high() / found.wer_high()
    });
    assert!((systematic - 32.0 / 200.0).abs() < 1e-9 && (mixed - 1.0).abs() < 1e-9);
}

#[test]
fn two_sets_of_checks_for_one_code_have_results_of_their_own() {
    let rows = vec![vec![0, 1, 2, 4], vec![1, 2, 3, 5], vec![0, 1, 3, 6]];
    let more = [rows.clone(), vec![vec![0, 3, 4, 5]]].concat();
    let identity = |rows: &Vec<Vec<u32>>, receiver| {
        let link = Link::builder(Code::from_sparse_checks("h", 7, rows.clone()).unwrap());
        mcvd::Estimator::default().identity(&link.receiver(receiver).build().unwrap()).unwrap()
    };
    assert_eq!(identity(&rows, Receiver::Threshold), identity(&more, Receiver::Threshold));
    assert_ne!(identity(&rows, Receiver::Iterative), identity(&more, Receiver::Iterative));
}

#[test]
fn the_long_code_wins_the_contest_with_thirty_molecules() {
    let contest = "budget=energy-time memory=400 tail=steady receiver=iterative";
    let link = link(&format!("ldpc-ppm:4000,2600,32 {contest} molecules=30"));
    assert_eq!(
        estimator(Method::Sample, 0.1).words(12).estimate(&link).unwrap().bit_errors(),
        Some(0)
    );
    let starved = estimate(
        &format!("ldpc-ppm:1000,650,32 {contest} molecules=16 iterations=3"),
        Method::Auto,
        0.3,
    );
    assert!(starved.ber_low() > 0.02);
}

#[test]
fn what_does_not_go_with_it_is_refused() {
    for (description, cause) in [
        ("ckm:4,5 receiver=iterative", "it serves ldpc"),
        ("ldpc:48,24 iterations=5", "threshold receiver has no iterations"),
        ("ldpc:48,24 receiver=iterative iterations=0", "from 1 to"),
        ("ldpc:48,24 receiver=iterative threshold=3", "has no threshold"),
        ("ldpc:480,240 receiver=sequence", "use the iterative receiver"),
    ] {
        let refusal = try_link(description).unwrap_err().to_string();
        assert!(refusal.contains(cause), "{refusal}");
    }
    for description in ["ldpc:48,24", "conv:7,5", "conv:7,5 receiver=iterative"] {
        for method in [Method::Exact, Method::Rare] {
            let refusal = estimator(method, 0.1).estimate(&link(description)).unwrap_err();
            assert!(refusal.to_string().contains("use the sample method"), "{refusal}");
        }
    }
}
