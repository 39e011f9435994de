//! Bad input gets a message that names the cause.

use mcvd::{Code, Method};

use crate::setup::{bits, code, estimator, link, try_link};

#[track_caller]
fn assert_says<T>(result: mcvd::Result<T>, cause: &str) {
    let message = result.err().unwrap_or_else(|| panic!("not refused: {cause}")).to_string();
    assert!(message.contains(cause), "{message:?} does not say {cause:?}");
}

#[test]
fn links() {
    let cases = [
        ("ckm:5,4", "try ckm:5,6"),
        ("ckm:0,4", "no message bits"),
        ("ckm:4", "ckm:K,M"),
        ("ckm:4,x", "whole number"),
        ("ckm:2048,2049", "limit is 4096"),
        ("ckm:4,99999999999999999999", "4096"),
        ("repetition:0", "at least one copy"),
        ("golay", "names no code"),
        ("isi-mtg:4,3", "power of two"),
        ("isi-mtg:0,2", "allows only 0"),
        ("rlim:1,6,4", "allows only 12"),
        ("rlim:9,6,1", "allows only 0"),
        ("rlim:1,4000,113", "limit of 112"),
        ("hamming:8,4", "hamming:7,4"),
        ("uncoded distance=4", "inside the receiver"),
        ("uncoded slot=NaN", "slot is NaN"),
        ("uncoded memory=100001", "limit is 100000"),
        ("uncoded molecules=0", "at least one molecule"),
        ("uncoded molecules=2e9", "limit is 1000000000"),
        ("repetition:9 molecules=1 budget=energy", "into 0"),
        ("uncoded noise_variance=-1", "noise variance is -1"),
        ("uncoded counts=normal", "gaussian"),
        ("uncoded threshold=NaN", "no threshold"),
        ("ckm:4,5 receiver=adaptive threshold=58", "fraction"),
        ("ckm:4,5 receiver=per-slot threshold=1,2", "10 slots"),
        ("ckm:4,5 receiver=feedback threshold=5", "no threshold"),
        ("ckm:30,31 decoder=nearest", "2^30 words"),
        ("socc:2,1,6 decoder=best", "block codes"),
        ("uncoded assume_distance=5", "exceed 5 µm"),
        ("uncoded taps=0.5,-0.1", "tap 2"),
        ("uncoded taps=0.7,0.7", "sum to 1.4"),
        ("ckm:4,5 taps=0.5 budget=energy-time", "one slot only"),
    ];
    cases.into_iter().for_each(|(description, cause)| assert_says(try_link(description), cause));
}

#[test]
fn methods_that_do_not_apply_name_one_that_does() {
    let cases = [
        ("socc:2,1,6", Method::Exact, "has state; use the rare"),
        ("ckm:16,17", Method::Exact, "8 message bits; use the rare"),
        ("ckm:4,5 counts=multinomial", Method::Exact, "together; use the rare"),
        ("ckm:4,5 receiver=feedback", Method::Exact, "threshold; use the rare"),
        ("rlim:1,6,3", Method::Exact, "uses the counts"),
        ("ckm:4,5 receiver=adaptive", Method::Exact, "use the sample method"),
        ("ckm:4,5 receiver=adaptive", Method::Rare, "use the sample method"),
        ("rlim:2,8,2", Method::Rare, "use the sample method"),
        ("uncoded counts=multinomial memory=100000 molecules=1e9", Method::Auto, "fewer taps"),
    ];
    for (description, method, cause) in cases {
        assert_says(estimator(method, 0.05).estimate(&link(description)), cause);
    }
}

#[test]
fn options() {
    let (usual, link) = (|| estimator(Method::Auto, 0.05), link("uncoded"));
    assert_says(usual().precision(0.0).estimate(&link), "precision is 0");
    assert_says(usual().max_seconds(f64::NAN).estimate(&link), "max-seconds is NaN");
    assert_says(usual().threads(0).estimate(&link), "threads is 0");
    assert_says(usual().words(0).estimate(&link), "words is 0");
    assert_says(usual().words(5).method(Method::Exact).estimate(&link), "counts no words");
}

#[test]
fn bits_and_codebooks() {
    assert_says(code("ckm:4,5").encode(&bits("0120")), "2 at position 3");
    assert_says(code("ckm:4,5").decode(&bits("01100")), "ends inside a word");
    assert_says(code("ckm:21,22").words(), "limit");
    assert_says(Code::ckm_with_rate(1, 2), "between 0 and 1/2");
    let listed = |words: &[&str]| {
        Code::from_words("mine", &words.iter().map(|word| bits(word)).collect::<Vec<_>>())
    };
    assert_says(listed(&["00", "01", "10"]), "3 words");
    assert_says(listed(&["00", "011"]), "word 1 has 3 bits");
    assert_says(listed(&["01", "01"]), "words 0 and 1");
    let word = |index: usize| (0..2049).map(|bit| (index >> (bit % 11) & 1) as u8).collect();
    let long = Code::from_words("mine", &(0..2048).map(word).collect::<Vec<_>>()).unwrap();
    assert_says(mcvd::Link::builder(long).receiver(mcvd::Receiver::Feedback).build(), "2^22 slots");
}
