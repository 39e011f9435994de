//! `mcvd design`, and its file in other commands.

use serde_json::Value;

use crate::desk::Desk;
use crate::run::{assert_fails, number};

const LINK: &str = "--molecules 120 --memory 12 --counts gaussian";
const SEARCH: &str = "design --length 8 --message-bits 3 --steps 2e4";
/// Written by the first release. It must open in every later one.
const FORMAT_1: &str = include_str!("../stored/designed-1.csv");

pub fn rows(desk: &Desk, arguments: &str) -> Vec<Value> {
    serde_json::from_str(&desk.run(&format!("{arguments} --format json")).0).unwrap()
}

fn decoded(desk: &Desk, spec: &str, length: usize) -> String {
    let received: String = (0..1 << length).map(|word| format!("{word:0length$b}")).collect();
    desk.run(&format!("decode {spec} {received}")).0
}

#[test]
fn the_file_gives_the_printed_rate_with_its_decoder_as_native() {
    let desk = Desk::with_study("");
    let printed = rows(&desk, &format!("{SEARCH} {LINK} --out mine.csv"));
    let own = &printed[0];
    assert_eq!((&own["code"], &own["method"]), (&"file:mine.csv".into(), &"exact".into()));
    assert_eq!((&own["search_steps"], &own["search_stop"]), (&20_000.into(), &"steps".into()));
    for row in &printed {
        let [code, decoder, method] =
            ["code", "decoder", "method"].map(|field| row[field].as_str().unwrap());
        let receiver = format!("--decoder {decoder} --threshold {}", row["threshold"]);
        let again = &rows(&desk, &format!("ber {code} {LINK} {receiver} --method {method}"))[0];
        assert_eq!(again["ber"], row["ber"], "{code} {receiver}");
    }
    let [tuned, nearest] = ["native", "nearest"].map(|decoder| {
        rows(&desk, &format!("ber file:mine.csv {LINK} --decoder {decoder}")).remove(0)
    });
    // Two searches for a threshold end a little apart.
    assert!(number(&tuned, "ber_low") <= 1.01 * number(own, "ber_high"));
    assert!(number(&nearest, "ber_low") > number(own, "ber_high"));

    let file = desk.read("mine.csv");
    for line in ["format = 1", "molecules = 120", "counts = gaussian", "memory = 12", "slot = 0.3"]
    {
        assert!(file.contains(&format!("\n# {line}\n")), "{line} in {file}");
    }
    assert!(file.contains(&format!("\n# threshold = {}\n", own["threshold"])));
    desk.run(&format!("{SEARCH} {LINK} --out again.csv --threads 1"));
    assert_eq!(desk.read("again.csv"), file);
}

#[test]
fn a_file_of_format_1_opens_however_it_was_saved() {
    let desk = Desk::with_study("");
    let entries =
        FORMAT_1.lines().filter_map(|line| line.strip_prefix("# decoder ")?.split_once(": "));
    let messages = entries.flat_map(|(_, entries)| entries.chars());
    let expected: String =
        messages.map(|digit| format!("{:03b}\n", digit.to_digit(16).unwrap())).collect();
    let comments = |change: fn(&str) -> String| {
        let line = |line: &str| if line.starts_with('#') { change(line) } else { line.to_owned() };
        FORMAT_1.lines().map(line).collect::<Vec<_>>().join("\n")
    };
    for saved in [
        FORMAT_1.to_owned(),
        format!("\u{feff}{}", FORMAT_1.replace('\n', "\r\n")),
        comments(|line| format!("{line},,,,,,,")),
        comments(|line| format!("{line},,,,,,,")).replace(',', ";"),
        comments(|line| format!("\"{line}\"")),
        FORMAT_1.replace(',', "\t"),
        format!("# my note\n\n{FORMAT_1}\n\n"),
    ] {
        desk.write("saved.csv", &saved);
        assert_eq!(decoded(&desk, "file:saved.csv", 8), expected, "{saved}");
    }
    desk.write("words.csv", comments(|_| String::new()));
    assert_ne!(decoded(&desk, "file:words.csv", 8), expected);
}

#[test]
fn a_changed_or_cut_file_is_refused() {
    let desk = Desk::with_study("");
    let mut swapped: Vec<_> = FORMAT_1.lines().collect();
    let first = swapped.iter().position(|line| !line.starts_with('#')).unwrap();
    swapped.swap(first, first + 1);
    for (text, cause) in [
        (swapped.join("\n"), "have changed"),
        (FORMAT_1[..FORMAT_1.len() - 9].to_owned(), "a part is lost"),
        (FORMAT_1[..FORMAT_1.find("# Row").unwrap()].to_owned(), "a part is lost"),
        (FORMAT_1.replace("format = 1", "format = 3"), "upgrade mcvd"),
        (FORMAT_1.replace("# format = 1\n", ""), "does not state its format"),
    ] {
        desk.write("bad.csv", text);
        assert_fails(&mut desk.mcvd("code file:bad.csv"), 2, cause);
    }
}

#[test]
fn more_than_16_messages_and_odd_file_names_make_the_round_trip() {
    let desk = Desk::with_study("");
    // Windows allows no quotes in a name.
    let (name, escaped) = match cfg!(windows) {
        true => ("a,b%.csv", "a%2Cb%25.csv"),
        false => ("a,\"b\"%.csv", "a%2C%22b%22%25.csv"),
    };
    desk.write(name, "0.3\n0.1\n0.05\n");
    let link = format!("--taps {name} --molecules 60");
    let own = &rows(
        &desk,
        &format!("design --length 7 --message-bits 5 --steps 3000 {link} --out c.csv"),
    )[0];
    assert!(desk.read("c.csv").contains(&format!("\n# taps = {escaped}\n")));
    assert!(desk.read("c.csv").contains("\n# tap_values = 0.3 0.1 0.05\n"));
    let again = format!("ber file:c.csv {link} --method exact --threshold {}", own["threshold"]);
    assert_eq!(rows(&desk, &again)[0]["ber"], own["ber"]);
}

#[test]
fn a_range_is_recorded_and_its_worst_link_is_shown() {
    let desk = Desk::with_study("");
    let (table, _) = desk.run(&format!("{SEARCH} {LINK} --noise-variance 0:20:10 --out mine.csv"));
    assert!(table.contains("noise_variance") && table.contains("worst of 3 links"), "{table}");
    assert!(desk.read("mine.csv").contains("\n# noise_variance = 0 10 20\n"));
}

#[test]
fn a_permuted_code_is_set_beside_the_papers_swap() {
    let desk = Desk::with_study("");
    let (table, _) = desk.run(&format!("design --permute ckm:3,4,plain {LINK} --steps 2000"));
    for words in ["Positions are sent in the order", "(the paper's swap) makes", "(no swap) makes"]
    {
        assert!(table.contains(words), "{table}");
    }
}

#[test]
fn bad_input_is_refused_before_the_search_and_nothing_is_lost() {
    let desk = Desk::with_study("");
    desk.write("old.csv", FORMAT_1);
    let endless = "design --steps 1e15 --length 8";
    for (flags, status, cause) in [
        ("--message-bits -3 --out old.csv", 2, "--message-bits"),
        ("--message-bits 3 --min-distance 6 --out old.csv", 2, "no code of length 8"),
        ("--message-bits 3 --max-seconds 0 --out old.csv", 2, "max-seconds"),
        ("--message-bits 3 --out missing/new.csv", 1, "cannot write"),
        ("--message-bits 3 --out new.xlsx", 2, "is written as CSV"),
        ("--message-bits 3 --threshold 1,2 --out old.csv", 2, "a word has 8 slots"),
        ("--permute rlim:2,8,3 --decoder native", 2, "uses the counts"),
        ("--permute ckm:4,5", 2, "has 10 slots"),
        ("--permute file:old.csv --out ./old.csv", 2, "would overwrite"),
    ] {
        assert_fails(&mut desk.mcvd(&format!("{endless} {flags}")), status, cause);
    }
    assert_eq!(desk.read("old.csv"), FORMAT_1);
}
