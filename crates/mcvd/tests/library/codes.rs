//! Each code against its definition.

use mcvd::{Channel, Code, Decoder};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::setup::{bits, code};

fn words(code: &Code) -> Vec<Vec<u8>> {
    code.words().unwrap().collect()
}

fn list(text: &str) -> Vec<Vec<u8>> {
    text.split_whitespace().map(bits).collect()
}

fn digits(value: usize, width: usize) -> Vec<u8> {
    (0..width).rev().map(|bit| (value >> bit & 1) as u8).collect()
}

fn distance(first: &[u8], second: &[u8]) -> usize {
    first.iter().zip(second).filter(|(first, second)| first != second).count()
}

fn least_distance(words: &[Vec<u8>]) -> usize {
    let pairs = (0..words.len()).flat_map(|first| (0..first).map(move |second| (first, second)));
    pairs.map(|(first, second)| distance(&words[first], &words[second])).min().unwrap()
}

#[test]
fn table_one_of_the_paper() {
    let mut table = list("11100001 11010000 10101000 10000100 01100010 01011001 00110101 00010011");
    table.reverse();
    assert_eq!(words(&code("ckm:3,4,plain")), table);
}

#[test]
fn the_post_encoding_example_of_the_paper() {
    assert_eq!(code("ckm:3,4").encode(&bits("011")).unwrap(), bits("01010010"));
}

#[test]
fn small_codebooks() {
    assert_eq!(words(&code("isi-mtg:3,2")), list("001 010"));
    assert_eq!(words(&code("isi-mtg:4,4")), list("0001 0010 0100 0101"));
    assert_eq!(
        words(&code("rlim:1,6,3")),
        list("000001 000010 000100 000101 001000 001001 001010 010000")
    );
    assert_eq!(code("hamming:7,4").encode(&bits("0001 1000")).unwrap(), bits("0001011 1000101"));
    assert_eq!(code("hamming:15,11").encode(&digits(1, 11)).unwrap(), digits(0b1_0011, 15));
    assert_eq!(code("hamming:31,26").encode(&digits(1, 26)).unwrap(), digits(0b10_0101, 31));
}

#[test]
fn codes_with_state() {
    assert_eq!(
        code("isi-free:4,2,1").encode(&bits("00 01 00 10 11")).unwrap(),
        bits("0000 0001 1111 1100 0111")
    );
    assert_eq!(
        code("socc:2,1,6").encode(&bits("10000000")).unwrap(),
        bits("11 01 00 00 01 00 01 00")
    );
    assert_eq!(
        code("socc:3,2,2").encode(&bits("10 00 00 01 00 00")).unwrap(),
        bits("101 001 000 011 000 001")
    );
}

#[test]
fn a_parity_past_the_last_entry_leaves_the_message_as_received() {
    assert_eq!(code("ckm:3,4,plain").decode(&bits("101 0011 1")).unwrap(), bits("101"));
}

#[test]
fn closed_forms_match_the_listed_words() {
    let ckm = (1..=8).flat_map(|k| [1, 2, 5, 20].map(|more| format!("ckm:{k},{}", k + more)));
    let rlim =
        (1..=3).flat_map(|gap| (1..=7).map(move |k| format!("rlim:{gap},{},{k}", 3 * k + 2 * gap)));
    for spec in ckm
        .chain(rlim)
        .chain(["hamming:7,4", "hamming:15,11", "repetition:4", "isi-mtg:9,8"].map(String::from))
    {
        let (code, words) = (code(&spec), words(&code(&spec)));
        let share = |position: usize| {
            words.iter().filter(|word| word[position] == 1).count() as f64 / words.len() as f64
        };
        assert_eq!(code.densities(), (0..code.length()).map(share).collect::<Vec<_>>(), "{spec}");
        assert_eq!(code.distance(), least_distance(&words), "{spec}");
    }
}

#[test]
fn the_largest_parity_weight_is_the_papers() {
    for k in [1, 4, 5, 64, 1000, 2047] {
        let code = code(&format!("ckm:{k},{}", k + 1));
        assert_eq!(code.largest_parity_weight(), Some(usize::div_ceil(k, 2)));
        assert!(code.densities().iter().all(|density| (0.0..=1.0).contains(density)));
    }
    assert_eq!(code("ckm:7,27").largest_parity_weight(), Some(2));
}

#[test]
fn rlim_follows_its_definition_for_every_received_word() {
    for (gap, length, message_bits) in [(1, 6, 3), (1, 11, 6), (2, 12, 5), (3, 12, 2), (2, 8, 3)] {
        let spaced = |word: &usize| {
            word >> (length - gap) == 0 && (1..=gap).all(|shift| word & word >> shift == 0)
        };
        let mut book: Vec<usize> = (1..1 << length).filter(spaced).collect();
        book.sort_by_key(|word| word.count_ones());
        book.truncate(1 << message_bits);
        book.sort_unstable();
        let code = code(&format!("rlim:{gap},{length},{message_bits}"));
        assert_eq!(words(&code), book.iter().map(|&word| digits(word, length)).collect::<Vec<_>>());
        for received in 0..1 << length {
            let keep = |word: usize, bit: usize| {
                word | usize::from(word >> (bit + 1) & ((1 << gap) - 1) == 0) << bit & received
            };
            let mut word = (0..length - gap).rev().fold(0, keep);
            while word != 0 && !book.contains(&word) {
                word &= word - 1;
            }
            let message = book.binary_search(&word).unwrap_or(0);
            assert_eq!(
                code.decode(&digits(received, length)).unwrap(),
                digits(message, message_bits)
            );
        }
    }
}

#[test]
fn socc_corrects_every_pair_of_errors() {
    for spec in ["socc:2,1,6", "socc:2,1,17", "socc:3,2,13"] {
        let code = code(spec);
        let message: Vec<_> =
            (0..40 * code.message_bits()).map(|index| (index * index / 3 % 2) as u8).collect();
        let sent = code.encode(&message).unwrap();
        for (first, second) in
            (0..40).flat_map(|first| (0..first).map(move |second| (first, second)))
        {
            let mut received = sent.clone();
            received[first] ^= 1;
            received[second] ^= 1;
            assert_eq!(code.decode(&received).unwrap(), message, "{spec} {first} {second}");
        }
    }
}

#[test]
fn the_nearest_decoder_breaks_ties_towards_the_lowest_message() {
    let code = code("ckm:3,4");
    for received in (0..256).map(|word| digits(word, 8)) {
        let nearest =
            (0..8).min_by_key(|&message| distance(&words(&code)[message], &received)).unwrap();
        let (mut decoder, mut decoded) = (code.decoder(Decoder::Nearest).unwrap(), Vec::new());
        decoder.push(&received, &mut decoded).unwrap();
        assert_eq!(decoded, digits(nearest, 3));
    }
}

#[test]
fn expected_isi_is_the_mean_over_words_and_streams() {
    let (code, taps) = (code("ckm:3,4"), Channel::default().with_memory(20).taps().unwrap());
    let (words, densities) = (words(&code), code.densities());
    for (position, isi) in code.expected_isi(&taps).into_iter().enumerate() {
        let of_word = |word: &Vec<u8>| {
            (0..position)
                .map(|earlier| f64::from(word[earlier]) * taps[position - earlier])
                .sum::<f64>()
        };
        assert!((isi.word - words.iter().map(of_word).sum::<f64>() / 8.0).abs() < 1e-15);
        let stream: f64 = (1..20).map(|lag| densities[(24 + position - lag) % 8] * taps[lag]).sum();
        assert!((isi.stream - stream).abs() < 1e-15);
    }
}

#[test]
fn the_members_of_one_rate() {
    let members = Code::ckm_with_rate(2, 10).unwrap();
    assert_eq!(
        (members.len(), members[5].to_string(), members[6].to_string()),
        (819, "ckm:6,23".into(), "ckm:7,27".into())
    );
}

fn ckm() -> impl Strategy<Value = Code> {
    let message_bits = prop_oneof![1..20usize, 50..130usize, 130..400usize];
    (message_bits, 1..60usize, prop_oneof![Just(""), Just(",plain")])
        .prop_map(|(k, more, plain)| code(&format!("ckm:{k},{}{plain}", k + more)))
}

fn with_messages(
    code: impl Strategy<Value = Code>,
    messages: usize,
) -> impl Strategy<Value = (Code, Vec<u8>)> {
    // Lopsided messages reach the lightest and the heaviest parities.
    (code, prop_oneof![Just(0.02), Just(0.5), Just(0.98)]).prop_flat_map(move |(code, ones)| {
        let bit = proptest::bool::weighted(ones).prop_map(u8::from);
        (Just(code.clone()), proptest::collection::vec(bit, messages * code.message_bits()))
    })
}

fn any_code() -> impl Strategy<Value = Code> {
    let specs = vec![
        "uncoded",
        "repetition:70",
        "hamming:31,26",
        "socc:2,1,6",
        "socc:2,1,17",
        "socc:3,2,2",
        "socc:3,2,13",
        "isi-free:4,2,1",
        "isi-mtg:4,4",
        "rlim:2,64,32",
        "rlim:1,4096,112",
        "ckm:1000,1001",
        "ckm:2047,2048",
        "ckm:1,4094",
    ];
    prop_oneof![ckm(), proptest::sample::select(specs).prop_map(code)]
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 96, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn messages_make_the_round_trip_in_pieces_of_any_size((code, messages) in with_messages(any_code(), 9), piece in 1..50usize) {
        let (mut encoder, mut decoder) = (code.encoder(), code.decoder(Decoder::Native).unwrap());
        let (mut sent, mut decoded) = (Vec::new(), Vec::new());
        messages.chunks(piece).for_each(|piece| encoder.push(piece, &mut sent).unwrap());
        encoder.finish(&mut sent).unwrap();
        sent.chunks(piece).for_each(|piece| decoder.push(piece, &mut decoded).unwrap());
        decoder.finish(&mut decoded).unwrap();
        prop_assert_eq!(sent.len(), 9 * code.length());
        prop_assert_eq!(decoded, messages);
    }

    #[test]
    fn every_single_error_is_corrected((code, message) in with_messages(prop_oneof![9 => ckm(), 1 => Just(code("hamming:31,26"))], 1)) {
        let mut word = code.encode(&message).unwrap();
        for position in 0..word.len() {
            word[position] ^= 1;
            prop_assert_eq!(&code.decode(&word).unwrap(), &message);
            word[position] ^= 1;
        }
    }

    #[test]
    fn neighbouring_messages_are_three_apart((code, mut message) in with_messages(ckm(), 1)) {
        let word = code.encode(&message).unwrap();
        for position in 0..message.len() {
            message[position] ^= 1;
            prop_assert!(distance(&word, &code.encode(&message).unwrap()) >= 3);
            message[position] ^= 1;
        }
    }

    #[test]
    fn a_codebook_knows_its_distance(values in proptest::collection::btree_set(0..1usize << 24, 64), length in 24..40usize) {
        let words: Vec<_> = values.into_iter().map(|value| digits(value * 40_503, length)).collect();
        prop_assert_eq!(Code::from_words("listed", &words).unwrap().distance(), least_distance(&words));
    }
}
