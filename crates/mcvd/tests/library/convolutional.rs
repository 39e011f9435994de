//! `conv`: its distance, its Viterbi decoder, and the receivers that search its trellis.

use mcvd::Method;

use crate::plain;
use crate::setup::{Measured, code, differences, estimate, link, random_bits};

#[test]
fn the_free_distances_are_the_textbooks() {
    let known = [
        ("7,5", 5),
        ("15,17", 6),
        ("23,35", 7),
        ("171,133", 10),
        ("753,561", 12),
        ("557,663,711", 18),
    ];
    for (generators, distance) in known {
        assert_eq!(code(&format!("conv:{generators}")).distance(), distance);
    }
}

#[test]
fn the_decoder_finds_a_nearest_stream() {
    for spec in ["conv:7,5", "conv:3,13", "conv:753,561", "conv:7,7,7,5,5,5,7,5"] {
        let code = code(spec);
        let streams =
            (0..1 << 10).map(|value| (0..10).map(|at| (value >> at & 1) as u8).collect::<Vec<_>>());
        let streams: Vec<_> = streams.map(|messages| code.encode(&messages).unwrap()).collect();
        for received in random_bits(300 * code.length()).chunks(10 * code.length()) {
            let decoded = code.encode(&code.decode(received).unwrap()).unwrap();
            let least = streams.iter().map(|stream| differences(stream, received)).min();
            assert_eq!(Some(differences(&decoded, received)), least, "{spec}");
        }
    }
}

#[test]
fn the_decoder_corrects_flips_that_lie_apart_in_a_long_stream() {
    for spec in ["conv:7,5", "conv:171,133", "conv:753,561"] {
        let (code, messages) = (code(spec), random_bits(1000));
        let mut received = code.encode(&messages).unwrap();
        for stretch in received.chunks_mut(200) {
            (0..(code.distance() - 1) / 2).for_each(|flip| stretch[2 * flip] ^= 1);
        }
        assert_eq!(code.decode(&received).unwrap(), messages, "{spec}");
    }
}

#[test]
fn its_receivers_meet_the_plain_ones() {
    for description in
        ["conv:7,5 molecules=40 threshold=9", "conv:7,5 molecules=12 memory=3 receiver=sequence"]
    {
        let [known, _] = plain::rates(&link(description), 60_000);
        Measured::ber(&estimate(description, Method::Auto, 0.05)).assert_agrees(known, description);
    }
}

/// Without interference both keep the best path into each state.
#[test]
fn feedback_follows_the_states_of_the_code() {
    let [feedback, sequence] = ["feedback", "sequence"].map(|receiver| {
        Measured::ber(&estimate(
            &format!("conv:7,5 taps=0.3 molecules=8 background=1 receiver={receiver}"),
            Method::Sample,
            0.1,
        ))
    });
    feedback.assert_agrees(sequence, "one tap");
}

#[test]
fn rare_events_are_found_along_the_trellis() {
    let description = "conv:7,5 molecules=26 memory=2 receiver=sequence counts=poisson";
    let [rare, sampled] =
        [Method::Rare, Method::Sample].map(|method| estimate(description, method, 0.3));
    assert_eq!(rare.method(), Method::Rare);
    Measured::ber(&rare).assert_agrees(Measured::ber(&sampled), description);
}
