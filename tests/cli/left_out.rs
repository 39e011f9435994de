//! Whatever is in a file and not in the answer is redundant, or is named.

use crate::desk::Desk;
use crate::run::text;

const TAPS: &str = "channel --taps mine";

/// The notes that name the file.
fn notes(command: &str, contents: &str) -> String {
    let desk = Desk::with_study("");
    desk.write("mine", contents);
    desk.run(command).1.lines().filter(|line| line.starts_with("note: mine")).collect()
}

#[test]
fn rows_with_numbers_are_named() {
    for (contents, said) in [
        ("Gain,0.3\ntap,remark\n0.2,\n0.1,\n", "line 1 \"Gain 0.3\""),
        ("gain: 2\n0.2\n0.1\n", "line 1 \"gain: 2\""),
        ("index,tap\n1,0.2\n2,0.1\nTotal,0.5\n", "line 4 \"Total 0.5\""),
        ("0.2\n0.1\n3 taps\n", "line 3 \"3 taps\""),
    ] {
        let notes = notes(TAPS, contents);
        assert!(notes.contains(said), "{contents:?}: {notes}");
    }
}

#[test]
fn what_is_redundant_needs_no_word() {
    for contents in [
        "My taps\nsensor\n0.2\n0.1\n2 taps\nEND\n",
        ",0\n0,0.2\n1,0.1\n",
        "index,tap\n1,0.2\n2,0.1\nTotal,0.3\n",
        "name,tap,copy,unit\np_1,0.2,0.2,share\np_2,0.1,0.1,share\n",
        "# slot 0.3\n0.2\n0.1\n",
    ] {
        assert_eq!(notes(TAPS, contents), "", "{contents:?}");
    }
}

#[test]
fn what_this_program_writes_is_read_without_a_word() {
    for format in ["table", "csv", "json"] {
        for (writer, reader) in
            [("channel --memory 5", TAPS), ("code ckm:2,3 --words", "code file:mine")]
        {
            let contents = text(&format!("{writer} --format {format}"));
            assert_eq!(notes(reader, &contents), "", "{contents}");
        }
    }
}

#[test]
fn the_rising_taps_of_a_far_receiver_are_no_running_sums() {
    for format in ["table", "csv", "json"] {
        let desk = Desk::with_study("");
        desk.write(
            "mine",
            text(&format!("channel --distance 30 --slot 0.1 --memory 6 --format {format}")),
        );
        let said = desk.run(TAPS).1;
        assert!(!said.contains("mine"), "{format}: {said}");
    }
}
