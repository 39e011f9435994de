//! `transmit` and `receive`: the whole link as a pipe.

use std::fs;

use crate::desk::Desk;
use crate::run::{assert_fails, bytes, csv_rows, mcvd, number, rows, text};

const CODE: &str = "ckm:3,4";
const MESSAGES: &str = "011\n100\n111\n000\n";
/// No word is lost on it.
const CLEAR: &str = "--molecules 3000 --threshold 520";

fn piped(arguments: &str, input: impl Into<Vec<u8>>) -> String {
    String::from_utf8(bytes(mcvd(arguments).write_stdin(input))).unwrap()
}

fn field(csv: &str, at: usize) -> impl Iterator<Item = &str> {
    csv.lines().skip(1).map(move |row| row.split(',').nth(at).unwrap())
}

fn messages(csv: &str) -> Vec<&str> {
    let rows = field(csv, 3).zip(field(csv, 4));
    rows.filter(|(position, _)| *position == "1").map(|(_, message)| message).collect()
}

fn assert_agrees_with_ber(code: &str, flags: &str, words: usize) {
    let sent = text(&format!("transmit --code {code} --words {words} {flags} --format csv"));
    let received = piped(&format!("receive {code} {flags}"), sent.as_str());
    assert_eq!(received.lines().count(), words, "{flags}");
    let wrong = messages(&sent).into_iter().zip(received.lines()).filter(|(a, b)| a != b).count();
    let row = &rows(&format!("ber {code} {flags} --method sample --words {}", 10 * words))[0];
    let expected = number(row, "wer") * words as f64;
    assert!(expected > 150.0, "{flags}: {expected} errors are too few to tell");
    assert!(
        (wrong as f64 - expected).abs() < 5.0 * expected.sqrt(),
        "{flags}: {wrong}, {expected}"
    );
}

#[test]
fn the_pipe_errs_as_ber_does_with_every_receiver_and_count_model() {
    for receiver in ["threshold", "per-slot", "adaptive", "feedback", "sequence"] {
        for counts in ["binomial", "multinomial", "poisson", "gaussian"] {
            let flags =
                format!("--molecules 15 --memory 6 --receiver {receiver} --counts {counts}");
            assert_agrees_with_ber(CODE, &flags, 10_000);
        }
    }
}

#[test]
fn the_pipe_errs_as_ber_does_on_other_links() {
    for (code, flags) in [
        (CODE, "--molecules 20 --refresh --noise-variance 2"),
        (CODE, "--molecules 60 --budget energy-time --decoder nearest"),
        (CODE, "--molecules 40 --background 3 --tail steady --memory 3"),
        (CODE, "--molecules 20 --memory 6 --receiver feedback --assume-distance 11"),
        (CODE, "--molecules 40 --distance 15 --delay auto --memory 6 --counts multinomial"),
        (CODE, "--molecules 100 --distance 15 --delay 400ms --memory 6 --receiver feedback"),
        (CODE, "--molecules 200 --channel passive --memory 2s"),
        ("socc:2,1,6", "--molecules 20 --memory 6"),
    ] {
        assert_agrees_with_ber(code, flags, 10_000);
    }
}

#[test]
fn a_stream_too_long_to_draw_at_once_is_the_same_from_its_bits_and_errs_as_ber_does() {
    // A refresh waits 500 slots, so few words make it long.
    let flags = "--molecules 15 --refresh --memory 500";
    assert_agrees_with_ber(CODE, flags, 5000);
    let send = format!("transmit --code {CODE} {flags} --format csv");
    let random = text(&format!("{send} --words 5000"));
    let bits: String = field(&random, 0).collect();
    assert!(piped(&send, bits.as_str()) == random);
    let other = piped(&send, format!("{}00000000{}", &bits[..8000], &bits[8000..]));
    assert!(field(&other, 1).take(8000).ne(field(&random, 1).take(8000)));
}

#[test]
fn encode_transmit_and_receive_are_the_whole_link() {
    let words = piped(&format!("encode {CODE}"), MESSAGES);
    for flags in [CLEAR, "--receiver per-slot", "--receiver sequence --counts gaussian"] {
        for format in ["table", "csv", "json"] {
            let counts = piped(&format!("transmit {flags} --format {format}"), words.as_str());
            assert_eq!(piped(&format!("receive {CODE} {flags}"), counts), MESSAGES, "{flags}");
        }
    }
    let words = piped(&format!("encode {CODE} --bytes"), "a file");
    let counts = piped(&format!("transmit {CLEAR}"), words);
    assert_eq!(piped(&format!("receive {CODE} - --bytes {CLEAR}"), counts), "a file");
}

#[test]
fn rows_name_their_word_and_its_message() {
    let found = rows("transmit 000111101 --code repetition:3");
    let column = |name: &str| found.iter().map(|row| row[name].to_string()).collect::<String>();
    assert_eq!(column("bit"), "000111101");
    assert_eq!(column("word"), "111222333");
    assert_eq!(column("position"), "123123123");
    assert_eq!(column("message"), r#""0""0""0""1""1""1"nullnullnull"#);
    assert!(found.iter().all(|row| (number(row, "count") > 0.0) == (row["word"] != 1)));
    assert_eq!(text("transmit 00 --format csv"), "bit,count\n0,0\n0,0\n");
}

#[test]
fn random_messages_are_equally_likely_and_give_their_words() {
    let sent = text(&format!("transmit --code {CODE} --words 2e4 --format csv"));
    let messages = messages(&sent);
    for message in 0..8 {
        let seen = messages.iter().filter(|it| **it == format!("{message:03b}")).count();
        assert!(seen.abs_diff(2500) < 200, "{message}: {seen}");
    }
    let words = piped(&format!("encode {CODE}"), messages.concat());
    assert!(words.replace('\n', "") == field(&sent, 0).collect::<String>());
}

#[test]
fn the_same_seed_gives_the_same_counts() {
    for sent in ["1111111111", "--words 20"] {
        let with = |seed: u32| text(&format!("transmit {sent} --seed {seed}"));
        assert_eq!(with(3), with(3));
        assert_ne!(with(3), with(4));
    }
}

#[test]
fn each_file_is_read_back_as_the_pipe_is() {
    let desk = Desk::with_study("");
    // Its text fills several of the reader's pieces, and its records two of the writer's blocks.
    let flags = "--molecules 30 --noise-variance 1 --threshold 6";
    let (send, receive) = (format!("transmit {flags} --words"), format!("receive {CODE} {flags}"));
    for words in [format!("2e4 --code {CODE}"), "8".to_owned()] {
        let printed = text(&format!("{send} {words} --format csv"));
        let expected = piped(&receive, printed.as_str());
        assert!(piped(&receive, text(&format!("{send} {words}"))) == expected);
        for name in ["a.csv", "a.json", "a.npy", "a.mat"] {
            assert_eq!(desk.run(&format!("{send} {words} --out {name}")), Default::default());
            assert!(desk.run(&format!("{receive} {name}")) == (expected.clone(), String::new()));
            assert!(piped(&receive, fs::read(desk.path(name)).unwrap()) == expected, "{name}");
        }
        assert!(desk.read("a.csv") == printed);
    }
}

#[test]
fn counts_of_another_code_are_doubted() {
    let desk = Desk::with_study("");
    desk.run("transmit --code repetition:4 --words 2 --out a.csv");
    let (_, remarks) = desk.run(&format!("receive {CODE} a.csv --quiet"));
    assert!(remarks.starts_with("warning: a.csv: line 6 has position \"1\""), "{remarks}");
}

#[test]
fn counts_of_another_link_are_doubted() {
    let desk = Desk::with_study("01010010\n".repeat(8));
    let is_doubted = |line: &str| desk.run(line).1.contains("warning: the counts average");
    assert!(is_doubted(&format!("receive {CODE} study.toml")));
    for (sent, believed, is_other) in [
        ("--molecules 100", "--molecules 275", true),
        ("--molecules 275", "--molecules 100", true),
        ("--molecules 100", "--molecules 110", false),
        ("--molecules 1 --noise-variance 900", "--molecules 1 --noise-variance 900", false),
    ] {
        desk.run(&format!("transmit --code {CODE} --words 100 {sent} --out a.csv"));
        let line = format!("receive {CODE} a.csv --threshold 20 {believed}");
        assert_eq!(is_doubted(&line), is_other, "{sent}, {believed}");
    }
}

#[test]
fn doubts_about_the_link_are_told() {
    let desk = Desk::with_study("5\n");
    for (line, remark) in [
        ("transmit 01 --tail steady", "half are 1s"),
        ("transmit 011 --code repetition:3", "no words of the code"),
        ("transmit 01 --receiver adaptive --plot a.svg", "shows no threshold"),
        ("transmit 01 --transmitter-radius 2 --particles 200 --memory 2", "200 particles"),
        ("receive uncoded study.toml --distance 25", "--delay auto"),
    ] {
        let (_, remarks) = desk.run(line);
        assert!(remarks.contains(remark), "{line}: {remarks}");
    }
}

#[test]
fn the_figure_and_the_receiver_have_the_threshold_of_ber() {
    let desk = Desk::with_study("");
    let row = &csv_rows(&text(&format!("ber {CODE} --words 10 --format csv")))[0];
    let threshold = &row["threshold"];
    desk.run(&format!("transmit --code {CODE} --words 50 --out a.csv --plot a.svg"));
    let figure = desk.read("a.svg");
    for label in [&format!(">Threshold {threshold}<"), "first 100 of 400 slots", "Sent 0", "Sent 1"]
    {
        assert!(figure.contains(label), "{label}");
    }
    let (_, remarks) = desk.run(&format!("receive {CODE} a.csv"));
    assert!(remarks.ends_with(&format!(" is {threshold}\n")), "{remarks}");
    desk.run("transmit 0 --plot a.svg");
    assert!(!desk.read("a.svg").contains("NaN"));
}

#[test]
fn bad_input_is_named_and_leaves_no_file() {
    let desk = Desk::with_study("");
    for (line, input, cause) in [
        ("receive ckm:3,4", "5\n".repeat(11).as_str(), "there are 11, and a word of ckm:3,4 has 8"),
        ("receive uncoded", "", "standard input: it holds no numbers"),
        ("receive uncoded none.csv", "", "none.csv: cannot read"),
        ("receive uncoded --molecules 10,20", "1", "single value"),
        ("transmit --out a.csv", "", "no bits to send"),
        ("transmit --out a.csv", "012", "'2' at position 3"),
        ("transmit 0101 --code ckm:3,4 --out a.csv", "", "inside a word"),
        ("transmit 01 --refresh", "", "--code"),
        ("transmit 01 --budget energy", "", "--code"),
        ("transmit --words 0", "", "at least 1"),
        ("transmit 01 --out a.xlsx", "", ".csv, .npy, .mat"),
        ("transmit --words 1e9 --out a.mat", "", "2 GiB"),
    ] {
        assert_fails(desk.mcvd(&format!("{line} --quiet")).write_stdin(input), 2, cause);
    }
    assert_fails(&mut desk.mcvd("transmit --words 1e15 --out none/a.csv"), 1, "a.csv");
    assert_eq!(fs::read_dir(desk.path("")).unwrap().count(), 1);
}
