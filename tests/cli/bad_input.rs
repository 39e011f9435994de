use crate::run::{assert_fails, mcvd};

fn assert_refused(cases: &[(&str, &str)]) {
    for (arguments, cause) in cases {
        assert_fails(&mut mcvd(arguments), 2, cause);
    }
}

#[test]
fn bad_codes_and_bits_are_refused() {
    assert_refused(&[
        ("code ckm:5,4", "ckm:5,4"),
        ("code turbo", "turbo"),
        ("code ckm:3000,3001", "4096"),
        ("code ckm:21,22 --words", "ckm:21,22"),
        ("code --rate 1/2", "1/2"),
        ("code --rate 1/0", "1/0"),
        ("code --rate -1/5", "-1/5"),
        ("code ckm:4,5 --slot 0.4", "--rate"),
        ("encode ckm:4,5 0120", "'2' at position 3"),
        ("encode ckm:4,5 01100", "ckm:4,5"),
        ("decode ckm:4,5 01100", "ckm:4,5"),
        ("decode ckm:4,5 --decoder best", "best"),
        ("decode uncoded 0000 --bytes", "end mark"),
        ("decode uncoded 0001 --bytes", "end mark"),
    ]);
}

#[test]
fn bad_numbers_are_refused() {
    assert_refused(&[
        ("channel --distance 4", "radius"),
        ("channel --slot 0", "slot"),
        ("channel --slot -3ms", "--slot: -3ms is negative"),
        ("channel --slot 5um", "not a time"),
        ("channel --diffusion NaN", "--diffusion: \"NaN\""),
        ("isi uncoded --radius inf", "--radius: \"inf\""),
        ("ber uncoded --molecules -5", "negative"),
        ("ber uncoded --molecules 2.5", "whole number"),
        ("ber uncoded --noise-variance -1", "negative"),
        ("ber uncoded --threshold NaN", "NaN"),
        ("ber uncoded --precision 0", "precision"),
        ("ber uncoded --words 0", "words"),
        ("ber uncoded --threads 0", "threads"),
        ("ber uncoded --counts normal", "gaussian"),
        ("paper --distance 10,11", "one distance"),
    ]);
}

#[test]
fn bad_sweeps_and_passed_limits_are_refused() {
    assert_refused(&[
        ("ber uncoded --molecules 100:300:0", "step of zero"),
        ("ber uncoded --molecules 300:100:25", "below its start"),
        ("ber uncoded --molecules 100:300", "START:END:STEP"),
        ("ber uncoded --molecules 100,,200", "--molecules"),
        ("ber uncoded --molecules 1:1e9:1", "100000 points"),
        ("ber uncoded --molecules 1:400:1 --slot 1:400:1", "100000"),
        ("ber uncoded --molecules 2e9", "molecules"),
        ("channel --memory 100001", "100001"),
        ("channel --memory 1e5 --slot 1:20:1", "rows"),
    ]);
}
