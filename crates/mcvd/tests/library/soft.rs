//! The receivers that weigh the counts, against the true likelihood and a full Viterbi search.

use mcvd::{Code, Estimator, Link, Method, Receiver};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::plain;
use crate::setup::{Measured, assert_unbiased, estimate, estimator, link};

fn against_plain(description: &str, slots: usize) -> [Measured; 2] {
    let [plain, _] = plain::rates(&link(description), slots);
    assert!(plain.1 < 0.15 * plain.0, "{description} has too few errors to tell: {plain:?}");
    let found = estimate(description, Method::Sample, 0.06);
    assert_eq!(found.warning(), None, "{description}");
    let found = Measured::ber(&found);
    let (excess, error) = (found.0 - plain.0, found.1.hypot(plain.1));
    assert!(
        -4.0 * error < excess && excess < 0.1 * plain.0 + 4.0 * error,
        "{description}: {found:?} {plain:?}"
    );
    [found, plain]
}

#[test]
fn small_counts_are_weighed_as_by_their_true_likelihood() {
    let links = [
        "ckm:2,3 memory=6 molecules=12",
        "ckm:2,3 memory=6 molecules=12 noise_variance=0.01",
        "ckm:2,3 memory=6 molecules=14 noise_variance=0.3 counts=poisson",
        "ckm:2,3 memory=6 molecules=16 noise_variance=1 counts=multinomial",
        "hamming:7,4 drift=100 slot=0.1 memory=4 molecules=3",
        "uncoded distance=5.5 memory=3 molecules=3",
        "uncoded distance=6 memory=3 molecules=8 noise_variance=2",
        "rlim:1,6,3 memory=5 molecules=16 half_life=0.2 refresh=1",
        "repetition:2 memory=4 molecules=20 assume_distance=11",
    ];
    let both =
        |link| ["feedback", "sequence"].map(|receiver| format!("{link} receiver={receiver}"));
    let pairs = links.into_iter().flat_map(both).map(|link| against_plain(&link, 40_000));
    assert_unbiased(&pairs.collect::<Vec<_>>());
}

#[test]
fn the_sequence_receiver_is_as_good_as_a_full_search() {
    let links = [
        ("uncoded taps=0,0,0,0,0.02,0.3,0.1,0.05 molecules=35 noise_variance=2", 4000),
        ("uncoded taps=0.05,0.1,0.2,0.1,0.05 molecules=150 counts=gaussian", 20_000),
        ("uncoded taps=0.1,0,0,0,0,0.3 molecules=15 counts=poisson", 10_000),
        ("ckm:2,3 taps=0,0,0,0,0,0,0,0.1,0.3 molecules=4", 10_000),
        ("socc:3,2,2 memory=4 molecules=12", 6000),
        ("uncoded distance=20 slot=0.1 memory=7 molecules=3000 noise_variance=1", 15_000),
    ];
    for (link, slots) in links {
        against_plain(&format!("{link} receiver=sequence"), slots);
    }
}

/// A full Viterbi search, written apart from the project, gave these rates.
#[test]
fn late_peaks() {
    let links = [
        ("taps=0,0,0,0,0.02,0.3,0.1,0.05 molecules=100 noise_variance=2", 3.7e-4),
        ("distance=20 slot=0.1 memory=10 molecules=10000 noise_variance=1", 0.016),
    ];
    for (link, full) in links {
        let found = estimate(&format!("uncoded receiver=sequence {link}"), Method::Sample, 0.15);
        assert!(found.ber().unwrap() < 1.5 * full && found.warning().is_none(), "{found:?}");
    }
}

/// A weak early path keeps the search from skipping the gap, in which it cannot hold every pattern.
#[test]
fn a_search_that_loses_the_sent_words_says_so() {
    let taps = format!("0.001,{}0.4", "0,".repeat(20));
    let link = link(&format!("uncoded receiver=sequence molecules=100 taps={taps}"));
    let found = estimator(Method::Sample, 0.1).words(500).estimate(&link).unwrap();
    assert!(found.warning().unwrap().contains("full Viterbi search"), "{found:?}");
}

#[test]
fn nearly_empty_slots_make_no_error_floor() {
    let flow = "ckm:4,5 drift=50 molecules=100";
    let threshold = estimate(flow, Method::Exact, 0.1);
    for receiver in ["feedback", "sequence"] {
        let soft = estimate(&format!("{flow} receiver={receiver}"), Method::Rare, 0.5);
        assert!(soft.ber().unwrap() < threshold.ber_high(), "{soft:?}");
    }
}

/// Words of more than 64 slots, and taps past the 64th, each take a path of their own.
#[test]
fn long_words_and_long_memory() {
    let links =
        ["repetition:70 molecules=1 distance=14 memory=90", "repetition:2 molecules=20 memory=100"];
    for link in links {
        against_plain(
            &format!("{link} counts=gaussian noise_variance=4 receiver=feedback"),
            60_000,
        );
    }
    let echo = |gap: usize| {
        let taps = format!("0.3,{}0.2", "0,".repeat(gap));
        estimate(
            &format!("uncoded receiver=sequence molecules=80 taps={taps}"),
            Method::Sample,
            0.05,
        )
    };
    Measured::ber(&echo(130)).assert_agrees(Measured::ber(&echo(60)), "a far echo");
}

/// No list could hold these codes' words. With few errors, a soft receiver has far fewer.
#[test]
fn every_family_is_served_at_any_length() {
    for (code, molecules) in
        [("rlim:2,200,90", 70), ("ckm:30,31", 110), ("hamming:31,26", 110), ("socc:3,2,13", 110)]
    {
        let errors = |receiver: &str| {
            let link = link(&format!("{code} molecules={molecules} memory=12 {receiver}"));
            let words = 30_000 / link.code().length() as u64;
            estimator(Method::Sample, 0.1)
                .words(words)
                .estimate(&link)
                .unwrap()
                .word_errors()
                .unwrap()
        };
        let by_threshold = errors(&format!("threshold={}", molecules / 5));
        let soft = errors("receiver=sequence");
        assert!(by_threshold > 10 && 3 * soft < by_threshold, "{code}: {soft} {by_threshold}");
        if !code.starts_with("socc") {
            assert!(3 * errors("receiver=feedback") < by_threshold, "{code}");
        }
    }
}

#[test]
fn a_matrix_and_the_list_of_its_words_give_the_same_decisions() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let rows: Vec<Vec<u8>> =
        (0..12).map(|_| (0..26).map(|_| random.random_range(0..2)).collect()).collect();
    let matrix = Code::from_generator("matrix", &rows).unwrap();
    let list = Code::from_words("list", &matrix.words().unwrap().collect::<Vec<_>>()).unwrap();
    let messages: Vec<u8> = (0..12 * 300).map(|_| random.random_range(0..2)).collect();
    for receiver in [Receiver::Feedback, Receiver::Sequence] {
        let [by_matrix, by_list] = [&matrix, &list].map(|code| {
            let link =
                Link::builder(code.clone()).molecules(14).receiver(receiver).build().unwrap();
            let source = Link::builder(matrix.clone()).molecules(14).build().unwrap();
            let counts = source.transmit(&matrix.encode(&messages).unwrap(), 1).unwrap();
            let mut stream = Estimator::default().receiver(&link, &()).unwrap().unwrap();
            let mut decided = Vec::new();
            stream.push(&counts, &mut decided).unwrap();
            stream.finish(&mut decided).unwrap();
            decided
        });
        let wrong_words = |one: &[u8], other: &[u8]| {
            one.chunks(12).zip(other.chunks(12)).filter(|(a, b)| a != b).count()
        };
        assert!(wrong_words(&by_list, &messages) > 10);
        assert!(
            wrong_words(&by_list, &by_matrix) <= usize::from(receiver == Receiver::Sequence) * 2
        );
    }
}

/// A wrong bit's strong echo spoils a later word, and that one the next.
#[test]
fn a_receiver_that_does_not_recover_says_so() {
    let taps = format!("0.1,0.035,0.02,0,0,0,0,0.08,{}0.46", "0,".repeat(592));
    let link = link(&format!(
        "rlim:1,16,10 receiver=feedback counts=gaussian noise_variance=5 taps={taps}"
    ));
    let found = estimator(Method::Sample, 0.1).words(40_000).estimate(&link).unwrap();
    assert!(found.warning().is_some_and(|warning| warning.contains("errors grow")), "{found:?}");
}
