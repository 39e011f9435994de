//! `mcvd design` for `feedback` and `sequence`, and its file of format 2.

use crate::design::rows;
use crate::desk::Desk;
use crate::run::{assert_fails, number};

const LINK: &str = "--receiver feedback --molecules 15 --memory 6 --precision 0.2";
/// It must open in every later release.
const FORMAT_2: &str = include_str!("../stored/designed-2.csv");

#[test]
fn the_printed_rates_are_those_of_ber_and_the_file_tells_its_link() {
    let desk = Desk::with_study("");
    let search = format!("design --length 18 --message-bits 9 --steps 3e5 {LINK}");
    let printed = rows(&desk, &format!("{search} --out mine.csv"));
    assert!(printed.len() == 3 && printed[0]["code"] == "file:mine.csv");
    for row in &printed {
        let again = rows(&desk, &format!("ber {} {LINK}", row["code"].as_str().unwrap()));
        assert_eq!(number(&again[0], "ber"), number(row, "ber"), "{row}");
    }
    let file = desk.read("mine.csv");
    for line in ["format = 2", "receiver = feedback", "molecules = 15", "steps = 300000"] {
        assert!(file.contains(&format!("\n# {line}\n")), "{line} in {file}");
    }
}

#[test]
fn a_file_of_format_2_opens_however_it_was_saved_but_not_once_changed() {
    let desk = Desk::with_study("");
    let words: Vec<_> = FORMAT_2.lines().filter(|line| !line.starts_with('#')).collect();
    let expected = words.join("\n").replace(',', "") + "\n";
    for saved in [
        FORMAT_2.to_owned(),
        format!("\u{feff}{}", FORMAT_2.replace('\n', "\r\n").replace(',', ";")),
        FORMAT_2.replace(',', ""),
    ] {
        desk.write("saved.csv", saved);
        assert_eq!(desk.run("encode file:saved.csv 000001010011100101110111").0, expected);
    }
    let swapped = [words[1], words[0]].join("\n");
    for changed in [
        FORMAT_2.replace(&words[..2].join("\n"), &swapped),
        FORMAT_2[..FORMAT_2.find(words[4]).unwrap()].to_owned(),
    ] {
        desk.write("bad.csv", changed);
        assert_fails(&mut desk.mcvd("code file:bad.csv"), 2, "have changed");
    }
}

#[test]
fn the_contests_code_makes_a_tenth_of_its_rivals_errors() {
    let desk = Desk::with_study("");
    desk.write("contest.csv", include_str!("../../examples/contest-20-10.csv"));
    let link =
        "--budget energy-time --memory 12s --tail steady --receiver sequence --molecules 110";
    let found = rows(&desk, &format!("ber file:contest.csv rlim:1,20,10 {link} --words 4e5"));
    assert!(10.0 * number(&found[0], "ber") < number(&found[1], "ber"), "{found:?}");
}

#[test]
fn what_does_not_apply_is_refused_before_the_search() {
    let desk = Desk::with_study("");
    for (flags, cause) in [
        ("--length 33 --message-bits 4 --receiver sequence", "32 for the feedback"),
        ("--length 32 --message-bits 13 --receiver feedback", "12 for the feedback"),
        ("--length 20 --message-bits 10", "sequence receivers allow 32 and 12"),
        ("--permute ckm:3,4 --receiver sequence", "permuted only for"),
        ("--length 8 --message-bits 3 --receiver sequence --threshold 9", "threshold"),
        ("--length 8 --message-bits 3 --receiver sequence --decoder nearest", "needs none"),
        (
            "--length 20 --message-bits 5 --receiver sequence --min-distance 4 --max-weight 2",
            "found no",
        ),
    ] {
        assert_fails(
            &mut desk.mcvd(&format!("design --steps 1e15 --out new.csv {flags}")),
            2,
            cause,
        );
    }
}
