//! BCH and Reed–Solomon codes, against plain polynomial arithmetic and published error rates.

use mcvd::{Code, Method};
use rand::seq::index::sample;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::plain;
use crate::reference::rows;
use crate::setup::{Measured, assert_unbiased, bits, code, estimate, estimator, link, try_link};

/// A code, the degree of its field, the bits of its symbols, and its designed distance.
const CODES: [(&str, usize, usize, usize); 16] = [
    ("bch:7,1", 3, 1, 7),
    ("bch:15,5", 4, 1, 7),
    ("bch:31,11", 5, 1, 11),
    ("bch:50,32", 6, 1, 7),
    ("bch:40,26", 7, 1, 5),
    ("bch:255,131", 8, 1, 37),
    ("bch:511,259", 9, 1, 61),
    ("bch:1023,923", 10, 1, 21),
    ("bch:2047,2025", 11, 1, 5),
    ("bch:4000,3616", 12, 1, 65),
    ("rs:7,6", 3, 3, 2),
    ("rs:12,5", 4, 4, 8),
    ("rs:31,23", 5, 5, 9),
    ("rs:204,188", 8, 8, 17),
    ("rs:544,514", 10, 10, 31),
    ("rs:4095,4075", 12, 12, 21),
];

/// Whether the word's polynomial is 0 at α to α^(δ − 1), by shifts and additions alone.
fn has_the_roots(word: &[u8], degree: usize, symbol_bits: usize, designed: usize) -> bool {
    let polynomial = [11, 19, 37, 67, 137, 285, 529, 1033, 2053, 4179][degree - 3];
    let times_alpha = |value: u32| value << 1 ^ (polynomial * (value >> (degree - 1)));
    let symbol = |bits: &[u8]| bits.iter().fold(0, |value, &bit| 2 * value + u32::from(bit));
    (1..designed).all(|root| {
        let horner = |sum, bits| (0..root).fold(sum, |sum, _| times_alpha(sum)) ^ symbol(bits);
        word.chunks(symbol_bits).fold(0, horner) == 0
    })
}

fn symbols_apart(first: &[u8], second: &[u8], symbol_bits: usize) -> usize {
    first.chunks(symbol_bits).zip(second.chunks(symbol_bits)).filter(|(a, b)| a != b).count()
}

fn random_bits(count: usize, random: &mut Xoshiro256PlusPlus) -> Vec<u8> {
    (0..count).map(|_| random.random_range(0..2)).collect()
}

fn spoil(word: &mut [u8], symbol_bits: usize, errors: usize, random: &mut Xoshiro256PlusPlus) {
    for symbol in sample(random, word.len() / symbol_bits, errors) {
        let value = random.random_range(1..1 << symbol_bits);
        (0..symbol_bits)
            .for_each(|bit| word[symbol * symbol_bits + bit] ^= (value >> bit & 1) as u8);
    }
}

/// The words are those of the Python packages galois and komm.
#[test]
fn published_words() {
    for row in rows(include_str!("../reference/cyclic-words.csv")) {
        let (message, word) = (bits(&row["message"]), bits(&row["codeword"]));
        assert_eq!(code(&row["code"]).encode(&message).unwrap(), word, "{row:?}");
    }
}

#[test]
fn words_have_their_roots_and_t_wrong_symbols_are_corrected() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    for (spec, degree, symbol_bits, designed) in CODES {
        let (code, corrects) = (code(spec), (designed - 1) / 2);
        let messages = random_bits(4 * code.message_bits(), &mut random);
        let mut words = code.encode(&messages).unwrap();
        let pairs = words.chunks_mut(code.length()).zip(messages.chunks(code.message_bits()));
        for ((word, message), errors) in pairs.zip([corrects, corrects / 2, corrects, 0]) {
            assert!(word.starts_with(message), "{spec}");
            assert!(has_the_roots(word, degree, symbol_bits, designed), "{spec}");
            spoil(word, symbol_bits, errors, &mut random);
        }
        assert_eq!(code.decode(&words).unwrap(), messages, "{spec}");
    }
}

#[test]
fn any_word_decodes_to_the_codeword_within_t_symbols_or_stays_as_it_is() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(2);
    let cases = [
        ("bch:15,7", 1, 2),
        ("bch:22,7", 1, 3),
        ("rs:7,3", 3, 2),
        ("rs:5,2", 3, 1),
        ("rs:4,3", 3, 0),
    ];
    for (spec, symbol_bits, corrects) in cases {
        let (code, mut outcomes) = (code(spec), [0; 2]);
        let words: Vec<_> = code.words().unwrap().collect();
        for _ in 0..200 {
            let received = random_bits(code.length(), &mut random);
            let near =
                words.iter().find(|word| symbols_apart(word, &received, symbol_bits) <= corrects);
            let due = &near.unwrap_or(&received)[..code.message_bits()];
            assert_eq!(code.decode(&received).unwrap(), due, "{spec} {received:?}");
            outcomes[usize::from(near.is_some())] += 1;
        }
        assert!(outcomes.iter().all(|&count| count > 5), "{spec}: {outcomes:?}");
    }
}

#[test]
fn a_distance_is_the_true_one_or_is_called_a_bound() {
    for spec in ["bch:4,1", "bch:15,7", "bch:26,6", "bch:63,10", "rs:7,3", "rs:6,1", "rs:15,2"] {
        let code = code(spec);
        let listed = Code::from_words("listed", &Vec::from_iter(code.words().unwrap())).unwrap();
        assert_eq!((code.distance(), code.densities()), (listed.distance(), listed.densities()));
        assert!(!code.distance_is_lower_bound(), "{spec}");
    }
    let known = [
        ("rs:7,3", 6, false),
        ("bch:63,45", 7, false),
        ("bch:255,191", 17, false),
        ("rs:255,223", 33, true),
    ];
    for (spec, distance, is_bound) in known {
        assert_eq!(
            (code(spec).distance(), code(spec).distance_is_lower_bound()),
            (distance, is_bound)
        );
    }
}

#[test]
fn other_sizes_are_refused_with_the_nearest() {
    for (description, advice) in [
        ("bch:63,44", "bch:63,39 and bch:63,45"),
        ("bch:15,8", "bch:15,7 and bch:15,11"),
        ("bch:63,63", "is bch:63,57"),
        ("bch:0,0", "is bch:4,1"),
        ("bch:5000,4000", "bch:4095,3999 and bch:4095,4011"),
        ("rs:15,15", "is rs:15,14"),
        ("rs:5000,0", "is rs:4095,1"),
        ("bch:255,191 receiver=sequence", "use the threshold or per-slot receiver"),
        ("rs:255,223 receiver=feedback", "up to 64 slots"),
    ] {
        let error = try_link(description).unwrap_err().to_string();
        assert!(error.contains(advice), "{error}");
    }
}

fn on_one_tap(spec: &str, noise_variance: f64) -> String {
    format!(
        "{spec} taps=1 counts=gaussian molecules=1000 threshold=500 noise_variance={noise_variance}"
    )
}

/// BPSK in Gaussian noise, as published in aff3ct/error_rate_references, commit 021a9e0.
#[test]
fn the_word_error_rates_of_aff3ct() {
    for row in rows(include_str!("../reference/awgn.csv")) {
        let [noise, wer, errors] =
            ["noise_variance", "wer", "word_errors"].map(|name| row[name].parse::<f64>().unwrap());
        let method = if wer > 1e-3 { Method::Sample } else { Method::Rare };
        let found = estimate(&on_one_tap(&row["code"], noise), method, 0.06);
        Measured::wer(&found).assert_agrees(Measured(wer, wer / errors.sqrt()), &row["code"]);
    }
}

/// The probability that more than t symbols are wrong, one of them in the message, where each bit
/// flips alone. Words whose message is spoilt by a miscorrection alone are too few to matter.
fn closed_form(code: &Code, symbol_bits: usize, corrects: usize, flip: f64) -> f64 {
    let wrong = 1.0 - (1.0 - flip).powi(symbol_bits as i32);
    let beyond = |symbols: usize| {
        let (mut term, mut sum) = ((1.0 - wrong).powi(symbols as i32), 0.0);
        for count in 1..=symbols {
            term *= (symbols + 1 - count) as f64 / count as f64 * wrong / (1.0 - wrong);
            sum += if count > corrects { term } else { 0.0 };
        }
        sum
    };
    let [symbols, message] = [code.length(), code.message_bits()].map(|bits| bits / symbol_bits);
    beyond(symbols) - (1.0 - wrong).powi(message as i32) * beyond(symbols - message)
}

#[test]
fn the_rare_method_meets_the_closed_form_on_one_tap() {
    let cases = [
        ("bch:63,45", 1, 3, 15_000.0),
        ("bch:511,259", 1, 30, 50_000.0),
        ("rs:63,51", 6, 6, 20_000.0),
        ("rs:255,191", 8, 32, 34_000.0),
    ];
    let compared = |(spec, symbol_bits, corrects, noise): (&str, usize, usize, f64)| {
        let found = Measured::wer(&estimate(&on_one_tap(spec, noise), Method::Rare, 0.08));
        let flip = 0.5 * libm::erfc(500.0 / (2.0 * noise).sqrt());
        let due = Measured(closed_form(&code(spec), symbol_bits, corrects, flip), 0.0);
        assert!(due.0 < 1e-10, "{spec}: {due:?}");
        found.assert_agrees(due, spec);
        [found, due]
    };
    assert_unbiased(&cases.map(compared));
}

#[test]
fn every_method_meets_the_plain_sampler() {
    for description in [
        "bch:31,16 molecules=60 threshold=14 memory=8",
        "rs:15,9 molecules=120 threshold=25 memory=8 counts=gaussian refresh=1",
        "rs:7,3 molecules=12 threshold=4 memory=5 drift=30 counts=multinomial background=0.3",
        "bch:50,32 molecules=150 threshold=29 memory=6 delay=0.08 counts=poisson noise_variance=0.4",
    ] {
        let [ber, wer] = plain::rates(&link(description), 400_000);
        for method in [Method::Sample, Method::Rare] {
            let found = estimate(description, method, 0.1);
            assert_eq!(found.method(), method, "{description}");
            Measured::ber(&found).assert_agrees(ber, description);
            Measured::wer(&found).assert_agrees(wer, description);
        }
    }
}

#[test]
fn a_threshold_that_is_found_by_risks_beats_its_neighbours() {
    let description = "rs:15,9 molecules=400 memory=6 counts=poisson";
    let tuned = estimator(Method::Rare, 0.3).estimate(&link(description)).unwrap();
    let level: f64 = tuned.threshold().unwrap().to_string().parse().unwrap();
    for other in [level - 3.0, level + 3.0] {
        let found = estimate(&format!("{description} threshold={other}"), Method::Rare, 0.3);
        assert!(tuned.ber_high() < found.ber_low(), "{tuned:?} {found:?}");
    }
}
