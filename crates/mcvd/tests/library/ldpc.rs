//! Codes that are decoded by belief propagation: `ldpc`, `ldpc-ppm`, and large matrices.

use mcvd::{Code, Method};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::SplitMix64;

use crate::plain;
use crate::setup::{Measured, code, estimate, link, random_bits};

fn meets(word: &[u8], rows: &[Vec<u32>]) -> bool {
    rows.iter().all(|row| row.iter().fold(0, |sum, &at| sum ^ word[at as usize]) == 0)
}

#[test]
fn every_size_gives_a_systematic_code_of_that_size() {
    let small = (4..24).flat_map(|length| (1..=length - 3).map(move |bits| (length, bits)));
    for (length, bits) in small.chain([(96, 48), (500, 490), (900, 20), (2000, 1000)]) {
        let (code, message) = (code(&format!("ldpc:{length},{bits}")), random_bits(bits));
        let word = code.encode(&message).unwrap();
        assert_eq!((word.len(), &word[..bits]), (length, &message[..]));
        assert!(meets(&word, code.sparse_checks().unwrap()));
        assert_eq!(code.decode(&word).unwrap(), message, "{code}");
    }
}

#[test]
fn densities_and_the_bound_on_the_distance_hold_for_the_words() {
    let specs = "ldpc:8,1 ldpc:12,6 ldpc:30,10 ldpc:60,4 ldpc-ppm:12,2,8 ldpc-ppm:20,9,32 ldpc-ppm:14,8,2,plain";
    for code in specs.split(' ').map(code) {
        let words: Vec<_> = code.words().unwrap().collect();
        let share = |at: usize| {
            words.iter().map(|word| f64::from(word[at])).sum::<f64>() / words.len() as f64
        };
        assert_eq!(code.densities(), (0..code.length()).map(share).collect::<Vec<_>>(), "{code}");
        let distances = words[1..].iter().map(|word| crate::setup::differences(word, &words[0]));
        assert!(Some(code.distance()) <= distances.min(), "{code}");
    }
}

#[test]
fn each_pulse_has_slots_of_its_own() {
    for (spec, positions, spacing, period) in
        [("ldpc-ppm:300,180,32", 32, 2, 41), ("ldpc-ppm:120,60,4,plain", 4, 1, 4)]
    {
        let code = code(spec);
        let message = random_bits(code.message_bits());
        let mut word = code.encode(&message).unwrap();
        let pulse = |number: usize| {
            word[number * period..].iter().step_by(spacing).take(positions).sum::<u8>()
        };
        assert!((0..60).map(pulse).eq([1; 60]) && word.iter().sum::<u8>() == 60, "{spec}");
        word[..2 * period].iter_mut().for_each(|bit| *bit ^= 1);
        assert_eq!(code.decode(&word).unwrap(), message, "{spec}");
    }
}

/// A position can carry a message bit unless the checks fix it by those before it: that is, unless
/// its column is independent of the later ones.
fn leftmost_positions(length: usize, rows: &[Vec<u32>]) -> Vec<usize> {
    let mut basis: Vec<u128> = Vec::new();
    let is_free = |&position: &usize| {
        let column = rows
            .iter()
            .fold(0, |column, row| column << 1 | u128::from(row.contains(&(position as u32))));
        let left = basis.iter().fold(column, |left, other| left.min(left ^ other));
        basis.push(left);
        left == 0
    };
    let mut positions: Vec<_> = (0..length).rev().filter(is_free).collect();
    positions.reverse();
    positions
}

#[test]
fn large_matrices_encode_as_small_ones_do_and_correct_a_flip() {
    let mut random = SplitMix64::seed_from_u64(4);
    for (length, height, weight) in [(120, 60, 6), (300, 100, 9), (200, 110, 100), (5000, 30, 900)]
    {
        let mut row = || {
            (0..length).filter(|_| random.random_range(0..length) < weight).collect::<Vec<u32>>()
        };
        let mut rows: Vec<_> = (0..height).map(|_| row()).collect();
        rows.extend([rows[3].clone(), Vec::new()]);
        let code = Code::from_sparse_checks("h", length as usize, rows.clone()).unwrap();
        let (positions, message) =
            (leftmost_positions(length as usize, &rows), random_bits(code.message_bits()));
        let word = code.encode(&message).unwrap();
        assert!(
            meets(&word, &rows) && positions.iter().map(|&at| word[at]).eq(message.iter().copied())
        );
        assert_eq!(code.decode(&word).unwrap(), message);
    }
    // Each row is the sum of two of a sparse code, so the message stands nowhere in the word.
    let sparse = code("ldpc:200,100");
    let row = |bit: usize| {
        sparse
            .encode(&(0..100).map(|at| u8::from(at == bit || at == bit + 1)).collect::<Vec<_>>())
            .unwrap()
    };
    let (code, message) = (
        Code::from_generator("g", &(0..100).map(row).collect::<Vec<_>>()).unwrap(),
        random_bits(100),
    );
    let mut word = code.encode(&message).unwrap();
    assert_eq!(code.decode(&word).unwrap(), message);
    word[150] ^= 1;
    assert_eq!(code.decode(&word).unwrap(), message);
}

#[test]
fn few_message_bits_decode_to_the_nearest_word_at_any_length() {
    let rows = [vec![1; 40_000], random_bits(40_000)];
    let code = Code::from_generator("g", &rows).unwrap();
    let mut word = code.encode(&[1, 0]).unwrap();
    word[..(code.distance() - 1) / 2].fill(0);
    assert!(code.distance() > 19_000 && code.decode(&word).unwrap() == [1, 0]);
}

#[test]
fn a_threshold_meets_the_plain_sampler() {
    for description in [
        "ldpc:48,24 molecules=45 threshold=10",
        "ldpc-ppm:24,12,4 molecules=22 threshold=5 counts=poisson",
    ] {
        let [known, _] = plain::rates(&link(description), 60_000);
        Measured::ber(&estimate(description, Method::Auto, 0.05)).assert_agrees(known, description);
    }
}

#[test]
fn a_size_that_names_no_code_is_refused_with_a_way_out() {
    for (spec, cause) in [
        ("ldpc:100,99", "nearest is ldpc:100,97"),
        ("ldpc:70000,100", "limit is 65536"),
        ("ldpc-ppm:1001,500,32", "nearest is ldpc-ppm:1000,500,32"),
        ("ldpc-ppm:20000,500,32", "nearest is ldpc-ppm:7985,500,32"),
        ("ldpc-ppm:1000,500,30", "nearest is ldpc-ppm:1000,500,32"),
        ("ldpc-ppm:2,9,8,plain", "nearest is ldpc-ppm:6,3,8,plain"),
        ("conv:6,5", "catastrophic"),
        ("conv:7,9", "octal"),
        ("conv:7", "from 2 to 8 generators"),
        ("conv:1753,1561", "limit is 9"),
    ] {
        let refusal = spec.parse::<Code>().unwrap_err().to_string();
        assert!(refusal.contains(cause), "{refusal}");
    }
}
