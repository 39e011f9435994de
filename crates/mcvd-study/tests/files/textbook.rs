//! A textbook's table of messages and words, with spaces between the bits.

use crate::matrices::{bits, read, written};
use crate::read::WORDS;

const MESSAGES: [&str; 4] = ["00", "01", "10", "11"];

fn table(header: &str, gap: &str, order: [usize; 4]) -> String {
    let spaced = |bits| written(&[bits], " ", "");
    let row = |at: usize| format!("{}{gap}{}\n", spaced(MESSAGES[at]), spaced(WORDS[at]));
    header.to_owned() + &order.map(row).concat()
}

#[test]
fn the_message_is_no_part_of_the_word() {
    let headers = ["Message Codeword\n", "Messages    Code words\n", "Table 3.1\nData\tCodeword\n"];
    let spaced = headers.into_iter().flat_map(|header| [(header, "   "), (header, "\t")]);
    let parted = [("Message | Codeword\n", " | "), ("Message, Codeword\n", ", ")];
    for (header, gap) in spaced.chain(parted) {
        for order in [[0, 1, 2, 3], [0, 2, 1, 3]] {
            let text = table(header, gap, order);
            let (words, remarks) = read("file:mine", &text);
            assert_eq!(words, Ok(bits(&WORDS)), "{text}{remarks}");
        }
    }
}

#[test]
fn a_gap_without_a_header_gets_a_warning_and_so_does_a_header_without_a_gap() {
    let remarks = read("file:mine", &table("Message Codeword\n", " ", [0, 1, 2, 3])).1;
    assert!(remarks.starts_with("warning"), "{remarks}");
    let (words, remarks) = read("file:mine", &table("", "   ", [0, 1, 2, 3]));
    assert!(words.unwrap()[0].len() == 7 && remarks.starts_with("warning"), "{remarks}");
    let (words, remarks) = read("file:mine", &table("", " ", [0, 1, 2, 3]));
    assert!(words.unwrap()[0].len() == 7 && remarks.is_empty(), "{remarks}");
}

#[test]
fn messages_without_their_words_get_a_warning() {
    let remarks = read("file:mine", "message,word\n00,\n01,\n10,\n11,").1;
    assert!(remarks.starts_with("warning"), "{remarks}");
}
