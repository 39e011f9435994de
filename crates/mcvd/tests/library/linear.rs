//! Codes from matrices, and the distances of listed ones, against brute force.

use mcvd::{Channel, Code, Decoder, Link, Method};
use rand::{Rng, SeedableRng};
use rand_xoshiro::SplitMix64;

use crate::setup::{Measured, bits, code, estimator};

type Rows = Vec<Vec<u8>>;

/// Each bit is 1 once in `rarity` times.
fn random_rows(random: &mut SplitMix64, height: usize, length: usize, rarity: u64) -> Rows {
    let mut row =
        |_| (0..length).map(|_| u8::from(random.next_u64().is_multiple_of(rarity))).collect();
    (0..height).map(&mut row).collect()
}

fn digits(value: usize, length: usize) -> Vec<u8> {
    (0..length).rev().map(|place| (value >> place & 1) as u8).collect()
}

fn sum(first: &[u8], second: &[u8]) -> Vec<u8> {
    first.iter().zip(second).map(|(first, second)| first ^ second).collect()
}

fn apart(first: &[u8], second: &[u8]) -> usize {
    first.iter().zip(second).filter(|(first, second)| first != second).count()
}

fn times(message: &[u8], generator: &Rows) -> Vec<u8> {
    let chosen = generator.iter().zip(message).filter(|&(_, &bit)| bit == 1);
    chosen.fold(vec![0; generator[0].len()], |word, (row, _)| sum(&word, row))
}

fn syndrome(word: &[u8], checks: &Rows) -> Vec<u8> {
    checks.iter().map(|row| row.iter().zip(word).fold(0, |sum, (a, b)| sum ^ a & b)).collect()
}

fn least_distance(words: &Rows) -> usize {
    let pairs = (0..words.len()).flat_map(|first| (0..first).map(move |second| (first, second)));
    pairs.map(|(first, second)| apart(&words[first], &words[second])).min().unwrap()
}

/// The shifts of a polynomial that is written highest power first.
fn cyclic(polynomial: &str, length: usize) -> Rows {
    let shifts = length + 1 - polynomial.len();
    let row = |shift| [vec![0; shift], bits(polynomial), vec![0; shifts - 1 - shift]].concat();
    (0..shifts).map(row).collect()
}

fn hamming_checks(checks: usize) -> Rows {
    (0..checks).map(|place| (1..1 << checks).map(|at| (at >> place & 1) as u8).collect()).collect()
}

fn reed_muller(order: usize) -> Rows {
    let mut rows: Rows =
        hamming_checks(order).iter().map(|row| [&[0], &row[..]].concat()).collect();
    rows.push(vec![1; 1 << order]);
    rows
}

#[test]
fn a_random_generator_gives_the_code_of_its_listed_words() {
    let (mut random, mut accepted) = (SplitMix64::seed_from_u64(1), 0);
    for case in 0..300 {
        let message_bits = 1 + case % 9;
        let length = message_bits + [0, 1, 2, 4, 7, 12, 50, 120][case % 8];
        let generator = random_rows(&mut random, message_bits, length, 2 + case as u64 % 2);
        let word = |value| times(&digits(value, message_bits), &generator);
        let words: Rows = (0..1 << message_bits).map(word).collect();
        let distance = words[1..].iter().map(|word| apart(word, &words[0])).min().unwrap();
        let made = Code::from_generator("g", &generator);
        if distance == 0 {
            assert!(made.unwrap_err().to_string().contains("lacks full rank"));
            continue;
        }
        accepted += 1;
        let (linear, listed) = (made.unwrap(), Code::from_words("g", &words).unwrap());
        assert_eq!(linear.words().unwrap().collect::<Rows>(), words);
        assert_eq!((linear.distance(), listed.distance()), (distance, distance));
        assert_eq!(linear.densities(), listed.densities());
        for received in random_rows(&mut random, 12, length, 2) {
            let nearest = (0..words.len()).min_by_key(|&value| apart(&words[value], &received));
            let expected = digits(nearest.unwrap(), message_bits);
            assert_eq!(linear.decode(&received).unwrap(), expected, "{generator:?}");
            assert_eq!(listed.decode(&received).unwrap(), expected);
        }
    }
    assert!((200..300).contains(&accepted), "{accepted}");
}

#[test]
fn random_checks_give_their_null_space_with_the_message_leftmost() {
    let mut random = SplitMix64::seed_from_u64(2);
    for case in 0..200 {
        let length = 2 + case % 9;
        let checks = random_rows(&mut random, 1 + case % 7, length, 2 + case as u64 % 2);
        let every = (0..1 << length).map(|value| digits(value, length));
        // The positions that carry the message are those at which a sorted list branches.
        let words: Rows = every.filter(|word| !syndrome(word, &checks).contains(&1)).collect();
        match Code::from_checks("h", &checks) {
            Ok(code) => assert_eq!(code.words().unwrap().collect::<Rows>(), words, "{checks:?}"),
            Err(error) => assert!(words.len() == 1 && error.to_string().contains("no message bit")),
        }
    }
}

#[test]
fn a_long_code_of_few_checks_decodes_to_a_nearest_word() {
    let mut random = SplitMix64::seed_from_u64(3);
    for (height, length) in [(1, 25), (5, 27), (9, 30), (11, 33), (7, 70), (8, 130)] {
        let checks = random_rows(&mut random, height, length, 2);
        // The fewest flips for each syndrome, over one more position at a time.
        let value = |bits: Vec<u8>| bits.iter().fold(0, |sum, &bit| 2 * sum + usize::from(bit));
        let (mut fewest, mut distance) = (vec![length; 1 << height], length);
        fewest[0] = 0;
        for at in 0..length {
            let column = value(checks.iter().map(|row| row[at]).collect());
            distance = distance.min(fewest[column] + 1);
            fewest = (0..1 << height).map(|s| fewest[s].min(fewest[s ^ column] + 1)).collect();
        }
        let code = Code::from_checks("h", &checks).unwrap();
        assert!(code.message_bits() > 20);
        assert_eq!(code.distance(), distance);
        for received in random_rows(&mut random, 50, length, 2) {
            let word = code.encode(&code.decode(&received).unwrap()).unwrap();
            assert!(!syndrome(&word, &checks).contains(&1));
            assert_eq!(apart(&word, &received), fewest[value(syndrome(&received, &checks))]);
        }
    }
}

#[test]
fn textbook_codes_have_their_distances_and_correct_that_far() {
    let mut random = SplitMix64::seed_from_u64(4);
    for (code, size) in [
        (Code::from_generator("Golay", &cyclic("110001110101", 23)), [23, 12, 7]),
        (Code::from_generator("BCH", &cyclic("100001101110111", 127)), [127, 113, 5]),
        (Code::from_generator("Reed–Muller", &reed_muller(10)), [1024, 11, 512]),
        (Code::from_checks("Hamming", &hamming_checks(8)), [255, 247, 3]),
        (Code::from_checks("extended Hamming", &reed_muller(6)), [64, 57, 4]),
    ] {
        let code = code.unwrap();
        assert_eq!([code.length(), code.message_bits(), code.distance()], size);
        for message in random_rows(&mut random, 20, code.message_bits(), 2) {
            let mut word = code.encode(&message).unwrap();
            for _ in 0..(code.distance() - 1) / 2 {
                word[random.next_u64() as usize % code.length()] ^= 1;
            }
            assert_eq!(code.decode(&word).unwrap(), message, "{code}");
        }
    }
}

#[test]
fn a_tie_among_all_words_goes_to_the_lowest_message() {
    let twice = |at: usize| digits(1 << at, 12).repeat(2);
    let code = Code::from_generator("twice", &(0..12).map(twice).collect::<Rows>()).unwrap();
    let received = [digits(0xa5c, 12), digits(!0xa5c, 12)].concat();
    assert_eq!(code.decode(&received).unwrap(), [0; 12]);
}

#[test]
fn a_matrix_has_the_error_rates_of_the_code_that_it_generates() {
    for (spec, settings) in [
        ("hamming:7,4", (Method::Exact, "threshold", 150)),
        ("hamming:15,11", (Method::Rare, "threshold", 500)),
        ("hamming:31,26", (Method::Sample, "threshold", 150)),
        ("hamming:7,4", (Method::Sample, "sequence", 25)),
    ] {
        let (known, (method, receiver, molecules)) = (code(spec), settings);
        let size = known.message_bits();
        let rows: Rows =
            (0..size).rev().map(|at| known.encode(&digits(1 << at, size)).unwrap()).collect();
        let [first, second] = [Code::from_generator("g", &rows).unwrap(), known].map(|code| {
            let link = Link::builder(code).channel(Channel::default().with_memory(4));
            let link = link.molecules(molecules).receiver(receiver.parse().unwrap());
            Measured::ber(&estimator(method, 0.1).estimate(&link.build().unwrap()).unwrap())
        });
        first.assert_agrees(second, spec);
    }
}

#[test]
fn what_is_no_generator_is_refused_for_that() {
    let refusal = |rows: &[&str]| {
        let rows: Rows = rows.iter().map(|row| bits(row)).collect();
        Code::from_generator("g", &rows).unwrap_err().to_string()
    };
    assert!(refusal(&["1100", "0110", "1010"]).contains("row 3 is the sum of rows 1, 2"));
    assert!(refusal(&["110", "000"]).contains("row 2 is all zeros"));
    assert!(refusal(&["10", "01", "11"]).contains("transpose"));
    assert!(refusal(&["10", "011"]).contains("has 3 bits"));
    assert!(refusal(&[]).contains("0 bits"));
    let long = Code::from_checks("h", &hamming_checks(6)).unwrap();
    assert!(long.decoder(Decoder::Nearest).is_err());
    let unknown = "golay".parse::<Code>().unwrap_err().to_string();
    assert!(["file:", "linear:", "checks:"].iter().all(|prefix| unknown.contains(prefix)));
}

#[test]
fn the_distance_of_a_list_is_that_of_its_closest_pair() {
    let mut random = SplitMix64::seed_from_u64(5);
    for case in 0..60 {
        let (size, length) = (2 << (case % 8), [14, 24, 57, 200, 9][case % 5]);
        let mut words = random_rows(&mut random, size, length, 2);
        if case % 3 == 0 {
            words[size - 1] = sum(&words[size - 2], &random_rows(&mut random, 1, length, 6)[0]);
        }
        match Code::from_words("list", &words) {
            Ok(code) => assert_eq!(code.distance(), least_distance(&words), "case {case}"),
            Err(_) => assert_eq!(least_distance(&words), 0),
        }
    }
}
