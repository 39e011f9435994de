//! `ppm` and `constant-weight`: their words, and the decoder that takes the largest counts.

use mcvd::{Code, Estimator, Method};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::plain;
use crate::setup::{Measured, assert_unbiased, bits, code, estimate, estimator, link, try_link};

const SPECS: [&str; 6] = [
    "ppm:2",
    "ppm:8",
    "constant-weight:2,1",
    "constant-weight:7,6",
    "constant-weight:8,3",
    "constant-weight:11,5",
];

#[test]
fn the_words_are_those_of_the_definition() {
    assert_eq!(code("ppm:4").encode(&bits("00 01 11")).unwrap(), bits("1000 0100 0001"));
    for (length, weight) in
        (2..12).flat_map(|length| (1..length).map(move |weight| (length, weight)))
    {
        let values = (0..1u32 << length).filter(|value| value.count_ones() == weight);
        let mut due: Vec<_> = values
            .map(|value| bits(&format!("{value:0length$b}", length = length as usize)))
            .collect();
        due.truncate(1 << due.len().ilog2());
        let (code, listed) = (
            code(&format!("constant-weight:{length},{weight}")),
            Code::from_words("listed", &due).unwrap(),
        );
        assert_eq!(Vec::from_iter(code.words().unwrap()), due, "{code}");
        assert_eq!((code.distance(), code.densities()), (listed.distance(), listed.densities()));
    }
    let (long, ones) = (code("constant-weight:300,22"), vec![1; 109]);
    assert_eq!(long.decode(&long.encode(&ones).unwrap()).unwrap(), ones);
    assert!((long.mean_weight() - 22.0).abs() < 1e-9);
}

#[test]
fn bits_alone_decode_to_the_nearest_word() {
    for code in SPECS.map(code) {
        let listed = Code::from_words("listed", &Vec::from_iter(code.words().unwrap())).unwrap();
        let word = |value: usize| (0..code.length()).map(move |bit| (value >> bit & 1) as u8);
        let every: Vec<_> = (0..1 << code.length()).flat_map(word).collect();
        assert_eq!(code.decode(&every).unwrap(), listed.decode(&every).unwrap(), "{code}");
    }
}

#[test]
fn counts_with_many_ties_give_the_first_word_of_the_largest_sum() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    for spec in SPECS {
        let (link, mut messages) = (link(spec), Vec::new());
        let length = link.code().length();
        let counts: Vec<_> =
            (0..300 * length).map(|_| f64::from(random.random_range(-1..4))).collect();
        let mut receiver = Estimator::default().receiver(&link, &()).unwrap().unwrap();
        assert!(receiver.threshold().is_none() && receiver.warning().is_none());
        receiver.push(&counts, &mut messages).unwrap();
        receiver.finish(&mut messages).unwrap();
        let due = counts.chunks(length).flat_map(|word| plain::largest_sum(link.code(), word));
        assert_eq!(link.code().encode(&messages).unwrap(), Vec::from_iter(due), "{spec}");
    }
}

#[test]
fn every_method_meets_the_plain_sampler() {
    let compared = |description: &str| {
        let [ber, wer] = plain::rates(&link(description), 200_000);
        let [sampled, rare] = [Method::Sample, Method::Rare].map(|method| {
            let found = estimate(description, method, 0.06);
            assert_eq!((found.method(), found.threshold()), (method, None), "{description}");
            Measured::ber(&found).assert_agrees(ber, description);
            Measured::wer(&found).assert_agrees(wer, description);
            Measured::ber(&found)
        });
        [rare, sampled]
    };
    let links = [
        "ppm:16 molecules=25 memory=20",
        "ppm:4 molecules=30 memory=8 counts=multinomial noise_variance=0.5 delay=0.1",
        "constant-weight:6,2 molecules=50 memory=8 counts=gaussian refresh=1",
        "constant-weight:7,3 molecules=70 memory=8 counts=poisson background=2",
    ];
    assert_unbiased(&links.map(compared));
}

/// On one tap a word is lost only if no molecule arrives, and then reads as message 0.
#[test]
fn deep_in_the_tail_ties_cost_what_a_guess_does() {
    let found = estimate("ppm:16 taps=0.25 molecules=120 counts=poisson", Method::Auto, 0.08);
    Measured::wer(&found).assert_agrees(Measured(15.0 / 16.0 * (-30f64).exp(), 0.0), "words");
    Measured::ber(&found).assert_agrees(Measured(0.5 * (-30f64).exp(), 0.0), "bits");
}

#[test]
fn a_threshold_is_used_by_the_nearest_decoder_alone() {
    let unused = estimate("ppm:4 molecules=30 threshold=5", Method::Sample, 0.2);
    assert!(unused.threshold().is_none() && unused.warning().unwrap().contains("no threshold"));
    let sliced = estimate("ppm:4 molecules=30 threshold=5 decoder=nearest", Method::Exact, 0.01);
    assert!(sliced.warning().is_none() && sliced.ber_low() > unused.ber_high());
    let refusal = estimator(Method::Exact, 0.1).estimate(&link("ppm:4")).unwrap_err();
    assert!(refusal.to_string().contains("uses the counts"), "{refusal}");
}

#[test]
fn other_sizes_are_refused_with_the_nearest() {
    for (spec, advice) in [
        ("ppm:12", "ppm:8 and ppm:16"),
        ("ppm:0", "is ppm:2"),
        ("constant-weight:8,8", "is constant-weight:8,7"),
        ("constant-weight:300,100", "constant-weight:300,22 and constant-weight:300,278"),
    ] {
        let error = try_link(spec).unwrap_err().to_string();
        assert!(error.contains(advice), "{error}");
    }
}
